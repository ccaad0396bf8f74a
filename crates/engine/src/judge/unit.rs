//! One unit, and what is known of its secrets.

use connlint_model::{Gate, Item, Parts, Secret, Shown};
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

    /// The label that tells items apart, although several may be shown alike.
    pub fn identity_label(&self, noun: &'static str, name: Option<&str>) -> Secret {
        match name.map(|name| self.gate.identity_name(name)) {
            Some(name) => Secret::new(&format!("{noun} \"{}\"", name.expose())),
            None => Secret::new(noun),
        }
    }
}
