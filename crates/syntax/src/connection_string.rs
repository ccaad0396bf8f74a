//! OLE DB, ADO.NET and ODBC connection strings (MS-OLEDBSTR, MS-ODBCSTR).

use connlint_model::keyword;

use crate::text::closing_quote;
use crate::{Pair, Text, strip_prefix_ignore_case};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Values may stand in `'` or `"`; `==` in a key is `=`. ADO.NET follows the same rules.
    OleDb,
    /// Values may stand in braces; quotes are ordinary characters.
    Odbc,
}

impl Dialect {
    /// For a string whose file does not say which it is.
    pub fn guess(text: &str) -> Self {
        let key = |clause: &str| keyword(clause.split('=').next().unwrap_or_default());
        let named = text.split(';').take(64).find_map(|clause| match key(clause).as_str() {
            "provider" | "oledb" | "datasource" => Some(Self::OleDb),
            "driver" | "dsn" | "filedsn" | "odbc" => Some(Self::Odbc),
            _ => None,
        });
        named.unwrap_or(if text.contains("={") { Self::Odbc } else { Self::OleDb })
    }
}

/// Each failed search for a closing quote may read the whole string.
const MOST_UNCLOSED_QUOTES: usize = 16;

/// Every pair in order, duplicates included. A value whose quoting is broken is read bare.
pub fn parse(text: &Text, dialect: Dialect) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let (mut at, mut unclosed) = (0, 0);
    while let Some((key, after)) = key(text, at, dialect) {
        let start = text.len() - text[after..].trim_start().len();
        let closer = match (dialect, text.as_bytes().get(start)) {
            (Dialect::OleDb, Some(&quote @ (b'"' | b'\''))) => Some(quote),
            (Dialect::Odbc, Some(b'{')) => Some(b'}'),
            _ => None,
        };
        let close = closer.filter(|_| unclosed < MOST_UNCLOSED_QUOTES).and_then(|closer| {
            let close = closing_quote(text, start + 1, closer)?;
            let rest = text[close + 1..].trim_start_matches([' ', '\t']);
            (rest.is_empty() || rest.starts_with([';', '\r', '\n'])).then_some(close)
        });
        if let (Some(closer), Some(close)) = (closer, close) {
            let value = text.undouble(start + 1..close, closer.into());
            pairs.push(Pair { key, value, braced: closer == b'}' });
            at = close + 1;
        } else {
            unclosed += usize::from(closer.is_some());
            let (value, end) = bare_value(text, after);
            pairs.push(Pair::new(key, text.piece(value)));
            at = end;
        }
    }
    pairs
}

/// The next key from `at` on, and the index after its `=`. Clauses without one are passed over.
fn key(text: &Text, at: usize, dialect: Dialect) -> Option<(Text, usize)> {
    let equals = match dialect {
        Dialect::OleDb => closing_quote(text, at, b'=')?,
        Dialect::Odbc => at + text[at..].find('=')?,
    };
    let key = text[at..equals].rsplit(';').next()?.trim();
    Some((text.undouble(text.range_of(key), '='), equals + 1))
}

/// A bare value runs to `;`. People also write one pair a line and leave the `;` out.
fn bare_value(text: &str, start: usize) -> (&str, usize) {
    let rest = &text[start..];
    let starts_a_pair = |line: &str| {
        let key =
            line.bytes().take(64).take_while(|b| b.is_ascii_alphabetic() || b" _\t".contains(b));
        let length = key.count();
        length > 0 && line[length..].starts_with('=')
    };
    let mut ends = rest.match_indices([';', '\r', '\n']);
    let end = ends.find(|&(at, end)| end == ";" || starts_a_pair(&rest[at + 1..]));
    let end = end.map_or(rest.len(), |(at, _)| at);
    (rest[..end].trim(), start + end)
}

/// Removes the `OLEDB;` or `ODBC;` that Excel and Access put in front.
pub fn strip_kind(text: &str) -> Option<(&str, Dialect)> {
    let text = text.trim_start();
    let oledb = strip_prefix_ignore_case(text, "OLEDB;").map(|rest| (rest, Dialect::OleDb));
    oledb.or_else(|| Some((strip_prefix_ignore_case(text, "ODBC;")?, Dialect::Odbc)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn pairs(text: &str, dialect: Dialect) -> Vec<String> {
        let parsed = parse(&Text::new(text, 0), dialect);
        parsed.iter().map(|pair| format!("{}→{}", &*pair.key, &*pair.value)).collect()
    }

    #[test]
    fn oledb_quotes_double_and_keys_may_hold_apostrophes_and_equals() {
        let text = r#"Don't Copy=1;; a==b = 'x;''y' ;P="q""";P=2"#;
        assert_eq!(pairs(text, Dialect::OleDb), ["Don't Copy→1", "a=b→x;'y", "P→q\"", "P→2"]);
    }

    #[test]
    fn odbc_knows_braces_but_not_quotes() {
        assert_eq!(pairs("PWD={a;}}{b};X='c;Y=d'", Dialect::Odbc), ["PWD→a;}{b", "X→'c", "Y→d'"]);
    }

    #[test]
    fn broken_quoting_hides_no_later_pair() {
        assert_eq!(pairs("A=\"x;PWD=y", Dialect::OleDb), ["A→\"x", "PWD→y"]);
        assert_eq!(pairs("A={{x}};PWD=y", Dialect::Odbc), ["A→{{x}}", "PWD→y"]);
    }

    #[test]
    fn a_line_break_before_a_key_ends_a_value() {
        assert_eq!(pairs("PWD=\r\nUser ID=u", Dialect::OleDb), ["PWD→", "User ID→u"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_legal_quoting_parses_back(
            written in prop::collection::vec(("[A-Za-z]([A-Za-z ']{0,8}[a-z])?", "[ -~äЖ\n]{0,12}", 0..3, " {0,2}"), 1..6),
            odbc: bool,
        ) {
            let (mut text, mut expected) = (String::new(), Vec::new());
            for (key, value, style, space) in &written {
                let needs_quotes = value.contains([';', '\n']) || value.trim() != value || value.starts_with(['\'', '"', '{', '=']);
                let quoted = match (style, odbc) {
                    (0, _) if !needs_quotes => value.clone(),
                    (_, true) => format!("{{{}}}", value.replace('}', "}}")),
                    (1, _) => format!("'{}'", value.replace('\'', "''")),
                    _ => format!("\"{}\"", value.replace('"', "\"\"")),
                };
                text += &format!("{space}{key}{space}={space}{quoted}{space};");
                expected.push(format!("{key}→{value}"));
            }
            prop_assert_eq!(pairs(&text, if odbc { Dialect::Odbc } else { Dialect::OleDb }), expected);
        }
    }
}
