//! Counts the files that were not inspected, by extension.

use std::collections::BTreeMap;

use compact_str::CompactString;
use connlint_model::file_name;
use connlint_source::lower_case;

/// What follows a name's last dot is no extension if it is longer.
const LONGEST: usize = 10;
const NONE: &str = "(none)";

#[derive(Default)]
pub(crate) struct Extensions(BTreeMap<CompactString, usize>);

impl Extensions {
    pub fn count(&mut self, name: &str) {
        *self.0.entry(lower_case(extension(name).unwrap_or(NONE))).or_default() += 1;
    }

    pub fn absorb(&mut self, other: Self) {
        for (extension, count) in other.0 {
            *self.0.entry(extension).or_default() += count;
        }
    }

    pub fn into_counts(self) -> BTreeMap<String, usize> {
        self.0.into_iter().map(|(extension, count)| (extension.into(), count)).collect()
    }
}

/// Dates and serial numbers would each be counted apart, so a letter is needed.
fn extension(name: &str) -> Option<&str> {
    let (_, extension) = file_name(name).rsplit_once('.')?;
    let is_word = extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && extension.bytes().any(|byte| byte.is_ascii_alphabetic());
    (is_word && extension.len() <= LONGEST).then_some(extension)
}

#[test]
fn only_a_short_word_after_the_last_dot_is_an_extension() {
    let names = ["a.b/c.PDF", "a.b/c", "log.20261219", "a.7z", "v1.final draft"];
    assert_eq!(names.map(extension), [Some("PDF"), None, None, Some("7z"), None]);
}
