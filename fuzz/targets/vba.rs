//! A VBA project, with the input as its directory and as its one module.

#![no_main]

use connlint_containers::{Budget, vba};
use connlint_fixtures::vba::compress;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let budget = Budget::default();
    assert_eq!(vba::decompress(&compress(bytes), &budget), (bytes.to_vec(), Ok(())));
    let mut project = vba::Project::default();
    project.add("dir", compress(bytes));
    project.add("", bytes.to_vec());
    _ = project.read(&budget, drop);
    _ = vba::decompress(bytes, &budget);
});
