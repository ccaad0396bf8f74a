//! The rule language, and the commands around it.

use connlint_fixtures::{file, planted};

use crate::sandbox::{NONE, REPOSITORY, Run, Sandbox, leak};

/// The example in docs/writing-rules.md.
fn documented() -> String {
    let text = std::fs::read_to_string(format!("{REPOSITORY}/docs/writing-rules.md"))
        .unwrap()
        .replace('\r', "");
    text.split("```toml\n").nth(1).unwrap().split("```").next().unwrap().to_owned()
}

#[test]
fn every_built_in_example_passes_and_every_rule_has_both_kinds() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("rules check");
    assert_eq!((run.code, &*run.stderr), (0, ""));
    for id in sandbox.json("rules list").list("rules", &["id"]) {
        let text = sandbox.run(&format!("rules show {id} --toml")).stdout;
        assert!(
            ["fires = true", "fires = false", "\nwhy = ", "\nfix = "]
                .iter()
                .all(|piece| text.contains(piece)),
            "{id}"
        );
    }
}

#[test]
fn the_built_in_rules_behave_the_same_when_loaded_as_a_users() {
    let sandbox = Sandbox::with([file("a.udl", leak("Tq7v1"))]);
    let loaded = Run::of(sandbox.connlint("scan --rules").arg(format!("{REPOSITORY}/rules")));
    assert_eq!(loaded.stdout, sandbox.run("scan").stdout);
}

#[test]
fn the_rule_reference_is_up_to_date() {
    let written =
        std::fs::read_to_string(format!("{REPOSITORY}/docs/rules.md")).unwrap().replace('\r', "");
    assert!(
        written == Sandbox::new().run("rules list --format markdown").stdout,
        "run: cargo run -- rules list --format markdown > docs/rules.md"
    );
}

#[test]
fn a_users_rule_is_added_checked_listed_and_shown() {
    let sandbox =
        Sandbox::with([file("mine/approved.TOML", documented()), file("a.udl", leak(""))]);
    assert_eq!(
        sandbox.json("scan --rules mine").of_rule("unapproved-server", &["message"]),
        ["a connects to db7, which is outside the approved domain"]
    );
    assert_eq!(sandbox.run("rules check mine").stdout, "Rules: 1. Examples: 2 passed, 0 failed.\n");
    sandbox.write("connlint.toml", "rules = ['mine']");
    assert!(sandbox.run("rules list").stdout.contains("unapproved-server"));
    assert!(
        sandbox.run("rules show unapproved-server").stdout.starts_with("medium  unapproved-server")
    );
    assert_eq!(sandbox.run("rules show no-such").code, 2);
}

#[test]
fn a_rule_replaces_the_one_with_its_id_and_a_list_adds_to_its_namesake() {
    let sandbox = Sandbox::with([file("a.udl", leak("FROM_VAULT")), file("b.udl", leak("<pwd>"))]);
    sandbox.write("mine/list.toml", "list = 'placeholder'\nvalues = ['from_vault']");
    sandbox.write("mine/rule.toml", "id = 'named-login'\nseverity = 'high'\nmessage = '{{{user}}}{database? in {database}}'\n[[match]]\non = 'connection'");
    assert_eq!(
        sandbox.json("scan --rules mine").list("findings", &["rule", "severity", "message"]),
        ["named-login high {rep_ro}"; 2]
    );
}

#[test]
fn a_mistake_in_a_rule_is_an_error_at_its_line() {
    let rule = "id = 'a'\nseverity = 'low'\nmessage = '{key}'\n[[match]]\non = 'setting'\nall = [{ field = 'origin', equals = 'url' }]\n";
    let cases = [
        ("severity", "severty", "2:1: unknown field `severty`"),
        ("'low'", "'dire'", "2:12: unknown severity `dire`"),
        ("{key}", "{host}", "3:11: unknown field `host` for `setting`"),
        ("{key}", "{value}", "3:11: a message cannot print `value`"),
        ("{key}", "{key", "3:11: the message has a `{` that is never closed"),
        ("'setting'", "'settings'", "5:6: unknown fact `settings`"),
        ("'origin'", "'source'", "6:18: unknown field `source`"),
        ("'url'", "'uri'", "6:18: `origin` is never `uri`"),
        ("equals = 'url'", "matches = '(a'", "6:38: bad regex: unclosed group"),
        ("equals = 'url'", "in = 'nowhere'", "6:33: unknown list `nowhere`"),
        (", equals = 'url'", "", "6:18: a condition needs exactly one of"),
    ];
    assert_eq!(Sandbox::new().write("a.toml", rule).json("scan --rules a.toml").rules(), NONE);
    for (right, wrong, words) in cases {
        let run =
            Sandbox::new().write("a.toml", rule.replace(right, wrong)).run("scan --rules a.toml");
        assert!(
            run.code == 2 && run.stderr.starts_with(&format!("error: a.toml:{words}")),
            "{words}: {}",
            run.stderr
        );
    }
}

