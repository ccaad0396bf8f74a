//! One unit, and what is known of its secrets.

use connlint_model::{Gate, Item, Parts, Shown};
use connlint_vocabulary::Vocabulary;

use super::secrets::Secrets;

pub(super) struct Unit<'a> {
    pub parts: &'a Parts,
    pub items: &'a [Item],
    pub vocabulary: &'a Vocabulary,
    pub secrets: Secrets<'a>,
    pub gate: Gate,
}

impl Unit<'_> {
    /// Such as `connection "Ledger"`.
    pub fn label(&self, noun: &'static str, name: Option<&str>) -> Shown {
        Shown::labelled(noun, name.map(|name| self.gate.name(name)).as_ref())
    }
}
