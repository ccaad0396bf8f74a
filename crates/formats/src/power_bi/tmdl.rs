//! The Tabular Model Definition Language: objects and properties, nested by indentation.

use std::iter::Peekable;

use connlint_model::Format;
use connlint_syntax::prose::Genre;
use connlint_syntax::{Pair, Text, json, m};

use super::{partition_sql, properties};
use crate::facts::ItemBuilder;
use crate::{Head, Input, Reading, power_query};

pub(crate) fn detect(head: &Head<'_>) -> bool {
    let text = head.text();
    let opens = ["expression ", "table ", "dataSource ", "/// "]
        .iter()
        .any(|start| text.starts_with(start));
    let marks =
        ["\tlineageTag: ", "\tpartition ", "\tconnectionString: ", "meta [IsParameterQuery"];
    !text.is_empty()
        && (head.is_named(&["tmdl"]) || (opens && marks.iter().any(|mark| text.contains(mark))))
}

/// `keyword name = value`, `keyword = value` or `keyword: value`.
struct Statement<'a> {
    indent: usize,
    keyword: &'a str,
    name: String,
    value: Text,
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let part = reading.part(input.inside, Format::Tmdl, Some(&text));
    let text = reading.ration(part, text);
    let mut notes = ItemBuilder::new("comment", 0);
    let statements = statements(&text, &mut notes);
    reading.add(part, notes);
    let (mut queries, mut table, mut is_m) = (Vec::new(), String::new(), false);
    let mut statements = statements.into_iter().peekable();
    while let Some(Statement { indent, keyword, name, value }) = statements.next() {
        match keyword.to_ascii_lowercase().as_str() {
            "table" => table = name,
            "partition" => {
                is_m = value.eq_ignore_ascii_case("m");
                table = if table.is_empty() { name } else { table };
            }
            "expression" if !name.is_empty() => queries.push(m::Source { name, text: value }),
            "source" | "expression" if is_m => {
                queries.push(m::Source { name: table.clone(), text: value })
            }
            "sourceexpression" | "pollingexpression" => {
                queries.push(m::Source { name: table.clone(), text: value })
            }
            "query" => _ = reading.add(part, partition_sql(&table, &value)),
            "measure" | "column" | "calculationitem" => is_m = false,
            "datasource" => {
                let mut builder = ItemBuilder::connection(text.piece(keyword).start());
                builder.name(&Text::new(name, builder.item.at));
                let mut pairs = Vec::new();
                while let Some(property) = statements.next_if(|next| next.indent > indent) {
                    let json = json::Document::parse(&property.value);
                    if property.value.trim_start().starts_with('{') && json.damage.is_none() {
                        pairs.extend(
                            json.values()
                                .filter_map(|leaf| Some(Pair::new(leaf.key(), leaf.scalar()?))),
                        );
                    } else {
                        pairs.push(Pair::new(text.piece(property.keyword), property.value.clone()));
                    }
                }
                properties(&mut builder, &pairs);
                reading.add(part, builder);
            }
            _ => {}
        }
    }
    power_query::add_queries(reading, part, queries);
}

fn indent(line: &str) -> usize {
    line.bytes()
        .map_while(|byte| [(b'\t', 4), (b' ', 1)].into_iter().find(|width| width.0 == byte))
        .map(|width| width.1)
        .sum()
}

fn statements<'a>(text: &'a Text, notes: &mut ItemBuilder) -> Vec<Statement<'a>> {
    let mut found = Vec::new();
    let mut lines = text.split_lines().filter(|line| !line.trim().is_empty()).peekable();
    let mut comments: Vec<Text> = Vec::new();
    while let Some(line) = lines.next() {
        let content = line.trim();
        if content.starts_with("//") {
            comments.push(text.piece(content));
            continue;
        }
        let (keyword, rest) =
            content.split_at(content.find(|c: char| !c.is_alphanumeric()).unwrap_or(content.len()));
        let (name, value) = match rest.trim_start().strip_prefix(':') {
            Some(value) => (String::new(), unquoted(text, value.trim(), '"')),
            None => {
                let mut quoted = false;
                let equals = rest.find(|c| {
                    quoted ^= c == '\'';
                    c == '=' && !quoted
                });
                let name =
                    unquoted(text, rest[..equals.unwrap_or(rest.len())].trim(), '\'').to_string();
                (
                    name,
                    equals
                        .map(|at| expression(text, rest[at + 1..].trim(), indent(line), &mut lines))
                        .unwrap_or_default(),
                )
            }
        };
        let end = value.origin(value.len()).max(text.range_of(line).end as u32);
        for comment in comments.drain(..) {
            notes.directives(&comment, comment.start()..end);
            notes.in_comment(|aside| aside.prose(&comment, Genre::Note));
        }
        found.push(Statement { indent: indent(line), keyword, name, value });
    }
    found
}

fn unquoted(text: &Text, piece: &str, quote: char) -> Text {
    match piece.strip_prefix(quote).and_then(|inner| inner.strip_suffix(quote)) {
        Some(inner) => text.undouble(text.range_of(inner), quote),
        None => text.piece(piece),
    }
}

/// What follows `=`: the rest of the line, a block between fences, or the lines indented below.
fn expression<'a>(
    text: &Text,
    rest: &'a str,
    own: usize,
    lines: &mut Peekable<impl Iterator<Item = &'a str>>,
) -> Text {
    let mut block = Vec::new();
    if rest == "```" {
        block.extend(lines.take_while(|line| line.trim() != "```"));
    } else {
        block.extend(Some(rest).filter(|rest| !rest.is_empty()));
        // Properties sit one level in, and an object's expression two.
        let first = lines.peek().map_or(0, |line| indent(line));
        let is_property = |line: &str| {
            let word = line.split_whitespace().next().unwrap_or_default();
            (word.ends_with(':') && !word.contains('"'))
                || matches!(
                    word,
                    "annotation" | "changedProperty" | "extendedProperty" | "isHidden"
                )
        };
        let belongs = |line: &&str| match rest {
            "" => indent(line) > own && (indent(line) >= first || !is_property(line)),
            _ => indent(line) >= own + 8 && !is_property(line),
        };
        while let Some(line) = lines.next_if(belongs) {
            block.push(line);
        }
    }
    match (block.first(), block.last()) {
        (Some(first), Some(last)) => {
            text.slice(text.range_of(first).start..text.range_of(last).end)
        }
        _ => Text::default(),
    }
}
