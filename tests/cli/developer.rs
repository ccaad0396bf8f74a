//! What a hook or a pipeline prints, and what it says of ignores and baselines.

use std::io::Write;
use std::process::Stdio;

use connlint_fixtures::archive::{compound, zip};
use connlint_fixtures::file;
use connlint_fixtures::office::{Mashup, query_workbook, workbook};
use connlint_fixtures::sharepoint::export;
use connlint_fixtures::text::{section, udl};

use crate::sandbox::{NONE, Run, Sandbox, leak, scan};

fn library() -> Sandbox {
    Sandbox::with([
        file("a.udl", leak("Tq7vB2")),
        file("b.udl", udl("Data Source=DB7;User ID=u")),
        file("c.iqy", "WEB\n1\nhttp://intranet/"),
        file("damaged.xlsx", "damaged"),
        file("locked.xlsx", compound(&[file("EncryptedPackage", "x")])),
    ])
}

fn piped(sandbox: &Sandbox, arguments: &str, bytes: impl AsRef<[u8]>) -> Run {
    let mut command = sandbox.connlint(&format!("{arguments} --format json"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(bytes.as_ref()).unwrap();
    child.wait_with_output().unwrap().into()
}

fn notices(run: &Run) -> Vec<String> {
    serde_json::from_value(run.report()["summary"]["notices"].take()).unwrap()
}

#[test]
fn each_verbosity_says_its_part_and_the_exit_code_is_the_same() {
    let sandbox = library();
    let runs = ["--quiet", "", "--verbose"].map(|flag| sandbox.run(&format!("scan {flag}")));
    assert!(runs.iter().all(|run| run.code == 1));
    insta::assert_snapshot!(runs.map(|run| run.stdout).join("----\n"));
}

#[test]
fn quiet_is_silent_exactly_when_the_scan_passes() {
    let sandbox = library();
    for arguments in [
        "b.udl c.iqy locked.xlsx",
        "a.udl --fail-on never",
        "locked.xlsx --strict",
        "c.iqy --fail-on low --min-severity high",
    ] {
        let run = sandbox.run(&format!("scan --quiet {arguments}"));
        assert_eq!(run.stdout.is_empty(), run.code == 0, "{arguments}: {}", run.stdout);
    }
}

#[test]
fn what_is_shown_in_full_follows_what_fails() {
    let sandbox = library();
    let in_full =
        |flag| sandbox.run(&format!("scan --fail-on {flag}")).stdout.matches("  fix: ").count();
    assert_eq!(["never", "low"].map(in_full), [1, 3]);
}

#[test]
fn annotations_and_test_results() {
    let sandbox = library();
    let [github, junit] =
        ["github", "junit"].map(|format| sandbox.run(&format!("scan -f {format}")));
    sandbox.run("scan --output results.xml");
    assert_eq!(sandbox.read("results.xml"), junit.stdout);
    insta::assert_snapshot!(github.stdout + &junit.stdout);
}

#[cfg(unix)]
#[test]
fn a_name_cannot_start_a_workflow_command_or_a_property() {
    let sandbox =
        Sandbox::with([file("a,line=9::%0A\n::stop-commands::x ##[error].udl", leak("Tq7v"))]);
    let text = sandbox.run("scan --min-severity high --format github").stdout;
    let commands: Vec<_> =
        text.lines().filter(|line| line.trim_start().starts_with("::")).collect();
    assert!(
        matches!(commands[..], [only] if only.starts_with("::error file=a%2Cline=9%3A%3A%250A\\n"))
    );
    assert!(!text.contains("##["), "{text}");
}

#[test]
fn standard_input_is_read_like_the_file_that_it_is_named_as() {
    let sandbox = Sandbox::new();
    let book = query_workbook(&Mashup::new(&section("Tq7vB2")));
    let site = export("/sites/a", &[file("D/a.pq", "let Password = \"Tq7vB2\" in Password")]);
    for (name, bytes) in [file("in/a.udl", leak("Tq7v")), file("a.xlsx", book), file("a.cmp", site)]
    {
        let from_stdin = piped(&sandbox, &format!("scan - --stdin-name {name}"), &bytes);
        let from_disk = sandbox.write(&name, bytes).json(&format!("scan {name}"));
        assert_eq!((from_stdin.report(), from_stdin.code), (from_disk.report(), 1), "{name}");
    }
    let run = piped(&sandbox, "scan in -", leak("Tq7v"));
    assert_eq!(run.passwords(&["path"]), ["in/a.udl", "stdin"]);
    assert_eq!(piped(&sandbox, "scan -", "").code, 0);
    assert_eq!(piped(&sandbox, "scan - --stdin-name a.bak --exclude *.bak", leak("Tq7v")).code, 0);
    assert_eq!(sandbox.run("scan - --files-from -").code, 2);
}

#[test]
fn a_file_that_is_called_like_standard_input_is_still_scanned() {
    let sandbox = Sandbox::with([file("-", leak("Tq7v"))]);
    assert_eq!(piped(&sandbox, "scan -", "").passwords(&["path"]), ["-"]);
}

#[test]
fn a_comment_that_hides_nothing_gets_a_notice() {
    let notice = |comment: &str, password: &str| {
        let query = format!("// {comment}\nOdbc.DataSource(\"Server=db7;PWD={password}\")");
        notices(&scan("a.pq", query)).concat()
    };
    assert_eq!(notice("connlint:ignore plaintext-password", "Tq7v"), "");
    assert_eq!(
        notice("connlint:ignore plaintext-password", ""),
        "a.pq:1: the ignore of plaintext-password is unused: it covers no finding"
    );
    let misspelt = notice("connlint:ignore plaintext-pasword", "Tq7v");
    assert!(misspelt.ends_with("`plaintext-pasword`; did you mean `plaintext-password`?"));
    assert!(notice("connlint: ignore plaintext-password", "Tq7v").contains("must read"));
    let with_secret = notice("connlint:ignore Tq7vB2x", "");
    assert!(with_secret.contains("unknown rule") && !with_secret.contains("tq7v"));
}

#[test]
fn a_comment_for_a_rule_that_was_not_run_or_in_an_old_commit_gets_none() {
    let sandbox =
        Sandbox::with([file("a.udl", "[oledb]\n; connlint:ignore weak-tls\nData Source=db7")]);
    sandbox.git("init --quiet");
    sandbox.commit();
    assert_eq!(notices(&sandbox.json("scan")).len(), 1);
    for flags in ["--disable weak-tls", "--min-severity high", "--history"] {
        assert_eq!(notices(&sandbox.json(&format!("scan {flags}"))), NONE, "{flags}");
    }
}

#[test]
fn an_unused_ignore_of_the_configuration_gets_a_notice_from_a_whole_scan() {
    let ignore = |path| format!("[[ignore]]\nrule = '*'\npath = '{path}'\nreason = 'r'\n");
    let sandbox = Sandbox::with([
        file("connlint.toml", ["training", "trainnig", "damaged.xlsx"].map(ignore).concat()),
        file("training/a.udl", leak("Tq7v")),
        file("damaged.xlsx", "damaged"),
    ]);
    assert_eq!(
        notices(&sandbox.json("scan")),
        ["connlint.toml:7:8: the ignore of * in trainnig is unused: it covers no finding"]
    );
    for flags in ["training/a.udl", "--min-severity high"] {
        assert_eq!(notices(&sandbox.json(&format!("scan {flags}"))), NONE, "{flags}");
    }
}

#[test]
fn pruning_drops_the_stale_entries_and_changes_no_other() {
    let sandbox = Sandbox::with(
        ["a/kept", "a/gone", "b/gone"].map(|name| file(&format!("{name}.udl"), leak("Tq7v"))),
    );
    sandbox.run("baseline --min-severity high --output baseline.json");
    let before = sandbox.read("baseline.json");
    sandbox.write("a/gone.udl", "").write("b/gone.udl", "").write("a/new.udl", leak("Tq7v"));
    assert_eq!(sandbox.run("baseline --prune").code, 2);
    assert_eq!(sandbox.run("baseline --prune --output other.json").code, 2);

    sandbox.write("connlint.toml", "baseline = 'baseline.json'");
    let run = sandbox.run("baseline --prune a");
    assert_eq!(run.stdout, "Stale entries dropped from baseline.json: 1. Entries kept: 2.\n");
    let expected: String =
        before.split_inclusive('\n').filter(|line| !line.contains("a/gone")).collect();
    assert_eq!(sandbox.read("baseline.json"), expected);
    assert_eq!(sandbox.json("scan").passwords(&["path"]), ["a/new.udl"]);
}

#[test]
fn a_staged_rename_keeps_its_entries_and_a_copy_or_a_new_password_does_not() {
    let padded = |password| leak(password) + &"; a comment that keeps the file alike\n".repeat(9);
    let sandbox = Sandbox::with([
        file("old/a.udl", padded("Tq7vA")),
        file("connlint.toml", "baseline = 'b.json'"),
    ]);
    sandbox.git("init --quiet");
    sandbox.run("baseline --output b.json");
    sandbox.commit();
    sandbox.git("mv old/a.udl new.udl");
    for paths in ["", "new.udl"] {
        let run = sandbox.json(&format!("scan --staged {paths}"));
        assert_eq!((run.code, &run.report()["summary"]["stale_baseline_entries"]), (0, &0.into()));
        assert!(notices(&run).concat().contains("`connlint baseline --staged --output b.json`"));
    }

    sandbox.write("twin.udl", padded("Tq7vA")).git("add twin.udl");
    assert_eq!(sandbox.json("scan --staged").passwords(&["path"]).len(), 1);
    sandbox.git("rm --quiet --force twin.udl");
    sandbox.write("new.udl", padded("Tq7vB")).git("add new.udl");
    assert_eq!(sandbox.run("scan --staged").code, 1);

    sandbox.run("baseline --staged --output b.json");
    assert!(sandbox.run("scan").code == 0 && !sandbox.read("b.json").contains("old/"));
}

#[test]
fn the_files_that_were_not_inspected_are_counted_by_their_own_extension() {
    let documents =
        [file("D/a.pdf", "%PDF-1.7"), file("D/b.pq", "1"), file("D/c.docx", workbook(&[]))];
    let sandbox = Sandbox::with([
        file("a.udl", leak("")),
        file("b.PDF", "%PDF-1.7"),
        file("README", "text"),
        file("c.zip", zip(&[file("d.txt", "text"), file("e.xlsx", "damaged")])),
        file("export.cmp", export("/sites/a", &documents)),
    ]);
    assert_eq!(
        sandbox.json("scan").report()["summary"]["not_inspected"].to_string(),
        r#"{"(none)":1,"docx":1,"pdf":2,"txt":1,"xlsx":1}"#
    );
}
