//! The package parts: a ZIP with the queries in `Formulas/Section1.m` (MS-QDEFF 2.3).

use std::sync::Arc;

use connlint_containers::zip::Archive;
use connlint_model::{Format, Formula, Scope};
use connlint_source::{Layer, Text, base64};
use connlint_syntax::xml::Xml;

use super::fields::violations;
use crate::markup::{is_language_tag, is_one_of};
use crate::reader::{Child, ChildBytes, Input, Kind, Output, Reader};

pub(super) const ORIGINAL: Kind = Kind("mashup package");
/// The specification says nothing of what is in these: the copy in older connection strings, and
/// the content of the metadata.
pub(super) const OTHER: Kind = Kind("other mashup package");
const SECTION: Kind = Kind("mashup section");

/// They hold only versions and content types.
const FIXED_PARTS: [&str; 2] = ["[Content_Types].xml", "Config/Package.xml"];
/// From `2.0` to `2.130.0.0`.
const VERSION_NUMBERS: std::ops::RangeInclusive<usize> = 2..=4;

pub(crate) struct Package(Kind);

impl Package {
    pub const ORIGINAL: Self = Self(ORIGINAL);
    pub const OTHER: Self = Self(OTHER);
}

/// The child part that a connection string spells in base64.
pub(crate) fn package_copy(encoded: &Text) -> Child {
    let span = encoded.span();
    let child = Child::new(OTHER, base64::decode(encoded).bytes, Some(Layer::Base64(span)), span);
    Child { name: Some("Mashup".into()), ..child }
}

impl Reader for Package {
    fn kind(&self) -> Option<Kind> {
        Some(self.0)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let mut output = input.binary_output(Format::PowerQuery);
        let archive = Arc::new(Archive::open(input.bytes().to_vec().into(), input.services.budget));
        output.damage.clone_from(&archive.damage);
        if self.0 == ORIGINAL && !input.is_cut_off && archive.damage.is_none() {
            let span = input.origin.unwrap_or(input.start());
            output.add(violations(span, "qdeff.package", problems(&archive, input)));
        }
        // Beside the sections there may be embedded contents, which can be anything (MS-QDEFF 2.3.3).
        for (index, entry) in archive
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| !is_one_of(&entry.name, &FIXED_PARTS))
        {
            output.children.push(Child {
                name: Some(entry.name.to_string()),
                title: None,
                kind: entry.name.to_ascii_lowercase().ends_with(".m").then_some(SECTION),
                bytes: ChildBytes::Member(Arc::clone(&archive), index),
                layer: Some(Layer::ZipMember(entry.name.to_string())),
                origin: input.start(),
                is_cut_off: false,
            });
        }
        output
    }
}

fn problems(archive: &Archive, input: &Input<'_, '_>) -> Vec<&'static str> {
    let mut problems = Vec::new();
    if archive.find("Formulas/Section1.m").is_none() {
        problems.push("has no Formulas/Section1.m");
    }
    let Some(entry) = archive.find("Config/Package.xml") else {
        problems.push("has no Config/Package.xml");
        return problems;
    };
    let (bytes, _) = archive.read_member(entry, input.services.budget);
    let text = Text::decode_part(&bytes, input.id);
    let xml = Xml::parse(text.as_slice());
    let has = |name: &str, is_valid: fn(&str) -> bool| {
        xml.first(name).is_some_and(|element| is_valid(&element.text()))
    };
    if !(has("Version", is_version)
        && has("MinVersion", is_version)
        && has("Culture", is_language_tag))
    {
        problems.push("lacks a valid Version, MinVersion or Culture in Package.xml");
    }
    problems
}

fn is_version(text: &str) -> bool {
    VERSION_NUMBERS.contains(&text.split('.').count())
        && text.split('.').all(|number| number.parse::<u32>().is_ok())
}

/// The section document with all the queries.
pub(crate) struct Section;

impl Reader for Section {
    fn kind(&self) -> Option<Kind> {
        Some(SECTION)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::PowerQuery, &text);

        output.add_queries(Scope::Own, [Formula { name: "Section1".into(), text }]);
        output
    }
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::{archive, file};

    use super::*;
    use crate::testing::read;

    #[test]
    fn each_member_is_a_child_part_and_only_the_original_is_held_to_the_specification() {
        let package = archive::zip(&[file("Formulas/Section1.m", "section S;"), file("a.xml", "")]);
        let original = read(&Package::ORIGINAL, "", &package);
        assert_eq!(
            original.children[0].layer,
            Some(Layer::ZipMember("Formulas/Section1.m".into()))
        );
        assert_eq!(
            original.children.iter().map(|child| child.kind).collect::<Vec<_>>(),
            [Some(SECTION), None]
        );
        assert_eq!(original.violations(), ["qdeff.package"]);
        assert!(read(&Package::OTHER, "", &package).violations().is_empty());
    }
}
