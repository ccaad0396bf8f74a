//! The rule language, and the commands around it.

use connlint_fixtures::file;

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
