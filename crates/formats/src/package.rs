//! Which members of an Office or Power BI package are worth opening.

use std::sync::LazyLock;

use connlint_containers::zip::{Archive, Entry};
use connlint_model::file_name;
use connlint_source::{charset, strip_prefix_ignore_case};
use connlint_syntax::xml;

use crate::head::ends_in;

/// Extensions that only ZIP packages have, and those that only cabinets have.
pub(crate) const ZIP_EXTENSIONS: &[&str] = &[
    "xlsx", "xlsm", "xlsb", "xltx", "xltm", "xlam", "docx", "docm", "dotx", "dotm", "pbix", "pbit",
    "twbx", "tdsx", "ispac", "zip",
];
pub(crate) const CABINET_EXTENSIONS: &[&str] = &["xsn"];

/// The roots of Power Query's and Power Pivot's custom XML.
const OUR_CUSTOM_XML: [&str; 2] = ["DataMashup", "Gemini"];
/// A root that stands further in is left to the readers.
const ROOT_WITHIN: usize = 256;

const CONTENT_TYPES: &str = "[Content_Types].xml";
/// The parts that make up nearly all of a package, and never hold a connection. No entry is the
/// start of another, and no two have the same [`opening`].
const BULK: &[&str] = &[
    CONTENT_TYPES,
    "_rels/",
    "docProps/",
    "docMetadata/",
    "customXml/itemProps",
    "customXml/_rels/",
    "xl/worksheets/",
    "xl/sharedStrings.",
    "xl/styles.",
    "xl/workbook.",
    "xl/_rels/",
    "xl/theme/",
    "xl/media/",
    "xl/drawings/",
    "xl/chart",
    "xl/pivot",
    "xl/tables/",
    "xl/queryTables/",
    "xl/printerSettings/",
    "xl/calcChain.",
    "xl/comments",
    "xl/externalLinks/",
    "xl/slicer",
    "xl/activeX/",
    "xl/ctrlProps/",
    "xl/vbaProjectSignature",
    "xl/metadata.",
    "xl/persons/",
    "xl/threadedComments/",
    "xl/macrosheets/",
    "xl/revisions/",
    "word/document",
    "word/styles",
    "word/_rels/",
    "word/theme/",
    "word/media/",
    "word/fonts/",
    "word/fontTable.",
    "word/webSettings.",
    "word/numbering.",
    "word/header",
    "word/footer",
    "word/footnotes.",
    "word/endnotes.",
    "word/comments",
    "word/charts/",
    "word/diagrams/",
    "word/glossary/",
    "word/activeX/",
    "word/vbaData.",
    "word/vbaProjectSignature",
    "ppt/slide",
    "ppt/notes",
    "ppt/media/",
    "ppt/theme/",
    "ppt/charts/",
    "ppt/diagrams/",
    "ppt/_rels/",
    "ppt/pres",
    "ppt/fonts/",
    "Report/",
    "DiagramLayout",
    "DiagramState",
    "SecurityBindings",
];

/// The bulk that nearly every workbook or Word file in a library has, as Office spells it. A whole
/// name is quicker to tell than a prefix and an extension.
const USUAL_BULK: [&str; 24] = [
    CONTENT_TYPES,
    "_rels/.rels",
    "docProps/app.xml",
    "docProps/core.xml",
    "docProps/custom.xml",
    "customXml/itemProps1.xml",
    "customXml/itemProps2.xml",
    "customXml/itemProps3.xml",
    "customXml/itemProps4.xml",
    "customXml/_rels/item1.xml.rels",
    "customXml/_rels/item2.xml.rels",
    "customXml/_rels/item3.xml.rels",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    "xl/theme/theme1.xml",
    "xl/workbook.xml",
    "xl/worksheets/sheet1.xml",
    "word/_rels/document.xml.rels",
    "word/document.xml",
    "word/fontTable.xml",
    "word/styles.xml",
    "word/theme/theme1.xml",
    "word/webSettings.xml",
];

/// Parts that are damaged, rather than something else, when no reader knows their content.
const EXPECTED: &[&str] =
    &["xl/connections.xml", "xl/connections.bin", "DataModelSchema", "UnappliedChanges"];

const MODELS: &[&str] = &["DataModel", "xl/model/item.data"];

/// With one of these, or one that is expected, an archive is a document.
const MAIN_PARTS: &[&str] = &[
    "xl/workbook.xml",
    "xl/workbook.bin",
    "word/document.xml",
    "word/settings.xml",
    "ppt/presentation.xml",
    "DataMashup",
    "DataModel",
    "Report/Layout",
];

fn is_among(name: &str, names: &[&str]) -> bool {
    let name = from_root(name);
    names.iter().any(|other| name.eq_ignore_ascii_case(other))
}

/// Some writers start a member's name with a slash.
fn from_root(name: &str) -> &str {
    &name[name.bytes().take_while(|&byte| byte == b'/').count()..]
}

/// Whether the archive is one document, rather than a collection of files.
pub fn is_package(archive: &Archive) -> bool {
    archive
        .entries
        .iter()
        .any(|entry| is_among(&entry.name, MAIN_PARTS) || is_expected(&entry.name))
}

