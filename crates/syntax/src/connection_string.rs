//! OLE DB, ADO.NET and ODBC connection strings (MS-OLEDBSTR, MS-ODBCSTR).

use connlint_model::Dialect;
use connlint_source::{Escape, Pair, Slice, Text};

use crate::quote::closing_quote;

/// Each failed search for a closing quote may read the whole string.
const MOST_UNCLOSED_QUOTES: usize = 16;
/// No provider has a longer key.
pub const LONGEST_KEY: usize = 64;

/// What Excel and Access put in front of a string to say which it is.
pub const KINDS: [(&str, Dialect); 2] = [("OLEDB;", Dialect::OleDb), ("ODBC;", Dialect::Odbc)];

/// Every pair in order, duplicates included. A value whose quoting is broken is read bare.
pub fn parse(text: Slice<'_>, dialect: Dialect) -> impl Iterator<Item = Pair> {
    Pairs { whole: text, rest: text, dialect, unclosed_quotes: 0 }
}

/// What follows one of the [`KINDS`], and the dialect that it names.
pub fn strip_kind(text: Slice<'_>) -> Option<(Slice<'_>, Dialect)> {
    let text = text.trim_start();
    KINDS
        .into_iter()
        .find_map(|(kind, dialect)| Some((text.strip_prefix_ignore_case(kind)?, dialect)))
}

struct Pairs<'a> {
    whole: Slice<'a>,
    rest: Slice<'a>,
    dialect: Dialect,
    unclosed_quotes: usize,
}

impl Iterator for Pairs<'_> {
    type Item = Pair;

    fn next(&mut self) -> Option<Pair> {
        let key = self.key()?;
        let (value, escape) =
            self.quoted_value().unwrap_or_else(|| (self.bare_value(), Escape::Bare));
        Some(Pair {
            key: key.decode(Escape::DoubledEquals),
            value,
            braced: escape == Escape::DoubledBrace,
            clause: Some(self.clause(key).span()),
        })
    }
}

impl<'a> Pairs<'a> {
    /// From `key` to the end of the value that has just been read, with the `;` after it, or else
    /// the one before.
    fn clause(&self, key: Slice<'a>) -> Slice<'a> {
        let pair = key.through(self.rest.take(0)).trim_end();
        let after = self.rest.trim_start_matches([' ', '\t']);
        if after.starts_with(';') {
            return pair.through(after.take(1));
        }
        let before = self.whole.preceding(pair).trim_end_matches([' ', '\t']);
        before.strip_suffix(';').map_or(pair, |others| before.following(others).through(pair))
    }

    /// Reads through the next `=`. A clause without one says nothing, and is passed over.
    fn key(&mut self) -> Option<Slice<'a>> {
        let equals = match self.dialect {
            Dialect::OleDb => closing_quote(&self.rest, 0, b'=')?,
            Dialect::Odbc => self.rest.find('=')?,
        };
        let key = self.rest.take(equals).after_last(';').trim();
        self.rest = self.rest.skip(equals + 1);
        Some(key)
    }

    fn quoted_value(&mut self) -> Option<(Text, Escape)> {
        let value = self.rest.trim_start();
        let (closer, escape) = match (self.dialect, value.bytes().next()?) {
            _ if self.unclosed_quotes == MOST_UNCLOSED_QUOTES => return None,
            (Dialect::OleDb, b'"') => (b'"', Escape::DoubledQuote),
            (Dialect::OleDb, b'\'') => (b'\'', Escape::DoubledApostrophe),
            (Dialect::Odbc, b'{') => (b'}', Escape::DoubledBrace),
            // Hand-written strings brace a value with a `;` whatever their dialect.
            (Dialect::OleDb, b'{') if !value.before(';').contains('}') => {
                (b'}', Escape::DoubledBrace)
            }
            _ => return None,
        };
        let close = closing_quote(&value, 1, closer);
        let Some(close) = close.filter(|close| ends_clause(&value[close + 1..])) else {
            self.unclosed_quotes += 1;
            return None;
        };
        self.rest = value.skip(close + 1);
        Some((value.slice(1..close).decode(escape), escape))
    }

    /// A bare value runs to `;`. People also write one pair a line and leave the `;` out.
    fn bare_value(&mut self) -> Text {
        let rest = self.rest;
        let mut candidates = rest.match_indices([';', '\r', '\n']);
        let end = candidates.find(|&(at, sign)| sign == ";" || starts_with_key(&rest[at + 1..]));
        let length = end.map_or(rest.len(), |(at, _)| at);
        self.rest = rest.skip(length);
        rest.take(length).trim().decode(Escape::Bare)
    }
}

fn ends_clause(rest: &str) -> bool {
    let rest = rest.trim_start_matches([' ', '\t']);
    rest.is_empty() || rest.starts_with([';', '\r', '\n'])
}

fn starts_with_key(line: &str) -> bool {
    let in_key = |byte: &u8| byte.is_ascii_alphabetic() || b" _\t".contains(byte);
    let length = line.bytes().take(LONGEST_KEY).take_while(in_key).count();
    length > 0 && line[length..].starts_with('=')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::testing::{shown, text};

    fn pairs(string: &str, dialect: Dialect) -> Vec<String> {
        shown(&parse(text(string).as_slice(), dialect).collect::<Vec<_>>())
    }

    #[test]
    fn oledb_quotes_double_and_keys_may_hold_apostrophes_and_equals() {
        let text = r#"Don't Copy=1;; a==b = 'x;''y' ;P="q""";P=2"#;
        assert_eq!(pairs(text, Dialect::OleDb), ["Don't Copy→1", "a=b→x;'y", "P→q\"", "P→2"]);
    }

    #[test]
    fn a_clause_has_one_separator() {
        let string = "A=1; P='x;y' ;Q=2\nR=3 ; S=4 ";
        let clause = |pair: Pair| &string[pair.clause.unwrap().range()];
        let clauses: Vec<_> = parse(text(string).as_slice(), Dialect::OleDb).map(clause).collect();
        assert_eq!(clauses, ["A=1;", "P='x;y' ;", ";Q=2", "R=3 ;", "; S=4"]);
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

    #[test]
    fn oledb_takes_braces_only_around_a_bare_value_that_needs_them() {
        assert_eq!(pairs("P={a;b};G={c};Q='x;y'", Dialect::OleDb), ["P→a;b", "G→{c}", "Q→x;y"]);
        assert_eq!(pairs("P=\"{a;D=b\"", Dialect::OleDb), ["P→{a;D=b"]);
    }
}
