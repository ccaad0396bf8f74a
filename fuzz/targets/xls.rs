//! The records of an .xls Workbook stream.

#![no_main]

use connlint_containers::{Budget, Limits};
use connlint_formats::{MasterKeys, Reading, workbook};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (budget, keys) = (Budget::new(Limits::default()), MasterKeys::default());
    let mut reading = Reading::new(&budget, &keys);
    workbook::xls::read(&mut reading, &[], bytes);
    reading.finish();
});
