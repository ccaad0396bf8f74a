//! Every planted secret is found once, and none reaches any output.

use connlint_fixtures::{MARK, planted, text};

use crate::sandbox::{NONE, Sandbox, leak, scan};

fn planted_folder() -> Sandbox {
    Sandbox::with(
        planted::all()
            .into_iter()
            .map(|planted| (format!("in/{}", planted.file.0), planted.file.1)),
    )
}

#[test]
fn each_planted_secret_gives_one_high_finding() {
    let run = planted_folder().json("scan --min-severity high");
    let paths = run.list("findings", &["path"]);
    for planted in planted::all() {
        let found = paths.iter().filter(|path| path[3..] == planted.file.0).count();
        assert_eq!(found, planted.secrets.len(), "{}: {:?}", planted.file.0, planted.secrets);
    }
    assert_eq!(run.skipped(), NONE);
}

#[test]
fn planted_findings_name_the_right_account_and_place() {
    let findings = planted_folder()
        .json_in("in", "scan")
        .list("findings", &["path", "inside", "line", "column", "rule", "item", "message"]);
    insta::assert_snapshot!(findings.join("\n"));
}

#[test]
fn no_output_holds_a_secret_whichever_rules_run() {
    let sandbox = planted_folder();
    let printer = |(kind, fields)| {
        format!(
            "[[match]]\non = '{kind}'\nmessage = '{{name}} {{provider}} {{server}} {{database}} {{user}} {fields}'\n"
        )
    };
    let matches = [
        ("connection", ""),
        ("setting", "{key} {used_in}"),
        ("endpoint", "{scheme} {host}"),
        ("sso", "{sso_app_id}"),
        ("detail", "{detail}"),
    ];
    // A rule that prints every printable field of everything, in the place of the password rule.
    sandbox.write(
        "all.toml",
        format!(
            "id = 'plaintext-password'\nseverity = 'high'\nmessage = ''\n{}",
            matches.map(printer).concat()
        ),
    );
    for flags in [
        "",
        "--disable plaintext-password,embedded-token",
        "--rules all.toml --disable embedded-token",
    ] {
        let scans = ["text", "json", "sarif", "html", "csv", "github", "junit"]
            .map(|format| format!("scan in --verbose --min-severity info --format {format}"));
        let inventories =
            ["table", "json", "csv"].map(|format| format!("inventory in --format {format}"));
        for command in scans
            .iter()
            .chain(&inventories)
            .map(String::as_str)
            .chain(["baseline in --output baseline.json"])
        {
            let run = sandbox.run(&format!("{command} {flags}"));
            assert!(run.code < 2 && run.stdout.len() > 50, "{command} {flags}: {}", run.stderr);
            let leaked = run
                .stdout
                .lines()
                .chain(run.stderr.lines())
                .find(|line| line.to_lowercase().contains(&MARK.to_lowercase()));
            assert_eq!(leaked, None, "{command} {flags}");
        }
        assert!(!sandbox.read("baseline.json").contains(MARK));
    }
}

#[test]
fn reports_are_the_same_whatever_the_password_is() {
    let outputs = ["Tq7v", "a much longer pass phrase 9"].map(|password| {
        let sandbox = Sandbox::new();
        sandbox.write("a.udl", leak(password));
        ["text", "json", "sarif", "csv"]
            .map(|format| sandbox.run(&format!("scan --format {format}")).stdout)
    });
    assert_eq!(outputs[0], outputs[1]);
}

#[test]
fn two_secrets_on_one_line_do_not_show_each_other() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.udl",
        text::udl("Data Source=db7;Password=Tq7vOne;Proxy Password=Tq7vTwo;Access Token=Tq7vThree"),
    );
    let run = sandbox.run("scan");
    assert!(
        run.stdout.contains("3 findings: 3 high") && !run.stdout.contains(MARK),
        "{}",
        run.stdout
    );
}

#[test]
fn placeholders_are_no_secrets() {
    let placeholders = [
        "",
        "''",
        "\"\"",
        "   ",
        "***",
        "********",
        "xxxxxxxx",
        "XXXX-XXXX",
        "......",
        "••••••",
        "#####",
        "?",
        "<pwd>",
        "<your password>",
        "<<password>>",
        "$PASSWORD",
        "$DB_PASS",
        "$password",
        "${DB_PASSWORD}",
        "${db.password}",
        "${PW:-}",
        "$(Password)",
        "$(cat /run/secret)",
        "$($config.Password)",
        "$env:DB_PW",
        "${env:DB_PW}",
        "%DB_PASSWORD%",
        "%(Item.Password)",
        "@(Secret)",
        "!DB_PASS!",
        "$1",
        "%s",
        "{0}",
        "{1:s}",
        "{password}",
        "{Settings.DbPassword}",
        "{your_password}",
        "{{password}}",
        "{{ .Values.db.pw }}",
        "${{ secrets.DB }}",
        "#{DbPassword}",
        "#{DbPassword}#",
        "__DbPassword__",
        "@@PASSWORD@@",
        "$(Prefix)_$(Suffix)",
        "$[variables.pw]",
        "@[User::Password]",
        "@password",
        "[password]",
        "[REDACTED]",
        "***REMOVED***",
        "[parameters('pw')]",
        "@Microsoft.KeyVault(SecretUri=https://v.example/s)",
        "your_password",
        "YourPasswordHere",
        "ENTER_PASSWORD",
        "password_here",
        "REPLACE_ME",
        "<%= pw %>",
        "null",
    ];
    let files = placeholders
        .iter()
        .flat_map(|value| [leak(value), format!("[ODBC]\nSERVER=db7\nPWD={value}\n")]);
    let sandbox = Sandbox::with(
        files.enumerate().map(|(index, text)| (index.to_string(), text.into_bytes())),
    );
    let run = sandbox.json("scan");
    let fired: Vec<_> = run
        .passwords(&["path"])
        .iter()
        .map(|index| placeholders[index.parse::<usize>().unwrap() / 2])
        .collect();
    assert_eq!(fired, NONE);
    assert_eq!(run.report()["summary"]["inspected"], 2 * placeholders.len());
}

#[test]
fn weak_and_odd_passwords_are_secrets() {
    let passwords = [
        "sa",
        "1",
        "123456",
        "password",
        "password1",
        "changeme",
        "MyPassword",
        "a{0}b",
        "$ecret",
        "$ecret1",
        "Pa$$w0rd",
        "@Password1",
        "P@ss%word%1",
        "100%",
        "#1Dad",
        "x1x",
        "<3you",
        "{Tq7v9x}",
        "__init",
        "${PW:-fallback9}",
        "pre$(Suffix)",
        "***a",
        "Пароль",
        "two words",
        "!Password",
        "yourself99",
        "#password",
    ];
    let missed: Vec<_> = passwords
        .into_iter()
        .filter(|password| scan("a.udl", leak(password)).passwords(&["line"]) != ["3"])
        .collect();
    assert_eq!(missed, NONE);
}
