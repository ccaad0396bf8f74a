//! Real files that Excel, InfoPath, Power BI and Visual Studio wrote. They are not ours to ship,
//! so these tests run with `--ignored`, and `CONNLINT_SAMPLES` names their folder.

use std::path::PathBuf;

use connlint_containers::Budget;
use connlint_containers::cabinet::Cabinet;

use crate::sandbox::{NONE, Run, Sandbox};

pub fn samples() -> PathBuf {
    std::env::var_os("CONNLINT_SAMPLES")
        .expect("CONNLINT_SAMPLES names the folder of sample files")
        .into()
}

fn scan(arguments: &str) -> Run {
    Run::of(Sandbox::new().connlint(arguments).args(["--format", "json"]).current_dir(samples()))
}

/// The files whose label in the manifest has one of these words.
fn labelled(words: &[&str]) -> Vec<String> {
    let manifest = std::fs::read_to_string(samples().join("MANIFEST.tsv")).unwrap();
    let rows = manifest
        .lines()
        .filter(|row| words.iter().any(|word| row.rsplit('\t').next().unwrap().contains(word)));
    let mut files: Vec<_> = rows.map(|row| row.split('\t').next().unwrap().to_owned()).collect();
    files.sort();
    files
}

#[test]
#[ignore = "needs the sample files"]
fn none_is_unreadable_and_only_closed_ones_are_opaque() {
    let run = scan("scan");
    let is_closed = |skipped: &String| skipped.starts_with("opaque encrypted/");
    assert_eq!(
        run.skipped().into_iter().filter(|skipped| !is_closed(skipped)).collect::<Vec<_>>(),
        NONE
    );
    assert_eq!(
        run.list("skipped", &["path"])
            .into_iter()
            .filter(|path| path.starts_with("encrypted/"))
            .collect::<Vec<_>>(),
        labelled(&["EncryptedPackage"])
    );
}

#[test]
#[ignore = "needs the sample files"]
fn what_the_manifest_lists_is_found() {
    let run = scan("scan");
    let files = |rule| {
        let mut paths = run.of_rule(rule, &["path"]);
        paths.dedup();
        paths
    };
    assert_eq!(files("sso-app-id"), labelled(&["singleSignOnId", "SSO id"]));
    assert_eq!(files("privacy-firewall-off"), labelled(&["firewall=false"]));
    assert_eq!(files("binding-reused"), labelled(&["id ba6968", "id 412706"]));
    let encrypted = labelled(&["encrypted password"]);
    assert_eq!(
        files("plaintext-password"),
        labelled(&["password; user name", "link with a dummy password"])
            .into_iter()
            .filter(|file| !encrypted.contains(file))
            .collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "needs the sample files"]
fn the_findings_at_medium_and_above_are_the_true_ones() {
    let expected = [
        // It is the word `DummyPassword`, which may well be the password of a test database.
        "plaintext-password access/jahlborn__odbcLinkerTestV2007.accdb",
        "privileged-login conmgr/rtumaykin__db-01_msdb.conmgr",
        "privileged-login excel-connections/aspose-cells__sampleModifyingExistingDataConnection.xlsx",
        // It evaluates a file from GitHub at every refresh.
        "dangerous-command excel-mashup/hohlick__ExcelGetNumberFormats_Sample.xlsx",
        "privacy-firewall-off pbix/DevScope__MyMovies.pbix",
        "plaintext-password rdl/majorsilence__WorldFacts.rdl",
        "plaintext-password udl/RizkyKhapidsyah__test.udl",
    ];
    assert_eq!(scan("scan --min-severity medium").list("findings", &["rule", "path"]), expected);
}

#[test]
#[ignore = "needs the sample files and cabextract"]
fn every_cabinet_member_has_the_bytes_that_cabextract_gives() {
    let read = |name: &String| std::fs::read(samples().join(name)).unwrap();
    let mut cabinets: Vec<_> = labelled(&["CAB "]).iter().map(read).collect();
    assert!(!cabinets.is_empty());
    while let Some(bytes) = cabinets.pop() {
        let (sandbox, budget) = (Sandbox::new(), Budget::default());
        assert_eq!(
            Run::of(
                sandbox.write("a.cab", &bytes).command("cabextract").args(["-d", "out", "a.cab"])
            )
            .code,
            0
        );
        for folder in &Cabinet::open(&bytes.into(), &budget).folders {
            folder.read(&budget, |member, reader| {
                let (mut bytes, extracted) = (Vec::new(), sandbox.path("out").join(&member.name));
                reader.unwrap().read_to_end(&mut bytes).unwrap();
                assert!(bytes == std::fs::read(&extracted).unwrap(), "{}", member.name);
                std::fs::remove_file(extracted).unwrap();
                cabinets.extend(bytes.starts_with(b"MSCF").then_some(bytes));
            });
        }
        let left_out = Run::of(sandbox.command("find").args(["out", "-type", "f", "-size", "+0"]));
        assert_eq!((left_out.code, &*left_out.stdout), (0, ""));
    }
}

#[test]
#[ignore = "needs the sample files"]
fn the_supplied_key_tells_the_edited_workbook_from_the_intact_one() {
    let run = scan("scan ../inputs --binding-keys ../inputs/binding.keys");
    assert_eq!(run.of_rule("binding-mismatch", &["path"]), ["../inputs/binding-edited.xlsx"]);
    assert_eq!(run.report()["summary"]["bindings_verified"], 1);
}
