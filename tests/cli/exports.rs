//! Content-migration exports lead back to the document that must be fixed.

use connlint_fixtures::archive::{cabinet, zip};
use connlint_fixtures::office::{Mashup, query_workbook};
use connlint_fixtures::sharepoint::{export, export_files, manifest, payload_name};
use connlint_fixtures::text::section;
use connlint_fixtures::{File, file, utf16};

use crate::sandbox::{Sandbox, leak, scan};

fn documents() -> [File; 2] {
    [file("Lists/a.udl", leak("Tq7v1")), file("Data Connections/Büro & Co.udl", leak("Tq7v2"))]
}

const URLS: [&str; 2] = ["/sites/fin/Lists/a.udl", "/sites/fin/Data Connections/Büro & Co.udl"];

#[test]
fn a_password_in_a_query_in_a_workbook_in_a_zip_in_an_export_is_found_with_its_url() {
    let reports =
        zip(&[file("2026/Ledger.xlsx", query_workbook(&Mashup::new(&section("Tq7vB2"))))]);
    let sandbox = Sandbox::with([file(
        "exports/site.cmp",
        export("/sites/fin", &[file("Shared Documents/Reports.zip", reports)]),
    )]);
    assert_eq!(
        sandbox.json("scan").passwords(&["path", "inside", "document", "version"]),
        [
            "exports/site.cmp 00000000.dat>2026/Ledger.xlsx>customXml/item1.xml>Formulas/Section1.m /sites/fin/Shared Documents/Reports.zip 2.0"
        ]
    );
    assert!(
        sandbox
            .run("scan")
            .stdout
            .starts_with("high  plaintext-password  /sites/fin/Shared Documents/Reports.zip > ")
    );
}

#[test]
fn a_split_set_and_a_folder_give_the_same_urls() {
    let files = export_files("/sites/fin", &documents());
    let split = ["export.cmp", "export1.cmp", "export2.cmp"]
        .iter()
        .zip(files.chunks(1))
        .map(|(name, members)| file(name, cabinet(members)))
        .collect::<Vec<_>>();
    let folder = files.iter().map(|(name, bytes)| file(&format!("out/{name}"), bytes)).collect();
    let wide = files
        .iter()
        .map(|(name, bytes)| {
            file(
                &name.to_lowercase(),
                utf16(&format!("\u{FEFF}{}", str::from_utf8(bytes).unwrap())),
            )
        })
        .collect();
    for layout in [vec![file("set.zip", zip(&split))], split, folder, wide] {
        assert_eq!(Sandbox::with(layout).json("scan").passwords(&["document"]), URLS);
    }
}

#[test]
fn two_exports_side_by_side_keep_their_own_urls() {
    let bare = cabinet(&[file(&payload_name(0), leak("Tq7v3"))]);
    let sandbox = Sandbox::with([
        file("site1.cmp", export("/sites/fin", &documents()[..1])),
        file("site2.cmp", export("/", &documents()[..1])),
        file("site3.cmp", bare),
    ]);
    assert_eq!(sandbox.json("scan").passwords(&["document"]), [URLS[0], "/Lists/a.udl", "null"]);
}

#[test]
fn a_manifest_speaks_only_for_its_own_folder_of_a_zip() {
    let mut files: Vec<_> = export_files("/sites/fin", &documents()[..1])
        .into_iter()
        .map(|(name, bytes)| (format!("fin/{name}"), bytes))
        .collect();
    files.push(file(&payload_name(0), leak("Tq7v3")));
    assert_eq!(scan("a.zip", zip(&files)).passwords(&["document"]), ["null", URLS[0]]);
}

#[test]
fn a_payload_that_the_manifest_names_twice_gets_no_url() {
    let twice = manifest(&[(payload_name(0), "/a", "x.udl"), (payload_name(0), "/b", "y.udl")]);
    assert_eq!(
        scan("a.cmp", cabinet(&[file(&payload_name(0), leak("Tq7v1")), twice]))
            .passwords(&["document"]),
        ["null"]
    );
}

