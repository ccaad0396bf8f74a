//! Makes names from scanned files safe to show.

use std::borrow::Cow;

const LONGEST_LABEL: usize = 160;

/// A name, host or account without the places where a credential can hide in one: a URL's user
/// information, path and query, and whatever follows an `=`.
pub fn label(text: &str) -> String {
    let text = text.trim();
    let mut shown = match text.split_once("://") {
        Some((scheme, rest)) => {
            let rest = rest.rsplit_once('@').map_or(rest, |(_, host)| host);
            let host = rest.split(['/', '?', '#', ';', '\\']).next().unwrap_or_default();
            format!("{scheme}://{host}")
        }
        None => text.to_owned(),
    };
    let too_long = shown.char_indices().nth(LONGEST_LABEL).map(|(at, _)| at);
    if let Some(end) = shown.find('=').into_iter().chain(too_long).min() {
        shown.truncate(end);
        shown.push('…');
    }
    shown
}

/// Spells out the characters that would steer a terminal or reorder the text around them.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::new();
    for c in text.chars() {
        if steers(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    Cow::Owned(safe)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_lose_credentials() {
        assert_eq!(label("https://u:p/w@host/hook/abc?key=1"), "https://host");
        assert_eq!(label("db7 Password=x"), "db7 Password…");
        assert_eq!(label(" Ledger 2024 "), "Ledger 2024");
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\x1b[2J\u{202E}\n"), "a\\u{1b}[2J\\u{202e}\\n");
    }
}
