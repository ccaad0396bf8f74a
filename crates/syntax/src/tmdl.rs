//! The Tabular Model Definition Language: objects and properties, nested by indentation.

use std::iter::Peekable;

use connlint_source::{Escape, Slice, Text};

use crate::conflict;

/// How many spaces a tab counts as. It is also one level of nesting.
const TAB_WIDTH: usize = 4;
/// Properties sit one level in from their object, and the further lines of its expression two.
const EXPRESSION_INDENT: usize = 2 * TAB_WIDTH;
const FENCE: &str = "```";

/// The properties that have no colon.
const BARE_PROPERTIES: [&str; 4] =
    ["annotation", "changedProperty", "extendedProperty", "isHidden"];

/// `keyword name = value`, `keyword = value` or `keyword: value`.
pub struct Statement<'a> {
    /// All its lines.
    pub written: Slice<'a>,
    /// In spaces.
    pub indent: usize,
    /// The kind of object, or the name of the property.
    pub keyword: Slice<'a>,
    /// The object's name without its quotes; empty for a property.
    pub name: Text,
    /// With all its lines; empty where there is none.
    pub value: Text,
}

/// A line that starts with `//`.
pub struct Comment<'a> {
    /// With its slashes.
    pub text: Slice<'a>,
    /// From the comment to the end of the statement below it.
    pub covers: Slice<'a>,
}

/// One file.
#[derive(Default)]
pub struct Parsed<'a> {
    /// In order, whatever their depth.
    pub statements: Vec<Statement<'a>>,
    /// Those between the statements. One inside an expression belongs to that.
    pub comments: Vec<Comment<'a>>,
}

/// Never fails: a line that is nothing else is a statement without a value. Of a merge conflict,
/// both sides are read.
pub fn parse(text: Slice<'_>) -> Parsed<'_> {
    let mut parsed = Parsed::default();
    let has_conflict = conflict::is_in(&text);
    let mut lines =
        text.filled_lines().filter(|line| !(has_conflict && conflict::is_mark(line))).peekable();
    let mut waiting_comments = Vec::new();
    while let Some(line) = lines.next() {
        if line.trim().starts_with("//") {
            waiting_comments.push(line.trim());
            continue;
        }
        let (statement, last_line) = statement(line, &mut lines);
        parsed.statements.push(Statement { written: line.through(last_line), ..statement });
        let comments = waiting_comments
            .drain(..)
            .map(|text| Comment { text, covers: text.through(last_line) });
        parsed.comments.extend(comments);
    }
    parsed.comments.extend(waiting_comments.into_iter().map(|text| Comment { text, covers: text }));
    parsed
}

/// The statement that starts on `line`, and the last line that it takes.
fn statement<'a>(
    line: Slice<'a>,
    lines: &mut Peekable<impl Iterator<Item = Slice<'a>>>,
) -> (Statement<'a>, Slice<'a>) {
    let content = line.trim();
    let keyword = content.before(|c: char| !c.is_alphanumeric());
    let rest = content.following(keyword).trim_start();
    let mut statement = Statement {
        written: line,
        indent: indent(&line),
        keyword,
        name: Text::default(),
        value: Text::default(),
    };
    if let Some(value) = rest.strip_prefix(':') {
        statement.value = unquoted(value.trim(), '"', Escape::DoubledQuote);
        return (statement, line);
    }
    let name = rest.take(name_length(&rest));
    statement.name = unquoted(name.trim(), '\'', Escape::DoubledApostrophe);
    let value = rest.following(name).strip_prefix('=');
    let Some(value) = value.and_then(|first| expression(first.trim(), statement.indent, lines))
    else {
        return (statement, line);
    };
    statement.value = value.to_text();
    (statement, value)
}

fn indent(line: &str) -> usize {
    let width = |byte| match byte {
        b'\t' => Some(TAB_WIDTH),
        b' ' => Some(1),
        _ => None,
    };
    line.bytes().map_while(width).sum()
}

/// A name runs to the first `=` outside its quotes.
fn name_length(text: &str) -> usize {
    let mut is_quoted = false;
    let ends_name = |c| {
        is_quoted ^= c == '\'';
        c == '=' && !is_quoted
    };
    text.find(ends_name).unwrap_or(text.len())
}

fn unquoted(written: Slice<'_>, quote: char, escape: Escape) -> Text {
    match written.strip_prefix(quote).and_then(|inner| inner.strip_suffix(quote)) {
        Some(inner) => inner.decode(escape),
        None => written.to_text(),
    }
}

/// What follows `=`: the rest of the line, a block between fences, or the lines indented below.
fn expression<'a>(
    rest_of_line: Slice<'a>,
    own_indent: usize,
    lines: &mut Peekable<impl Iterator<Item = Slice<'a>>>,
) -> Option<Slice<'a>> {
    if rest_of_line.as_str() == FENCE {
        return lines.take_while(|line| line.trim().as_str() != FENCE).reduce(Slice::through);
    }
    if !rest_of_line.is_empty() {
        let continues =
            |line: &Slice<'_>| indent(line) >= own_indent + EXPRESSION_INDENT && !is_property(line);
        return Some(
            std::iter::from_fn(|| lines.next_if(continues)).fold(rest_of_line, Slice::through),
        );
    }
    let first_indent = indent(lines.peek()?);
    let belongs = |line: &Slice<'_>| {
        indent(line) > own_indent && (indent(line) >= first_indent || !is_property(line))
    };
    std::iter::from_fn(|| lines.next_if(belongs)).reduce(Slice::through)
}

fn is_property(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    (word.ends_with(':') && !word.contains('"')) || BARE_PROPERTIES.contains(&word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    fn statements(source: &str) -> Vec<String> {
        let describe = |s: &Statement<'_>| {
            format!(
                "{}|{}|{}",
                &*s.keyword,
                &*s.name,
                s.value.split_whitespace().collect::<String>()
            )
        };
        parse(text(source).as_slice()).statements.iter().map(describe).collect()
    }

    #[test]
    fn an_expression_ends_where_its_objects_properties_begin() {
        let source = "expression 'a=''b' =\n\t\tlet x\n\t\tin x\n\tlineageTag: \"q\"\"\"\nexpression c = ```\n1\n```\n";
        assert_eq!(
            statements(source),
            ["expression|a='b|letxinx", "lineageTag||q\"", "expression|c|1"]
        );
    }
}
