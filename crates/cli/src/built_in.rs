//! The files of rules/, which the build script embeds.

use connlint_scan::RuleFile;

/// Each file's name, text and packed keys.
const FILES: &[(&str, &str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));

/// The tests run `rules check` on them, so a scan need not.
pub fn rules() -> Vec<RuleFile> {
    FILES
        .iter()
        .map(|&(name, text, packed)| RuleFile {
            name: name.into(),
            text: text.into(),
            packed: Some(packed),
        })
        .collect()
}

/// The same as text alone, so that their patterns and examples are checked like a user's.
pub fn unpacked_rules() -> Vec<RuleFile> {
    rules().into_iter().map(|file| RuleFile { packed: None, ..file }).collect()
}

#[test]
fn a_packed_rule_says_what_its_text_does() {
    let described = |files| {
        let set = connlint_scan::RuleSet::new(&[files]).unwrap();
        set.all().iter().map(|rule| format!("{:?}", rule.info)).collect::<Vec<_>>()
    };
    assert_eq!(described(rules()), described(unpacked_rules()));
}
