//! Repairing a file, which must leave nothing for a second run.

#![no_main]

use std::sync::LazyLock;

use connlint_fix::Repairer;

static REPAIRER: LazyLock<Repairer> =
    LazyLock::new(|| Repairer::new(connlint_fuzz::scanner(), true, true));

fn repaired(name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let report = connlint_fuzz::scan(name, bytes);
    REPAIRER.repair(name.as_ref(), bytes, &report.findings.iter().collect::<Vec<_>>()).bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const NAME: &str = "fuzzed";
    if let Some(new) = repaired(NAME, bytes) {
        assert!(repaired(NAME, &new).is_none());
    }
});
