//! The system tables of an Access database.

#![no_main]

use std::sync::LazyLock;

use connlint_fixtures::access::{Database, PAGE};

static INTACT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let links = vec![("Orders", "DSN=a;PWD=Tq7v1", "")];
    let pass_through = vec![("Totals", "ODBC;DSN=a", "SELECT 1")];
    Database { links, pass_through, modules: vec![("M", "x = 1")], ..Database::default() }.bytes()
});

// Each three bytes are a page, an offset from its start or its end, and the byte to put there.
// The middle of a page is empty.
libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let mut bytes = INTACT.clone();
    for &[page, offset, byte] in edits.as_chunks().0 {
        let within = isize::from(offset.cast_signed()).rem_euclid(PAGE as isize) as usize;
        bytes[(usize::from(page) * PAGE + within) % INTACT.len()] = byte;
    }
    connlint_fuzz::scan("a.accdb", &bytes);
});
