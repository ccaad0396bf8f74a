//! Text as the platforms take it.

use connlint_model::printable;
use serde_sarif::sarif::Message;

/// GitHub's limit for a description; GitLab's for a message is twice this.
const LONGEST_TEXT: usize = 1024;

pub(super) fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_TEXT { text.into() } else { text.chars().take(LONGEST_TEXT).collect() }
}

/// In a message, `[text](target)` would be a link and `{0}` a placeholder.
pub(super) fn message(text: &str) -> Message {
    let text = shortened(&printable(text));
    let without_links = text.replace('[', "\\[").replace(']', "\\]");
    Message::from(&without_links.replace('{', "{{").replace('}', "}}"))
}
