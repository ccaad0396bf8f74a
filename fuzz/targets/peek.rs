//! A DEFLATE stream, of which a peek must show what inflating it gives.

#![no_main]

use connlint_containers::Budget;
use connlint_containers::zip::Archive;
use connlint_fixtures::archive::stored_zip;
use connlint_fixtures::file;

const LENGTH: usize = 300;
const DEFLATE: u8 = 8;
const NAME: &str = "a";
/// The archive ends with its one directory record, the member's name and the end record.
const RECORD_SIZE: usize = 46;
const METHOD_IN_RECORD: usize = 10;
const END_SIZE: usize = 22;

libfuzzer_sys::fuzz_target!(|packed: &[u8]| {
    let mut bytes = stored_zip(&[file(NAME, packed)]);
    let record = bytes.len() - END_SIZE - NAME.len() - RECORD_SIZE;
    bytes[record + METHOD_IN_RECORD] = DEFLATE;
    let budget = &Budget::default();
    let archive = Archive::open(bytes.into(), budget);
    let entry = &archive.entries[0];
    let Some(peeked) = archive.peek(entry, LENGTH, |_| false) else { return };
    let member = archive.open_member(entry, budget).unwrap().open_with_head(LENGTH);
    // Inflating may refuse a code that a peek can do with.
    assert!(std::iter::zip(&peeked, member.head()).all(|(own, inflated)| own == inflated));
    assert!(peeked.len() <= member.head().len() || member.failure().is_some());
});
