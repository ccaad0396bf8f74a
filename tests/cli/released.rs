//! What users stored with a release, and the scripts that they wrote against it, keep working.
//! A later connlint may find more, so each check is that nothing of the record is gone.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::sandbox::{NONE, REPOSITORY, Run, Sandbox};

const FINDING: &[&str] =
    &["rule", "severity", "path", "inside", "document", "line", "column", "fingerprint"];

fn release() -> PathBuf {
    Path::new(REPOSITORY).join("tests/released/0.1.0")
}

fn recorded(name: &str) -> Run {
    let stdout = fs::read_to_string(release().join("reports").join(name)).unwrap();
    Run { code: 0, stdout, stderr: String::new() }
}

fn configured_project() -> Sandbox {
    let sandbox = Sandbox::new();
    let project = release().join("project");
    for entry in walkdir::WalkDir::new(&project) {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let name = path.strip_prefix(&project).unwrap().to_str().unwrap();
            sandbox.write(name, fs::read(&path).unwrap());
        }
    }
    sandbox
}

fn plain_project() -> Sandbox {
    let sandbox = configured_project();
    fs::remove_file(sandbox.path("connlint.toml")).unwrap();
    sandbox
}

#[track_caller]
fn assert_none_gone(then: Vec<String>, now: Vec<String>) {
    assert!(!then.is_empty());
    let gone: Vec<_> = then.into_iter().filter(|entry| !now.contains(entry)).collect();
    assert_eq!(gone, NONE);
}

/// The path and type of each value that is not null, such as `.findings[].line: number`.
fn shape(report: &Value) -> Vec<String> {
    fn walk(value: &Value, path: &str, found: &mut BTreeSet<String>) {
        found.insert(path.to_owned());
        match value {
            Value::Array(items) => {
                items.iter().for_each(|item| walk(item, &format!("{path}[]"), found))
            }
            Value::Object(fields) => {
                fields.iter().for_each(|(key, item)| walk(item, &format!("{path}.{key}"), found))
            }
            Value::Null => {}
            Value::Bool(_) => _ = found.insert(format!("{path}: boolean")),
            Value::Number(_) => _ = found.insert(format!("{path}: number")),
            Value::String(_) => _ = found.insert(format!("{path}: string")),
        }
    }
    let mut found = BTreeSet::new();
    walk(report, "", &mut found);
    found.into_iter().collect()
}

#[test]
fn the_baseline_still_accepts_every_finding() {
    let (then, now) = (recorded("accepted.json").report(), configured_project().json("scan files"));
    for count in ["hidden", "excluded", "stale_baseline_entries"] {
        let (then, now) = (&then["summary"][count], &now.report()["summary"][count]);
        assert_eq!(now, then, "{count}");
    }
    let accepted = recorded("configured.json").list("findings", &["fingerprint"]);
    let shown = now.list("findings", &["fingerprint"]);
    assert_eq!(shown.into_iter().filter(|one| accepted.contains(one)).collect::<Vec<_>>(), NONE);
}

#[test]
fn the_configuration_and_the_rule_files_mean_the_same() {
    let sandbox = configured_project();
    let (then, now) = (recorded("configured.json"), sandbox.json("scan files --no-ignores"));
    assert_none_gone(then.list("findings", FINDING), now.list("findings", FINDING));
    for rule in ["team-fact", "team-setting", "team-licence", "named-login"] {
        let fields = ["fingerprint", "message"];
        assert_none_gone(then.of_rule(rule, &fields), now.of_rule(rule, &fields));
    }
    assert!(!now.rules().iter().any(|rule| rule == "auto-refresh" || rule == "udc-version"));
    assert_eq!(
        sandbox.run("rules check rules").stdout,
        "Rules: 5. Examples: 3 passed, 0 failed.\n"
    );
    assert_eq!(sandbox.run("scan files/other/closed.7z").code, 3);
}

#[test]
fn findings_keep_their_places_and_fingerprints() {
    let now = plain_project().json("scan files --min-severity info");
    let then = recorded("scan.json");
    assert_none_gone(then.list("findings", FINDING), now.list("findings", FINDING));
    let account = ["user", "server", "key", "files"];
    assert_none_gone(then.list("rotation", &account), now.list("rotation", &account));
}

#[test]
fn the_inventory_keeps_its_rows() {
    let row = ["path", "inside", "line", "format", "server", "database", "user", "has_secret"];
    let now = plain_project().json("inventory files");
    assert_none_gone(
        recorded("inventory.json").list("connections", &row),
        now.list("connections", &row),
    );
}

#[test]
fn no_json_field_is_gone_or_has_another_type() {
    let sandbox = plain_project();
    for (name, command) in [
        ("scan.json", "scan files --min-severity info"),
        ("inventory.json", "inventory files"),
        ("rules.json", "rules list"),
    ] {
        let (then, now) = (recorded(name).report(), sandbox.json(command).report());
        assert_eq!(now["schema"], then["schema"]);
        assert_none_gone(shape(&then), shape(&now));
    }
}

#[test]
fn csv_columns_keep_their_order() {
    let sandbox = plain_project();
    for command in ["scan", "inventory"] {
        let heading = |run: Run| run.stdout.lines().next().unwrap().to_owned() + ",";
        let then = heading(recorded(&format!("{command}.csv")));
        let now = heading(sandbox.run(&format!("{command} files --format csv")));
        assert!(now.starts_with(&then), "{now}");
    }
}

#[test]
fn no_rule_id_is_gone() {
    let now = Sandbox::new().json("rules list");
    assert_none_gone(recorded("rules.json").list("rules", &["id"]), now.list("rules", &["id"]));
}

#[test]
fn no_flag_is_gone() {
    for line in recorded("flags.txt").stdout.lines() {
        let (command, flags) = line.split_once(": ").unwrap();
        let help = Sandbox::new().run(&format!("{command} --help")).stdout;
        let offered = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        let words = offered.flat_map(|line| line.split([' ', ',']).take(3));
        assert_none_gone(
            flags.split(' ').map(String::from).collect(),
            words.map(String::from).collect(),
        );
    }
}

#[test]
fn a_report_of_the_release_compares_with_a_scan_of_the_same_files_in_another_folder() {
    let sandbox = plain_project();
    sandbox.write("earlier.json", recorded("scan.json").stdout);
    fs::rename(sandbox.path("files"), sandbox.path("later")).unwrap();
    let now = sandbox.json("scan later --min-severity info --since earlier.json").report();
    let since = &now["summary"]["since"];
    let earlier = recorded("scan.json").rules().len();
    assert_eq!([&since["open"], &since["fixed"], &since["not_checked"]], [earlier, 0, 0]);
}
