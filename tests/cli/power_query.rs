//! What the M analysis finds, and what it leaves alone.

use connlint_fixtures::office::{Mashup, query_workbook};
use connlint_fixtures::text::section;

use crate::sandbox::{NONE, Sandbox, scan};

/// The rules at medium and above that each query fires.
fn assert_fires(cases: &[(&str, &[&str])]) {
    for (query, expected) in cases {
        let run = Sandbox::new().write("a.pq", query).json("scan --min-severity medium");
        assert_eq!(run.rules(), *expected, "{query}");
        assert_eq!(run.skipped(), NONE, "{query}");
    }
}

const PASSWORD: &[&str] = &["plaintext-password"];
const TOKEN: &[&str] = &["embedded-token"];
const COMMAND: &[&str] = &["dangerous-command"];

#[test]
fn a_finding_points_at_the_literal_and_names_both_queries() {
    let run = scan("a.xlsx", query_workbook(&Mashup::new(&section("Tq7vB2"))));
    assert_eq!(
        run.passwords(&["inside", "line", "column", "item", "message"]),
        [
            "customXml/item1.xml>Formulas/Section1.m 3 18 query \"Phrase\" The password of rep_ro on db7 is stored in plain text, and used in query Sales"
        ]
    );
}

#[test]
fn secrets_are_found_in_every_idiom() {
    assert_fires(&[
        (
            r#"Web.Contents("https://a.example", [Headers=[Authorization="Basic YXBpX3JvOlRxN3ZCMg=="]])"#,
            PASSWORD,
        ),
        (
            r#"let c = [u="api_ro", p="Tq7vB2"], h = [Authorization="Basic " & Binary.ToText(Text.ToBinary(c[u] & ":" & c[p]))] in Web.Contents("https://a.example", [Headers=h])"#,
            PASSWORD,
        ),
        (
            r#"Web.Contents("https://a.example", [Content=Text.ToBinary("grant_type=password&password=" & Uri.EscapeDataString("Tq7v&B2"))])"#,
            PASSWORD,
        ),
        (
            r#"Web.Contents("https://a.example", [RelativePath="v1/items?access_token=" & "Tq7vB2xk"])"#,
            TOKEN,
        ),
        (
            r#"OData.Feed("https://a.example", null, [Headers=[#"x-functions-key"="Tq7vB2xk"]])"#,
            TOKEN,
        ),
        (
            r#"let get = (key) => Web.Contents("https://a.example", [Query=[apikey=key]]) in get("Tq7vB2xk")"#,
            TOKEN,
        ),
        (
            r#"AdoDotNet.Query("Npgsql", "Host=pg1;Username=pg_ro;Password=Tq7v#(0042)2", "SELECT 1")"#,
            PASSWORD,
        ),
        (
            r#"Odbc.Query("dsn=a", "CREATE CREDENTIAL c WITH IDENTITY = 'SHARED ACCESS SIGNATURE', SECRET = 'sv=2024-11-04&sig=Tq7vB2xk'")"#,
            TOKEN,
        ),
        (
            r#"Custom.Contents("a", [SasToken="?sv=2024-11-04&sig=Tq7vB2xk", Other="?sv=2024-11-04&sig=<signature>"])"#,
            TOKEN,
        ),
        (r#"Sql.Database("db7;Password=Tq7vB2", "Sales")"#, PASSWORD),
        (
            r#"Odbc.Query("dsn=a", "DECLARE @n int = 1, @pwd varchar(20) = 'Tq7vB2'; SELECT 1")"#,
            PASSWORD,
        ),
        (r#"Web.Contents("https://a.example", [Query=[key=Text.Lower("Tq7vB2xk9Lm4")]])"#, TOKEN),
        (r#"Custom.Contents("Server=db7;Uid=rep_ro;Pwd=Tq7vB2")"#, PASSWORD),
        (
            r#"let Storage = "DefaultEndpointsProtocol=https;AccountName=acct;AccountKey=Tq7vB2xk==" in 1"#,
            TOKEN,
        ),
        (
            r#"let Header = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJ0ZXN0In0.Tq7vB2xkTq7vB2xk" in Header"#,
            TOKEN,
        ),
        (
            r#"let Pem = "-----BEGIN PRIVATE KEY-----#(lf)Tq7vB2xkTq7vB2xkTq7vB2xk#(lf)-----END PRIVATE KEY-----" in Pem"#,
            TOKEN,
        ),
        ("let /* Password = \"Tq7vB2\", */ a = 1 in a", PASSWORD),
        ("let a = 1 // old token: Bearer Tq7vB2xkTq7vB2xk\nin a", TOKEN),
        (
            r#"Web.Contents("http://a.example", [Headers=[Authorization="Bearer " & Cell()]])"#,
            &["cleartext-credentials"],
        ),
    ]);
}

#[test]
fn sql_credentials_are_found() {
    let statements = [
        "SELECT * FROM OPENDATASOURCE('MSOLEDBSQL', 'Server=db8;User ID=linked;Password=Tq7vB2').Sales.dbo.Orders",
        "EXEC sp_addlinkedsrvlogin @rmtsrvname=N'db8', @rmtuser=N'linked', @rmtpassword=N'Tq7vB2'",
        "CREATE DATABASE SCOPED CREDENTIAL c WITH IDENTITY = 'linked', SECRET = 'Tq7vB2'",
        "CREATE DATABASE LINK l CONNECT TO linked IDENTIFIED BY Tq7vB2 USING 'db8'",
        "CREATE LOGIN linked WITH PASSWORD = 'Tq7v''B2'",
        "SELECT * FROM dblink('host=pg2 user=linked password=Tq7vB2', 'SELECT 1') AS t(a int)",
    ];
    for sql in statements {
        let run = scan("a.pq", format!(r#"Sql.Database("db7", "Sales", [Query="{sql}"])"#));
        assert_eq!(
            run.passwords(&["message"]).iter().map(|message| &message[..22]).collect::<Vec<_>>(),
            ["The password of linked"],
            "{sql}"
        );
    }
}

#[test]
fn only_real_commands_are_dangerous() {
    assert_fires(&[
        (r#"Odbc.Query("dsn=Sales", "TRUNC" & "ATE TABLE Orders")"#, COMMAND),
        (r#"Value.NativeQuery(Source, "delete from Orders;#(lf)select 1")"#, COMMAND),
        (r#"Sql.Database("db7", "Sales", [Query="EXEC [master].dbo.XP_CMDSHELL 'dir'"])"#, COMMAND),
        (
            r#"let code = Text.FromBinary(File.Contents("\\files\a.m")) in Expression.Evaluate(code, #shared)"#,
            COMMAND,
        ),
        (
            r#"Odbc.Query("dsn=Sales", "SELECT [drop table], ""truncate table"", 'xp_cmdshell', last_update FROM t -- DELETE FROM t")"#,
            &[],
        ),
        (r#"Odbc.Query("dsn=Sales", "SELECT TRUNCATE(price, 2) FROM t FOR UPDATE")"#, &[]),
        ("let a = 1 // Odbc.Query(\"dsn=Sales\", \"DROP TABLE t\")\nin a", &[]),
    ]);
}

#[test]
fn each_branch_of_a_condition_keeps_its_own_account() {
    let run = scan(
        "a.pq",
        r#"Odbc.DataSource(if Live then "Server=db7;UID=live;PWD=Tq7v1" else "Server=db8;UID=test;PWD=Tq7v2")"#,
    );
    assert_eq!(run.list("rotation", &["user", "server"]), ["live db7", "test db8"]);
}

#[test]
fn one_literal_is_one_finding_for_all_its_accounts() {
    let text = r#"section S; shared P = "Tq7vB2"; shared A = Odbc.DataSource("Server=db7;UID=a;PWD=" & P); shared B = Odbc.DataSource("Server=db8;UID=b;PWD=" & P);"#;
    let run = scan("a.pq", text);
    assert_eq!(run.passwords(&["item"]), ["query \"P\""]);
    assert_eq!(run.list("rotation", &["user", "same_password_count"]), ["a 1", "b 1"]);
}

#[test]
fn a_broken_query_hides_no_other() {
    let run = scan(
        "a.pq",
        "section S;\nshared Broken = let a = (1, in ];\nshared A = A & B; shared B = A;\nshared Good = Odbc.DataSource(\"dsn=a;pwd=Tq7vB2\");",
    );
    assert_eq!(run.passwords(&["item"]), ["query \"Good\""]);
    assert!(matches!(&run.skipped()[..], [only] if only.contains("line 2")), "{:?}", run.skipped());
}

#[test]
fn a_connectors_own_package_is_neither_fetched_nor_a_connection() {
    let load = |source| {
        format!(r#"Expression.Evaluate(Text.FromBinary({source}.Contents("a.pqm")), #shared)"#)
    };
    assert_fires(&[(&load("Extension"), &[]), (&load("Web"), &["dangerous-command"])]);
    assert_eq!(scan("a.pq", load("Extension")).report()["summary"]["connections"], 0);
}

#[test]
fn an_ignore_covers_its_own_line_and_not_the_same_secret_on_another() {
    let call = r#"Odbc.DataSource("DSN=x;UID=u;PWD=Tq7vB2xk9")"#;
    let ignore = "// connlint:ignore plaintext-password";
    let lines = |first, second| {
        scan("a.pq", format!("let a = {call}, {first}\nb = {call} {second}\nin b"))
            .passwords(&["line"])
    };
    assert_eq!(
        [lines(ignore, ""), lines("", ignore), lines(ignore, ignore)],
        [vec!["2"], vec!["1"], vec![]]
    );
}
