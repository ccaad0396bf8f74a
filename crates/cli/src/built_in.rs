//! The files of rules/, which the build script embeds.

use connlint_scan::RuleFile;

/// Each file's name and text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));

/// The tests run `rules check` on them, so a scan need not.
pub fn rules() -> Vec<RuleFile> {
    FILES
        .iter()
        .map(|&(name, text)| RuleFile { name: name.into(), text: text.into(), is_checked: true })
        .collect()
}
