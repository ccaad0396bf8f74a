//! Word keeps a mail merge's connection string twice: whole in `udl`, and cut short in
//! `connectString`. Only the whole one is read, so the short one has to follow it.

use connlint_source::{Escape, PartId, Text};
use connlint_syntax::xml::Xml;

/// `changed` with its short copy made from its whole string again, if it was one in `original`.
pub(crate) fn with_short_copy(original: &str, mut changed: String) -> String {
    let is_short_copy = |(short, whole): &(Text, Text)| {
        !short.is_empty() && whole.len() > short.len() && whole.starts_with(short.as_str())
    };
    if let Some((short, whole)) = strings(original).filter(is_short_copy).and(strings(&changed)) {
        let start: String = whole.chars().take(short.chars().count()).collect();
        changed
            .replace_range(short.span().range(), &Escape::Xml.encode(&start).unwrap_or_default());
    }
    changed
}

fn strings(settings: &str) -> Option<(Text, Text)> {
    let text = Text::of_part(settings, PartId::default());
    let xml = Xml::parse(text.as_slice());
    let value = |name| xml.first(name)?.attribute("val");
    value("connectString").zip(value("udl"))
}
