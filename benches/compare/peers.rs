//! connlint beside gitleaks, Kingfisher and the time it takes only to look at each file.

use std::fs;
use std::path::Path;
use std::process::Command;

use connlint_fixtures::text::{login, odc};

use crate::library;
use crate::measure::{CONNLINT, command, medians, usage, write};

fn tools(folder: &Path, path: &str) -> [Command; 3] {
    let peer = |name| {
        std::env::var(name)
            .unwrap_or_else(|_| panic!("{name} is not set; start the benchmark with benches/run"))
    };
    [
        command(CONNLINT, &format!("scan {path} --format json"), folder),
        command(
            &peer("GITLEAKS"),
            &format!(
                "dir {path} --max-archive-depth 10 --max-decode-depth 10 --no-banner --report-path gitleaks.json"
            ),
            folder,
        ),
        command(
            &peer("KINGFISHER"),
            &format!(
                "scan {path} --no-validate --no-update-check --format json --output kingfisher.json"
            ),
            folder,
        ),
    ]
}

pub fn run(folder: &Path) {
    let planted = library::generate(&folder.join("library"));
    let mut floor = command("sh", "-c", &folder.join("library"));
    floor.arg("find . -type f -print0 | xargs -0 head -qc 4096");
    let [connlint, gitleaks, kingfisher] = tools(folder, "library");
    let times = medians([floor, connlint, gitleaks, kingfisher], 11);

    let report = usage(&folder.join("library"), ".").report;
    let findings = report["findings"].as_array().unwrap();
    let ours = planted.iter().filter(|(path, _)| {
        findings.iter().any(|finding| finding["path"] == **path && finding["severity"] == "high")
    });
    let theirs = |name: &str| {
        let report = fs::read_to_string(folder.join(name)).unwrap();
        planted.iter().filter(|(_, secret)| report.contains(secret)).count().to_string()
    };
    let found =
        ["".into(), ours.count().to_string(), theirs("gitleaks.json"), theirs("kingfisher.json")];

    write(folder, "one.odc", odc("Ledger", &login("Tq7vB2xk9Lm4Rz8c")));
    let one = medians(tools(folder, "one.odc"), 21).map(|time| format!("{time:.1} ms"));
    let size = Command::new("du")
        .args(["-s", "--apparent-size", "--block-size=MB", "library"])
        .current_dir(folder)
        .output()
        .unwrap()
        .stdout;
    println!(
        "{}\n| | The library | Secrets found, of {} | One small file |\n|---|--:|--:|--:|",
        String::from_utf8_lossy(&size),
        planted.len()
    );
    for (index, name) in ["The floor", "connlint", "gitleaks", "Kingfisher"].into_iter().enumerate()
    {
        println!(
            "| {name} | {:.1} ms | {} | {} |",
            times[index],
            found[index],
            index.checked_sub(1).map_or("", |index| &one[index])
        );
    }
}
