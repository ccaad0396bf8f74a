//! CSV for Excel: UTF-8 with a byte-order mark, CRLF, and no cell that is a formula.

use std::io::{self, Write};

use connlint_model::{
    Account, Finding, InventoryEntry, Location, Named, Report, Rotation, printable,
};
use csv::{Terminator, WriterBuilder};

const BYTE_ORDER_MARK: &str = "\u{FEFF}";
/// With the full-width forms, which East Asian versions of Excel take for the same.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

const LOCATION: [&str; 8] =
    ["path", "inside", "document", "version", "commit", "item", "line", "column"];
const FOLLOW_UP: [&str; 7] = ["step", "status", "owner", "user", "server", "editor_line", "repair"];
const ROTATION: [&str; 7] =
    ["user", "key", "server", "secrets", "file", "owner", "same_password_as"];
const CONNECTION: [&str; 9] = [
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

/// One row a finding.
pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let heading =
        [&["severity", "rule", "message"][..], &LOCATION, &["fix", "fingerprint"], &FOLLOW_UP]
            .concat();
    write(&heading, report.findings.iter().map(finding_row), out)
}

/// The secrets to change, with one row for each account and file.
pub fn rotation(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write(&ROTATION, report.rotation.iter().flat_map(rotation_rows), out)
}

/// One row a connection.
pub fn inventory(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let heading = [&CONNECTION[..], &LOCATION, &["computed"]].concat();
    write(&heading, report.inventory.iter().map(connection_row), out)
}

fn finding_row(finding: &Finding) -> Vec<String> {
    let rule = &finding.rule;
    let mut row = vec![rule.severity.to_string(), rule.id.clone(), finding.message.to_string()];
    row.extend(location_cells(&finding.location, &finding.item));
    row.extend([rule.fix.clone(), finding.fingerprint.clone()]);
    row.extend([
        cell(finding.in_editor.step.as_ref()),
        cell(finding.standing),
        cell(finding.owner.as_ref()),
        cell(finding.user.as_ref()),
        cell(finding.server.as_ref()),
        cell(finding.in_editor.line),
        cell(finding.repair.as_ref()),
    ]);
    row
}

fn rotation_rows(entry: &Rotation) -> impl Iterator<Item = Vec<String>> {
    let Account { user, server, key } = &entry.account;
    entry.files.iter().map(move |file| {
        vec![
            cell(user.as_ref()),
            cell(key.as_ref()),
            cell(server.as_ref()),
            entry.secrets.to_string(),
            file.name.clone(),
            list(&file.owners),
            list(&entry.same_password_as),
        ]
    })
}

fn list(values: impl IntoIterator<Item = impl ToString>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" | ")
}

fn connection_row(entry: &InventoryEntry) -> Vec<String> {
    let mut row = vec![
        cell(entry.name.as_ref()),
        entry.format.as_str().to_owned(),
        cell(entry.provider.as_ref()),
        cell(entry.server.as_ref()),
        cell(entry.database.as_ref()),
        cell(entry.authentication.map(Named::as_str)),
        cell(entry.user.as_ref()),
        cell(entry.sso_app_id.as_ref()),
        entry.has_secret.to_string(),
    ];
    row.extend(location_cells(&entry.location, &entry.item));
    row.push(entry.is_computed.to_string());
    row
}

fn location_cells(location: &Location, item: &str) -> [String; LOCATION.len()] {
    [
        location.path.clone(),
        location.route_inside(),
        cell(location.url()),
        cell(location.version()),
        cell(location.commit.as_ref()),
        item.to_owned(),
        cell(location.position.map(|at| at.line)),
        cell(location.position.map(|at| at.column)),
    ]
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn write(
    heading: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(BYTE_ORDER_MARK.as_bytes())?;
    let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(out);
    writer.write_record(heading).map_err(cause)?;
    for row in rows {
        writer.write_record(row.iter().map(|cell| inert(cell))).map_err(cause)?;
    }
    writer.flush()
}

/// The system's own error, so that a closed pipe is still seen as one.
fn cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::Error::other("a row does not fit the heading"),
    }
}

/// Puts `'` where a formula would start. In much of Europe, Excel starts a new cell at `;`.
fn inert(cell: &str) -> String {
    let mut safe = String::new();
    for piece in printable(cell).split_inclusive(';') {
        if piece
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(FORMULA_STARTS)
        {
            safe.push('\'');
        }
        safe.push_str(piece);
    }
    safe
}

#[test]
fn no_piece_of_a_cell_starts_a_formula() {
    assert_eq!(
        ["=1+1", " @a", "a;-b", "\t=c", "a=b"].map(inert),
        ["'=1+1", "' @a", "a;'-b", "\\t=c", "a=b"]
    );
}
