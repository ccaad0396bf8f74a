//! The header, directory and log of a backup, and the frames of its XPress9 chunks.

#![no_main]

use std::sync::LazyLock;

use connlint_fixtures::data_model::xpress9::compress;

static INTACT: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
    let model = connlint_fuzz::model();
    [model.container().concat(), model.power_pivot(), compress(&model.container(), 0, Some(1))]
});

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    for backup in &*INTACT {
        connlint_fuzz::scan("a.abf", &connlint_fuzz::edited(backup, edits));
    }
});
