//! A baseline hides what was there, and nothing else.

use connlint_fixtures::file;
use connlint_fixtures::office::{Mashup, workbook};
use connlint_fixtures::sharepoint::export;
use connlint_fixtures::text::{login, odc, section};

use crate::sandbox::{NONE, Run, Sandbox, leak};

fn accepted(sandbox: Sandbox) -> Sandbox {
    assert_eq!(sandbox.run("baseline --output baseline.json").code, 0);
    sandbox
}

fn rescan(sandbox: &Sandbox) -> Run {
    sandbox.json("scan --baseline baseline.json --min-severity info")
}

#[test]
fn it_survives_moved_lines_other_line_ends_a_resaved_workbook_and_a_new_export() {
    let text = odc("Ledger", &login("Tq7v1"));
    let book = |part, text: &str| workbook(&[file(part, Mashup::new(text).item())]);
    let document = file("a.udl", leak("Tq7v3"));
    let sandbox = accepted(Sandbox::with([
        file("a.odc", &text),
        file("b.xlsx", book("customXml/item1.xml", &section("Tq7v2"))),
        file("c.cmp", export("/hr", std::slice::from_ref(&document))),
    ]));
    sandbox.write("a.odc", format!("\n\n{text}").replace('\n', "\r\n"));
    sandbox.write(
        "b.xlsx",
        book(
            "customXml/item4.xml",
            &section("Tq7v2").replace("shared Login", "shared New = 1;\nshared Login"),
        ),
    );
    sandbox.write("c.cmp", export("/hr", &[file("new.txt", "text"), document]));
    sandbox.write(
        "baseline.json",
        format!("\u{FEFF}{}", sandbox.read("baseline.json").replace('\n', "\r\n")),
    );
    let run = rescan(&sandbox);
    assert_eq!(run.rules(), NONE);
    assert_eq!(
        (
            run.code,
            &run.report()["summary"]["hidden"]["baseline"],
            &run.report()["summary"]["stale_baseline_entries"]
        ),
        (0, &6.into(), &0.into())
    );
    assert_eq!(sandbox.json("scan --baseline baseline.json --no-ignores").rules().len(), 3);
}

#[test]
fn a_changed_password_and_a_second_one_are_new() {
    let sandbox = accepted(Sandbox::with([
        file("changed.udl", leak("Tq7v1")),
        file("second.udl", leak("Tq7v1")),
        file("again.pq", "Odbc.DataSource(\"uid=a;pwd=Tq7v1\")"),
    ]));
    sandbox
        .write("changed.udl", leak("Tq7v2"))
        .write("second.udl", leak("Tq7v1;PWD=Tq7v3"))
        .write("copy.udl", leak("Tq7v1"));
    sandbox.write(
        "again.pq",
        "{Odbc.DataSource(\"uid=a;pwd=Tq7v1\"), Odbc.DataSource(\"uid=b;pwd=Tq7v1\")}",
    );
    let run = rescan(&sandbox);
    assert_eq!(
        (run.code, run.passwords(&["path"])),
        (1, ["again.pq", "changed.udl", "copy.udl", "second.udl"].map(String::from).to_vec())
    );
}

#[test]
fn stale_entries_are_mentioned_only_for_what_was_scanned() {
    let sandbox =
        accepted(Sandbox::with([file("a.udl", leak("Tq7v1")), file("sub/b.udl", leak("Tq7v2"))]));
    std::fs::remove_file(sandbox.path("sub/b.udl")).unwrap();
    let run = sandbox.run("scan --baseline baseline.json");
    assert!(run.code == 0 && run.stdout.contains("1 stale baseline entry no longer matches a finding (plaintext-password in sub/b.udl)"), "{}", run.stdout);
    assert!(!sandbox.run("scan a.udl --baseline baseline.json").stdout.contains("stale"));
}

#[test]
fn it_holds_from_any_folder_of_the_repository() {
    let sandbox = Sandbox::with([
        file("sub/a.udl", leak("Tq7v1")),
        file("connlint.toml", "baseline = 'baseline.json'"),
    ]);
    sandbox.git("init --quiet");
    let sandbox = accepted(sandbox);
    sandbox.git("add --all");
    assert_eq!(
        ["scan", "scan --staged"].map(|command| sandbox.json_in("sub", command).code),
        [0, 0]
    );
}

#[test]
fn two_branches_that_add_entries_merge() {
    let sandbox =
        accepted(Sandbox::with(["b.udl", "d.udl", "f.udl"].map(|name| file(name, leak("Tq7v1")))));
    sandbox.git("init --quiet");
    sandbox.commit();
    for (branch, name) in [("one", "a.udl"), ("two", "g.udl")] {
        sandbox.git(&format!("switch --quiet --create {branch} main"));
        sandbox.write(name, leak("Tq7v2")).run("baseline --output baseline.json");
        sandbox.commit();
    }
    sandbox.git("merge --quiet --no-edit one");
    assert_eq!(rescan(&sandbox).rules(), NONE);
}

/// Users have files like this one, so it must keep working as it stands.
const VERSION_1: &str = r#"{
  "version": 1,
  "accepted": [
    {"path":"a.udl","item":"connection \"a\"","rule":"internal-details"},
    {"path":"a.udl","item":"connection \"a\"","rule":"plaintext-password","digest":"4a58"}
  ]
}
"#;

#[test]
fn the_format_is_versioned_and_keeps_16_bits_of_a_secret() {
    let sandbox = accepted(Sandbox::with([file("a.udl", leak("Tq7v1"))]));
    assert_eq!(sandbox.read("baseline.json"), VERSION_1);
    assert_eq!(rescan(&sandbox).rules(), NONE);
    for (text, words) in [
        (VERSION_1.replace("1,", "2,"), "version 2"),
        (
            VERSION_1.replace("\n  ]", "\n<<<<<<< ours\n]"),
            "baseline.json:6:1: the baseline has a merge conflict",
        ),
    ] {
        let run = rescan(sandbox.write("baseline.json", text));
        assert!(run.code == 2 && run.stderr.contains(words), "{}", run.stderr);
    }
}
