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

/// Whether the character would steer a terminal or reorder the text around it.
pub fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{061C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Spells out each character that [`steers`], and breaks up what GitHub Actions and Azure
/// Pipelines would take for a command in their log: `::name`, `##[` and `##vso[`.
pub fn printable(text: &str) -> Cow<'_, str> {
    let opens_command = text
        .trim_start()
        .strip_prefix("::")
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    if !opens_command && !text.contains(steers) && !text.contains("##") {
        return Cow::Borrowed(text);
    }
    let mut safe = String::from(if opens_command { "\\" } else { "" });
    for c in text.chars() {
        let tail = &safe.as_bytes()[safe.len().saturating_sub(5)..];
        if c == '[' && (tail.ends_with(b"##") || tail.eq_ignore_ascii_case(b"##vso")) {
            safe.push('\\');
        }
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

    #[test]
    fn log_commands_are_broken_up() {
        assert_eq!(
            printable("::error ##vso[task.complete] ##[x]"),
            r"\::error ##vso\[task.complete] ##\[x]"
        );
        assert_eq!(printable("::1 #[a]"), "::1 #[a]");
    }
}
