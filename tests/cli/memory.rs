//! The one budget of memory that all the files of a scan share.

use connlint_fixtures::archive::{cabinet, tar, zip};
use connlint_fixtures::office::workbook;
use connlint_fixtures::{file, hungry};

use crate::sandbox::{NONE, Sandbox, leak};

/// Under a limit of 448 MiB it needs the turn. Under the default, two at once do.
fn large() -> Vec<u8> {
    hungry::workbook("", " ", 8)
}

#[test]
fn large_parts_wait_their_turn_at_any_depth_and_give_the_same_report() {
    let members: Vec<_> = (0..4).map(|n| file(&format!("{n}.xlsx"), large())).collect();
    // Its own part takes the turn before its embedded archives are read.
    let carrier = workbook(&[
        file("xl/connections.xml", format!("<connections/>{}", " ".repeat(8 << 20))),
        file("xl/embeddings/a.zip", zip(&members)),
        file("xl/embeddings/b.tar", tar(&members)),
    ]);
    let sandbox = Sandbox::with(members.clone());
    sandbox.write("a.zip", zip(&members)).write("b.cab", cabinet(&members));
    sandbox.write("c.tar", tar(&members)).write("carrier.xlsx", carrier);

    let unlimited = sandbox.json("scan --jobs 1");
    assert_eq!(unlimited.passwords(&["path"]).len(), 24);
    // These allow two, four and eight threads.
    for limit in ["224MiB", "448MiB", "896MiB"] {
        let limited = sandbox.json(&format!("scan --jobs 8 --max-memory {limit}"));
        assert_eq!(limited.list("skipped", &["reason"]), NONE);
        assert_eq!(limited.stdout, unlimited.stdout);
    }
}

#[test]
fn a_part_that_cannot_fit_alone_is_listed_with_the_setting_and_the_scan_goes_on() {
    let sandbox = Sandbox::with([file("a.xlsx", large()), file("b.udl", leak("Tq7v1"))]);
    sandbox.write("connlint.toml", "[limits]\nmax-memory = \"32MiB\"");
    let refused = sandbox.json("scan");
    assert_eq!(refused.passwords(&["path"]), ["b.udl"]);
    assert_eq!(
        refused.list("skipped", &["path", "reason"]),
        ["a.xlsx needs more memory than one file gets under the limit of 32 MiB; raise it with \
          --max-memory, or max-memory under [limits]"]
    );
    assert_eq!(sandbox.json("scan --max-memory 1GiB").passwords(&["path"]), ["a.xlsx", "b.udl"]);
}

#[test]
fn a_raised_part_size_raises_the_default_with_it() {
    let sandbox = Sandbox::with([file("a.xlsx", hungry::workbook("", " ", 170))]);
    assert_eq!(sandbox.json("scan --max-part-size 200MiB").passwords(&["path"]), ["a.xlsx"]);
    let fixed = sandbox.json("scan --max-part-size 200MiB --max-memory 896MiB");
    assert!(fixed.list("skipped", &["reason"])[0].contains("--max-memory"));
}

/// Scans eight copies of the file with `--jobs 8`, and returns the peak memory in MiB. GNU time is
/// not on every system, so the kernel's own record is watched.
#[cfg(target_os = "linux")]
fn peak_for_eight(name: &str, bytes: &[u8], limit: &str) -> u64 {
    let sandbox = Sandbox::with((0..8).map(|n| file(&format!("{n}-{name}"), bytes)));
    let mut scan = sandbox
        .connlint(&format!("scan --jobs 8 --output report.json {limit}"))
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let status_file = format!("/proc/{}/status", scan.id());
    let peak_so_far = || {
        let status = std::fs::read_to_string(&status_file).ok()?;
        let figure = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        figure.trim_end_matches("kB").trim().parse::<u64>().ok()
    };
    let mut peak = 0;
    while let Some(kibibytes) = peak_so_far() {
        peak = kibibytes;
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert_eq!(scan.wait().unwrap().code(), Some(1));
    let report: serde_json::Value = serde_json::from_str(&sandbox.read("report.json")).unwrap();
    assert_eq!(report["summary"]["inspected"], 8);
    peak >> 10
}

#[cfg(target_os = "linux")]
#[test]
fn eight_workbooks_at_the_size_limit_stay_under_a_gigabyte_on_eight_threads() {
    const GIGABYTE_IN_MIB: u64 = 1_000_000_000 >> 20;
    let peak = peak_for_eight("a.xlsx", &hungry::workbook("", " ", 127), "");
    assert!((127..GIGABYTE_IN_MIB).contains(&peak), "{peak} MiB");
}

#[cfg(target_os = "linux")]
#[test]
fn what_dense_files_have_freed_does_not_add_up_across_threads() {
    let peak = peak_for_eight("a.pq", &hungry::tokens(150_000), "");
    assert!((50..200).contains(&peak), "{peak} MiB");
}

#[cfg(target_os = "linux")]
#[test]
fn the_large_blocks_that_each_thread_keeps_stay_within_the_limit() {
    let peak = peak_for_eight("a.xlsx", &hungry::one_value(5), "--max-memory 112MiB");
    assert!((20..112).contains(&peak), "{peak} MiB");
}

#[test]
fn looking_for_a_connectors_resources_takes_nothing_from_its_members() {
    let query = format!("Odbc.DataSource(\"DSN=a;PWD=Tq7v1\"){}", " ".repeat(3 << 20));
    let sandbox = Sandbox::with([file("a.zip", zip(&[file("a.pq", query)]))]);
    assert_eq!(sandbox.json("scan --max-memory 64MiB").passwords(&["path"]), ["a.zip"]);
}