#[test]
fn check_fails_on_an_example_that_is_wrong_or_not_read() {
    let cases = [
        ("fires = true", "fires = false", "must not fire"),
        ("fires = false", "fires = true", "must fire"),
        ("[ODBC]\\nSERVER=db7", "prose", "no format"),
    ];
    for (right, wrong, words) in cases {
        let run = Sandbox::new()
            .write("a.toml", documented().replace(right, wrong))
            .run("rules check a.toml");
        assert!(
            run.code == 1 && run.stderr.starts_with("error: a.toml:") && run.stderr.contains(words),
            "{words}: {}",
            run.stderr
        );
    }
}

#[test]
fn rewording_every_message_changes_no_count_and_no_rotation_list() {
    let sandbox = Sandbox::with(planted::all().into_iter().map(|planted| planted.file));
    let outcome = |arguments| {
        let run = sandbox.json(arguments);
        let mut places =
            run.list("findings", &["rule", "path", "inside", "item", "line", "column"]);
        places.sort();
        (places, run.report()["rotation"].clone(), run.list("findings", &["message"]))
    };
    for id in sandbox.json("rules list").list("rules", &["id"]) {
        let text = sandbox.run(&format!("rules show {id} --toml")).stdout;
        let lines = text
            .lines()
            .map(|line| if line.starts_with("message = ") { "message = 'look'" } else { line });
        sandbox.write(&format!("mine/{id}.toml"), lines.collect::<Vec<_>>().join("\n"));
    }
    let (places, rotation, _) = outcome("scan --min-severity info --exclude mine");
    let reworded = outcome("scan --min-severity info --exclude mine --rules mine");
    assert!(reworded.2.iter().all(|message| message == "look"));
    assert_eq!((places, rotation), (reworded.0, reworded.1));
}

#[test]
fn per_says_which_fields_tell_two_findings_apart() {
    let sandbox =
        Sandbox::with([file("a.udl", "[oledb]\nData Source=db7;App=one;Workstation ID=two")]);
    let count = |per: &str| {
        let test = "all = [{ field = 'key', matches = '^(App|Workstation ID)$' }]";
        let rule = format!(
            "id = 'mine'\nseverity = 'high'\nmessage = 'set'\n[[match]]\non = 'setting'\n{per}\n{test}"
        );
        sandbox
            .write("mine.toml", rule)
            .json("scan a.udl --rules mine.toml")
            .of_rule("mine", &["item"])
            .len()
    };
    assert_eq!([count(""), count("per = ['key']"), count("per = []")], [2, 2, 1]);
}

#[test]
fn one_baseline_entry_accepts_findings_that_read_alike() {
    let sandbox =
        Sandbox::with([file("a.udl", "[oledb]\nData Source=db7;App=one;Workstation ID=two")]);
    let rule = "id = 'mine'\nseverity = 'high'\nmessage = 'set'\n[[match]]\non = 'setting'\n";
    sandbox
        .write("mine.toml", format!("{rule}per = []"))
        .run("baseline a.udl --rules mine.toml -o b.json");
    let merged = sandbox.json("scan a.udl --rules mine.toml").of_rule("mine", &["fingerprint"]);
    let apart = sandbox
        .write("mine.toml", rule)
        .json("scan a.udl --rules mine.toml")
        .of_rule("mine", &["fingerprint"]);
    assert!(apart.len() > 1 && apart[..1] == merged);
    assert_eq!(sandbox.run("scan a.udl --rules mine.toml --baseline b.json").code, 0);
}

#[test]
fn a_list_teaches_analysis_another_key() {
    let sandbox = Sandbox::with([file(
        "a.udl",
        "[oledb]\nProvider=X;Rechner=db7;Benutzer=rep;Password=Tq7v1",
    )]);
    sandbox.write(
        "mine.toml",
        "[lists]\n'key.server' = { values = ['rechner'] }\n'key.user' = { values = ['benutzer'] }",
    );
    assert_eq!(
        sandbox.json("inventory a.udl --rules mine.toml").list("connections", &["server", "user"]),
        ["db7 rep"]
    );
}

#[test]
fn a_lists_examples_are_run_and_a_failure_gives_only_its_place() {
    let list = "list = \"placeholder\"\nvalues = [\"changeme\"]\n[examples]\nin = [\"CHANGEME\", \"Tq7v1\"]\nnot_in = [\"b\"]";
    let several =
        "[lists]\nteam.values = [\"a\"]\n[examples]\nteam = { in = [\"a\"], not_in = [\"A\"] }";
    let sandbox = Sandbox::with([file("mine/a.toml", list), file("mine/b.toml", several)]);
    let run = sandbox.run("rules check mine");
    assert_eq!((run.code, &*run.stdout), (1, "Rules: 0. Examples: 3 passed, 2 failed.\n"));
    assert!(run.stderr.contains("a.toml:4:19: this example must be in the list placeholder"));
    assert!(run.stderr.contains("must not be in the list team") && !run.stderr.contains("Tq7v1"));
    // The built-in list has `changeme` as an example of what it does not hold.
    assert!(sandbox.run("rules check --rules mine").stdout.ends_with(" 2 failed.\n"));
}
