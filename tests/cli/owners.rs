//! Who is to act on a finding, and the list of secrets to change.

use connlint_fixtures::archive::cabinet;
use connlint_fixtures::binary_workbook::{query_table, xls};
use connlint_fixtures::office::{core_properties, summary_information, workbook};
use connlint_fixtures::text::{connection, connections, login, udl};
use connlint_fixtures::{File, file};

use crate::sandbox::{Sandbox, leak};

fn book(editor: &str) -> Vec<u8> {
    let part = file("xl/connections.xml", connections(&connection("L", &login("Tq7vB2x"))));
    workbook(&[part, core_properties(editor)])
}

/// Each of `editors` is the `ModifiedBy` of a workbook that says `in-book` itself.
fn export(site: &str, editors: &[&str]) -> Vec<File> {
    let listed = editors.iter().enumerate().map(|(index, editor)| {
        format!(
            r#"<SPObject><File Url="/{site}/{index}.xlsx" FileValue="{index}.dat" ModifiedBy="{editor}"/></SPObject>"#
        )
    });
    let manifest = format!("<SPObjects>{}</SPObjects>", listed.collect::<String>());
    let payloads = (0..editors.len()).map(|index| file(&format!("{index}.dat"), book("in-book")));
    payloads.chain([file("Manifest.xml", manifest)]).collect()
}

fn users(name: &str) -> File {
    let users = format!(r#"<User Id="7" Name="{name}"/><User Id="8" Name="" Login="CORP\u8"/>"#);
    file("UserGroup.xml", format!("<UserGroupMap><Users>{users}</Users></UserGroupMap>"))
}

#[test]
fn the_manifest_comes_before_the_documents_properties() {
    let files =
        [export("a", &["7", "8", "9;#editor-9", "editor-x", "99", ""]), vec![users("editor-7")]];
    let owners = ["editor-7", "CORP\\u8", "editor-9", "editor-x", "in-book", "in-book"];
    let packed = Sandbox::with([file("export.cmp", cabinet(&files.concat()))]);
    for sandbox in [packed, Sandbox::with(files.concat())] {
        assert_eq!(sandbox.json("scan").passwords(&["owner"]), owners);
    }
}

#[test]
fn each_export_has_its_own_users_in_whichever_of_its_cabinets() {
    let sandbox = Sandbox::with([
        file("fin.cmp", cabinet(&export("a", &["7"]))),
        file("fin2.cmp", cabinet(&[users("of-finance")])),
        file("hr.cmp", cabinet(&[export("b", &["7"]), vec![users("of-hr")]].concat())),
    ]);
    assert_eq!(sandbox.json("scan").passwords(&["owner"]), ["of-finance", "of-hr"]);
}

#[test]
fn the_properties_come_before_the_commits_author() {
    let properties = file("\u{5}SummaryInformation", summary_information(1252, b"B\xFCro"));
    let old_book = xls(&query_table(&login("Tq7v")), &[properties]);
    let sandbox = Sandbox::with([
        file("a.udl", leak("Tq7v")),
        file("b.xls", old_book),
        file("c.xlsx", book("e")),
    ]);
    assert_eq!(sandbox.json("scan").passwords(&["owner"]), ["null", "Büro", "e"]);
    sandbox.git("init --quiet");
    sandbox.commit();
    assert_eq!(sandbox.json("scan --history").passwords(&["owner"]), ["Test", "Büro", "e"]);
}

#[test]
fn an_owner_that_repeats_the_secret_is_masked() {
    let sandbox = Sandbox::with([file("a.xlsx", book("was Tq7vB2x"))]);
    assert_eq!(sandbox.json("scan").passwords(&["owner"]), ["********"]);
}

#[test]
fn the_switch_keeps_people_out_of_every_output_and_of_what_is_fixed() {
    let sandbox =
        Sandbox::with([file("in/a.xlsx", book("editor-a")), file("in/b.xlsx", book("editor-b"))]);
    sandbox.run("scan in --output earlier.json");
    std::fs::remove_file(sandbox.path("in/b.xlsx")).unwrap();
    sandbox.write("quiet.toml", "owners = false");
    for format in ["text", "json", "sarif", "html", "csv", "github", "junit"] {
        let scan = format!("scan in --since earlier.json --rotation r.csv --format {format}");
        assert!(sandbox.run(&scan).stdout.contains("editor-a"), "{format}");
        for switch in ["--no-owners", "--config quiet.toml"] {
            let all = sandbox.run(&format!("{scan} {switch}")).stdout + &sandbox.read("r.csv");
            assert!(all.contains("a.xlsx") && !all.contains("editor-"), "{format} {switch}");
        }
    }
}

#[test]
fn a_parameters_finding_has_the_user_and_server_of_the_query_that_uses_it() {
    let sandbox = Sandbox::with([
        file("a.pq", connlint_fixtures::text::section("Tq7v")),
        file("b.iqy", "WEB\n1\nhttp://intranet/"),
    ]);
    let run = sandbox.json("scan");
    assert_eq!(run.passwords(&["user", "server"]), ["rep_ro db7"]);
    assert_eq!(run.of_rule("cleartext-transport", &["user", "server"]), ["null intranet"]);
}

fn rotation(logins: &[(&str, &str)]) -> Vec<String> {
    let files = logins.iter().enumerate().map(|(index, (server, password))| {
        file(
            &format!("{index}.udl"),
            udl(&format!("Data Source={server};User ID=u;Password={password}")),
        )
    });
    Sandbox::with(files).json("scan").list("rotation", &["server", "secrets", "files"])
}

#[test]
fn a_short_name_joins_a_long_one_only_with_the_same_password() {
    let same = [("tcp:DB7,1433", "Tq7vA"), ("db7", "Tq7vA"), ("db7.corp.example", "Tq7vA")];
    assert_eq!(rotation(&same), ["db7.corp.example 1 0.udl>1.udl>2.udl"]);
    let other = [("tcp:DB7,1433", "Tq7vA"), ("db7", "Tq7vB"), ("db7.corp.example", "Tq7vC")];
    assert_eq!(rotation(&other), ["db7 2 0.udl>1.udl", "db7.corp.example 1 2.udl"]);
    let two_domains = [("db7.a.example", "Tq7vA"), ("db7.b.example", "Tq7vA")];
    assert_eq!(rotation(&two_domains).len(), 2);
}

#[test]
fn several_keys_on_one_host_are_counted() {
    let query = |key| format!(r#"Web.Contents("https://rates.example/?api_key=Tq7vB2xk9Lm{key}")"#);
    let sandbox = Sandbox::with([1, 2, 3].map(|key| file(&format!("{key}.pq"), query(key))));
    assert!(
        sandbox.run("scan").stdout.contains("(api_key) on rates.example: 3 secrets in 3 files")
    );
}

#[test]
fn the_rotation_file_has_a_row_for_each_account_and_file_and_replaces_no_input() {
    let sandbox = Sandbox::with([file("a.xlsx", book("+editor")), file("b.udl", leak("Tq7vB2x"))]);
    for _ in 0..2 {
        assert_eq!(
            sandbox.json("scan --rotation r.csv").list("rotation", &["owners"]),
            ["+editor"]
        );
    }
    assert_eq!(
        sandbox.read("r.csv"),
        "\u{FEFF}user,key,server,secrets,file,owner,same_password_as\r\n\
         rep_ro,,db7,1,a.xlsx,'+editor,\r\nrep_ro,,db7,1,b.udl,,\r\n"
    );
    assert_eq!(sandbox.run("scan --rotation b.udl").code, 2);
}
