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

#[test]
fn writing_it_for_one_path_keeps_the_entries_of_all_else() {
    let files = ["a/1.udl", "a/2.udl", "a/3.udl", "a/4.udl", "b/5.udl"]
        .map(|name| file(name, leak("Tq7v1")));
    let sandbox = accepted(Sandbox::with(files));
    sandbox
        .write("a/1.udl", leak(""))
        .write("a/2.udl", leak("Tq7v2"))
        .write("a/3.udl", b"\0GITCRYPT\0");
    let passwords = || {
        let entries = Run { code: 0, stdout: sandbox.read("baseline.json"), stderr: String::new() }
            .list("accepted", &["rule", "path"]);
        entries
            .iter()
            .filter_map(|entry| entry.strip_prefix("plaintext-password "))
            .collect::<Vec<_>>()
            .join(" ")
    };
    for (folder, arguments) in [
        ("", "-o baseline.json a --exclude 4.udl"),
        ("b", "-o ../baseline.json"),
        ("", "-o baseline.json --disable plaintext-password"),
    ] {
        assert_eq!(
            Run::of(
                sandbox
                    .connlint(&format!("baseline {arguments}"))
                    .current_dir(sandbox.path(folder))
            )
            .code,
            0
        );
        assert_eq!(passwords(), "a/2.udl a/3.udl a/4.udl b/5.udl", "{arguments}");
    }
    sandbox
        .write("baseline.json", sandbox.read("baseline.json").replace("[\n", "[\n<<<<<<< ours\n"));
    assert_eq!(sandbox.run("baseline -o baseline.json b").code, 0);
    assert_eq!(passwords(), "a/2.udl a/3.udl a/4.udl b/5.udl");
    assert_eq!(rescan(&sandbox).rules(), NONE);
}

#[test]
fn it_holds_from_outside_its_folder_with_or_without_git() {
    for (has_git, written_in, output) in
        [(true, "repo", "ci/b.json"), (false, "repo", "ci/b.json"), (true, "", "repo/ci/b.json")]
    {
        let sandbox = Sandbox::with([
            file("repo/sub/a.udl", leak("Tq7v1")),
            file("repo/ci/keep", ""),
            file("other/keep", ""),
        ]);
        if has_git {
            sandbox.git("init --quiet repo");
        }
        Run::of(
            sandbox
                .connlint(&format!("baseline -o {output}"))
                .current_dir(sandbox.path(written_in)),
        );
        assert!(sandbox.read("repo/ci/b.json").contains(r#""path":"sub/a.udl""#));
        for (folder, arguments) in [
            ("", "repo/ci/b.json repo"),
            ("other", "../repo/ci/b.json ../repo"),
            ("repo/sub", "../ci/b.json"),
        ] {
            let run = sandbox.json_in(folder, &format!("scan --baseline {arguments}"));
            assert_eq!(
                (run.code, &run.report()["summary"]["notices"]),
                (0, &serde_json::json!([])),
                "{folder}"
            );
        }
        sandbox.write("other/sub/a.udl", leak("Tq7v1"));
        assert_eq!(
            sandbox.json("scan --baseline repo/ci/b.json").passwords(&["path"]),
            ["other/sub/a.udl"]
        );
    }
}

#[test]
fn one_that_matches_nothing_says_so() {
    let sandbox = accepted(Sandbox::with([file("a.udl", leak("Tq7v1")), file("notes.txt", "")]));
    let says_so = |path: &str| {
        sandbox
            .run(&format!("scan {path} --baseline baseline.json"))
            .stdout
            .contains("baseline.json matches no finding")
    };
    sandbox.write("b.udl", leak("Tq7v2"));
    assert_eq!([".", "b.udl", "notes.txt"].map(says_so), [false, true, false]);
}

#[test]
fn entries_of_what_was_excluded_or_not_read_are_not_stale() {
    let archive = |inner: &[u8]| {
        connlint_fixtures::archive::zip(&[file("in/c.udl", inner), file("d.udl", leak("Tq7v1"))])
    };
    let sandbox = accepted(Sandbox::with([
        file("old/a.udl", leak("Tq7v1")),
        file("b.udl", leak("Tq7v1")),
        file("c.zip", archive(leak("Tq7v1").as_bytes())),
    ]));
    sandbox.write("b.udl", b"\0GITCRYPT\0").write("c.zip", archive(&[0; 99]));
    let run = sandbox.json("scan --baseline baseline.json --exclude old --exclude d.udl");
    assert_eq!(
        (run.skipped().len(), &run.report()["summary"]["stale_baseline_entries"]),
        (2, &0.into())
    );
}

#[test]
fn no_report_replaces_a_baseline_a_setting_or_a_connection_file() {
    let sandbox = accepted(Sandbox::with([
        file("a.udl", leak("Tq7v1")),
        file("query.pq.txt", "let a = 1 in a"),
        file("UnappliedChanges.json", r#"{"queries": []}"#),
        file("settings.txt", "strict = true"),
        file("connlint.toml", ""),
        file("keys.txt", format!("11111111-1111-1111-1111-111111111111:{}", "ab".repeat(20))),
    ]));
    for (name, command) in [
        ("baseline.json", "scan a.udl -o"),
        ("baseline.json", "inventory a.udl -o"),
        ("baseline.json", "scan --baseline baseline.json --sarif"),
        ("settings.txt", "scan --config settings.txt -o"),
        ("keys.txt", "scan --binding-keys keys.txt -o"),
        ("connlint.toml", "baseline --config settings.txt -o"),
        ("query.pq.txt", "scan -o"),
        ("UnappliedChanges.json", "scan -o"),
        ("a.udl", "baseline -o"),
    ] {
        let before = sandbox.read(name);
        let run = sandbox.run(&format!("{command} {name}"));
        assert!(
            run.code == 2 && run.stderr.contains("never writes") && sandbox.read(name) == before,
            "{command} {name}"
        );
    }
    for command in [
        "scan a.udl -o a.udl.txt -o a.odc.json -o a.odc.html -o a.odc.sarif -o a.odc.csv",
        "inventory a.udl -o b.odc.csv -o b.odc.txt",
        "baseline a.udl -o a.odc.baseline",
    ] {
        assert_eq!([sandbox.run(command).stderr, sandbox.run(command).stderr], ["", ""]);
    }
}
