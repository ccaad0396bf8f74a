//! The formats that are lines of text: TMDL, .udl, .dsn and query files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("a.dsn.iqy.tmdl", bytes);
});
