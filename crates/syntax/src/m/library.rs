//! `&` and the pure library functions that secrets are assembled with.

use std::rc::Rc;

use connlint_source::{Escape, Text, base64};

use super::evaluate::Evaluator;
use super::value::{Fields, MOST_ALTERNATIVES, SlotId, Value};
use super::workbook::WORKBOOK_FUNCTION;

/// What these change does not alter whether a text is a secret.
const PASS_THROUGH: &[&str] = &[
    "Text.ToBinary",
    "Text.FromBinary",
    "Text.From",
    "Number.ToText",
    "Binary.Buffer",
    "List.Buffer",
    "Text.Clean",
    "Text.Upper",
    "Text.Lower",
    "Text.TrimStart",
    "Text.TrimEnd",
];
const JOINING: &[&str] = &["Text.Combine", "Record.Combine", "List.Combine", "Binary.Combine"];

/// What an item of a list, or a gap, costs in the place of bytes.
const ITEM_COST: usize = 8;
const FIELD_COST: usize = 2 * ITEM_COST;
/// What a stretch of a text's source map costs beside the text's bytes.
const STRETCH_COST: usize = 4;
/// What one value costs when it is spelt as JSON, with its quotes and commas.
const JSON_VALUE_COST: usize = 16 * ITEM_COST;
const DEEPEST_JSON: usize = 8;
/// Longer base64 in a query is data, such as an entered table.
const LONGEST_BASE64: usize = 4096;

