//! connlint beside its first release, gitleaks, Kingfisher, and the time it takes only to look at
//! each file.

use std::fs;
use std::path::Path;

use connlint_fixtures::text::{login, odc};

use crate::measure::{CONNLINT, command, medians, setting, usage, write};
use crate::{library, samples};

const FLOOR: &str = "find . -type f -print0 | xargs -0 head -qc 4096";
const ROUNDS: usize = 41;

pub fn run(folder: &Path) {
    let planted = library::generate(&folder.join("library"));
    let generated = times(folder, "library");
    let found = found(folder, &planted);
    let real = samples::folder().map(|samples| {
        library::generate_around(&folder.join("real"), &samples::files(&samples));
        times(folder, "real")
    });
    write(folder, "one/one.odc", odc("Ledger", &login("Tq7vB2xk9Lm4Rz8c")));
    let one = times(folder, "one");

    println!("| | The library | Found, of {} | With real files | One file |", planted.len());
    println!("|---|--:|--:|--:|--:|");
    let names = ["The floor", "connlint", "connlint 0.1.0", "gitleaks", "Kingfisher"];
    for (row, name) in names.into_iter().enumerate() {
        let cell = |times: [f64; 5]| format!("{:.1} ms", times[row]);
        let real = real.map(cell).unwrap_or_default();
        println!("| {name} | {} | {} | {real} | {} |", cell(generated), found[row], cell(one));
    }
    for [floor, ours, _, gitleaks, _] in [Some(generated), real].into_iter().flatten() {
        println!("\n{:.2}x the floor, {:.1}x faster than gitleaks", ours / floor, gitleaks / ours);
    }
}

/// Kingfisher is too slow for so many rounds, and takes its turns afterwards.
fn times(folder: &Path, path: &str) -> [f64; 5] {
    let mut floor = command("sh", "-c", &folder.join(path));
    floor.arg(FLOOR);
    let ours = |program: &str| command(program, &format!("scan {path} --format json"), folder);
    let depths = "--max-archive-depth 10 --max-decode-depth 10";
    let gitleaks = format!("dir {path} {depths} --no-banner --report-path gitleaks.json");
    let gitleaks = command(&setting("GITLEAKS"), &gitleaks, folder);
    let offline = "--no-validate --no-update-check";
    let kingfisher = format!("scan {path} {offline} --format json --output kingfisher.json");
    let kingfisher = command(&setting("KINGFISHER"), &kingfisher, folder);

    let [floor, current, earlier, gitleaks] =
        medians([floor, ours(CONNLINT), ours(&setting("EARLIER")), gitleaks], ROUNDS);
    let [kingfisher] = medians([kingfisher], 3);
    [floor, current, earlier, gitleaks, kingfisher]
}

/// How many of the planted secrets each contestant has reported.
fn found(folder: &Path, planted: &[(String, String)]) -> [String; 5] {
    let ours = |program: &str| {
        let report = usage(program, &folder.join("library"), ".").report;
        let findings = report["findings"].as_array().unwrap();
        let high: Vec<_> = findings.iter().filter(|found| found["severity"] == "high").collect();
        let is_found = |path: &str| high.iter().any(|finding| finding["path"] == path);
        planted.iter().filter(|(path, _)| is_found(path)).count().to_string()
    };
    let theirs = |name: &str| {
        let report = fs::read_to_string(folder.join(name)).unwrap();
        planted.iter().filter(|(_, secret)| report.contains(secret)).count().to_string()
    };
    [
        String::new(),
        ours(CONNLINT),
        ours(&setting("EARLIER")),
        theirs("gitleaks.json"),
        theirs("kingfisher.json"),
    ]
}
