//! A rule's message: text with `{field}`, and `{field?text}` for text that needs the field set.

use connlint_model::{Gate, Named, Shown};

use crate::field::{Field, Kind, Type};
use crate::subject::Subject;

const DEEPEST: usize = 8;
const UNCLOSED: &str = "the message has a `{` that is never closed; write `{{` for a brace";
const UNOPENED: &str = "the message has a `}` that closes nothing; write `}}` for a brace";

pub(crate) struct Template(Vec<Piece>);

enum Piece {
    Words(Shown),
    Field(Field),
    If(Field, Template),
}

impl Template {
    pub fn parse(text: &str, kind: Kind) -> Result<Self, String> {
        Parser { rest: text, kind }.template(0)
    }

    pub fn render(&self, subject: &Subject<'_>, gate: &Gate, out: &mut Shown) {
        for piece in &self.0 {
            match piece {
                Piece::Words(words) => out.push(words),
                Piece::Field(field) => match subject.shown(*field, gate) {
                    Some(shown) => out.push(&shown),
                    None => out.push_words("(unknown)"),
                },
                Piece::If(field, inner) if subject.is_set(*field) => {
                    inner.render(subject, gate, out)
                }
                Piece::If(..) => {}
            }
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    kind: Kind,
}

impl<'a> Parser<'a> {
    /// What stands before the next of `signs`, and that sign. It reads through both.
    fn until(&mut self, signs: [char; 2]) -> Option<(&'a str, char)> {
        let (before, after) = self.rest.split_once(signs)?;
        let sign = self.rest[before.len()..].chars().next()?;
        self.rest = after;
        Some((before, sign))
    }

    /// Inside `depth` conditions, it reads through the `}` that ends the innermost.
    fn template(&mut self, depth: usize) -> Result<Template, String> {
        let mut pieces = Vec::new();
        while let Some((words, brace)) = self.until(['{', '}']) {
            pieces.push(Piece::Words(Shown::own_words(words)));
            if depth == 0 && self.rest.starts_with(brace) {
                let (doubled, rest) = self.rest.split_at(1);
                pieces.push(Piece::Words(Shown::own_words(doubled)));
                self.rest = rest;
            } else if brace == '{' {
                pieces.push(self.placeholder(depth)?);
            } else {
                return if depth > 0 { Ok(Template(pieces)) } else { Err(UNOPENED.into()) };
            }
        }
        pieces.push(Piece::Words(Shown::own_words(self.rest)));
        if depth == 0 { Ok(Template(pieces)) } else { Err(UNCLOSED.into()) }
    }

    /// After `{`.
    fn placeholder(&mut self, depth: usize) -> Result<Piece, String> {
        if depth == DEEPEST {
            return Err(format!("the message nests braces more than {DEEPEST} deep"));
        }
        let (name, sign) = self.until(['}', '?']).ok_or(UNCLOSED)?;
        let field = self.kind.field(name.trim())?;
        let name = field.as_str();
        match field.holds() {
            _ if sign == '?' => Ok(Piece::If(field, self.template(depth + 1)?)),
            Type::Private => Err(format!("a message cannot print `{name}`, which may be a secret")),
            Type::Flag => Err(format!("`{name}` is a flag; write `{{{name}?text}}`")),
            Type::Name | Type::OneOf(_) | Type::OwnWords => Ok(Piece::Field(field)),
        }
    }
}
