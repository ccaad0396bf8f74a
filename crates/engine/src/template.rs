//! A rule's message: text with `{field}`, and `{field?text}` for text that needs the field set.

use crate::field::{Field, Kind, Type};
use crate::redaction::Redaction;
use crate::subject::Subject;

pub(crate) struct Template(Vec<Piece>);

enum Piece {
    Character(char),
    Field(Field),
    If(Field, Template),
}

const DEEPEST: usize = 8;

impl Template {
    pub fn parse(mut text: &str, kind: Kind) -> Result<Self, String> {
        Self::parse_from(&mut text, kind, 0)
    }

    fn parse_from(rest: &mut &str, kind: Kind, depth: usize) -> Result<Self, String> {
        let mut pieces = Vec::new();
        while let Some(c) = rest.chars().next() {
            *rest = &rest[c.len_utf8()..];
            pieces.push(match c {
                '{' | '}' if depth == 0 && rest.starts_with(c) => {
                    *rest = &rest[1..];
                    Piece::Character(c)
                }
                '{' if depth < DEEPEST => Self::placeholder(rest, kind, depth)?,
                '{' => return Err(format!("the message nests braces more than {DEEPEST} deep")),
                '}' if depth > 0 => return Ok(Self(pieces)),
                '}' => {
                    return Err(
                        "the message has a `}` that closes nothing; write `}}` for a brace".into(),
                    );
                }
                _ => Piece::Character(c),
            });
        }
        if depth == 0 { Ok(Self(pieces)) } else { Err(UNCLOSED.into()) }
    }

    fn placeholder(rest: &mut &str, kind: Kind, depth: usize) -> Result<Piece, String> {
        let end = rest.find(['}', '?']).ok_or(UNCLOSED)?;
        let (field, is_condition) = (kind.field(rest[..end].trim())?, rest[end..].starts_with('?'));
        *rest = &rest[end + 1..];
        match field.holds() {
            _ if is_condition => Ok(Piece::If(field, Self::parse_from(rest, kind, depth + 1)?)),
            Type::Private => {
                Err(format!("a message cannot print `{field}`, which may be a secret"))
            }
            Type::Flag => Err(format!("`{field}` is a flag; write `{{{field}?text}}`")),
            Type::Name | Type::Word(_) => Ok(Piece::Field(field)),
        }
    }

    pub fn prints(&self, wanted: Field) -> bool {
        self.0.iter().any(|piece| match piece {
            Piece::Character(_) => false,
            Piece::Field(field) => *field == wanted,
            Piece::If(_, inner) => inner.prints(wanted),
        })
    }

    pub fn render(&self, subject: &Subject<'_>, redaction: &Redaction<'_>, out: &mut String) {
        for piece in &self.0 {
            match piece {
                Piece::Character(c) => out.push(*c),
                Piece::Field(field) => match subject.text(*field) {
                    Some(name) if field.holds() == Type::Name => {
                        out.push_str(&redaction.show(name))
                    }
                    word => out.push_str(word.unwrap_or("(unknown)")),
                },
                Piece::If(field, inner) if subject.is_set(*field) => {
                    inner.render(subject, redaction, out)
                }
                Piece::If(..) => {}
            }
        }
    }
}

const UNCLOSED: &str = "the message has a `{` that is never closed; write `{{` for a brace";
