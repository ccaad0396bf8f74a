//! The XML and HTML parser, and every reader on top of it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("a.odc", bytes);
});