/// Whether the name is one that only a ZIP package has.
pub fn is_named_as_zip(name: &str) -> bool {
    ends_in(name, ZIP_EXTENSIONS)
}

/// Whether the archive follows the Open Packaging Conventions. Only then does a member's folder
/// say what it is; any other ZIP may have a file called `DataModel` and a folder called `Report`.
pub(crate) fn has_standard_layout(archive: &Archive) -> bool {
    archive.find(CONTENT_TYPES).is_some()
}

pub(crate) fn is_usual_bulk(name: &str) -> bool {
    USUAL_BULK.contains(&name)
}

pub(crate) fn is_bulk(name: &str) -> bool {
    // Every part of every package is asked, so the list is searched and not walked.
    static PREFIXES: LazyLock<Vec<(u128, &str)>> = LazyLock::new(|| {
        let mut sorted: Vec<_> = BULK.iter().map(|&prefix| (opening(prefix), prefix)).collect();
        sorted.sort_unstable();
        sorted
    });
    let name = from_root(name);
    let own = opening(name);
    let earlier = &PREFIXES[..PREFIXES.partition_point(|&(other, _)| other <= own)];
    earlier.last().is_some_and(|(_, prefix)| strip_prefix_ignore_case(name, prefix).is_some())
}

/// The first bytes in lower case, as a number that sorts as they do.
fn opening(name: &str) -> u128 {
    let mut bytes = [0; size_of::<u128>()];
    let length = name.len().min(bytes.len());
    bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
    bytes.make_ascii_lowercase();
    u128::from_be_bytes(bytes)
}

/// SharePoint adds three custom XML parts to every document, so these are the most common parts
/// that have to be looked into. A peek is cheaper than [`is_foreign`], but may not tell.
pub(crate) fn is_foreign_by_peek(archive: &Archive, entry: &Entry) -> bool {
    is_custom_xml(&entry.name)
        && archive
            .peek(entry, ROOT_WITHIN, seems_past_root_name)
            .is_some_and(|start| has_foreign_root(&start))
}

/// A guess that only saves work: the bytes end with a name, and not in a processing instruction.
fn seems_past_root_name(start: &[u8]) -> bool {
    let [before @ .., b' ' | b'>'] = start else { return false };
    let last_tag = before.rsplit(|&byte| byte == b'<').next().unwrap_or_default();
    !last_tag.starts_with(b"?")
}

/// Whether a part with this name and start is some other program's custom XML.
pub(crate) fn is_foreign(name: &str, head: &[u8]) -> bool {
    is_custom_xml(name) && has_foreign_root(&head[..head.len().min(ROOT_WITHIN)])
}

fn is_custom_xml(name: &str) -> bool {
    strip_prefix_ignore_case(name, "customXml/").is_some()
}

fn has_foreign_root(start: &[u8]) -> bool {
    let text = charset::decode_roughly(start);
    let Some(root) = xml::root_tag(&text).filter(|_| text.starts_with('<')) else { return false };
    let has_whole_name = root.tag.contains([' ', '>']);
    has_whole_name && !is_among(root.name, &OUR_CUSTOM_XML)
}

/// Whether a member is the compound file with the document's own macros.
pub(crate) fn is_vba_project(name: &str) -> bool {
    is_among(file_name(name), &["vbaProject.bin"])
}

pub(crate) fn is_model(name: &str) -> bool {
    is_among(name, MODELS)
}

pub(crate) fn is_expected(name: &str) -> bool {
    is_among(name, EXPECTED)
}

/// Whether a member is a file that the document carries, rather than one of its own parts.
pub(crate) fn is_embedded(name: &str) -> bool {
    name.contains("/embeddings/")
}

#[test]
fn custom_xml_is_only_passed_over_once_its_root_is_known() {
    let is_foreign = |start: &str| is_foreign("customXml/item1.xml", start.as_bytes());
    assert!(is_foreign("<p:properties xmlns"));
    assert!(!is_foreign("<DataMashup xmlns") && !is_foreign("<DataMa"));
}

#[test]
fn a_peek_goes_on_through_the_prolog_to_the_end_of_the_roots_name() {
    let text = b"<?xml version='1.0'?>\n<?mso-contentType ?><p:properties xmlns";
    let length = (0..).find(|&length| seems_past_root_name(&text[..length])).unwrap();
    assert_eq!(&text[length..], b"xmlns");
}

#[test]
fn each_bulk_prefix_is_found_in_any_letter_case_and_none_starts_another() {
    for prefix in BULK {
        assert!(is_bulk(prefix) && is_bulk(&format!("/{}~", prefix.to_uppercase())), "{prefix}");
    }
    assert!(!is_bulk("xl/connections.xml") && !is_bulk("customXml/item1.xml") && !is_bulk(""));
}

#[test]
fn the_usual_bulk_is_only_a_shortcut() {
    for name in USUAL_BULK {
        assert!(is_bulk(name) && !crate::has_our_extension(name), "{name}");
    }
}
