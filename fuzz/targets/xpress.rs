//! The XPRESS pieces of a file in a workbook's model, under a checksum that holds.

#![no_main]

use connlint_fixtures::data_model::backup::{PAGE, Storage, with_stored};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sizes = [PAGE, bytes.len()].map(|size| (size as u16).to_le_bytes()).concat();
    let files = [("a.ds.xml", PAGE, [&sizes, bytes].concat()), ("b.ds.xml", PAGE, bytes.to_vec())];
    let storage = Storage { is_packed: true, ..Storage::default() };
    connlint_fuzz::scan("a.abf", &with_stored(&files, storage).concat());
});
