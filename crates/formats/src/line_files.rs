//! Connection files that are a few lines of text: .udl, .dsn, .iqy, .dqy and .oqy.

use connlint_model::{Format, Role, keyword};
use connlint_syntax::connection_string::{self, Dialect};
use connlint_syntax::{Pair, Text, strip_prefix_ignore_case, url};

use crate::facts::{ItemBuilder, is_connection_string};
use crate::{Head, Input, Reading};

#[derive(Clone, Copy)]
enum Kind {
    Udl,
    Dsn,
    /// A lone connection string.
    Bare,
    Web,
    Database,
    Olap,
}

/// Going by the first line that is no comment.
fn kind(text: &str) -> Option<Kind> {
    let mut lines = text
        .split(['\r', '\n'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with([';', '#']));
    let first = lines.next()?;
    let is = |header: &str| first.eq_ignore_ascii_case(header);
    Some(match () {
        () if is("[oledb]") => Kind::Udl,
        () if is("[odbc]") || is("[odbc data sources]") => Kind::Dsn,
        () if is("WEB") && lines.next() == Some("1") => Kind::Web,
        () if is("XLODBC") => Kind::Database,
        () if strip_prefix_ignore_case(first, "QueryType=").is_some() => Kind::Olap,
        () => return None,
    })
}

pub(crate) fn detect(head: &Head<'_>) -> bool {
    let first = || head.text().lines().next().unwrap_or_default();
    kind(head.text()).is_some()
        || (head.is_named(&["dsn", "udl"]) && head.text().lines().any(is_connection_string))
        || (head.is_named(&["iqy"])
            && (first().contains("://") || first().trim().eq_ignore_ascii_case("WEB")))
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let name = input.name.to_ascii_lowercase();
    let kind = kind(&text).unwrap_or(match text.trim().lines().count() {
        _ if name.contains(".iqy") => Kind::Web,
        1 => Kind::Bare,
        _ if name.contains(".udl") => Kind::Udl,
        _ => Kind::Dsn,
    });
    let format = match kind {
        Kind::Udl => Format::Udl,
        Kind::Bare if name.contains(".udl") => Format::Udl,
        Kind::Dsn | Kind::Bare => Format::Dsn,
        Kind::Web | Kind::Database | Kind::Olap => Format::QueryFile,
    };
    let part = reading.part(input.inside, format, Some(&text));
    let text = reading.ration(part, text);
    let all: Vec<_> = text
        .split_lines()
        .map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\0'))
        .filter(|line| !line.is_empty())
        .collect();
    let is_comment = |line: &str| line.starts_with([';', '#']);
    let lines: Vec<_> =
        all.iter().filter(|line| !is_comment(line)).map(|line| text.piece(line)).collect();
    let start = |name: &str, at: u32| {
        let mut builder = ItemBuilder::connection(at);
        builder.name(&Text::new(name, at));
        builder
    };
    let mut builder = start(input.stem(), 0);
    match kind {
        Kind::Udl | Kind::Bare => {
            let mut string = Text::default();
            for line in lines.iter().filter(|line| !line.starts_with('[')) {
                string.push(line);
                string.push_glue("\n");
            }
            builder.connection_string(&string, None);
            builder.about().save_password = builder.persists_password;
        }
        Kind::Dsn => {
            // odbc.ini has a section for each data source.
            for (index, section) in lines.chunk_by(|_, next| !next.starts_with('[')).enumerate() {
                let pairs: Vec<_> = section.iter().flat_map(ini_pairs).collect();
                if index == 0 {
                    builder.connection_pairs(&pairs, Dialect::Odbc);
                } else if !pairs.is_empty() {
                    let mut other = start(section[0].trim_matches(['[', ']']), section[0].start());
                    other.connection_pairs(&pairs, Dialect::Odbc);
                    reading.add(part, other);
                }
            }
        }
        Kind::Web => {
            let mut rest = lines
                .iter()
                .skip_while(|line| line.eq_ignore_ascii_case("WEB") || line.as_str() == "1");
            rest.next().into_iter().for_each(|address| builder.url(address, Role::Data));
            rest.for_each(|line| {
                if url::parse(line).is_some() {
                    builder.url(line, Role::Mention)
                } else {
                    builder.body(line)
                }
            });
        }
        Kind::Database => {
            lines
                .get(2)
                .into_iter()
                .for_each(|string| builder.connection_string(string, Some(Dialect::Odbc)));
            lines.get(3).into_iter().for_each(|sql| builder.sql(sql));
            lines.iter().skip(4).for_each(|line| builder.sql_credentials(line));
        }
        Kind::Olap => {
            for (line, (key, value)) in
                lines.iter().filter_map(|line| Some((line, line.split_once('=')?)))
            {
                match keyword(key).as_str() {
                    "connection" => builder.connection_string(&line.piece(value), None),
                    "commandtext" => builder.sql(&line.piece(value)),
                    _ => builder.note(line),
                }
            }
        }
    }
    for (index, comment) in all.iter().enumerate().filter(|(_, line)| is_comment(line)) {
        let next = all[index..].iter().take(16).find(|line| !is_comment(line)).unwrap_or(comment);
        // Above the header, or above a .udl's only string, a comment speaks for the whole file.
        let covers = if next.starts_with('[') || format == Format::Udl {
            0..text.len()
        } else {
            text.range_of(comment).start..text.range_of(next).end
        };
        builder.directives(comment, covers.start as u32..covers.end as u32);
        builder.in_comment(|aside| aside.note(&text.piece(comment[1..].trim_start())));
    }
    reading.add(part, builder);
}

/// One key a line, whose value runs to the line's end; or a whole string on one line.
fn ini_pairs(line: &Text) -> Vec<Pair> {
    let Some((key, value)) = line.split_once('=') else { return Vec::new() };
    if value.trim_start().starts_with('{')
        || value.split_once(';').is_some_and(|(_, rest)| is_connection_string(rest))
    {
        return connection_string::parse(line, Dialect::Odbc);
    }
    vec![Pair::new(line.piece(key.trim()), line.piece(value.trim().trim_end_matches(';')))]
}
