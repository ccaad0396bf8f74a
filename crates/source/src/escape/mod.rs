//! The ways in which one text is written inside another. Each can be read and written.

mod read;
mod write;

/// How a value is spelt where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Escape {
    /// XML's `&amp;` and `&#38;`. NUL, which Excel scatters through its HTML, is dropped.
    Xml,
    /// The inside of `<![CDATA[…]]>`, where nothing is escaped. NUL is dropped.
    Cdata,
    /// Office's `_x000D_` (ST_Xstring, ECMA-376 part 1, 22.9.2.19).
    XString,
    /// JSON's backslashes.
    Json,
    /// The inside of a Power Query text literal: `""` and `#(lf)`.
    MText,
    /// A URL's `%26`.
    Percent,
    /// A URL's `%26`, and `+` for a space.
    FormField,
    /// `''`, between single quotes.
    DoubledApostrophe,
    /// `""`, between double quotes.
    DoubledQuote,
    /// `}}`, between ODBC's braces.
    DoubledBrace,
    /// `]]`, between the brackets of a name in SQL.
    DoubledBracket,
    /// `==`, in a key of OLE DB.
    DoubledEquals,
    /// A value that is not quoted and ends at the next delimiter, which it has no way to spell.
    Bare,
}

impl Escape {
    /// The character that this escape writes twice, if it is of that kind.
    fn doubled(self) -> Option<char> {
        match self {
            Self::DoubledApostrophe => Some('\''),
            Self::DoubledQuote => Some('"'),
            Self::DoubledBrace => Some('}'),
            Self::DoubledBracket => Some(']'),
            Self::DoubledEquals => Some('='),
            _ => None,
        }
    }
}

/// The most escapes that a value can be under and still have an exact span. A password in a
/// connection string in SQL in M in the twice escaped XML of an .odc file is under five.
const MOST_ESCAPES: usize = 9;

/// The escapes around a value, from the outermost in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Escapes([Option<Escape>; MOST_ESCAPES]);

impl Escapes {
    /// These, and one more within them. `None` if that is too many.
    pub(crate) fn with_inner(mut self, escape: Escape) -> Option<Self> {
        let free = self.0.iter_mut().find(|slot| slot.is_none())?;
        *free = Some(escape);
        Some(self)
    }

    pub(crate) fn outermost_first(self) -> impl DoubleEndedIterator<Item = Escape> {
        self.0.into_iter().flatten()
    }

    /// How `value` is written under all of them, if it can be.
    pub fn encode(self, value: &str) -> Option<String> {
        let mut innermost_first = self.outermost_first().rev();
        innermost_first.try_fold(value.to_owned(), |value, escape| escape.encode(&value))
    }
}