impl Evaluator<'_> {
    /// The result of a function that the file does not define, as far as it is known.
    pub fn library(&mut self, name: &str, arguments: &[Value]) -> Value {
        self.each_combination(arguments, |this, arguments| {
            this.function(name, arguments).unwrap_or_else(|| Value::derived_from(arguments))
        })
    }

    /// `&` on operands that may each have alternatives.
    pub fn combine(&mut self, operands: &[Value]) -> Value {
        self.each_combination(operands, Self::combine_single)
    }

    /// Applies `operation` so that every alternative of every operand takes part at least once.
    fn each_combination(
        &mut self,
        operands: &[Value],
        mut operation: impl FnMut(&mut Self, &[Value]) -> Value,
    ) -> Value {
        let rounds = operands.iter().map(|operand| operand.alternatives().len()).max().unwrap_or(1);
        if rounds == 1 {
            return operation(self, operands);
        }
        let mut results = Vec::new();
        for round in 0..rounds.min(MOST_ALTERNATIVES) {
            let picked: Vec<_> =
                operands.iter().map(|operand| operand.alternative(round)).collect();
            results.push(operation(self, &picked));
        }
        Value::either(results)
    }

    /// `&` on records, lists or text. An unknown operand of text leaves a gap.
    fn combine_single(&mut self, operands: &[Value]) -> Value {
        if !self.spend(operands.iter().map(cost).sum()) {
            return Value::derived_from(operands);
        }
        let mut fields = Vec::new();
        let mut items = Vec::new();
        let mut text = Text::default();
        for operand in operands {
            operand.mark_used();
            match (operand, operand.text()) {
                (Value::Record(more), _) => fields.extend(more.iter().cloned()),
                (Value::List(more), _) => items.extend(more.iter()),
                (_, Some(more)) => text.push(more.as_slice()),
                (_, None) => text.push_gap(),
            }
        }
        if operands.iter().any(|operand| operand.text().is_some()) {
            self.text(Rc::new(text), operands.iter().any(Value::is_fetched))
        } else if !fields.is_empty() {
            Value::Record(Rc::new(fields))
        } else if !items.is_empty() {
            Value::List(Rc::new(items))
        } else {
            Value::derived_from(operands)
        }
    }

    fn function(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        match (name, arguments) {
            (_, [first, ..]) if PASS_THROUGH.contains(&name) => Some(first.clone()),
            (_, [Value::List(items), rest @ ..]) if JOINING.contains(&name) => {
                self.join(items, rest.first())
            }
            ("Lines.ToText", [Value::List(lines), rest @ ..]) => {
                self.join(lines, Some(rest.first().unwrap_or(&glue("\r\n"))))
            }
            ("Character.FromNumber", [code]) => line_end(code.text()?),
            (WORKBOOK_FUNCTION, []) => Some(Value::Workbook),
            ("Uri.Combine", [_, ..]) => Some(self.combine(arguments)),
            ("Record.Field" | "Record.FieldOrDefault", [record, field, ..]) => {
                match (record, field.text()) {
                    (_, Some(name)) if !name.as_slice().has_gap() => Some(self.field(record, name)),
                    (Value::Record(fields), _) => {
                        self.any_cell(&fields.iter().map(|&(_, slot)| slot).collect::<Vec<_>>())
                    }
                    _ => None,
                }
            }
            ("Record.AddField", [record, field, value, ..]) => {
                let field = (field.text()?.clone(), self.known_slot(value.clone()));
                Some(self.combine(&[record.clone(), Value::Record(Rc::new(vec![field]))]))
            }
            ("Text.Trim", [text]) => self.rewrite(text, |text| text.clone().trimmed()),
            ("Uri.EscapeDataString", [text, ..]) => {
                self.rewrite(text, |text| text.as_slice().encode(Escape::Percent))
            }
            ("Binary.ToText", [bytes, ..]) => {
                self.rewrite(bytes, |text| text.as_slice().mark_as_base64())
            }
            ("Binary.FromText", [encoded, ..]) if !encoded.is_fetched() => {
                self.decode_base64(encoded).or_else(|| encoded.text().cloned().map(Value::Encoded))
            }
            ("Binary.Decompress", [Value::Encoded(encoded), ..]) => self.inflate(encoded),
            ("Json.Document", [source, ..]) => self.parse_json(source),
            ("Text.Replace", [template, old, new, ..]) => self.replace(template, old.text()?, new),
            ("Text.Format", [template, values, ..]) => self.format(template, values),
            ("Uri.BuildQueryString", [Value::Record(fields), ..]) => self.query_string(fields),
            ("Json.FromValue", [value, ..]) => {
                let mut operands = Vec::new();
                self.spell_json(value, 0, &mut operands)?;
                Some(self.combine(&operands))
            }
            _ => self.table_function(name, arguments),
        }
    }

    fn force_all(&mut self, slots: &[SlotId]) -> Option<Vec<Value>> {
        self.pay(slots.len() * ITEM_COST)?;
        Some(slots.iter().map(|&slot| self.force(slot)).collect())
    }

    /// [`spend`](Self::spend), for use with `?`.
    fn pay(&mut self, size: usize) -> Option<()> {
        self.spend(size).then_some(())
    }

    fn join(&mut self, items: &[SlotId], separator: Option<&Value>) -> Option<Value> {
        let mut operands = Vec::new();
        for item in self.force_all(items)?.into_iter().filter(|item| !matches!(item, Value::Null)) {
            if !operands.is_empty() {
                operands.extend(separator.cloned());
            }
            operands.push(item);
        }
        Some(self.combine(&operands))
    }

    fn rewrite(&mut self, value: &Value, change: impl FnOnce(&Text) -> Text) -> Option<Value> {
        let text = value.text()?;
        self.pay(text_cost(text))?;
        let changed = change(text);
        self.pay(text_cost(&changed))?;
        value.mark_used();
        Some(self.text(Rc::new(changed), value.is_fetched()))
    }

    /// Each alternative of `value` under the escape.
    fn escape(&mut self, value: Value, escape: Escape) -> Value {
        self.each_combination(&[value], |this, picked| {
            this.rewrite(&picked[0], |text| text.as_slice().encode(escape))
                .unwrap_or(Value::Unknown)
        })
    }

    fn decode_base64(&mut self, encoded: &Value) -> Option<Value> {
        let decoded = base64::decode(encoded.text().filter(|text| text.len() < LONGEST_BASE64)?);
        let plain = String::from_utf8(decoded.bytes).ok().filter(|_| decoded.is_whole)?;
        self.rewrite(encoded, |text| text.as_slice().base64_decoded_as(&plain))
    }

    fn replace(&mut self, template: &Value, old: &str, new: &Value) -> Option<Value> {
        let text = template.text().filter(|_| !old.is_empty())?;
        self.pay(text_cost(text))?;
        let mut operands = Vec::new();
        for piece in text.as_slice().split(old) {
            if !operands.is_empty() {
                operands.push(new.clone());
            }
            operands.push(Value::Scalar(Rc::new(piece.to_text())));
        }
        let result = self.combine(&operands);
        result.alternative(0).text()?;
        template.mark_used();
        Some(if template.is_fetched() { Value::either([result, Value::Fetched]) } else { result })
    }

    /// `Text.Format`, with `#{0}` for a list's items and `#[name]` for a record's fields.
    fn format(&mut self, template: &Value, values: &Value) -> Option<Value> {
        self.pay(cost(values))?;
        let marks: Vec<_> = match values {
            Value::List(items) => {
                let numbered = items.iter().enumerate();
                numbered.map(|(number, &slot)| (format!("#{{{number}}}"), slot)).collect()
            }
            Value::Record(fields) => {
                fields.iter().map(|(name, slot)| (format!("#[{}]", name.as_str()), *slot)).collect()
            }
            _ => return None,
        };
        let mut result = template.clone();
        for (mark, slot) in marks {
            let value = self.force(slot);
            result = self.each_combination(&[result], |this, picked| {
                this.replace(&picked[0], &mark, &value).unwrap_or(Value::Unknown)
            });
        }
        Some(result)
    }

    fn query_string(&mut self, fields: &Fields) -> Option<Value> {
        self.pay(fields.len() * ITEM_COST)?;
        let mut operands = Vec::new();
        for (name, slot) in fields {
            if !operands.is_empty() {
                operands.push(glue("&"));
            }
            let value = self.force(*slot);
            operands.extend([
                escaped_name(name, Escape::Percent),
                glue("="),
                self.escape(value, Escape::Percent),
            ]);
        }
        Some(self.combine(&operands))
    }

    /// Appends the operands that spell `value` as JSON. Every leaf is written as a string.
    fn spell_json(&mut self, value: &Value, depth: usize, out: &mut Vec<Value>) -> Option<()> {
        self.pay(JSON_VALUE_COST)?;
        match value {
            Value::Record(fields) if depth < DEEPEST_JSON => {
                out.push(glue("{"));
                for (name, slot) in fields.iter() {
                    out.extend([glue("\""), escaped_name(name, Escape::Json), glue("\":")]);
                    let field = self.force(*slot);
                    self.spell_json(&field, depth + 1, out)?;
                }
                out.push(glue("},"));
            }
            Value::List(items) if depth < DEEPEST_JSON => {
                out.push(glue("["));
                for item in self.force_all(items)? {
                    self.spell_json(&item, depth + 1, out)?;
                }
                out.push(glue("],"));
            }
            leaf => out.extend([glue("\""), self.escape(leaf.clone(), Escape::Json), glue("\",")]),
        }
        Some(())
    }
}

fn text_cost(text: &Text) -> usize {
    text.len() + text.stretches() * STRETCH_COST
}

/// What it takes to copy the value into a larger one.
fn cost(value: &Value) -> usize {
    match value {
        Value::Record(fields) => fields.len() * FIELD_COST,
        Value::List(items) => items.len() * ITEM_COST,
        other => other.text().map_or(ITEM_COST, |text| text_cost(text)),
    }
}

/// Punctuation that a function puts between the pieces that it is given.
fn glue(punctuation: &str) -> Value {
    let mut text = Text::default();
    text.push_glue(punctuation);
    Value::Scalar(Rc::new(text))
}

/// The line ends that give a multipart body its structure, by their character codes.
fn line_end(code: &str) -> Option<Value> {
    let character = char::from_u32(code.parse().ok()?).filter(|c| matches!(c, '\r' | '\n'))?;
    Some(glue(&character.to_string()))
}

fn escaped_name(name: &Text, escape: Escape) -> Value {
    Value::Scalar(Rc::new(name.as_slice().encode(escape)))
}
