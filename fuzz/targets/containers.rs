//! ZIP, CAB, tar and compound files, and export manifests.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    connlint_fuzz::scan("a.zip", bytes);
});
