//! What only Windows, or Wine, can show. The decisions behind it have tests on every system.

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;

use connlint_fixtures::file;

use crate::sandbox::{BINARY, NONE, Run, Sandbox, leak};

/// What `share_mode` takes for a file that no other program may open, or only read.
const NO_SHARING: u32 = 0;
const SHARE_READING: u32 = 1;

fn leaks(names: &[&str]) -> Sandbox {
    Sandbox::with(names.iter().map(|name| file(name, leak("Tq7vB2"))))
}

fn json(sandbox: &Sandbox, arguments: &[&str]) -> Run {
    Run::of(sandbox.command(BINARY).args(["scan", "--format", "json"]).args(arguments))
}

fn hold(sandbox: &Sandbox, name: &str, sharing: u32) -> File {
    File::options().read(true).share_mode(sharing).open(sandbox.path(name)).unwrap()
}

#[test]
fn only_paths_are_expanded_whether_or_not_they_are_quoted() {
    let sandbox = leaks(&["a.bak", "b.bak", "Book1.udl", "Book[1].udl", "Shared Documents/c.udl"]);
    let paths = |arguments| json(&sandbox, arguments).passwords(&["path"]);
    assert_eq!(
        paths(&["--exclude", "*.bak"]),
        ["Book1.udl", "Book[1].udl", "Shared Documents/c.udl"]
    );
    assert_eq!(paths(&["Book[1].udl"]), ["Book[1].udl"]);
    assert_eq!(paths(&[r"Shared Documents\*.UDL"]), ["Shared Documents/c.udl"]);
    assert_eq!(paths(&["?.bak"]), ["a.bak", "b.bak"]);
}

#[test]
fn a_wildcard_without_a_match_is_a_missing_path_and_costs_no_baseline() {
    let sandbox = leaks(&["a.udl"]);
    sandbox.run("baseline --output b.json");
    let before = sandbox.read("b.json");
    assert_eq!(sandbox.run("baseline --output b.json export*.cmp").code, 2);
    assert_eq!(sandbox.read("b.json"), before);
}

#[test]
fn every_spelling_of_a_path_gives_the_same_finding_once() {
    let sandbox = leaks(&["Finance/a.udl"]);
    let found = |arguments: &[&str]| json(&sandbox, arguments).passwords(&["path", "fingerprint"]);
    let absolute = sandbox.path("Finance").display().to_string();
    let expected = found(&["Finance"]);
    for spelling in
        ["finance", r".\FINANCE\A.udl", &absolute.to_uppercase(), &format!(r"\\?\{absolute}")]
    {
        assert_eq!(found(&[spelling]), expected, "{spelling}");
        assert_eq!(found(&[spelling, "Finance"]), expected, "{spelling}");
    }
    let from_other_spelling = sandbox.path("").display().to_string().to_lowercase();
    assert_eq!(
        sandbox
            .json_in(&from_other_spelling, &format!("scan {absolute}"))
            .passwords(&["path", "fingerprint"]),
        expected
    );
    assert_eq!(json(&sandbox, &[&format!(r"\\?\{absolute}"), "--exclude", "/a.udl"]).code, 0);
}

#[test]
fn a_verbatim_path_elsewhere_is_shown_without_its_prefix() {
    let (sandbox, elsewhere) = (Sandbox::new(), leaks(&["a.udl"]));
    let path = elsewhere.path("a.udl").display().to_string();
    assert_eq!(
        json(&sandbox, &[&format!(r"\\?\{path}")]).passwords(&["path"]),
        [path.replace('\\', "/")]
    );
}

#[test]
fn a_baseline_with_another_letter_case_still_accepts() {
    let sandbox = leaks(&["finance/a.udl"]);
    sandbox.run("baseline --output b.json");
    fs::rename(sandbox.path("finance"), sandbox.path("moved")).unwrap();
    fs::rename(sandbox.path("moved"), sandbox.path("Finance")).unwrap();
    assert_eq!(sandbox.run("scan --baseline b.json").code, 0);
}

#[test]
fn a_list_from_cmd_has_a_space_after_each_name() {
    let sandbox = leaks(&["a.udl"]);
    sandbox.write("list", "A.udl \r\n");
    assert_eq!(json(&sandbox, &["--files-from", "list"]).passwords(&["path"]), ["a.udl"]);
}

#[test]
fn only_the_owner_file_of_an_open_workbook_is_passed_over() {
    let sandbox = Sandbox::with([file("~$Book.xlsx", "owner"), file("b.udl", leak(""))]);
    let _owner_file = hold(&sandbox, "~$Book.xlsx", NO_SHARING);
    assert_eq!(json(&sandbox, &[]).skipped(), NONE);
    let _document = hold(&sandbox, "b.udl", NO_SHARING);
    assert_eq!(json(&sandbox, &[]).code, 3);
}

#[test]
fn an_output_that_is_open_is_refused_before_the_scan() {
    let sandbox = leaks(&["a.udl"]);
    sandbox.run("scan --output r.csv");
    let _report = hold(&sandbox, "r.csv", SHARE_READING);
    let run = sandbox.run("scan --output r.csv");
    assert!(
        run.code == 2 && run.stdout.is_empty() && run.stderr.contains("may be open"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_file_that_is_open_is_not_repaired() {
    let sandbox = leaks(&["a.udl"]);
    let _open = hold(&sandbox, "a.udl", SHARE_READING);
    let run = sandbox.run("fix --write");
    assert!(run.code == 1 && run.stdout.contains("may be open"), "{}", run.stdout);
    assert_eq!(sandbox.read("a.udl"), leak("Tq7vB2"));
}
