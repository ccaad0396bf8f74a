//! A model's database, with its sealed values and its free space.

#![no_main]

use std::sync::LazyLock;

use connlint_fixtures::data_model::backup::{Storage, container};
use connlint_fixtures::data_model::key_file;
use connlint_fixtures::file;

static INTACT: LazyLock<Vec<u8>> = LazyLock::new(|| connlint_fuzz::model().database());

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let database = connlint_fuzz::edited(&INTACT, edits);
    let files = [file("0.CryptKey.bin", key_file()), file("metadata.sqlitedb", database)];
    connlint_fuzz::scan("a.abf", &container(&files, Storage::default()).concat());
});
