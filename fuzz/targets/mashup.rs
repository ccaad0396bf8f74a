//! The DataMashup stream and its DPAPI blob.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("DataMashup", bytes);
});
