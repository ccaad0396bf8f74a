//! The body of an XPress9 block, under a header whose checksum holds.

#![no_main]

use connlint_fixtures::data_model::xpress9::{ONE_SESSION, chunk};
use connlint_fixtures::utf16;

/// The first page of a backup, which is what a reader asks for first.
const OUTPUT_SIZE: usize = 4096;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((settings, body)) = bytes.split_first_chunk() else { return };
    let block = chunk(OUTPUT_SIZE, 8 * body.len(), u32::from_le_bytes(*settings), 0, body);
    connlint_fuzz::scan("a.abf", &[utf16(ONE_SESSION), block].concat());
});
