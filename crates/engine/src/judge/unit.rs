//! One unit, and what is known of its secrets.

use connlint_model::{EditorPlace, Format, Gate, Item, Outlines, Parts, Secret, Shown};
use connlint_source::Span;
use connlint_vocabulary::Vocabulary;

use super::secrets::Secrets;

pub(super) struct Unit<'a> {
    pub parts: &'a Parts,
    pub items: &'a [Item],
    pub outlines: &'a Outlines,
    pub vocabulary: &'a Vocabulary,
    pub secrets: Secrets<'a>,
    pub gate: Gate,
}

/// One file of a unit: its input, and the members that lead to it.
pub(super) type File<'a> = (&'a str, &'a [String]);

impl<'a> Unit<'a> {
    pub fn file(&self, span: Span) -> File<'a> {
        let location = &self.parts[span.part].route.location;
        (&location.path, &location.inside[..location.file_depth])
    }

    pub fn is_context(&self, span: Span) -> bool {
        self.parts[span.part].is_context
    }

    /// A module in a document is a part of its own, so its lines are the editor's already.
    pub fn in_editor(&self, span: Span) -> EditorPlace {
        if let Some(query) = self.outlines.around(span) {
            let step = query.step(span).map(|name| self.gate.name(name));
            return EditorPlace { step, line: query.line(span) };
        }
        let part = &self.parts[span.part];
        let is_module = part.format == Format::Vba && !part.route.layers.is_empty();
        let position = self.parts.position(span).filter(|_| is_module);
        EditorPlace { step: None, line: position.map(|position| position.line) }
    }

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
