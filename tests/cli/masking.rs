//! Random secrets, in every kind of place and as every kind of name. No eight characters of one
//! reach any output.

use connlint_fixtures::archive::zip;
use connlint_fixtures::office::{Mashup, connection_workbook, query_workbook};
use connlint_fixtures::sharepoint::export;
use connlint_fixtures::text::{connection, odc, udcx, udl};
use connlint_fixtures::{File, file};
use connlint_model::Report;
use connlint_report::{csv, github, html, json, junit, sarif, text};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::properties::scan;
use crate::sandbox::{NONE, Sandbox, leak};

/// Files that hold the secret `s`, and have `n` for every name that their format has.
fn places(s: &str, n: &str) -> Vec<File> {
    let string = format!(
        "Provider={n};Data Source={n};Initial Catalog={n};User ID={n};WSID={n};Encrypt=no;{n} Password={s}"
    );
    let url = format!("http://{n}:{s}@{n}.example/{n}?{n}_token={s}");
    let section = format!(
        r#"section S; shared #"{n}" = "{s}"; shared #"{n} 2" = Odbc.DataSource("DSN={n};UID={n};PWD=" & #"{n}");"#
    );
    let explicit = format!(
        "<udc:SSO AppId='{n}' CredentialType=''/><udc:UseExplicit CredentialType='Basic'><udc:UserId>{n}</udc:UserId><udc:Password>{s}</udc:Password></udc:UseExplicit>"
    );
    let header = format!(
        r#"Web.Contents("http://{n}/", [Headers = [Authorization = "Bearer {s}", #"{n} api key" = "{s}"]])"#
    );
    let sql = format!(
        r#"Sql.Database("{n}", "{n}", [Query = "DROP TABLE t; CREATE LOGIN [{n}] WITH PASSWORD = '{s}'"])"#
    );
    let too_deep =
        format!(r#"section S; shared Password = "{s}"; shared #"{n}" = {}1;"#, "(".repeat(300));
    vec![
        file("a.odc", odc(n, &string)),
        file("a.xlsx", connection_workbook(&connection(n, &string))),
        file("a.xlsx", query_workbook(&Mashup::new(&section))),
        file(
            "a.dsn",
            format!(
                "[ODBC]\n[{n}]\nDRIVER={n}\nSERVER={n}\nUID={n}\nKennwort={s}\nDBQ=C:\\Users\\{n}\\a.mdb"
            ),
        ),
        file("a.udcx", udcx(&format!("http://{n}/"), &explicit)),
        file("a.iqy", format!("WEB\n1\n{url}")),
        file("a.udl", udl(&format!("; was Server={n};UID={n};PWD={s}\nData Source={n}"))),
        file("a.pq", header),
        file("a.pq", sql),
        file("a.pq", too_deep),
        file(
            "a.tmdl",
            format!("table '{n}'\n\tpartition P = m\n\t\tsource = Web.Contents(\"{url}\")"),
        ),
        file(
            "a.bim",
            format!(
                r#"{{"model": {{"dataSources": [{{"name": "{n}", "account": "{n}", "password": "{s}"}}]}}}}"#
            ),
        ),
        file(
            "a.rds",
            format!(
                "<RptDataSource Name='{n}'><Extension>{n}</Extension><UserName>{n}</UserName><Password>{s}</Password></RptDataSource>"
            ),
        ),
        file("a.zip", zip(&[file(&format!("{s}/{n}.udl"), udl(&string))])),
        file("a.cmp", export("/hr", &[file(&format!("{n}.udl"), udl(&string))])),
    ]
}

/// Files that give the key `k` as the user, with a dummy password or none.
fn keys_as_users(k: &str, password: &str) -> Vec<File> {
    let feed = format!(
        "Data Source=https://h.example/;Integrated Security=Basic;User ID={k};Password={password}"
    );
    let explicit = format!(
        "<udc:UseExplicit CredentialType='Basic'><udc:UserId>{k}</udc:UserId><udc:Password>{password}</udc:Password></udc:UseExplicit>"
    );
    let header = format!(r#""Basic " & Binary.ToText(Text.ToBinary("{k}:{password}"))"#);
    vec![
        file("a.odc", odc("Feed", &feed)),
        file("a.udcx", udcx("https://h.example/", &explicit)),
        file("a.iqy", format!("WEB\n1\nhttps://{k}:{password}@h.example/")),
        file("a.iqy", format!("WEB\n1\nhttps://h.example/\nusername={k}&password={password}")),
        file(
            "a.pq",
            format!(
                r#"Web.Contents("https://h.example/", [Headers = [Authorization = {header}]])"#
            ),
        ),
        file(
            "a.rds",
            format!(
                "<RptDataSource><ConnectString>https://h.example/</ConnectString><UserName>{k}</UserName><Password>{password}</Password></RptDataSource>"
            ),
        ),
    ]
}

fn every_output(report: &Report) -> String {
    let mut out = Vec::new();
    for write in [
        text::inventory,
        github::findings,
        junit::findings,
        csv::rotation,
        json::findings,
        json::inventory,
        csv::findings,
        csv::inventory,
        html::findings,
    ] {
        write(report, &mut out).unwrap();
    }
    text::findings(report, text::Verbosity::Verbose, &mut out).unwrap();
    sarif::findings(report, &|_| None, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn letters_and_digits(text: &str) -> String {
    text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

fn leaked_piece(secret: &str, output: &str) -> Option<String> {
    let (secret, output) = (letters_and_digits(secret), letters_and_digits(output));
    (8..=secret.len())
        .map(|end| secret[end - 8..end].to_owned())
        .find(|piece| output.contains(piece))
}

/// A piece of the secret as someone might repeat it.
fn disguised(secret: &str, start: Index, length: usize, style: u8) -> String {
    let rest = &secret[start.index(secret.len() - 7)..];
    let piece = &rest[..length.min(rest.len())];
    match style {
        0 => secret.to_owned(),
        1 => format!("old_{piece}"),
        2 => piece.to_uppercase(),
        _ => format!("{}-{}_{}", &piece[..3], &piece[3..6], &piece[6..]).to_lowercase(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, cases: 1500, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn no_name_shows_a_piece_of_its_files_secret(secret in "[A-Z][0-9][A-Za-z0-9]{8,38}", place: Index, start: Index, length in 8..30_usize, style in 0..4_u8) {
        let file = place.get(&places(&secret, &disguised(&secret, start, length, style))).clone();
        let report = scan(file.clone());
        let shown = String::from_utf8_lossy(&file.1);
        prop_assert!(report.findings.iter().any(|finding| finding.is_secret), "{}", shown);
        prop_assert_eq!(leaked_piece(&secret, &every_output(&report)), None, "{}", shown);
    }

    #[test]
    fn a_key_as_the_user_is_one_token_and_is_never_shown(key in "[0-9a-f]{32}|[A-Za-z0-9]{32,40}|ghp_[A-Za-z0-9]{36}", password in "|X|api_token", place: Index) {
        let file = place.get(&keys_as_users(&key, &password)).clone();
        let report = scan(file.clone());
        let shown = String::from_utf8_lossy(&file.1);
        let secrets: Vec<_> = report.findings.iter().filter_map(|finding| Some((&*finding.rule.id, finding.secret()?.expose()))).collect();
        prop_assert_eq!(secrets, [("embedded-token", &*key)], "{}", shown);
        prop_assert_eq!(leaked_piece(&key, &every_output(&report)), None, "{}", shown);
    }
}

#[test]
fn a_random_login_is_hidden_and_is_no_token_where_it_may_be_a_login() {
    let login = "x7k2m9q4z8w1b5n3c6v0";
    for (password, secrets) in [("", 0), (";Password=", 0), (";Password=Tq7vReal1", 1)] {
        let report =
            scan(file("a.udl", udl(&format!("Data Source=db7;User ID={login}{password}"))));
        assert_eq!(report.findings.iter().filter(|finding| finding.is_secret).count(), secrets);
        assert_eq!(leaked_piece(login, &every_output(&report)), None);
    }
    for user in ["ReportingServiceUser", "3f2a9c1e-7b4d-4e8a-9f6c-2d5b8e1a7c40"] {
        let report =
            scan(file("a.udl", udl(&format!("Data Source=https://h.example/;User ID={user}"))));
        assert!(!report.inventory[0].has_secret && every_output(&report).contains(user));
    }
}

#[test]
fn a_login_that_equals_a_short_password_is_masked_under_any_key() {
    for key in ["PWD", "Kennwort", "Proxy Password"] {
        let report = scan(file("a.dsn", format!("[ODBC]\nSERVER=db7\nUID=vq7kz\n{key}=vq7kz")));
        assert!(
            report.inventory[0].has_secret && !every_output(&report).contains("vq7kz"),
            "{key}"
        );
    }
}

#[test]
fn a_baseline_holds_no_piece_either_and_still_accepts() {
    let secret = "Zk4mQ8vT2xLp9R";
    let files = places(secret, "key_ZK4MQ8VT2X").into_iter().enumerate();
    let sandbox =
        Sandbox::with(files.map(|(index, (name, bytes))| (format!("{index}/{name}"), bytes)));
    let run = sandbox.run("baseline -o b.json");
    assert_eq!(
        leaked_piece(secret, &[run.stdout, run.stderr, sandbox.read("b.json")].concat()),
        None
    );
    assert_eq!(sandbox.json("scan --baseline b.json --min-severity info").rules(), NONE);
}

#[test]
fn no_error_repeats_a_line_of_a_file_that_was_given_in_the_wrong_place() {
    let secret = "Zk4mQ8vT2xLp9R";
    let lines = [
        leak(secret),
        secret.into(),
        format!("<Password>{secret}</Password>"),
        format!("https://u:{secret}@h/a.odc"),
        format!("pwd = \"{secret}\""),
    ];
    for content in lines {
        let sandbox =
            Sandbox::with([file("wrong", content + "\na.udl\ngone.udl"), file("a.udl", "")]);
        for flag in ["--files-from", "--config", "--rules", "--baseline", "--binding-keys"] {
            let run = sandbox.run(&format!("scan {flag} wrong"));
            assert!(run.code == 2 && run.stderr.contains("wrong"), "{flag}: {}", run.stderr);
            assert_eq!(run.stderr.contains("gone.udl"), flag == "--files-from");
            assert_eq!(leaked_piece(secret, &(run.stdout + &run.stderr)), None, "{flag}");
        }
    }
}
