//! Word's mail merge, in `word/settings.xml` (ECMA-376 part 1, 17.14).

use connlint_model::{Format, Fragment, RawItem, Role};
use connlint_source::{Text, charset};
use connlint_syntax::xml::Xml;
use memchr::memmem;

use crate::head::Head;
use crate::markup;
use crate::reader::{Input, Output, Reader, Services};

const RELATIONSHIPS: &str = "word/_rels/settings.xml.rels";
/// The elements whose `id` names a relationship with a file as its target.
const FILE_REFERENCES: [&str; 3] = ["dataSource", "headerSource", "src"];

pub(crate) struct MailMerge;

impl Reader for MailMerge {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.root_tag("settings")
            .is_some_and(|tag| tag.contains("wordprocessingml") || tag.starts_with("<w:"))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        // Every Word file has this part, and hardly any has a mail merge.
        if memmem::find(charset::decode_roughly(input.bytes()).as_bytes(), b"mailMerge").is_none() {
            return input.no_output();
        }
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        let Some(merge) = xml.first("mailMerge") else {
            let mut output = input.no_output();
            output.damaged(xml.damage());
            return output;
        };
        let mut output = input.text_output(Format::MailMerge, &text);
        output.damaged(xml.damage());

        let mut fragments = vec![Fragment::Label(Text::derived("Mail merge", merge.span()))];
        fragments.extend(connection_strings(&xml));
        fragments.extend(value(&xml, "query").map(Fragment::Sql));
        if let Some((bytes, failure)) = (input.siblings)(RELATIONSHIPS) {
            output.damage = output.damage.take().or(failure);
            let relationships = Text::decode_part(&bytes, input.id);
            fragments.extend(files(&xml, &Xml::parse(relationships.as_slice())));
        }
        fragments.extend(markup::comments(&xml, |_| Vec::new()));
        output.add(RawItem::connection(merge.span(), fragments));
        output
    }
}

fn value(xml: &Xml<'_>, name: &str) -> Option<Text> {
    xml.first(name)?.attribute("val")
}

/// Word cuts `connectString` at 255 characters, and keeps the whole string in `udl`.
fn connection_strings(xml: &Xml<'_>) -> Vec<Fragment> {
    let string = |text| Fragment::ConnectionString(text, None);
    let short = value(xml, "connectString").unwrap_or_default();
    match value(xml, "udl") {
        Some(whole) if whole.len() > short.len() && whole.starts_with(short.as_str()) => {
            vec![string(whole)]
        }
        Some(other) => vec![string(short), Fragment::Unused(vec![string(other)])],
        None => vec![string(short)],
    }
}

/// A target stands in another part, so here it is derived from the element that refers to it.
fn files(xml: &Xml<'_>, relationships: &Xml<'_>) -> Vec<Fragment> {
    let file = |name: &str| {
        let reference = xml.first(name)?;
        let id = reference.attribute("id")?;
        let relationship =
            relationships.all("Relationship").find(|entry| entry.attribute_is("Id", &id))?;
        let target = Text::derived(relationship.attribute("Target")?.as_str(), reference.span());
        Some(Fragment::Address(target, Role::Data))
    };
    FILE_REFERENCES.into_iter().filter_map(file).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, read_beside};

    #[test]
    fn a_cut_string_gives_way_to_the_whole_one_and_the_source_comes_from_its_relationship() {
        let settings = r#"<w:settings><w:mailMerge><w:connectString w:val="A=1;B"/>
            <w:dataSource r:id="r1"/><w:udl w:val="A=1;B=2"/></w:mailMerge></w:settings>"#;
        let relationships =
            br#"<Relationships><Relationship Id="r1" Target="file:///a.mdb"/></Relationships>"#;
        let output = read_beside(&MailMerge, "settings.xml", settings, &|_| {
            Some((relationships.to_vec(), None))
        });
        assert_eq!(
            output.described(),
            ["Label(Mail merge)", "ConnectionString(A=1;B=2)", "Address(file:///a.mdb)"]
        );
    }

    #[test]
    fn settings_without_a_merge_are_no_connection_file() {
        assert!(read(&MailMerge, "settings.xml", "<w:settings/>").format.is_none());
    }
}
