//! The records of an .xls Workbook stream.

#![no_main]

/// The BOF record that opens a workbook's globals in BIFF8.
const BOF: &[u8] = b"\x09\x08\x10\0\0\x06\x05\0\0\0\0\0\0\0\0\0\0\0\0\0";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("Workbook", &[BOF, bytes].concat());
});
