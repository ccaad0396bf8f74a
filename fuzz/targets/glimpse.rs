//! A DEFLATE stream, of which a glimpse must show what inflating it gives.

#![no_main]

use connlint_containers::Budget;
use connlint_containers::zip::Archive;
use connlint_fixtures::archive::stored_zip;
use connlint_fixtures::file;

const LENGTH: usize = 300;
const DEFLATE: u8 = 8;
/// From the end of an archive whose one member is called `a`: its method in the directory.
const METHOD_FROM_END: usize = 22 + 46 + 1 - 10;

libfuzzer_sys::fuzz_target!(|packed: &[u8]| {
    let mut bytes = stored_zip(&[file("a", packed)]);
    let method = bytes.len() - METHOD_FROM_END;
    bytes[method] = DEFLATE;
    let budget = &Budget::default();
    let archive = Archive::open(bytes.into(), budget);
    let entry = &archive.entries[0];
    let Some(glimpsed) = archive.glimpse(entry, LENGTH) else { return };
    let member = archive.open_member(entry, budget).unwrap().open_with_head(LENGTH);
    // Inflating may refuse a code that a glimpse can do with.
    assert!(std::iter::zip(&glimpsed, member.head()).all(|(own, inflated)| own == inflated));
    assert!(glimpsed.len() <= member.head().len() || member.failure().is_some());
});
