//! How the time changes with threads, and with ten times the work.

use std::path::Path;

use connlint_fixtures::file;
use connlint_fixtures::raw_zip::{Member, archive};
use connlint_fixtures::text::{connection, connections, login, odc, udcx, udl};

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

type Generator = fn(&Path, usize);

pub fn growth(folder: &Path) {
    let cases: [(&str, usize, Generator); 4] = [
        ("files", 10_000, connection_files),
        ("members of one ZIP", 10_000, |folder, count| {
            let members: Vec<_> = (0..count)
                .map(connection_file)
                .map(|(name, bytes)| Member::deflated(name, bytes))
                .collect();
            write(folder, "a.zip", archive(&members, true));
        }),
        ("queries in one section", 2_000, |folder, count| {
            let query = |n| {
                format!(
                    "shared Q{n} = let Source = Sql.Database(Server, \"db{n}\"), Rows = Table.SelectRows(Source, each [Id] > {n}) in Rows;\n"
                )
            };
            write(
                folder,
                "a.pq",
                format!(
                    "section S; shared Server = \"db7\";\n{}",
                    (0..count).map(query).collect::<String>()
                ),
            );
        }),
        ("findings in one file", 2_000, |folder, count| {
            let elements: String = (0..count)
                .map(|n| connection(&format!("Ledger {n}"), &login(&format!("Tq7v{n}"))))
                .collect();
            write(folder, "connections.xml", connections(&elements));
        }),
    ];
    println!("| Ten times the | From | Before | After | Ratio |\n|---|--:|--:|--:|--:|");
    for (name, count, generate) in cases {
        let scans = [count, 10 * count].map(|count| {
            let folder = folder.join(format!("{name} {count}"));
            generate(&folder, count);
            command(CONNLINT, "scan --format json", &folder)
        });
        let [before, after] = medians(scans, 11);
        println!("| {name} | {count} | {before:.0} ms | {after:.0} ms | {:.1}x |", after / before);
    }
}
