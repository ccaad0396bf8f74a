//! The inventory, the rotation list and the Secure Store list.

use connlint_fixtures::binary_workbook::{xls, xls_record};
use connlint_fixtures::file;
use connlint_fixtures::office::{Mashup, query_workbook};
use connlint_fixtures::text::{section, udcx, udl};
use serde_json::json;

use crate::sandbox::{Sandbox, leak};

fn library() -> Sandbox {
    let sso =
        "<udc:Authentication><udc:SSO AppId='Forms' CredentialType='NTLM'/></udc:Authentication>";
    Sandbox::with([
        file("book.xlsx", query_workbook(&Mashup::new(&section("Tq7v1")))),
        file(
            "clean.udl",
            udl(
                "Provider=MSOLAP.8;Data Source=olap1;Initial Catalog=Büro;Integrated Security=SSPI",
            ),
        ),
        file("one.udcx", udcx("https://hr.example/staff?dept=7", sso)),
        file("two.udcx", udcx("https://hr.example/rooms", sso)),
    ])
}

#[test]
fn every_connection_is_listed_and_a_link_shows_its_real_source() {
    let run = library().run("inventory");
    assert_eq!(run.code, 0);
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn json_and_csv_hold_the_same_connections() {
    let sandbox = library();
    let run = sandbox.json("inventory --output all.csv --disable plaintext-password");
    assert_eq!(
        run.report()["connections"][0],
        json!({
            "path": "book.xlsx", "inside": ["xl/connections.xml"], "document": null, "version": null, "commit": null,
            "item": "connection \"Query - Sales\"", "line": 2, "column": 80, "name": "Query - Sales", "format": "workbook",
            "provider": "SQL Server", "server": "db7", "database": null, "authentication": "login", "user": "rep_ro", "sso_app_id": null, "has_secret": true, "computed": false,
        })
    );
    let text = sandbox.read("all.csv");
    let rows = csv::Reader::from_reader(text.as_bytes())
        .into_records()
        .map(|row| row.map(|row| format!("{} {} {}", &row[9], &row[3], &row[8])).unwrap());
    assert_eq!(
        rows.collect::<Vec<_>>(),
        run.list("connections", &["path", "server", "has_secret"])
    );
}

#[test]
fn rotation_puts_the_most_widespread_first_and_notices_shared_passwords() {
    let sandbox = library();
    sandbox
        .write("a.udl", leak("Tq7v1"))
        .write("b.udl", udl("Data Source=DB7;User ID=REP_RO;Password=Tq7vOld"));
    sandbox
        .write("c.udl", udl("Data Source=db9;User ID=admin;Password=Tq7v1"))
        .write("d.udl", udl("Data Source=db9;User ID=alone;Password=Tq7v2"));
    let run = sandbox.json("scan");
    assert_eq!(
        run.list("rotation", &["user", "server", "files", "same_password_count"]),
        ["rep_ro db7 a.udl>b.udl>book.xlsx 1", "admin db9 c.udl 1", "alone db9 d.udl 0"]
    );
    assert_eq!(run.list("secure_store", &["sso_app_id", "files"]), ["Forms one.udcx>two.udcx"]);
    assert!(
        sandbox
            .run("scan")
            .stdout
            .contains("  rep_ro on db7: 2 secrets in 3 files; same password as admin on db9\n")
    );
}

#[test]
fn each_database_that_queries_navigate_to_is_named() {
    let queries = r#"section S; Server = Sql.Databases("db7"); Unused = Sql.Databases("db8");
        A = Server{[Name = "Sales"]}[Data]{[Name = "Orders"]}; B = let n = "Stock" in Server{[Name = n]}[Data];"#;
    let rows = Sandbox::new()
        .write("a.pq", queries)
        .json("inventory")
        .list("connections", &["server", "database"]);
    assert_eq!(rows, ["db7 Sales", "db7 Stock", "db8 null"]);
}

#[test]
fn a_dataset_in_the_service_has_the_host_of_its_location() {
    let string = "[oledb]\nProvider=MSOLAP.7;Data Source=pbiazure://;Location=\"https://wabi.example/xmla?db=m1\"";
    assert_eq!(
        Sandbox::new().write("a.udl", string).json("inventory").list("connections", &["server"]),
        ["wabi.example"]
    );
}

#[test]
fn an_address_that_is_worked_out_at_refresh_is_marked_and_keeps_its_default() {
    let queries = r#"section S; shared A = Sql.Database(Cell, "Sales"); shared B = Web.Contents("https://" & Host & "/a");
        shared C = Web.Contents("https://a.example/" & Path); shared D = Odbc.DataSource("DSN=db8;PWD=" & Cell);"#;
    let report = r#"<Report><DataSource Name="E"><ConnectString>="Data Source=" &amp; Parameters!S.Value &amp; ";A=1"</ConnectString></DataSource>
        <ReportParameter Name="S"><DefaultValue><Values><Value>db7</Value></Values></DefaultValue></ReportParameter></Report>"#;
    let sandbox = Sandbox::new();
    sandbox.write("a.pq", queries).write("b.rdl", report);
    assert_eq!(
        sandbox.json("inventory").list("connections", &["name", "server", "computed"]),
        ["A null true", "B null true", "C a.example false", "D db8 false", "E db7 true"]
    );
    assert_eq!(sandbox.run("inventory").stdout.matches("(computed)").count(), 2);
}

#[test]
fn a_source_is_named_wherever_its_file_states_it() {
    let manager = |data: &str| {
        format!(
            "<DTS:ConnectionManager DTS:ObjectName='C'><DTS:ObjectData>{data}</DTS:ObjectData></DTS:ConnectionManager>"
        )
    };
    let text_query = [&[0x05, 0x08][..], &[0; 20], &[9, 0, 0], b"in/ab.csv"].concat();
    let records = [
        xls_record(0x00DC, &[6, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
        xls_record(0x0805, &text_query),
    ];
    let sandbox = Sandbox::new();
    sandbox
        .write("a.conmgr", manager("<M ConnectionString='Service Document Url=https://odata.example/'/>"))
        .write("b.conmgr", manager("<M><ServerName Value='dqs7'/></M>"))
        .write("c.conmgr", manager("<M ConnectionString='WebHdfsHost=hdfs7;WebHdfsPort=1'/>"))
        .write("d.dtsx", "<Executable><Variable ObjectName='V'><VariableValue>Server=db7;Database=Sales</VariableValue></Variable></Executable>")
        .write("e.tds", "<datasource><connection class='textscan' directory='in' filename='a.csv'/></datasource>")
        .write("f.xls", xls(&records.concat(), &[]));
    assert_eq!(
        sandbox.json("inventory").list("connections", &["server", "database"]),
        [
            "odata.example null",
            "dqs7 null",
            "hdfs7 null",
            "db7 Sales",
            "null in/a.csv",
            "null in/ab.csv"
        ]
    );
}
