//! The real vocabulary, and short ways to look at a draft, for the tests in each file.

use std::sync::LazyLock;

use connlint_engine::{RuleFile, RuleSet};
use connlint_model::{Fact, Item};
use connlint_source::{PartId, Span, Text};
use connlint_vocabulary::Vocabulary;

use crate::conclusion::conclude;
use crate::draft::{Draft, Nesting};

pub fn vocabulary() -> &'static Vocabulary {
    static LISTS: LazyLock<RuleSet> = LazyLock::new(|| {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../rules/lists"));
        let texts =
            folder.unwrap().map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
        let files =
            texts.map(|text| RuleFile { name: "list".into(), text: text.into(), packed: None });
        RuleSet::new(&[files.collect()]).unwrap()
    });
    LISTS.vocabulary()
}

/// A shaded block stands for a gap.
pub fn text(written: &str) -> Text {
    let whole = Text::of_part(written, PartId(0));
    let mut text = Text::default();
    for (index, piece) in whole.as_slice().split('░').enumerate() {
        if index > 0 {
            text.push_gap();
        }
        text.push(piece);
    }
    text
}

pub fn item(read: impl FnOnce(&mut Draft<'_>)) -> Item {
    let mut draft = Draft::new(vocabulary(), Nesting::default());
    read(&mut draft);
    conclude(draft, "test", Span::default()).item
}

/// Each as `key=value`, with its own user and server if it has any.
pub fn settings(read: impl FnOnce(&mut Draft<'_>)) -> Vec<String> {
    let mut described = Vec::new();
    for stated in item(read).facts {
        let Fact::Setting(setting) = stated.fact else { continue };
        let user = setting.user.map(|user| format!(" of {user}")).unwrap_or_default();
        let server = setting.server.map(|server| format!(" on {server}")).unwrap_or_default();
        described.push(format!("{}={}{user}{server}", setting.key, setting.value.expose()));
    }
    described
}
