//! `scan --since`.

use connlint_fixtures::archive::{compound, zip};
use connlint_fixtures::office::{Mashup, workbook};
use connlint_fixtures::sharepoint::export;
use connlint_fixtures::text::section;
use connlint_fixtures::{File, file, utf16};

use crate::sandbox::{NONE, Run, Sandbox, leak};

const SCAN: &str = "scan --min-severity high";

fn in_folder(folder: &str, files: &[File]) -> Vec<File> {
    files.iter().map(|(name, bytes)| file(&format!("{folder}/{name}"), bytes)).collect()
}

fn leaks(names: &[&str]) -> Vec<File> {
    names.iter().map(|name| file(name, leak("Tq7vB2"))).collect()
}

fn encrypted() -> Vec<u8> {
    compound(&[file("EncryptionInfo", "x"), file("EncryptedPackage", "x")])
}

/// The two months' dumps, and November's report.
fn months(november: &[File], december: &[File]) -> Sandbox {
    let sandbox = Sandbox::with(
        [in_folder("dumps/nov", november), in_folder("dumps/dec", december)].concat(),
    );
    sandbox.run(&format!("{SCAN} dumps/nov --output nov.json"));
    sandbox
}

/// As release 0.1.0 wrote it, without the root.
fn forget_root(sandbox: &Sandbox) {
    sandbox.write("nov.json", sandbox.read("nov.json").replace("\"root\"", "\"unknown\""));
}

fn standings(run: &Run, field: &str) -> Vec<String> {
    let lists = ["findings", "fixed"].map(|list| run.list(list, &["status", field]));
    [lists.concat(), run.list("not_checked", &[field, "reason"])].concat()
}

#[test]
fn a_dump_is_compared_with_its_successor_and_only_what_was_read_is_fixed() {
    let november =
        leaks(&["a/open.udl", "a/cleaned.udl", "gone.udl", "locked.udl", "cut.udl", "old/x.udl"]);
    let mut december = leaks(&["a/open.udl", "a/new.udl", "old/x.udl"]);
    december.extend([
        file("a/cleaned.udl", leak("")),
        file("locked.udl", encrypted()),
        file("cut.udl", [0; 64]),
    ]);
    let sandbox = months(&november, &december);
    for _ in ["with its root", "without"] {
        let run = sandbox.json(&format!("{SCAN} dumps/dec --since nov.json --exclude old"));
        assert_eq!(
            standings(&run, "path"),
            [
                "new dumps/dec/a/new.udl",
                "open dumps/dec/a/open.udl",
                "fixed dumps/nov/a/cleaned.udl",
                "fixed dumps/nov/gone.udl",
                "dumps/dec/cut.udl its file is unreadable",
                "dumps/dec/locked.udl its file is opaque",
                "dumps/dec/old/x.udl its file is excluded",
            ]
        );
        let keys = |list: &str| {
            run.report()[list][0].as_object().unwrap().keys().cloned().collect::<Vec<_>>()
        };
        assert_eq!(keys("fixed"), keys("findings"));
        forget_root(&sandbox);
    }
}

#[test]
fn the_folder_is_found_from_any_working_folder_although_all_findings_lie_deeper() {
    let files = leaks(&["site/lib/a.udl", "site/lib/b.udl"]);
    let sandbox = months(&files, &files[..1]);
    let absolute = sandbox.path("dumps/dec").display().to_string();
    for _ in ["with its root", "without"] {
        for (folder, arguments) in [
            ("dumps/dec", "--since ../../nov.json".to_owned()),
            ("dumps/nov", format!("{absolute} --since ../../nov.json")),
        ] {
            let run = sandbox.json_in(folder, &format!("{SCAN} {arguments}"));
            assert_eq!(
                standings(&run, "item"),
                ["open connection \"a\"", "fixed connection \"b\""]
            );
        }
        forget_root(&sandbox);
    }
}

#[test]
fn a_narrower_scan_of_the_same_tree_fixes_nothing_outside_it() {
    let sandbox = Sandbox::with([leaks(&["hr/a.udl"]), vec![file("fin/b.udl", leak(""))]].concat());
    sandbox.run(&format!("{SCAN} --output all.json"));
    for path in ["fin", "fin/b.udl"] {
        let run = sandbox.json(&format!("{SCAN} {path} --since all.json"));
        assert_eq!(standings(&run, "path"), ["hr/a.udl its file was not scanned"]);
    }
}

