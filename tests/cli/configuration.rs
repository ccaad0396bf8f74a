//! connlint.toml, and `connlint:ignore` comments.

use connlint_fixtures::archive::zip;
use connlint_fixtures::sharepoint::export;
use connlint_fixtures::text::{login, odc, udcx};
use connlint_fixtures::{file, utf16};

use crate::sandbox::{NONE, Sandbox, leak};

fn configured(config: &str) -> Sandbox {
    Sandbox::with([
        file("connlint.toml", config),
        file("a.udl", leak("Tq7v1")),
        file("old/b.udl", leak("Tq7v2")),
    ])
}

#[test]
fn the_file_sets_what_the_flags_leave_open() {
    let sandbox = configured(
        "exclude = ['old/']\nfail-on = 'high'\n[severity]\nplaintext-password = 'Medium'",
    );
    let run = sandbox.json("scan");
    assert_eq!(
        (run.code, run.passwords(&["path", "severity"])),
        (0, vec!["a.udl medium".to_owned()])
    );
    assert_eq!(sandbox.run("scan --fail-on medium").code, 1);
    assert_eq!(sandbox.json("scan old/b.udl").report()["summary"]["excluded"], 1);
    assert_eq!(configured("disable = ['plaintext-*']").json("scan").rules(), NONE);
}

#[test]
fn it_is_read_however_it_was_saved() {
    let text = "\u{FEFF}# Büro\r\nexclude = ['OLD\\*.udl']\r\n";
    for bytes in [text.into(), utf16(text), text.replace("\r\n", "\r").into_bytes()] {
        assert_eq!(
            configured("").write("connlint.toml", bytes).json("scan").passwords(&["path"]),
            ["a.udl"]
        );
    }
}

#[test]
fn it_comes_from_the_git_root_and_never_from_a_scanned_folder() {
    let sandbox = configured("exclude = ['/old/b.udl']");
    sandbox
        .write("dump/connlint.toml", "disable = ['plaintext-password']")
        .write("dump/c.udl", leak("Tq7v3"))
        .git("init --quiet");
    assert_eq!(sandbox.json_in("old", "scan").rules(), NONE);
    assert_eq!(sandbox.json("scan dump").rules(), ["plaintext-password"]);
}

#[test]
fn a_mistake_is_an_error_at_its_line() {
    let ignore = "[[ignore]]\nrule = 'weak-tls'\npath = '*'";
    let cases = [
        ("\nexclud = []".to_owned(), "2:1: unknown field `exclud`"),
        ("[limits]\nmax-dept = 1".into(), "2:1: unknown field `max-dept`"),
        ("[limits]\nmax-part-size = 'big'".into(), "2:17: expected a size"),
        ("disable = [\n'no-such']".into(), "2:1: no rule has the id `no-such`"),
        ("[severity]\nweak-tls = 'dire'".into(), "2:12: unknown severity `dire`"),
        ("\nexclude = ['[a']".into(), "2:12: bad pattern"),
        (ignore.into(), "1:1: missing field `reason`"),
        (format!("{ignore}\nreason = 'r'\nexpires = 'soon'"), "5:11: expected a date"),
    ];
    for (config, words) in cases {
        let run = configured(&config).run("scan");
        assert!(
            run.code == 2 && run.stderr.starts_with(&format!("error: connlint.toml:{words}")),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn an_ignore_holds_until_it_expires_and_is_counted() {
    let config = |expires| {
        format!(
            "[[ignore]]\nrule = 'plaintext-password'\npath = 'old/**'\nreason = 'retired server'\n{expires}"
        )
    };
    for expires in ["", "expires = 2999-01-01", "expires = '2999-01-01'"] {
        let sandbox = configured(&config(expires));
        assert_eq!(sandbox.json("scan").passwords(&["path"]), ["a.udl"]);
        assert!(sandbox.run("scan").stdout.contains("Hidden: 1 ignored by the configuration"));
        assert_eq!(sandbox.json("scan --no-ignores").passwords(&["path"]).len(), 2);
    }
    let run = configured(&config("expires = 2020-01-01")).run("scan");
    assert!(run.stdout.contains("2 findings") && run.stdout.contains("connlint.toml:5:11: the ignore of plaintext-password in old/** expired on 2020-01-01"), "{}", run.stdout);
}

#[test]
fn patterns_reach_into_archives_and_name_documents() {
    let members = [file("keep.udl", leak("Tq7v1")), file("Archive/b.udl", leak("Tq7v2"))];
    let sandbox = Sandbox::with([
        file("a.zip", zip(&members)),
        file("b.cmp", export("/sites/fin", &members)),
    ]);
    sandbox.write("connlint.toml", "exclude = ['a.zip/Archive']\n[[ignore]]\nrule = '*'\npath = '/sites/fin/Archive'\nreason = 'read-only'");
    assert_eq!(sandbox.json("scan").passwords(&["inside"]), ["keep.udl", "00000000.dat"]);
}

#[test]
fn a_comment_hides_one_rule_at_one_place() {
    let directive = "connlint:ignore plaintext-password test server";
    let call = |password| format!("Odbc.DataSource(\"dsn=a;pwd={password}\")");
    let sandbox = Sandbox::with([
        file(
            "a.odc",
            odc("A", &login("Tq7v1")).replace(
                "  <odc:ConnectionString>",
                &format!("  <!-- {directive} -->\n  <odc:ConnectionString>"),
            ),
        ),
        file(
            "b.udcx",
            udcx("https://u:Tq7v2@hr.example/", "").replace(
                "<udc:UpdateCommand/>",
                &format!("<udc:UpdateCommand/> <!-- {directive} -->"),
            ),
        ),
        file(
            "c.pq",
            format!(
                "{{\n{}, // {directive}\n{},\n// {directive}\n{}}}",
                call("Tq7v3"),
                call("Tq7v4"),
                call("Tq7v5")
            ),
        ),
        file("d.dsn", format!("[ODBC]\nUID=sa\n; {directive}\nPWD=Tq7v6\n")),
        file("e.udl", leak(&format!("Tq7v7;Application Name={directive}"))),
    ]);
    let run = sandbox.json("scan --min-severity medium");
    assert_eq!(
        run.list("findings", &["rule", "path", "line"]),
        ["plaintext-password c.pq 3", "privileged-login d.dsn 2", "plaintext-password e.udl 3"]
    );
    assert_eq!(run.report()["summary"]["hidden"]["comment"], 5);
    assert_eq!(sandbox.json("scan --no-ignores").passwords(&["path"]).len(), 7);
}

#[test]
fn the_summary_names_the_configuration_and_counts_disabled_rules() {
    let sandbox = Sandbox::new();
    assert!(!sandbox.run("scan").stdout.contains("disabled"));
    assert!(sandbox.run("scan --disable weak-tls").stdout.contains("\n1 rule disabled\n"));
    sandbox.write("connlint.toml", "disable = ['binding-*']");
    for format in ["text", "html"] {
        assert!(
            sandbox
                .run(&format!("scan -f {format}"))
                .stdout
                .contains("Configuration: connlint.toml, 2 rules disabled")
        );
    }
    let summary = &sandbox.json("scan").report()["summary"];
    assert_eq!(
        (&summary["configuration"], &summary["disabled_rules"]),
        (&"connlint.toml".into(), &2.into())
    );
    assert!(sandbox.run("scan -f sarif").stdout.contains("\"disabledRules\": 2"));
}
