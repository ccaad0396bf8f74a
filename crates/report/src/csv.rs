//! CSV for Excel: UTF-8 with a byte-order mark, CRLF, and no cell that is a formula.

use std::io::{self, Write};

use connlint_model::{Authentication, Finding, InventoryEntry, Location, Report, printable};
use csv::{Terminator, WriterBuilder};

use crate::wording;

const LOCATION: [&str; 8] =
    ["path", "inside", "document", "version", "commit", "item", "line", "column"];

fn location(location: &Location, item: &str) -> [String; 8] {
    let (line, column) = location
        .position
        .map(|at| (at.line.to_string(), at.column.to_string()))
        .unwrap_or_default();
    let [url, version, commit] =
        [location.url(), wording::version(location), location.commit.as_deref()]
            .map(|text| text.unwrap_or_default().to_owned());
    [
        location.path.clone(),
        location.inside.join(" > "),
        url,
        version,
        commit,
        item.to_owned(),
        line,
        column,
    ]
}

pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let heading =
        [&["severity", "rule", "message"][..], &LOCATION, &["fix", "fingerprint"]].concat();
    let row = |finding: &Finding| {
        let first =
            [finding.rule.severity.to_string(), finding.rule.id.clone(), finding.message.clone()];
        [
            &first[..],
            &location(&finding.location, &finding.item),
            &[finding.rule.fix.clone(), finding.fingerprint.clone()],
        ]
        .concat()
    };
    write(&heading, report.findings.iter().map(row), out)
}

pub fn inventory(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let own = [
        "name",
        "format",
        "provider",
        "server",
        "database",
        "authentication",
        "user",
        "sso_app_id",
        "has_secret",
    ];
    let row =
        |InventoryEntry { location: at, item, format, connection, has_secret }: &InventoryEntry| {
            let own = [
                connection.name.as_deref(),
                Some(format.as_str()),
                connection.provider.as_deref(),
                connection.server.as_deref(),
                connection.database.as_deref(),
                connection.authentication.map(Authentication::as_str),
                connection.user.as_deref(),
                connection.sso_app_id.as_deref(),
                Some(if *has_secret { "true" } else { "false" }),
            ];
            own.map(|cell| cell.unwrap_or_default().to_owned())
                .into_iter()
                .chain(location(at, item))
                .collect()
        };
    write(&[&own[..], &LOCATION].concat(), report.inventory.iter().map(row), out)
}

fn write(
    heading: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all("\u{FEFF}".as_bytes())?;
    let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(out);
    let cause = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::Error::other("a row does not fit the heading"),
    };
    writer.write_record(heading).map_err(cause)?;
    for row in rows {
        writer.write_record(row.iter().map(|cell| inert(cell))).map_err(cause)?;
    }
    writer.flush()
}

/// Puts `'` where a formula would start. In much of Europe, Excel starts a new cell at `;`.
fn inert(cell: &str) -> String {
    let guarded = |piece: &str| {
        let is_formula = piece
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    printable(cell).split_inclusive(';').map(guarded).collect()
}

#[test]
fn no_piece_of_a_cell_starts_a_formula() {
    assert_eq!(
        ["=1+1", " @a", "a;-b", "\t=c", "a=b"].map(inert),
        ["'=1+1", "' @a", "a;'-b", "\\t=c", "a=b"]
    );
}
