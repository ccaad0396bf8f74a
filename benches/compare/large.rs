//! Memory and time on inputs that are very large, or made to seem so.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use connlint_fixtures::archive::{stream_cabinet, stream_zip};
use connlint_fixtures::data_model::Model;
use connlint_fixtures::data_model::backup::Storage;
use connlint_fixtures::data_model::xpress9::{CHUNK, compress};

use connlint_fixtures::sharepoint::payload_name;
use connlint_fixtures::text::{connection, connections, login, udl};
use connlint_fixtures::{file, hostile, hungry};
use fastrand::Rng;

use crate::measure::{CONNLINT, count, uncapped_usage, usage, write};
use crate::{library, scaling};

const HEADING: &str = "| Input | Time | CPU | Peak memory | Findings |\n|---|--:|--:|--:|--:|";

fn row(name: &str, folder: &Path, path: &str) {
    usage(CONNLINT, folder, path);
    let warm = usage(CONNLINT, folder, path);
    assert_eq!(count(&warm.report, "skipped"), 0, "{name}");
    println!(
        "| {name} | {:.2} s | {}% | {:.0} MB | {} |",
        warm.seconds,
        warm.cpu_percent,
        warm.megabytes,
        count(&warm.report, "findings")
    );
}

pub fn million_files(folder: &Path) {
    scaling::connection_files(folder, 1_000_000);
    println!("{HEADING}");
    row("1,000,000 connection files", folder, ".");
}

/// Eight copies of each file that takes the most memory that one may. Then one of each, among
/// workbooks whose freed blocks glibc keeps for each thread. The walk decides their order.
pub fn at_the_size_limit(folder: &Path) {
    println!("| Files | `--jobs` | Time | Peak memory |\n|---|--:|--:|--:|");
    let mixed = folder.join("mixed");
    for (name, build) in hungry::CASES {
        let bytes = build();
        let folder = folder.join(name);
        (0..8).for_each(|copy| write(&folder, &format!("{copy}-{name}"), &bytes));
        on_few_and_many_threads(name, &folder);
        write(&mixed, name, &bytes);
    }
    // Files are read in the order of their endings. So `.000` comes first, and the largest last,
    // when each thread has kept all that it can of the others.
    write(&mixed, "largest.xlsx.zzzz", hungry::one_value(127));
    for mebibytes in [3, 8, 20, 30] {
        let bytes = hungry::one_value(mebibytes);
        (0..16).for_each(|copy| write(&mixed, &format!("{mebibytes}-{copy}.xlsx.000"), &bytes));
    }
    on_few_and_many_threads("mixed", &mixed);
}

/// The default `max-memory` allows no more than eight threads.
fn on_few_and_many_threads(name: &str, folder: &Path) {
    for threads in [1, 8] {
        let usage = uncapped_usage(folder, &format!("--jobs {threads}"));
        let (seconds, megabytes) = (usage.seconds, usage.megabytes);
        println!("| {name} | {threads} | {seconds:.1} s | {megabytes:.0} MB |");
    }
}

pub fn archives(folder: &Path) {
    let mut random = Rng::with_seed(7);
    let mut book = |password| {
        library::workbook(
            &mut random,
            vec![file("xl/connections.xml", connections(&connection("Ledger", &login(password))))],
        )
    };
    let (leaking, clean): (_, Vec<_>) =
        (book("Tq7vB2xk"), (0..50).map(|_| book("<pwd>")).collect());
    // One workbook in 1,000 holds a password.
    let members = |size: u64| {
        let mut total = 0;
        let all = (0..).map(|index| {
            (
                payload_name(index),
                if index % 1000 == 0 { &leaking[..] } else { &clean[index % clean.len()] },
            )
        });
        all.take_while(|(_, bytes)| {
            total += bytes.len() as u64;
            total < size
        })
        .collect::<Vec<_>>()
    };
    let create = || BufWriter::new(File::create(folder.join("archive")).unwrap());
    let measure = |kind: &str, count: usize| {
        let gigabytes = folder.join("archive").metadata().unwrap().len() as f64 / 1e9;
        row(&format!("A {gigabytes:.1} GB {kind} of {count} workbooks"), folder, "archive");
    };
    println!("{HEADING}");
    let (for_zip, for_cabinet) = (members(5_050_000_000), members(2_020_000_000));
    stream_zip(create(), true, &for_zip).flush().unwrap();
    measure("ZIP", for_zip.len());
    stream_cabinet(create(), true, &for_cabinet).flush().unwrap();
    measure("MSZIP cabinet", for_cabinet.len());

    // The padding stands for the ids, dates and properties that a real entry has beside its URL.
    let (padding, mut manifest) = ("0123456789abcdef".repeat(68), String::from("<SPObjects>"));
    for index in 0..310_000 {
        let (url, payload) =
            (format!("Shared Documents/Reports/Ledger {index}.xlsx"), payload_name(index));
        manifest += &format!(
            "<SPObject Id=\"{padding}\"><File Url=\"{url}\" ParentWebUrl=\"/sites/fin\" FileValue=\"{payload}\"/></SPObject>"
        );
    }
    let export =
        [file(&payload_name(7), &leaking), file("Manifest.xml", manifest + "</SPObjects>")];
    stream_cabinet(create(), true, &export).flush().unwrap();
    row(
        &format!("An export with a manifest of {} MB", export[1].1.len() / 1_000_000),
        folder,
        "archive",
    );
}

pub fn models(folder: &Path) {
    let table_data = 1024 * CHUNK;
    let model = Model {
        tables: vec![("Sales", r#"Odbc.DataSource("DSN=Sales;PWD=Tq7vB2xk")"#)],
        storage: Storage { table_data, ..Storage::default() },
        ..Model::default()
    };
    // Noise has no matches, so each byte is a symbol to decode.
    let mut container = model.container();
    container[0].extend(library::noise(&mut Rng::with_seed(7), table_data));
    println!("{HEADING}");
    for (threads, group) in [("one thread", None), ("several threads", Some(4))] {
        write(folder, "a.abf", compress(&container, 0, group));
        row(&format!("A model of 2.1 GB, compressed with {threads}"), folder, "a.abf");
    }
}

pub fn hostile(folder: &Path) {
    println!("| File | Time | Peak memory | Result |\n|---|--:|--:|---|");
    for case in hostile::CASES {
        let folder = folder.join(case.name);
        write(&folder, case.name, (case.build)());
        write(&folder, "beside.udl", udl(&login("Tq7vB2xk")));
        let usage = usage(CONNLINT, &folder, ".");
        assert_eq!(count(&usage.report, "findings"), 1);
        println!(
            "| {} | {:.2} s | {:.0} MB | {} |",
            case.name,
            usage.seconds,
            usage.megabytes,
            usage.report["skipped"][0]["reason"].as_str().unwrap_or("scanned")
        );
    }
}
