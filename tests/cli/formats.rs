//! Formats are told by their content, and read however they were saved.

use connlint_fixtures::archive::{compound, gzip, zip};
use connlint_fixtures::binary_workbook::{xls, xls_record};
use connlint_fixtures::office::{Mashup, connection_workbook, workbook};
use connlint_fixtures::text::{connection, login, odc, section, udcx, udl};
use connlint_fixtures::{file, planted, utf16};

use crate::sandbox::{NONE, Sandbox, scan};

#[test]
fn the_name_is_only_a_hint() {
    let sandbox = Sandbox::with(
        ["Ledger.ODC", "ledger.odc.bak", "notes.txt", ".hidden/no-extension"]
            .map(|name| file(name, odc("Ledger", &login("Tq7vB2")))),
    );
    sandbox.write("book.dat", connection_workbook(&connection("Ledger", &login("Tq7vB2"))));
    assert_eq!(
        sandbox.json("scan").passwords(&["path"]),
        [".hidden/no-extension", "Ledger.ODC", "book.dat", "ledger.odc.bak", "notes.txt"]
    );
}

#[test]
fn a_backup_of_a_query_is_read() {
    assert_eq!(
        scan("a.pq.bak", r#"Odbc.DataSource("dsn=a;pwd=Tq7vB2")"#).passwords(&["line"]),
        ["1"]
    );
}

#[test]
fn every_planted_file_is_known_without_its_name() {
    let planted = planted::all();
    let sandbox = Sandbox::with(
        planted
            .iter()
            .enumerate()
            .map(|(index, planted)| file(&format!("{index:08X}.dat"), &planted.file.1)),
    );
    let paths = sandbox.json("scan --min-severity high").list("findings", &["path"]);
    for (index, planted) in planted.iter().enumerate() {
        assert_eq!(
            paths.iter().filter(|path| **path == format!("{index:08X}.dat")).count(),
            planted.secrets.len(),
            "{}",
            planted.file.0
        );
    }
}

#[test]
fn look_alikes_and_harmless_files_are_quiet() {
    let sandbox = Sandbox::with(planted::text_files("clean"));
    sandbox.write("~$Ledger.xlsx", [&[6][..], b"author", &[0x20; 158]].concat());
    sandbox.write("._Ledger.odc", [&[0, 5, 0x16, 7, 0, 2, 0, 0][..], b"Mac OS X"].concat());
    sandbox
        .write("chart.odc", zip(&[file("mimetype", "application/vnd.oasis.opendocument.chart")]));
    sandbox.write("blackbox.odc", b"CDOo\0\0\0\0\x82\xF1Documents.StdDocumentDesc\0");
    sandbox.write("table.pq", b"PAR1\x15\x04\x15\x10L").write("a.pq.json", r#"{"schema": 1}"#);
    sandbox.write("frame.rds", gzip(b"X\n\0\0\0\x03\0\x04"));
    let run = sandbox.json("scan --strict");
    assert_eq!((run.code, run.rules()), (0, vec!["named-login".to_owned()]));
    assert_eq!(run.skipped(), NONE);
}

#[test]
fn line_and_column_point_into_the_file_as_saved() {
    let text = odc("Büro", "Application Name=\"Büro & Co\";Password=Tq7vB2");
    let latin: Vec<_> = text.chars().map(|c| c as u8).collect();
    let big_endian: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let saved = [
        text.clone().into_bytes(),
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("</head>", "\0\0</head>\0").into_bytes(),
        text.replace("charset=utf-8", "charset=utf-16").into_bytes(),
        utf16(&text),
        utf16(&format!("\u{FEFF}{text}")),
        big_endian,
        latin,
    ];
    for bytes in saved {
        assert_eq!(
            scan("a.odc", bytes).passwords(&["line", "column", "item"]),
            ["8 68 connection \"Büro\""]
        );
    }
}

#[test]
fn a_long_prolog_does_not_hide_a_file() {
    let text = udcx("https://u:Tq7vB2@hr.example/", "").replace(
        "<udc:DataSource",
        &format!("<!-- {} -->\n<udc:DataSource", "licence ".repeat(40_000)),
    );
    assert_eq!(scan("a.xml", text).passwords(&["line"]), ["7"]);
}

#[test]
fn an_empty_credential_type_still_leaks_the_password() {
    let explicit = "<udc:Authentication><udc:UseExplicit CredentialType=''><udc:UserId>forms</udc:UserId><udc:Password>Tq7vB2</udc:Password></udc:UseExplicit></udc:Authentication>";
    let mut rules = scan("a.udcx", udcx("https://hr.example/", explicit)).rules();
    rules.sort();
    assert_eq!(
        rules,
        ["auth-conflict", "explicit-credentials", "internal-details", "plaintext-password"]
    );
}

#[test]
fn each_password_belongs_to_its_own_user() {
    let run = scan(
        "a.udl",
        udl(
            "Provider=MSDASQL;Data Source=db7;User ID=outer;Password=Tq7v1;Extended Properties=\"UID=inner;PWD=Tq7v2\"",
        ),
    );
    assert_eq!(run.list("rotation", &["user", "server"]), ["inner db7", "outer db7"]);
}

#[test]
fn a_host_gives_one_cleartext_finding_a_connection() {
    let twice = r#"<connection name="A" type="4" odcFile="http://intranet/a.odc"><webPr url="http://INTRANET/a"/></connection><connection name="B" type="4"><webPr url="http://intranet/b"/></connection>"#;
    assert_eq!(
        scan("a.xlsx", connection_workbook(twice)).of_rule("cleartext-transport", &["item"]),
        ["connection \"A\"", "connection \"B\""]
    );
}

#[test]
fn a_mashup_is_found_among_other_custom_xml_however_far_in_its_root_stands() {
    let item = String::from_utf8_lossy(&Mashup::new(&section("Tq7vB2")).item()).replace('\0', "");
    let element = &item[item.find("<DataMashup").unwrap()..];
    for padding in [0, 50, 64, 240, 5000] {
        let prolog = format!("<!--<other {}-->", "x".repeat(padding));
        let bytes = zip(&[
            file("xl/workbook.xml", "<workbook/>"),
            file("customXml/item1.xml", format!("{prolog}<p:properties a='1'/>")),
            file("customXml/item2.xml", format!("{prolog}{element}")),
        ]);
        let found = scan("a.xlsx", bytes).passwords(&["inside"]);
        assert_eq!(found, ["customXml/item2.xml>Formulas/Section1.m"], "{padding}");
    }
}

#[test]
fn a_connection_file_with_the_name_of_a_picture_is_read_to_its_end() {
    let text = odc("Ledger", &login("Tq7vB2"));
    assert_eq!(scan("a.PNG", text).passwords(&["path"]), ["a.PNG"]);
}

#[test]
fn part_names_are_read_in_any_letter_case() {
    let bytes = zip(&[
        file("XL/Workbook.XML", "<workbook/>"),
        file("CUSTOMXML/ITEM21.XML", Mashup::new(&section("Tq7vB2")).item()),
    ]);
    assert_eq!(
        scan("a.xlsx", bytes).passwords(&["inside"]),
        ["CUSTOMXML/ITEM21.XML>Formulas/Section1.m"]
    );
}

#[test]
fn worksheets_are_never_opened() {
    let run = scan(
        "a.xlsx",
        workbook(&[file("xl/worksheets/sheet2.xml", odc("Cell", &login("Tq7vB2")))]),
    );
    assert_eq!((run.code, run.rules().len()), (0, 0));
}

#[test]
fn closed_files_are_opaque_and_fail_only_a_strict_scan() {
    let sandbox = Sandbox::with([
        file(
            "a.xlsx",
            compound(&[file("EncryptionInfo", [4, 0, 4, 0]), file("EncryptedPackage", [7; 64])]),
        ),
        file("b.xls", xls(&xls_record(0x002F, &[1, 0]), &[])),
        file("c.7z", b"7z\xBC\xAF\x27\x1C\0\x04"),
        file("d.rar", b"Rar!\x1A\x07\x01\0"),
    ]);
    let run = sandbox.json("scan");
    assert_eq!(
        run.list("skipped", &["kind", "path"]),
        ["opaque a.xlsx", "opaque b.xls", "opaque c.7z", "opaque d.rar"]
    );
    assert_eq!((run.code, sandbox.run("scan --strict").code), (0, 3));
}
