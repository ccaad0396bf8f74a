//! `&` and the pure library functions that secrets are assembled with.

use std::rc::Rc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::ENCODED;
use super::evaluate::Evaluator;
use super::value::{MOST_ALTERNATIVES, SlotId, Value};
use crate::{Text, UNKNOWN, encoding};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
const DEEPEST_JSON: usize = 8;
/// What one piece of a text costs beside its bytes: its place in the source map.
const PIECE: usize = 8;

impl Evaluator<'_> {
    pub fn library(&mut self, name: &Text, arguments: &[Value]) -> Value {
        self.each_combination(arguments, |this, arguments| {
            this.function(name, arguments).unwrap_or_else(|| Value::derived_from(arguments))
        })
    }

    /// Applies `operation` so that every alternative of every operand takes part at least once.
    pub fn each_combination(
        &mut self,
        operands: &[Value],
        mut operation: impl FnMut(&mut Self, &[Value]) -> Value,
    ) -> Value {
        let rounds = operands.iter().map(|operand| operand.alternatives().len()).max().unwrap_or(1);
        if rounds == 1 {
            return operation(self, operands);
        }
        Value::either((0..rounds.min(MOST_ALTERNATIVES)).map(|round| {
            let pick = |operand: &Value| {
                operand.alternatives()[round % operand.alternatives().len()].clone()
            };
            operation(self, &operands.iter().map(pick).collect::<Vec<_>>())
        }))
    }

    /// `&` on records, lists or text. An unknown operand of text leaves a gap.
    pub fn combine(&mut self, operands: &[Value]) -> Value {
        let (mut fields, mut items) = (Vec::new(), Vec::new());
        let (mut text, mut size) = (Text::default(), 0);
        for operand in operands {
            size += match operand {
                Value::Record(more) => more.len() * 2 * PIECE,
                Value::List(more) => more.len() * PIECE,
                other => other.text().map_or(PIECE, |text| text.weight()),
            };
        }
        if !self.spend(size) {
            return Value::derived_from(operands);
        }
        for operand in operands {
            operand.mark_used();
            match operand {
                Value::Record(more) => fields.extend(more.iter().cloned()),
                Value::List(more) => items.extend(more.iter()),
                other => push_value(&mut text, other),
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

    fn function(&mut self, name: &Text, arguments: &[Value]) -> Option<Value> {
        let first = arguments.first()?;
        let text = |index: usize| arguments.get(index)?.text();
        match (name.as_str(), first) {
            // What these change does not alter whether a text is a secret.
            (
                "Text.ToBinary" | "Text.FromBinary" | "Text.From" | "Number.ToText"
                | "Binary.Buffer" | "List.Buffer" | "Text.Clean" | "Text.Upper" | "Text.Lower"
                | "Text.TrimStart" | "Text.TrimEnd",
                _,
            ) => Some(first.clone()),
            (
                "Text.Combine" | "Record.Combine" | "List.Combine" | "Binary.Combine",
                Value::List(items),
            ) => {
                let mut operands = Vec::new();
                for item in
                    self.force_all(items)?.into_iter().filter(|item| !matches!(item, Value::Null))
                {
                    operands.extend(arguments.get(1).filter(|_| !operands.is_empty()).cloned());
                    operands.push(item);
                }
                Some(self.each_combination(&operands, Self::combine))
            }
            ("Uri.Combine", _) => Some(self.combine(arguments)),
            ("Record.Field" | "Record.FieldOrDefault", _) => Some(self.field(first, text(1)?)),
            ("Record.AddField", _) => {
                let field = (text(1)?.clone(), self.slot(None, None, arguments.get(2)?.clone()));
                Some(self.combine(&[first.clone(), Value::Record(Rc::new(vec![field]))]))
            }
            ("Text.Trim", _) if arguments.len() == 1 => self.rewrite(first, Text::trimmed),
            ("Uri.EscapeDataString", _) => self.rewrite(first, escape),
            ("Binary.ToText", _) => self.rewrite(first, |text| {
                let mut encoded = Text::new(ENCODED[0], text.start());
                encoded.push(text);
                encoded.push_char(ENCODED[1], text.start());
                encoded
            }),
            ("Binary.FromText", _) => {
                let (bytes, whole) = encoding::base64(text(0).filter(|text| text.len() < 4096)?);
                let decoded = String::from_utf8(bytes).ok().filter(|_| whole)?;
                self.rewrite(first, |text| Text::new(decoded, text.start()))
            }
            ("Text.Replace", _) => self.replace(first, text(1)?, arguments.get(2)?),
            ("Text.Format", _) => self.format(first, arguments.get(1)?),
            ("Uri.BuildQueryString", Value::Record(fields)) => {
                let mut operands = Vec::new();
                for (key, slot) in self.spend(fields.len() * PIECE).then_some(fields)?.iter() {
                    let mut lead =
                        Text::new(if operands.is_empty() { "" } else { "&" }, key.start());
                    lead.push(&escape(key));
                    lead.push_glue("=");
                    let value = self.force(*slot);
                    let escaped = self.each_combination(&[value], |this, v| {
                        this.rewrite(&v[0], escape).unwrap_or(Value::Unknown)
                    });
                    operands.extend([Value::Scalar(Rc::new(lead)), escaped]);
                }
                Some(self.each_combination(&operands, Self::combine))
            }
            ("Json.FromValue", _) => {
                let mut operands = Vec::new();
                self.json(first, name, 0, &mut operands)?;
                Some(self.each_combination(&operands, Self::combine))
            }
            _ => None,
        }
    }

    fn force_all(&mut self, slots: &[SlotId]) -> Option<Vec<Value>> {
        self.spend(slots.len() * PIECE)
            .then(|| slots.iter().map(|&slot| self.force(slot)).collect())
    }

    fn rewrite(&mut self, value: &Value, change: impl FnOnce(&Text) -> Text) -> Option<Value> {
        let text = value.text().filter(|text| self.spend(text.weight()))?;
        let changed = Some(change(text)).filter(|changed| self.spend(changed.weight()))?;
        value.mark_used();
        Some(self.text(Rc::new(changed), value.is_fetched()))
    }

    fn replace(&mut self, template: &Value, old: &str, new: &Value) -> Option<Value> {
        let text = template.text().filter(|text| !old.is_empty() && self.spend(text.weight()))?;
        let mut operands = Vec::new();
        for piece in text.split(old) {
            operands.extend((!operands.is_empty()).then(|| new.clone()));
            operands.push(Value::Scalar(Rc::new(text.piece(piece))));
        }
        let result = self.each_combination(&operands, Self::combine);
        result.alternatives()[0].text()?;
        template.mark_used();
        Some(if template.is_fetched() { Value::either([result, Value::Fetched]) } else { result })
    }

    /// `Text.Format`, with `#{0}` for a list's items and `#[name]` for a record's fields.
    fn format(&mut self, template: &Value, values: &Value) -> Option<Value> {
        let marks: Vec<_> = match values {
            Value::List(items) => items
                .iter()
                .enumerate()
                .take(64)
                .map(|(n, &slot)| (format!("#{{{n}}}"), slot))
                .collect(),
            Value::Record(fields) => fields
                .iter()
                .take(64)
                .map(|(key, slot)| (format!("#[{}]", key.as_str()), *slot))
                .collect(),
            _ => return None,
        };
        marks.into_iter().try_fold(template.clone(), |template, (mark, slot)| {
            let value = self.force(slot);
            Some(self.each_combination(&[template], |this, t| {
                this.replace(&t[0], &mark, &value).unwrap_or(Value::Unknown)
            }))
        })
    }

    /// Appends the operands that spell `value` as JSON. Every leaf is written as a string.
    fn json(
        &mut self,
        value: &Value,
        call: &Text,
        depth: usize,
        out: &mut Vec<Value>,
    ) -> Option<()> {
        let glue = |text: &str| Value::Scalar(Rc::new(Text::new(text, call.start())));
        self.spend(16 * PIECE).then_some(())?;
        match value {
            Value::Record(fields) if depth < DEEPEST_JSON => {
                out.push(glue("{"));
                for (key, slot) in fields.iter() {
                    out.extend([glue("\""), Value::Scalar(Rc::new(json_escape(key))), glue("\":")]);
                    let field = self.force(*slot);
                    self.json(&field, call, depth + 1, out)?;
                }
                out.push(glue("},"));
            }
            Value::List(items) if depth < DEEPEST_JSON => {
                out.push(glue("["));
                self.force_all(items)?
                    .iter()
                    .try_for_each(|item| self.json(item, call, depth + 1, out))?;
                out.push(glue("],"));
            }
            leaf => {
                let escape = |this: &mut Self, v: &[Value]| {
                    this.rewrite(&v[0], json_escape).unwrap_or(Value::Unknown)
                };
                out.extend([
                    glue("\""),
                    self.each_combination(std::slice::from_ref(leaf), escape),
                    glue("\","),
                ]);
            }
        }
        Some(())
    }
}

fn push_value(text: &mut Text, value: &Value) {
    match value.text() {
        Some(more) => text.push(more),
        None => text.push_glue(UNKNOWN.encode_utf8(&mut [0; 4])),
    }
}

fn escape(text: &Text) -> Text {
    let needs_escape = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric();
    text.unescape(0..text.len(), needs_escape, |rest, out| {
        out.extend(utf8_percent_encode(&rest[..1], ESCAPED));
        Some(1)
    })
}

fn json_escape(text: &Text) -> Text {
    text.unescape(
        0..text.len(),
        |c| c == '"' || c == '\\',
        |rest, out| {
            out.extend(["\\", &rest[..1]]);
            Some(1)
        },
    )
}
