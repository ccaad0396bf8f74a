//! How the time changes with threads.

use std::path::Path;

use connlint_fixtures::file;
use connlint_fixtures::text::{login, odc, udcx, udl};

use crate::measure::{CONNLINT, command, medians, write};

const CLEAN: &str = "Provider=SQLOLEDB.1;Integrated Security=SSPI;Persist Security Info=True;Initial Catalog=Sales;Data Source=db7";

/// One in 10,000 holds a password.
pub fn connection_file(index: usize) -> (String, Vec<u8>) {
    let (extension, text) = match index % 4 {
        _ if index.is_multiple_of(10_000) => ("odc", odc("Ledger", &login("Tq7vB2xk"))),
        0 | 1 => ("odc", odc(&format!("Ledger {index}"), CLEAN)),
        2 => ("udcx", udcx(&format!("https://hr.example/staff/{index}"), "")),
        _ => ("udl", udl(CLEAN)),
    };
    file(&format!("{}/{index}.{extension}", index / 500), text)
}

pub fn connection_files(folder: &Path, count: usize) {
    (0..count).map(connection_file).for_each(|(name, bytes)| write(folder, &name, bytes));
}

pub fn threads(folder: &Path) {
    connection_files(folder, 100_000);
    let [one, two] =
        medians([1, 2].map(|jobs| command(CONNLINT, &format!("scan --jobs {jobs}"), folder)), 21);
    println!(
        "100,000 connection files: {one:.0} ms on one thread, {two:.0} ms on two, {:.2}x",
        one / two
    );
}
