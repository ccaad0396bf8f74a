//! connlint beside the other readers of Power BI models, which `benches/models.py` runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use connlint_fixtures::archive::stored_zip;
use connlint_fixtures::data_model::Model;
use connlint_fixtures::data_model::backup::Storage;
use connlint_fixtures::data_model::xpress9::CHUNK;
use connlint_fixtures::file;
use fastrand::Rng;

use crate::measure::{CONNLINT, command, medians, medians_of, setting, start_to_exit, write};
use crate::{library, samples};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/models.py");
/// The only public sample with several megabytes of table data.
const LARGE_SAMPLE: &str = "pbix/microsoft__customerfeedback.pbix";
const ROUNDS: usize = 11;
const DECODER_ROUNDS: usize = 21;

pub fn run(folder: &Path) {
    let samples = samples::folder();
    let large_sample = samples.as_ref().map(|samples| samples.join(LARGE_SAMPLE));

    println!("| Model | connlint, one thread | The C decoder | Ratio |\n|---|--:|--:|--:|");
    for report in [Some(generated(folder)), large_sample].into_iter().flatten() {
        let mut whole_scan = scan(folder, "--jobs 1", &report);
        let mut decoder = script(folder, "decode", &report);
        let [ours, theirs] = medians_of(
            [&mut || start_to_exit(&mut whole_scan), &mut || printed_time(&mut decoder)],
            DECODER_ROUNDS,
        );
        println!("| {} | {ours:.1} ms | {theirs:.1} ms | {:.2} |", name(&report), ours / theirs);
    }
    if let Some(samples) = &samples {
        beside_pbixray(folder, samples);
    }
}

/// The script times the decoder itself, so that neither Python's start nor a first run counts.
fn printed_time(script: &mut Command) -> f64 {
    let printed = script.stdout(Stdio::piped()).output().unwrap();
    String::from_utf8_lossy(&printed.stdout).trim().parse().unwrap()
}

/// On each sample whose queries pbixray can list, from the one where connlint leads least.
fn beside_pbixray(folder: &Path, samples: &Path) {
    let is_readable = |report: &PathBuf| {
        report.extension().is_some_and(|extension| extension == "pbix")
            && script(folder, "queries", report).status().unwrap().success()
    };
    let mut rows = Vec::new();
    for report in samples::files(samples).into_iter().filter(is_readable) {
        let readers = [scan(folder, "--format json", &report), script(folder, "queries", &report)];
        let [ours, theirs] = medians(readers, ROUNDS);
        rows.push((theirs / ours, name(&report), ours, theirs));
    }
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!("\n| Model | connlint | pbixray | Times faster |\n|---|--:|--:|--:|");
    for (ratio, name, ours, theirs) in rows {
        println!("| {name} | {ours:.1} ms | {theirs:.0} ms | {ratio:.0} |");
    }
}

fn scan(folder: &Path, flags: &str, report: &Path) -> Command {
    let mut scan = command(CONNLINT, &format!("scan {flags}"), folder);
    scan.arg(report);
    scan
}

fn script(folder: &Path, task: &str, path: &Path) -> Command {
    let mut script = command(&setting("PYTHON"), "-I", folder);
    script.args([SCRIPT, task]).arg(path);
    script
}

fn name(report: &Path) -> String {
    report.file_name().unwrap().display().to_string()
}

/// A report with 64 MiB of columns, which the C library compresses.
fn generated(folder: &Path) -> PathBuf {
    let table_data = 32 * CHUNK;
    let model = Model {
        tables: vec![("Sales", r#"Odbc.DataSource("DSN=Sales;PWD=Tq7vB2xk")"#)],
        storage: Storage { table_data, ..Storage::default() },
        ..Model::default()
    };
    let [front, back] = model.container();
    write(folder, "container", [front, columns(table_data), back].concat());
    let compressed = script(folder, "compress", "container".as_ref()).arg("model").status();
    assert!(compressed.unwrap().success());
    let model = fs::read(folder.join("model")).unwrap();
    let parts = [file("[Content_Types].xml", "<Types/>"), file("DataModel", model)];
    write(folder, "generated.pbix", stored_zip(&parts));
    folder.join("generated.pbix")
}

/// In turns, as a model stores them: small indexes, amounts, and a dictionary of text.
fn columns(size: usize) -> Vec<u8> {
    const ROWS: usize = 50_000;
    let mut random = Rng::with_seed(7);
    let mut bytes = Vec::new();
    while bytes.len() < size {
        bytes.extend((0..ROWS).flat_map(|_| random.u16(..300).to_le_bytes()));
        bytes.extend((0..ROWS).flat_map(|_| (f64::from(random.u16(..)) / 4.0).to_le_bytes()));
        bytes.extend(connlint_fixtures::utf16(&library::prose(&mut random, "v", ROWS / 100)));
    }
    bytes.truncate(size);
    bytes
}
