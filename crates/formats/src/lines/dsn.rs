//! ODBC file data sources (.dsn), and odbc.ini with its section for each source.

use connlint_model::{Dialect, Flag, Format, Fragment, RawItem};
use connlint_source::{Escape, Pair, Slice};
use connlint_syntax::connection_string;

use super::layout::{self, CommentScope, Header, Layout};
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

pub(crate) struct Dsn;

impl Reader for Dsn {
    fn extensions(&self) -> &'static [&'static str] {
        &["dsn"]
    }

    fn recognises(&self, head: &Head<'_>, services: Services<'_>) -> bool {
        layout::is_of_kind(head, Header::Dsn, "dsn", services)
    }

    fn needs_long_head(&self, head: &Head<'_>) -> bool {
        head.is_named(&["dsn"])
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::Dsn, &text);
        let text = output.within_allowance(text);
        let layout = Layout::new(&text);
        let lines: Vec<_> = layout.lines().collect();
        let mut sections = lines.chunk_by(|_, next| !next.starts_with('['));

        let mut first = vec![Fragment::Name(input.stem())];
        let first_section = sections.next().unwrap_or_default();
        let is_lone_string = Header::of(&text).is_none() && text.trim().lines().count() == 1;
        if is_lone_string {
            first.push(Fragment::ConnectionString(layout.joined(), None));
            first.push(Fragment::Flag(Flag::SavesPasswordIfPersisted));
        } else {
            first.push(Fragment::ConnectionPairs(
                pairs(first_section, input.services),
                Dialect::Odbc,
            ));
        }
        first.extend(layout.comments(CommentScope::NextLine));
        output.add(RawItem::connection(input.start(), first));

        for section in sections {
            let pairs = pairs(section, input.services);
            if !pairs.is_empty() {
                let name = Fragment::Name(section[0].trim_matches(['[', ']']).to_text());
                let fragments = vec![name, Fragment::ConnectionPairs(pairs, Dialect::Odbc)];
                output.add(RawItem::connection(section[0].span(), fragments));
            }
        }
        output
    }
}

/// One key a line, whose value runs to the line's end; or a whole string on one line.
fn pairs(section: &[Slice<'_>], services: Services<'_>) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for &line in section {
        let Some((key, value)) = line.split_once('=') else { continue };
        let value = value.trim();
        let has_more_pairs =
            value.split_once(';').is_some_and(|(_, rest)| (services.is_connection_string)(&rest));
        if value.starts_with('{') || has_more_pairs {
            pairs.extend(connection_string::parse(line, Dialect::Odbc));
        } else {
            pairs.push(Pair::new(
                key.trim().to_text(),
                value.trim_end_matches(';').decode(Escape::Bare),
            ));
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    #[test]
    fn a_value_runs_to_the_end_of_its_line_unless_more_pairs_follow() {
        let found = read(&Dsn, "a.dsn", "[ODBC]\nA=x;y\nB=1;DSN=d\nC={z}\n").described();
        assert_eq!(found[1], "ConnectionPairs(A=x;y;B=1;DSN=d;C=z)");
    }

    #[test]
    fn each_further_section_is_a_connection_of_its_name() {
        let output = read(&Dsn, "odbc.ini", "[ODBC Data Sources]\n[Shop]\nA=1\n[Empty]\n");
        assert_eq!(output.described()[2..], ["Name(Shop)", "ConnectionPairs(A=1)"]);
    }
}
