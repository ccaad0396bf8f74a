//! The JSON parser, and the Power BI readers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("a.bim", bytes);
});