#[test]
fn a_finding_stays_open_in_a_renamed_archive_and_a_renamed_part() {
    let book = |part| workbook(&[file(part, Mashup::new(&section("Tq7vB2")).item())]);
    let sandbox = Sandbox::with([
        file(
            "nov.zip",
            zip(&[
                file("a.xlsx", book("customXml/item1.xml")),
                file("b.xlsx", book("customXml/item1.xml")),
            ]),
        ),
        file(
            "dec.zip",
            zip(&[
                file("c.xlsx", book("customXml/item1.xml")),
                file("A.xlsx", book("customXml/item4.xml")),
            ]),
        ),
    ]);
    sandbox.run(&format!("{SCAN} nov.zip --output nov.json"));
    forget_root(&sandbox);
    let found = standings(&sandbox.json(&format!("{SCAN} dec.zip --since nov.json")), "inside");
    let files: Vec<_> = found.iter().filter_map(|finding| finding.split('>').next()).collect();
    assert_eq!(files, ["open A.xlsx", "new c.xlsx", "fixed b.xlsx"]);
}

#[test]
fn a_document_goes_by_its_url_whatever_its_export_and_payload_are_called() {
    let november = [
        file(
            "fin.cmp",
            export("/sites/fin", &leaks(&["D/gone.udl", "D/open.udl", "D/locked.udl"])),
        ),
        file("hr.cmp", export("/sites/hr", &leaks(&["D/a.udl"]))),
    ];
    let documents = [
        file("D/locked.udl", encrypted()),
        file("D/other.txt", "x"),
        file("D/open.udl", leak("Tq7vB2")),
    ];
    let sandbox = months(&november, &[file("all.cmp", export("/sites/fin", &documents))]);
    let scan = format!("{SCAN} dumps/dec --since nov.json");
    assert_eq!(
        standings(&sandbox.json(&scan), "document"),
        [
            "open /sites/fin/D/open.udl",
            "fixed /sites/fin/D/gone.udl",
            "/sites/fin/D/locked.udl its file is opaque",
            "/sites/hr/D/a.udl its file was not scanned",
        ]
    );
    sandbox.write("dumps/dec/all2.cmp", &november[1].1[..80]);
    assert_eq!(sandbox.json(&scan).list("fixed", &["document"]), NONE);
}

#[test]
fn a_finding_that_is_hidden_or_whose_rule_is_off_is_not_fixed() {
    let sandbox = months(&leaks(&["a.udl"]), &leaks(&["a.udl"]));
    sandbox.run("baseline dumps/dec --output baseline.json");
    for (flags, reason) in
        [("--baseline baseline.json", "hidden"), ("--disable plaintext-password", "not run")]
    {
        let run = sandbox.json(&format!("{SCAN} dumps/dec --since nov.json {flags}"));
        assert!(matches!(&standings(&run, "rule")[..], [only] if only.contains(reason)), "{flags}");
        assert_eq!(run.code, 0);
    }
}

#[test]
fn what_was_not_checked_is_taken_up_by_the_next_comparison_in_the_same_file() {
    let sandbox = months(&leaks(&["a.udl"]), &[file("a.udl", encrypted())]);
    sandbox.write("dumps/jan/a.udl", leak("Tq7vB2"));
    sandbox.run(&format!("{SCAN} dumps/dec --since nov.json --output nov.json"));
    let run = sandbox.json(&format!("{SCAN} dumps/jan --since nov.json"));
    assert_eq!((standings(&run, "path"), run.code), (vec!["open dumps/jan/a.udl".into()], 1));
}

#[test]
fn text_and_sarif_say_the_same() {
    let december =
        [leaks(&["open.udl", "new.udl"]), vec![file("locked.udl", encrypted())]].concat();
    let sandbox = months(&leaks(&["open.udl", "gone.udl", "locked.udl"]), &december);
    let scan = format!("{SCAN} dumps/dec --since nov.json");
    insta::assert_snapshot!(sandbox.run(&scan).stdout);
    let sarif = sandbox.run(&format!("{scan} --format sarif")).report();
    let results = sarif["runs"][0]["results"].as_array().unwrap();
    let states: Vec<_> = results.iter().map(|result| &result["baselineState"]).collect();
    assert_eq!(states, ["new", "unchanged", "absent"]);
    assert!(sarif.to_string().contains("was not checked: its file is opaque"));
}

#[test]
fn a_report_that_powershell_saved_is_read_and_any_other_file_is_an_error() {
    let sandbox = months(&leaks(&["a.udl"]), &leaks(&["a.udl"]));
    let saved = utf16(&format!("\u{FEFF}{}", sandbox.read("nov.json").replace('\n', "\r\n")));
    sandbox.write("nov.json", saved);
    assert_eq!(sandbox.json("scan dumps/dec --since nov.json").passwords(&["status"]), ["open"]);

    sandbox.run("inventory dumps --output inventory.json");
    sandbox.write("secret.json", r#"{"schema": "Tq7vB2"}"#);
    sandbox.write("later.json", r#"{"schema": 2, "findings": []}"#);
    for name in ["inventory.json", "secret.json", "later.json", "missing.json"] {
        let run = sandbox.run(&format!("scan dumps/dec --since {name}"));
        assert!(
            run.code == 2 && run.stderr.contains(name) && !run.stderr.contains("Tq7v"),
            "{name}"
        );
    }
}
