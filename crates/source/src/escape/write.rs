//! Spells a value under an escape.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::Escape;

/// All but the unreserved characters of RFC 3986, 2.3.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

impl Escape {
    /// What reads back as `value`. `None` where this escape has no way to spell it.
    pub fn encode(self, value: &str) -> Option<String> {
        match self {
            Self::Xml => Some(each_character(value, xml)),
            Self::XString => Some(each_character(value, xstring)),
            Self::Json => Some(each_character(value, json)),
            Self::MText => Some(each_character(value, m_text)),
            Self::Percent | Self::FormField => Some(utf8_percent_encode(value, RESERVED).collect()),
            // The rest cannot spell a line end, and many formats give a value one line.
            _ if value.contains(char::is_control) => None,
            Self::Cdata => (!value.contains("]]>")).then(|| value.to_owned()),
            Self::Bare => is_free_of_delimiters(value).then(|| value.to_owned()),
            _ => {
                let quote = self.doubled()?;
                Some(value.replace(quote, &String::from_iter([quote, quote])))
            }
        }
    }
}

/// `spell` gives the sequence for a character that needs one.
fn each_character(value: &str, spell: fn(char) -> Option<String>) -> String {
    value.chars().map(|c| spell(c).unwrap_or_else(|| c.to_string())).collect()
}

fn xml(c: char) -> Option<String> {
    match c {
        '&' => Some("&amp;".into()),
        '<' => Some("&lt;".into()),
        '>' => Some("&gt;".into()),
        '"' => Some("&quot;".into()),
        _ => (c == '\'' || c.is_control()).then(|| format!("&#{};", u32::from(c))),
    }
}

fn xstring(c: char) -> Option<String> {
    (c == '_' || c.is_control()).then(|| format!("_x{:04X}_", u32::from(c)))
}

fn json(c: char) -> Option<String> {
    match c {
        '"' | '\\' => Some(format!("\\{c}")),
        _ => c.is_control().then(|| format!("\\u{:04x}", u32::from(c))),
    }
}

fn m_text(c: char) -> Option<String> {
    match c {
        '"' => Some("\"\"".into()),
        '#' => Some("#(#)".into()),
        _ => c.is_control().then(|| format!("#({:04X})", u32::from(c))),
    }
}

/// Whether no grammar that connlint reads would end the value early. In a sentence, a final full
/// stop does.
fn is_free_of_delimiters(value: &str) -> bool {
    !value.ends_with('.') && value.chars().all(|c| c.is_alphanumeric() || "-_.~%*".contains(c))
}
