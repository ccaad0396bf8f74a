//! What stands between a string's quotes.

use connlint_source::{Escape, Slice, Text};

use super::grammar::Quote;

/// A stretch of a string.
pub(super) enum Piece<'a> {
    Literal(Text),
    /// The code between a template's braces.
    Hole(Slice<'a>),
}

impl Quote {
    pub fn unescape(&self, content: Slice<'_>) -> Text {
        let text = self.escape.map_or_else(|| content.to_text(), |escape| content.decode(escape));
        // Only between plain double quotes can the escape spell every character.
        let can_spell_all = self.escape.is_some() && self.close == "\"" && !self.has_holes;
        if can_spell_all { text } else { text.as_slice().decode(Escape::Bare) }
    }

    /// In a template, `{{` and `}}` stand for one brace.
    pub fn pieces<'a>(&self, content: Slice<'a>) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        let mut rest = content;
        while let Some(at) = rest.find(['{', '}']).filter(|_| self.has_holes) {
            let (brace, after) = (rest.slice(at..at + 1), rest.skip(at + 1));
            if after.starts_with(brace.as_str()) || brace.as_str() == "}" {
                pieces.push(Piece::Literal(self.unescape(rest.take(at + 1))));
                rest = after.strip_prefix(brace.as_str()).unwrap_or(after);
            } else {
                let hole = after.before('}');
                pieces.extend([
                    Piece::Literal(self.unescape(rest.take(at))),
                    Piece::Hole(hole.trim()),
                ]);
                rest = after.following(hole);
                rest = rest.strip_prefix('}').unwrap_or(rest);
            }
        }
        pieces.push(Piece::Literal(self.unescape(rest)));
        pieces
    }
}
