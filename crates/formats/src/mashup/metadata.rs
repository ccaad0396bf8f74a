//! The metadata (MS-QDEFF 2.5): a version, XML and a package of content. Its entries keep the last
//! error message and, in Power BI, earlier formulas. Excel ends dates with `Z` and stores negative
//! numbers, so neither is held against a file.

use connlint_model::{Format, Fragment, RawItem, Scope};
use connlint_source::{Text, charset, is_guid};
use connlint_syntax::xml::{Element, Xml};

use super::fields::{Field, violations};
use super::package;
use crate::power_bi::earlier_formulas;
use crate::reader::{Child, Input, Kind, Output, Reader};

pub(super) const KIND: Kind = Kind("mashup metadata");

/// How a ZIP starts that has a member. The content is nearly always an empty one.
const FILLED_PACKAGE: &[u8] = b"PK\x03\x04";

pub(crate) struct Metadata;

impl Reader for Metadata {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let [entries, content] = Field::after_version(input.bytes());
        let text = Text::decode_part(entries.bytes, input.id);
        let xml = Xml::parse(text.as_slice());
        let values = values(&xml);
        let mut output = input.text_output(Format::PowerQuery, &text);
        output.text_layer = Some(entries.layer());
        if !input.is_cut_off {
            let is_cut_off = !entries.is_whole && !input.bytes().is_empty();
            output.damaged(is_cut_off.then_some("the metadata is cut off"));
            output.damaged(xml.damage().filter(|_| !entries.bytes.is_empty()));
            let span = input.origin.unwrap_or(input.start());
            output.add(violations(
                span,
                "qdeff.metadata",
                problems(&xml, &values, entries, content),
            ));
        }

        let mut literals = Vec::new();
        let mut formulas = Vec::new();
        for value in values.iter().filter(|value| value.contains(['=', ':'])) {
            let Some(string) = value.as_slice().strip_prefix('s') else { continue };
            if string.contains("\"RootFormulaText\"") {
                formulas.extend(earlier_formulas(string, ""));
            } else {
                literals.push(Fragment::Literal(string.to_text()));
            }
        }
        output.add(RawItem { is_cache: true, ..RawItem::new("metadata", input.start(), literals) });
        output.add_queries(Scope::Cache, formulas);
        if content.is_whole && content.bytes.starts_with(FILLED_PACKAGE) {
            let origin = input.origin.unwrap_or(input.start());
            output.children.push(Child::new(
                package::OTHER,
                content.bytes.to_vec(),
                Some(content.layer()),
                origin,
            ));
        }
        output
    }
}

/// Each starts with a letter for its type.
fn values(xml: &Xml<'_>) -> Vec<Text> {
    xml.all("Entry").filter_map(|entry| entry.attribute("Value")).collect()
}

fn problems(
    xml: &Xml<'_>,
    values: &[Text],
    entries: Field<'_>,
    content: Field<'_>,
) -> Vec<&'static str> {
    let has_root = xml.root().is_some_and(|root| root.is("LocalPackageMetadataFile"));
    let is_package = content.bytes.is_empty() || content.bytes.starts_with(b"PK");
    let requirements = [
        (has_root && charset::is_utf8(entries.bytes), "is not a LocalPackageMetadataFile in UTF-8"),
        (content.is_whole && is_package, "has content that is missing or not a package"),
        (
            xml.all("ItemLocation").all(is_item_location),
            "has an item whose ItemType and ItemPath do not agree",
        ),
        (
            values.iter().all(|value| fits_its_type(value)),
            "has an entry whose value does not fit its type prefix",
        ),
    ];
    requirements.into_iter().filter(|(holds, _)| !holds).map(|(_, problem)| problem).collect()
}

fn is_item_location(location: Element<'_>) -> bool {
    match (location.child_text("ItemType").as_deref(), location.child_text("ItemPath")) {
        (Some("Formula"), Some(path)) => path.starts_with("Section1/"),
        (Some("AllFormulas"), None) => true,
        _ => false,
    }
}

fn fits_its_type(value: &str) -> bool {
    match value.split_at_checked(1) {
        Some(("s", _)) => true,
        Some(("l", number)) => number.parse::<i64>().is_ok(),
        Some(("f", number)) => number.parse::<f64>().is_ok(),
        Some(("c", id)) => is_guid(id),
        Some(("d", date)) => matches!(
            date.as_bytes(),
            [_, _, _, _, b'-', _, _, b'-', _, _, b'T', _, _, b':', _, _, b':', ..]
        ),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::sized;

    use super::*;
    use crate::testing::read;

    fn stream(entries: &str) -> Vec<u8> {
        let xml = format!("<LocalPackageMetadataFile>{entries}</LocalPackageMetadataFile>");
        [vec![0; 4], sized(xml.as_bytes()), sized(&[])].concat()
    }

    #[test]
    fn messages_and_earlier_formulas_are_a_cache() {
        let entries = r#"<Entry Value='sFailed: a=1'/><Entry Value='s{"RootFormulaText":"1"}'/><Entry Value='lx'/>"#;
        let output = read(&Metadata, "", stream(entries));
        assert_eq!(output.described(), ["Literal(Failed: a=1)", "query : 1"]);
        assert!(
            output.content.items[1].is_cache && output.content.queries[0].scope == Scope::Cache
        );
        assert_eq!(output.violations(), ["qdeff.metadata"]);
    }

    #[test]
    fn a_bracketed_message_and_the_content_package_are_read() {
        let output = read(&Metadata, "", stream("<Entry Value='s[DataSource.Error] a=1'/>"));
        assert_eq!(
            (output.described(), output.children.len()),
            (vec!["Literal([DataSource.Error] a=1)".into()], 0)
        );
        let with_content = [vec![0; 4], sized(b"<a/>"), sized(FILLED_PACKAGE)].concat();
        assert_eq!(read(&Metadata, "", with_content).children[0].kind, Some(package::OTHER));
    }
}
