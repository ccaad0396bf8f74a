//! Rule files and their message templates.

#![no_main]

use connlint_scan::{RuleFile, RuleSet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = connlint_fuzz::text(bytes).to_string();
    _ = RuleSet::new(&[vec![RuleFile { name: "a.toml".into(), text: text.into(), packed: None }]]);
});
