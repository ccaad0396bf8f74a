//! Every connection, as a table.

use std::io::{self, Write};

use connlint_model::{Authentication, InventoryEntry, Report, printable};

use crate::wording;

pub fn inventory(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let heading = [
        "NAME",
        "PROVIDER",
        "SERVER",
        "DATABASE",
        "AUTHENTICATION",
        "USER OR SSO ID",
        "SECRET",
        "FILE",
    ]
    .map(String::from);
    let row = |InventoryEntry { location, connection, has_secret, .. }: &InventoryEntry| {
        let file = location.file();
        [
            connection.name.as_deref(),
            connection.provider.as_deref(),
            connection.server.as_deref(),
            connection.database.as_deref(),
            connection.authentication.map(Authentication::as_str),
            connection.user.as_deref().or(connection.sso_app_id.as_deref()),
            has_secret.then_some("yes"),
            Some(&file),
        ]
        .map(|cell| printable(cell.unwrap_or("-")).into_owned())
    };
    if !report.inventory.is_empty() {
        super::table(
            &[heading].into_iter().chain(report.inventory.iter().map(row)).collect::<Vec<_>>(),
            out,
        )?;
        writeln!(out)?;
    }
    super::gaps(report, out)?;
    wording::coverage(report).iter().try_for_each(|line| writeln!(out, "{line}"))
}
