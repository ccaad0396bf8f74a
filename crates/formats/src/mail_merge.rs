//! Word's mail merge, in `word/settings.xml` (ECMA-376 part 1, 17.14).

use connlint_model::{Format, Role};
use connlint_syntax::xml::Document;
use connlint_syntax::{Text, encoding};

use crate::facts::ItemBuilder;
use crate::reading::decoded;
use crate::{Head, Input, Reading, markup};

pub(crate) fn detect(head: &Head<'_>) -> bool {
    head.root_tag("settings")
        .is_some_and(|tag| tag.contains("wordprocessingml") || tag.starts_with("<w:"))
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    if !encoding::decode_roughly(input.bytes).contains("mailMerge") {
        return;
    }
    let text = input.text();
    let document = Document::parse(&text);
    reading.damaged(input.inside, document.damage());
    let Some(merge) = document.all("mailMerge").next() else { return };
    let part = reading.part(input.inside, Format::MailMerge, Some(&text));
    let value = |name: &str| {
        document.all(name).next().and_then(|element| element.attribute("val")).unwrap_or_default()
    };
    let mut builder = ItemBuilder::connection(merge.at());
    builder.about().name = Some("Mail merge".into());
    // Word cuts connectString at 255 characters and keeps the whole string in udl.
    let (short, whole) = (value("connectString"), value("udl"));
    let is_cut = whole.len() > short.len() && whole.starts_with(short.as_str());
    builder.connection_string(if is_cut { &whole } else { &short }, None);
    if !is_cut {
        builder.aside(|aside| aside.connection_string(&whole, None));
    }
    builder.sql(&value("query"));

    let relationships =
        decoded(&(input.sibling)("word/_rels/settings.xml.rels").unwrap_or_default());
    let relationships = Document::parse(&relationships);
    for source in
        ["dataSource", "headerSource", "src"].iter().filter_map(|name| document.all(name).next())
    {
        let id = source.attribute("id").unwrap_or_default();
        let target = relationships
            .all("Relationship")
            .find(|entry| entry.attribute_is("Id", &id))
            .and_then(|entry| entry.attribute("Target"));
        // The target stands in another part, so its facts point at the element that refers to it.
        let first = builder.item.facts.len();
        target.into_iter().for_each(|target| {
            builder.url(&Text::new(target.as_str(), text.len() as u32), Role::Data)
        });
        builder.item.facts[first..].iter_mut().for_each(|(at, _)| *at = source.at());
    }
    markup::comments(&mut builder, &document, |_, _| {});
    reading.add(part, builder);
}
