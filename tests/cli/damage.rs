//! A damaged file gives its name, the cause, and whatever could still be read.

use connlint_fixtures::archive::{cabinet, gzip, stored_cabinet, stored_zip, tar};
use connlint_fixtures::file;
use connlint_fixtures::office::{self, Mashup, connection_workbook, workbook};
use connlint_fixtures::text::{connection, connections, login, odc, section, udcx};

use crate::sandbox::{Sandbox, leak, scan};

fn cut(bytes: impl AsRef<[u8]>, lost: usize) -> Vec<u8> {
    bytes.as_ref()[..bytes.as_ref().len() - lost].to_vec()
}

#[test]
fn a_cut_off_file_is_listed_and_its_password_is_still_found() {
    let noise: Vec<u8> =
        (0..200_000_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    let members = [file("a.udl", leak("Tq7vB2")), file("b.bin", noise)];
    let cases = [
        ("a.odc", cut(odc("Ledger", &login("Tq7vB2")), 60)),
        ("a.udcx", cut(udcx("https://u:Tq7vB2@hr.example/", ""), 30)),
        ("a.xlsx", cut(connection_workbook(&connection("Ledger", &login("Tq7vB2"))), 100)),
        (
            "part.xlsx",
            workbook(&[file(
                "xl/connections.xml",
                cut(connections(&connection("Ledger", &login("Tq7vB2"))), 10),
            )]),
        ),
        (
            "mashup.xlsx",
            workbook(&[file(
                "customXml/item1.xml",
                office::item(&cut(Mashup::new(&section("Tq7vB2")).stream(), 100)),
            )]),
        ),
        ("a.cab", cut(stored_cabinet(&members), 190_000 - 32_768)),
        (
            "mszip.cab",
            cut(
                cabinet(&[
                    members[1].clone(),
                    members[0].clone(),
                    file("c.udl", format!("{}{}", leak(""), " ".repeat(90_000))),
                ]),
                20,
            ),
        ),
        ("a.tar.gz", cut(gzip(&tar(&members)), 900)),
    ];
    for (name, bytes) in cases {
        let run = scan(name, bytes);
        assert_eq!((run.code, run.passwords(&["path"])), (1, vec![name.to_owned()]));
        assert!(
            run.skipped().iter().any(|skipped| skipped.starts_with(&format!("unreadable {name}"))
                && (skipped.contains("cut off") || skipped.contains("corrupt"))),
            "{name}: {:?}",
            run.skipped()
        );
    }
}

#[test]
fn without_a_failing_finding_damage_exits_with_3() {
    let sandbox = Sandbox::with([
        file("cut.odc", cut(odc("Ledger", "Data Source=db7"), 60)),
        file("text.xlsx", "this is no workbook"),
    ]);
    let run = sandbox.run("scan");
    assert_eq!(run.code, 3);
    insta::assert_snapshot!(run.stdout, @r"
    unreadable  cut.odc: the file is cut off
    unreadable  text.xlsx: the name says ZIP package, but the content is none

    No findings
    2 files scanned, 1 inspected, 1 connection, 2 skipped (2 unreadable)
    ");
    assert_eq!(sandbox.run("scan --fail-on never").code, 3);
}

#[test]
fn a_member_that_fails_its_checksum_is_listed() {
    let mut bytes = stored_zip(&[file("a.udl", leak("Tq7vB2")), file("b.udl", leak("Tq7vB3"))]);
    let at = bytes.windows(6).position(|window| window == b"Tq7vB2").unwrap();
    bytes[at + 5] = b'9';
    let run = scan("a.zip", bytes);
    assert_eq!(run.skipped(), ["unreadable a.zip a.udl the ZIP member fails its checksum"]);
    assert_eq!(run.passwords(&["inside"]), ["a.udl", "b.udl"]);
}

#[test]
fn a_damaged_cabinet_block_is_listed_at_any_thread_count() {
    let mut bytes = stored_cabinet(&[file("a.bin", [7; 100_000]), file("b.udl", leak("Tq7vB2"))]);
    bytes[50_000] = 8;
    let sandbox = Sandbox::with([file("a.cab", bytes)]);
    for jobs in [1, 2] {
        let run = sandbox.json(&format!("scan --jobs {jobs}"));
        assert_eq!(
            run.skipped(),
            ["unreadable a.cab a.bin a block of the cabinet fails its checksum"]
        );
        assert_eq!(run.passwords(&["inside"]), ["b.udl"]);
    }
}

#[test]
fn a_connections_part_with_other_content_is_not_taken_for_clean() {
    let run = scan("a.xlsx", workbook(&[file("xl/connections.xml", [0xDE, 0xAD, 1, 2, 3])]));
    assert_eq!(run.list("skipped", &["kind", "inside"]), ["unreadable xl/connections.xml"]);
}

#[test]
fn a_wiped_file_of_ours_is_unreadable_and_other_content_under_a_shared_name_is_quiet() {
    let wiped = [
        "a.odc", "a.xls", "a.xlsx", "a.udl", "a.dsn", "a.pq", "a.tmdl", "a.bim", "a.rdl", "a.cmp",
        "a.iqy",
    ];
    for (name, length) in wiped.into_iter().zip([700, 9000, 100_000].into_iter().cycle()) {
        let run = scan(name, vec![0; length]);
        assert!(run.code == 3 && run.skipped()[0].contains("nothing but zero bytes"), "{name}");
    }
    let others = [
        file("a.xls", "<html><table></table></html>"),
        file("b.xls", "a,b\n1,2\n"),
        file("a.cmp", "Cmp-Mod V01 Created by CvPcb"),
        file("disk.img", [0; 700]),
        file("~$a.xlsx", [0; 165]),
        file("notes.txt.gpg", b"\x8C\x0D\x04\x09"),
        file("key.pem", b"\0GITCRYPT\0"),
    ];
    assert_eq!(Sandbox::with(others).json("scan --strict").code, 0);
}

#[test]
fn an_encrypted_file_of_ours_is_opaque() {
    for (name, bytes, tool) in [
        ("a.tmdl", &b"\0GITCRYPT\0table T"[..], "git-crypt"),
        ("a.xlsx", b"\0GITCRYPT\0\xF5", "git-crypt"),
        ("a.pq.gpg", b"\x8C\x0Dlet a = 1 in a", "OpenPGP"),
        ("a.UDL.PGP", b"anything", "OpenPGP"),
        ("a.tmdl.asc", b"-----BEGIN PGP MESSAGE-----\n", "OpenPGP"),
        ("a.udcx.pfile", b".pfile\x03", "Rights Management"),
        ("a.dtsx", b"<?xml version='1.0'?><EncryptedData Salt='A'/>", "XML Encryption"),
    ] {
        let run = scan(name, bytes);
        let expected =
            format!("opaque {name}  the file is encrypted with {tool}; decrypt it and scan again");
        assert_eq!((run.code, run.skipped()), (0, vec![expected]));
    }
    assert_eq!(scan("a.udl.gpg", leak("Tq7v1")).code, 1);
}

#[test]
fn a_merge_conflict_is_named_in_any_text_format() {
    let conflict = "<<<<<<< ours\n=======\n>>>>>>> theirs\n";
    for (name, start) in
        [("a.dqy", "XLODBC\n1\n"), ("a.udl", "[oledb]\n"), ("a.tmdl", "table T\n"), ("a.pq", "1\n")]
    {
        let run = scan(name, [start, conflict].concat());
        assert_eq!(
            run.list("skipped", &["reason"]),
            ["the file has merge conflict markers"],
            "{name}"
        );
    }
}
