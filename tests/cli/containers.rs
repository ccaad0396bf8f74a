//! Archives in their less common forms, and the limits on them.

use connlint_fixtures::archive::{
    cabinet, gzip, raw_cabinet, stored_cabinet, stored_zip, tar, zip,
};
use connlint_fixtures::file;
use connlint_fixtures::office::connection_workbook;
use connlint_fixtures::raw_zip::{Member, archive};
use connlint_fixtures::text::{connection, login};

use crate::sandbox::{NONE, Sandbox, leak, scan};

#[test]
fn zip_members_are_read_whatever_their_names() {
    let names: [&[u8]; 5] =
        [b"same.udl", b"same.udl", b"Team\\Data\\a.udl", b"B\x81ro.udl", b"../../up.udl"];
    let members = names.map(|name| Member::deflated(name, leak("Tq7vB2")));
    for zip64 in [false, true] {
        let run = scan("a.zip", archive(&members, zip64));
        assert_eq!(
            run.passwords(&["inside"]),
            ["../../up.udl", "Büro.udl", "Team/Data/a.udl", "same.udl", "same.udl"]
        );
        assert_eq!(run.skipped(), NONE);
    }
}

#[test]
fn deflate64_is_read_and_an_encrypted_member_is_opaque() {
    // Without matches of 258 bytes, a deflate stream is a deflate64 stream too.
    let members = [
        Member { method: 9, ..Member::deflated("a.udl", leak("Tq7vB2")) },
        Member { flags: 1, ..Member::deflated("b.udl", "?") },
    ];
    let run = scan("a.zip", archive(&members, false));
    assert_eq!(run.passwords(&["inside"]), ["a.udl"]);
    assert_eq!(run.skipped(), ["opaque a.zip b.udl the ZIP member is encrypted"]);
}

#[test]
fn a_member_without_its_header_is_listed_and_the_others_are_read() {
    let mut bytes = stored_zip(&[file("a.udl", leak("Tq7vB2")), file("b.udl", leak("Tq7vB3"))]);
    let last_header = bytes.windows(4).rposition(|mark| mark == b"PK\x03\x04").unwrap();
    bytes[last_header] = b'?';
    let run = scan("a.zip", bytes);
    assert_eq!(run.passwords(&["inside"]), ["a.udl"]);
    assert_eq!(run.skipped(), ["unreadable a.zip b.udl the ZIP member's header is missing"]);
}

#[test]
fn a_tar_is_read_under_the_name_of_a_zip_or_a_picture() {
    for name in ["a.zip", "a.PNG"] {
        let bytes = tar(&[file("a.udl", leak("Tq7vB2"))]);
        assert_eq!(scan(name, bytes).passwords(&["inside"]), ["a.udl"], "{name}");
    }
}

#[test]
fn a_workbook_with_bytes_in_front_is_read() {
    let bytes =
        [b"\r\n".to_vec(), connection_workbook(&connection("Ledger", &login("Tq7vB2")))].concat();
    assert_eq!(scan("a.xlsx", bytes).passwords(&["inside"]), ["xl/connections.xml"]);
}

#[test]
fn a_zip_with_bytes_in_front_names_the_limit_that_it_passes() {
    let bytes =
        [b"\r\n".to_vec(), zip(&[file("a.udl", leak("Tq7v1")), file("b.udl", leak("Tq7v2"))])]
            .concat();
    let sandbox = Sandbox::with([file("a.zip", bytes)]);
    for (name, value) in [("--max-members", 1), ("--max-depth", 0)] {
        let skipped = sandbox.json(&format!("scan {name} {value}")).skipped();
        assert!(matches!(&skipped[..], [only] if only.contains(name)), "{skipped:?}");
    }
}

#[test]
fn an_mszip_block_may_refer_back_into_the_one_before() {
    let first = format!("[oledb]\r\n{}X=Tq7v;Pwd", " ".repeat(32_749));
    let stored = [&b"CK\x01\x00\x80\xFF\x7F"[..], first.as_bytes()].concat();
    // Nothing but a match, which copies `=Tq7v` from 9 bytes back.
    let copy = b"CK\x03\x33\x00".to_vec();
    let run = scan("a.cab", raw_cabinet("a.udl", 1, &[(stored, first.len()), (copy, 5)]));
    assert_eq!((run.passwords(&["inside"]), run.skipped().len()), (vec!["a.udl".to_owned()], 0));
}

#[test]
fn lzx_is_read_and_quantum_is_opaque() {
    let text = leak("Tq7vB2x");
    // No E8 translation, an uncompressed block and its length, then three repeated offsets.
    let header = (3 << 28 | (text.len() as u32) << 4).rotate_left(16).to_le_bytes();
    let block =
        [(([&header[..], &[1, 0, 0, 0].repeat(3), text.as_bytes(), &[0]]).concat(), text.len())];
    assert_eq!(
        scan("a.stp", raw_cabinet("00000000.000", 0x0F03, &block)).passwords(&["inside"]),
        ["00000000.000"]
    );
    assert_eq!(
        scan("a.cab", raw_cabinet("a.udl", 2, &block)).list("skipped", &["kind", "inside"]),
        ["opaque a.udl"]
    );
}

