//! The rules by which release 0.1.0 told a secret. They give no findings. A fingerprint counts the
//! findings before it in its item, so it only stays the same if connlint knows which those were.

use crate::condition::Context;
use crate::lists::Lists;
use crate::rule::Rule;
use crate::toml_file::{FileError, TomlFile};

const FILES: [&str; 2] = [
    include_str!("released/embedded-token.toml"),
    include_str!("released/plaintext-password.toml"),
];

/// The first layer has the built-in rules.
pub(crate) const BUILT_IN_LAYER: usize = 0;

/// Fails only where the built-in lists are missing.
pub(crate) fn compile(lists: &Lists) -> Result<Vec<Rule>, FileError> {
    let rule = |text: &'static str| {
        let file = TomlFile { name: "release 0.1.0", text };
        let context = Context { file, lists, check_patterns: false };
        Rule::new(file.read()?, text.into(), BUILT_IN_LAYER, context)
    };
    FILES.into_iter().map(rule).collect()
}
