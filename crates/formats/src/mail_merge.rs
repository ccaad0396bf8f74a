//! Word's mail merge, in `word/settings.xml` (ECMA-376 part 1, 17.14).

use connlint_containers::Opened;
use connlint_model::{Format, Fragment, RawItem, Role};
use connlint_source::{Text, charset};
use connlint_syntax::xml::Xml;
use memchr::memmem;

use crate::head::Head;
use crate::markup;
use crate::reader::{Input, Output, Reader, Services};

const SETTINGS: &str = "word/settings.xml";
const MAIL_MERGE: &str = "mailMerge";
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
        if !is_mentioned(input.bytes()) {
            return input.no_output();
        }
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        let Some(merge) = xml.first(MAIL_MERGE) else {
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

fn is_mentioned(part: &[u8]) -> bool {
    memmem::find(charset::decode_roughly(part).as_bytes(), MAIL_MERGE.as_bytes()).is_some()
}

/// Every Word file has settings, and hardly any has a mail merge. Where the first block has all of
/// them, no reader needs to be asked.
pub(crate) fn is_settings_without_merge(name: &str, member: &Opened<'_>) -> bool {
    let is_whole = member.has_ended() && member.failure().is_none();
    name == SETTINGS && is_whole && !is_mentioned(member.head())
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
    use connlint_containers::{Content, Ending, FIRST_BLOCK};
    use connlint_fixtures::utf16;
    use connlint_model::Skip;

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
    fn settings_are_only_passed_over_once_all_of_them_have_been_seen() {
        let is_passed_over =
            |member: Content<'_>| is_settings_without_merge(SETTINGS, &member.open());
        let long = format!("<w:settings>{}<w:mailMerge/>", " ".repeat(FIRST_BLOCK));
        let damaged = Ending(Some(Skip::unreadable("corrupt")));
        assert!(is_passed_over(Content::stream(&b"<w:settings/>"[..], 0)));
        assert!(!is_passed_over(Content::stream(&utf16("<w:settings><w:mailMerge/>")[..], 0)));
        assert!(!is_passed_over(Content::stream(long.as_bytes(), 0)));
        assert!(!is_passed_over(Content::stream(damaged, 0)));
    }

    #[test]
    fn settings_without_a_merge_are_no_connection_file() {
        assert!(read(&MailMerge, "settings.xml", "<w:settings/>").format.is_none());
    }
}