#[test]
fn containers_nest_in_any_order() {
    let inner = cabinet(&[file("Forms/a.udl.gz", gzip(leak("Tq7vB2").as_bytes()))]);
    let bytes =
        stored_zip(&[file("b.tgz", gzip(&tar(&[file("c.zip", zip(&[file("d.wsp", inner)]))])))]);
    assert_eq!(
        scan("a.zip", bytes).passwords(&["inside", "line"]),
        ["b.tgz>c.zip>d.wsp>Forms/a.udl.gz>a.udl 3"]
    );
}

#[test]
fn each_limit_names_its_setting_and_spares_the_rest() {
    let big = format!("{}{}", leak("Tq7vB2"), " ".repeat(9000));
    let bytes = zip(&[
        file("a.udl", leak("Tq7vB2")),
        file("big.udl", big),
        file("inner.zip", zip(&[file("b.udl", leak("Tq7vB2"))])),
    ]);
    let sandbox = Sandbox::with([file("a.zip", bytes), file("beside.udl", leak("Tq7vB2"))]);
    for (name, value) in [
        ("max-depth", "1"),
        ("max-part-size", "8192"),
        ("max-members", "2"),
        ("max-total-size", "1000"),
    ] {
        let by_flag = sandbox.json(&format!("scan --jobs 1 --{name} {value}"));
        sandbox.write("limits.toml", format!("[limits]\n{name} = {value}"));
        assert_eq!(by_flag.skipped(), sandbox.json("scan --jobs 1 --config limits.toml").skipped());
        assert!(
            by_flag.skipped()[0].starts_with("unreadable a.zip")
                && by_flag.skipped()[0].contains(&format!("--{name}")),
            "{:?}",
            by_flag.skipped()
        );
        let found = by_flag.passwords(&["path", "inside"]);
        assert_eq!([&found[0], found.last().unwrap()], ["a.zip a.udl", "beside.udl "]);
        assert_eq!(
            sandbox.json(&format!("scan --config limits.toml --{name} 99999")).skipped(),
            NONE
        );
    }
}

#[test]
fn a_folders_name_hides_nothing_in_a_zip_that_only_looks_like_a_report() {
    let lookalike = [file("DataModel", "notes"), file("Report/a.txt", leak("Tq7v1"))];
    let package = [
        file("[Content_Types].xml", ""),
        file("DataModel", ""),
        file("Report/a.udl", leak("Tq7v1")),
    ];
    assert_eq!(scan("a.zip", zip(&lookalike)).passwords(&["inside"]), ["Report/a.txt"]);
    assert_eq!(scan("a.zip", zip(&package)).passwords(&["inside"]), ["Report/a.udl"]);
}

/// A cabinet of these files, after `change` has had the 16 bytes before the last one's name.
fn with_last_entry(files: &[connlint_fixtures::File], change: impl Fn(&mut [u8])) -> Vec<u8> {
    let (mut bytes, name) = (stored_cabinet(files), files.last().unwrap().0.as_bytes());
    let at = bytes.windows(name.len()).position(|window| window == name).unwrap();
    change(&mut bytes[at - 16..at]);
    bytes
}

#[test]
fn cabinet_members_that_share_their_data_are_each_read() {
    let files = [file("a.udl", leak("Tq7v1")), file("b.udl", leak("*****"))];
    let run = scan("a.cab", with_last_entry(&files, |entry| entry[4..8].fill(0)));
    assert_eq!(run.passwords(&["inside"]), ["a.udl", "b.udl"]);
    assert_eq!(run.skipped(), NONE);
}

#[test]
fn a_spanning_cabinet_and_a_split_zip_get_one_reason() {
    let files = [file("a.udl", leak("Tq7v1")), file("b.udl", leak("Tq7v2"))];
    let continues = with_last_entry(&files, |entry| {
        entry[1] = 0x7F;
        entry[8..10].copy_from_slice(&[0xFE, 0xFF]);
    });
    let began_earlier =
        with_last_entry(&files, |entry| entry[8..10].copy_from_slice(&[0xFD, 0xFF]));
    let whole = stored_zip(&files);
    let second = whole.windows(5).position(|window| window == b"Tq7v2").unwrap();
    let first_part = [b"PK\x07\x08", &whole[..second]].concat();
    let mut last_part = whole[second..].to_vec();
    let disk = last_part.len() - 18;
    last_part[disk] = 1;
    for (name, bytes, words, passwords) in [
        ("a.cab", continues, "span several cabinets", 2),
        ("b.cab", began_earlier, "span several cabinets", 0),
        ("a.z01", first_part, "split ZIP", 1),
        ("a.zip", last_part, "split ZIP", 0),
    ] {
        let run = scan(name, bytes);
        assert!(
            matches!(&run.skipped()[..], [only] if only.contains(words)),
            "{:?}",
            run.skipped()
        );
        assert_eq!(run.passwords(&["inside"]).len(), passwords, "{name}");
    }
}
