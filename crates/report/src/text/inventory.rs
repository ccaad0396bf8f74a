//! Every connection, as a table.

use std::io::{self, Write};

use connlint_model::{InventoryEntry, Report, printable};

use super::gaps::gaps;
use super::style::table;
use crate::wording;

const HEADING: [&str; 8] = [
    "NAME",
    "PROVIDER",
    "SERVER",
    "DATABASE",
    "AUTHENTICATION",
    "USER OR SSO ID",
    "SECRET",
    "FILE",
];

/// What `connlint inventory` prints.
pub fn inventory(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    if !report.inventory.is_empty() {
        let rows: Vec<_> = report.inventory.iter().map(row).collect();
        table(HEADING, &rows, out)?;
        writeln!(out)?;
    }
    gaps(report, out)?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn row(entry: &InventoryEntry) -> [String; HEADING.len()] {
    let file = entry.location.file();
    let [name, provider, server, database, authentication, account] = wording::connection(entry);
    let secret = entry.has_secret.then_some("yes");
    let cells = [name, provider, server, database, authentication, account, secret, Some(&file)];
    cells.map(|cell| printable(cell.unwrap_or("-")).into_owned())
}
