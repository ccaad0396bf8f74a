//! Permission bindings, with and without their master key.

use connlint_fixtures::file;
use connlint_fixtures::office::{Mashup, query_workbook};
use connlint_fixtures::text::section;

use crate::sandbox::{NONE, Run, Sandbox, scan};

const GUID: &str = "11111111-2222-4333-8444-555555555555";

fn key(first: u8) -> String {
    hex::encode((first..first + 64).collect::<Vec<_>>())
}

fn blobs() -> Vec<Vec<u8>> {
    let lines = include_str!("../../fixtures/files/bindings.txt").lines();
    lines.filter(|line| !line.starts_with('#')).map(|line| hex::decode(line).unwrap()).collect()
}

/// The content that the blobs were made for.
fn sealed(binding: &[u8]) -> Mashup {
    Mashup {
        package: [&b"PK\x05\x06"[..], &[0; 18]].concat(),
        permissions: "<PermissionList><CanEvaluateFuturePackages>false</CanEvaluateFuturePackages><FirewallEnabled>false</FirewallEnabled></PermissionList>".into(),
        binding: binding.into(),
        ..Mashup::new("")
    }
}

fn with_keys(mashup: &Mashup, keys: &str) -> Run {
    Sandbox::new()
        .write("a.xlsx", query_workbook(mashup))
        .write("keys", keys)
        .json("scan a.xlsx --binding-keys keys")
}

#[test]
fn with_the_key_the_check_says_what_changed() {
    let (keys, other) = (
        format!("# owner\r\n{{{}}}:{}\r\n", GUID.to_uppercase(), key(1)),
        Mashup::new(&section("")),
    );
    assert_eq!(blobs().len(), 4);
    for blob in blobs() {
        let intact = with_keys(&sealed(&blob), &keys);
        assert_eq!(intact.of_rule("binding-mismatch", &["message"]), NONE);
        assert_eq!(intact.report()["summary"]["bindings_verified"], 1);
        let edits = [
            (Mashup { package: other.package.clone(), ..sealed(&blob) }, "The queries changed"),
            (
                Mashup { permissions: other.permissions.clone(), ..sealed(&blob) },
                "The permissions changed",
            ),
            (
                Mashup { binding: blob.clone(), ..Mashup::new(&section("")) },
                "The queries and the permissions changed",
            ),
        ];
        for (edited, words) in edits {
            assert_eq!(
                with_keys(&edited, &keys).of_rule("binding-mismatch", &["message"]),
                [format!("{words} after the permission binding was made")]
            );
        }
    }
}

#[test]
fn a_wrong_key_is_never_a_mismatch() {
    let edited = Mashup { binding: blobs().remove(0), ..Mashup::new(&section("")) };
    let run = with_keys(&edited, &format!("{GUID}:{}", key(2)));
    assert_eq!((run.code, run.of_rule("binding-mismatch", &["path"]).len()), (0, 0));
    assert!(
        run.stdout.contains("could not verify the permission binding of a.xlsx")
            && !run.stdout.contains(&key(2)[..16])
    );
}

#[test]
fn a_bad_key_file_is_an_error_that_shows_no_key() {
    let run = with_keys(&sealed(&[0]), &format!("\n{GUID}:{}zz", key(1)));
    assert_eq!(
        (run.code, &*run.stderr),
        (
            2,
            "error: keys:2:1: expected a master key of 128 hex digits, or its SHA-1, after the colon\n"
        )
    );
}

#[test]
fn without_a_key_only_a_provable_mismatch_is_reported() {
    let blob = blobs().remove(0);
    let messages = |mashup: Mashup| {
        scan("a.xlsx", query_workbook(&mashup))
            .of_rule("binding-mismatch", &["inside", "line", "message"])
    };
    assert_eq!(
        messages(sealed(&blob[..200])),
        ["customXml/item1.xml>PermissionBindings null The permission binding is cut off"]
    );
    assert_eq!(
        [sealed(&[]), sealed(&[0]), sealed(&[&blob[..], &[1]].concat())]
            .map(|mashup| messages(mashup).len()),
        [1; 3]
    );
    let from_a_mac = [&[0x30, 0x82, 0x02, 0xF8, 0x06, 0x09][..], &[7; 758]].concat();
    let beside_defaults =
        |binding: &[u8]| Mashup { binding: binding.to_vec(), ..Mashup::new(&section("")) };
    for foreign in [&from_a_mac[..], &[9; 100], &[0; 4]] {
        assert_eq!(
            [sealed(foreign), beside_defaults(foreign)].map(|mashup| messages(mashup).len()),
            [1, 0]
        );
    }
    assert_eq!([sealed(&blob), beside_defaults(&[0])].map(|mashup| messages(mashup).len()), [0; 2]);
}

#[test]
fn one_binding_over_different_contents_is_reported_on_each() {
    let [shared, copied] = [0, 1].map(|index| blobs().remove(index));
    let book = |name, binding: &[u8], text| {
        file(name, query_workbook(&Mashup { binding: binding.into(), ..Mashup::new(text) }))
    };
    let sandbox = Sandbox::with([
        book("a.xlsx", &shared, "section A;"),
        book("b.xlsx", &shared, "section B;"),
        book("copy1.xlsx", &copied, "section A;"),
        book("copy2.xlsx", &copied, "section A;"),
        book("zero1.xlsx", &[0], "section A;"),
        book("zero2.xlsx", &[0], "section B;"),
    ]);
    assert_eq!(
        sandbox.json("scan").list("findings", &["rule", "path"]),
        ["binding-reused a.xlsx", "binding-reused b.xlsx"]
    );
}
