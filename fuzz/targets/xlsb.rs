//! The records of connections.bin.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("connections.bin", bytes);
});