#[test]
fn each_version_has_its_own_payload() {
    let versions = r#"<SPObjects><SPObject><File Url="a_x0020_b.udl" EncodedAttributes="Url" ParentWebUrl="/hr" Version="3.0"><Versions>
        <File FileValue="0000000A.dat" Version="1.0"/><File FileValue="0000000B.dat" Version="3.0"/></Versions></File></SPObject></SPObjects>"#;
    let bytes = cabinet(&[
        file("Manifest1.xml", versions),
        file("0000000A.dat", leak("Tq7v1")),
        file("0000000B.dat", leak("")),
    ]);
    assert_eq!(scan("a.cmp", bytes).passwords(&["document", "version"]), ["/hr/a b.udl 1.0"]);
}

#[test]
fn a_cut_off_manifest_is_listed_and_still_used() {
    let mut files = export_files("/sites/fin", &documents());
    let length = files[2].1.len();
    files[2].1.truncate(length - 60);
    let run = scan("a.cmp", cabinet(&files));
    assert_eq!(run.passwords(&["document"]), [URLS[0], "null"]);
    assert_eq!(run.list("skipped", &["kind", "inside"]), ["unreadable Manifest.xml"]);
}

#[test]
fn a_payload_is_read_under_the_name_that_the_manifest_gives() {
    let query = r#"Odbc.DataSource("DSN=d;UID=u;PWD=Tq7v1")"#;
    let documents = [
        file("a.pq", query),
        file("b.txt", query),
        file("c.udl", leak("Tq7v2")),
        file("d.odc", [0; 99]),
    ];
    let files = export_files("/hr", &documents);
    let split = files
        .chunks(2)
        .zip(1..)
        .map(|(members, number)| file(&format!("site{number}.cmp"), cabinet(members)))
        .collect();
    for layout in [vec![file("a.zip", zip(&[file("a.cmp", cabinet(&files))]))], split, files] {
        let sandbox = Sandbox::with(layout);
        sandbox.git("init --quiet");
        sandbox.commit();
        for command in ["scan", "scan --history"] {
            let run = sandbox.json(command);
            assert_eq!(
                run.passwords(&["document", "item"]),
                ["/hr/a.pq query \"a\"", "/hr/c.udl connection \"c\""]
            );
            assert_eq!(run.list("skipped", &["document"]), ["/hr/d.odc"]);
            assert_eq!(run.report()["summary"]["inspected"], 2);
        }
    }
}

/// Release 0.1.0 wrote this baseline and these fingerprints. It gave the first payload the URL of
/// the file before it, and the attachment none.
#[test]
fn a_corrected_url_keeps_its_fingerprint_and_its_baseline_entry() {
    let objects = r#"<SPObjects><SPObject><File ParentWebUrl="/s" Url="a.txt"/></SPObject>
        <SPObject ObjectType="SPFile" Url="/s/b.udl"><File FileValue="1.dat"/></SPObject>
        <SPObject ParentWebUrl="/s"><Attachment Url="L/c.udl" FileValue="2.dat"/></SPObject></SPObjects>"#;
    let baseline = r#"{"version": 1, "accepted": [
        {"path":"out/1.dat","inside":["/s/a.txt"],"item":"connection \"a\"","rule":"plaintext-password","digest":"08da"},
        {"path":"out/2.dat","item":"connection \"2\"","rule":"plaintext-password","digest":"99df"}]}"#;
    let sandbox = Sandbox::with([
        file("out/Manifest.xml", objects),
        file("out/1.dat", leak("Tq7v1")),
        file("out/2.dat", leak("Tq7v1")),
        file("b.json", baseline),
    ]);
    assert_eq!(
        sandbox.json("scan").passwords(&["document", "fingerprint"]),
        [
            "/s/b.udl ef7b212b21d7e1e59de6d2d66d95dad9",
            "/s/L/c.udl b44544563497c950524a75c063af7023"
        ]
    );
    assert_eq!(sandbox.run("scan --baseline b.json").code, 0);
}
