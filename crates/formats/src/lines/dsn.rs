//! ODBC file data sources (.dsn), and odbc.ini with its section for each source.

use connlint_model::{Dialect, Flag, Format, Fragment, RawItem};
use connlint_source::{Escape, Pair, Slice, Text};
use connlint_syntax::connection_string;

use super::layout::{self, CommentScope, Header, Layout};
use crate::head::{Head, has_extension};
use crate::reader::{Input, Output, Reader, Services};

pub(crate) struct Dsn;

impl Reader for Dsn {
    fn extensions(&self) -> &'static [&'static str] {
        &["dsn"]
    }

    fn recognises(&self, head: &Head<'_>, services: Services<'_>) -> bool {
        layout::is_of_kind(head, Header::Dsn, "dsn", services) || is_odbc_ini(head, services)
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

        let first_section = sections.next().unwrap_or_default();
        let is_ini = Header::of(&text).is_none() && !has_extension(input.name, &["dsn"]);
        let name = first_section
            .first()
            .filter(|_| is_ini)
            .map_or_else(|| input.stem(), |&line| section_name(line));
        let mut first = vec![Fragment::Name(name)];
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
                let name = Fragment::Name(section_name(section[0]));
                let fragments = vec![name, Fragment::ConnectionPairs(pairs, Dialect::Odbc)];
                output.add(RawItem::connection(section[0].span(), fragments));
            }
        }
        output
    }
}

/// Its list of sources may be missing, or come last. Under another name, only a driver beside a
/// `UID` or `PWD` tells it from any other file of sections.
fn is_odbc_ini(head: &Head<'_>, services: Services<'_>) -> bool {
    if !head.text().starts_with(['[', '#', ';']) {
        return false;
    }
    let mut lines = head
        .text()
        .split(['\r', '\n'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['#', ';']));
    let has_key = |line: &str, key| {
        line.split_once('=').is_some_and(|(own, _)| own.trim().eq_ignore_ascii_case(key))
    };
    if !lines.next().is_some_and(|first| first.starts_with('[') && first.ends_with(']')) {
        return false;
    }
    let is_named = head.name.trim_start_matches('.').starts_with("odbc.ini");
    let has_driver = || lines.clone().any(|line| has_key(line, "Driver"));
    let has_account = || lines.clone().any(|line| has_key(line, "UID") || has_key(line, "PWD"));
    (is_named && lines.clone().any(services.is_connection_string))
        || (has_driver() && has_account())
}

fn section_name(header: Slice<'_>) -> Text {
    header.trim_matches(['[', ']']).to_text()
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
            let value = value.trim_end_matches(';').decode(Escape::Bare);
            pairs
                .push(Pair { clause: Some(line.span()), ..Pair::new(key.trim().to_text(), value) });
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
