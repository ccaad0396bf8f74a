//! Power Query M: lexer, parser and folding.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("a.pq", bytes);
});
