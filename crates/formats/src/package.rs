//! Which members of an Office or Power BI package are worth opening.

use connlint_containers::zip::Archive;
use connlint_syntax::strip_prefix_ignore_case;

use crate::Head;

/// The parts that make up nearly all of a package, and never hold a connection.
const BULK: &[&str] = &[
    "[Content_Types].xml",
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
    "xl/model/",
    "xl/slicer",
    "xl/activeX/",
    "xl/ctrlProps/",
    "xl/vbaProject",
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
    "word/vba",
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

/// Parts that are damaged, rather than something else, when no reader knows their content.
const EXPECTED: [&str; 4] =
    ["xl/connections.xml", "xl/connections.bin", "DataModelSchema", "UnappliedChanges"];

fn is(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| name.trim_start_matches('/').eq_ignore_ascii_case(known))
}

/// Whether the archive is one document, rather than a collection of files.
pub fn is_package(archive: &Archive) -> bool {
    let main = [
        "xl/workbook.xml",
        "xl/workbook.bin",
        "word/document.xml",
        "word/settings.xml",
        "ppt/presentation.xml",
        "DataMashup",
        "DataModel",
        "Report/Layout",
    ];
    archive.entries.iter().any(|entry| is(&entry.name, &main) || is(&entry.name, &EXPECTED))
}

pub fn is_bulk(name: &str) -> bool {
    let name = name.trim_start_matches('/');
    BULK.iter().any(|prefix| strip_prefix_ignore_case(name, prefix).is_some())
}

/// How much of a custom XML part shows whose it is.
pub const GLANCE: usize = 256;

/// SharePoint adds three custom XML parts to every document, so these are the most common parts
/// that have to be opened.
pub fn is_foreign_custom_xml(name: &str, start: &[u8]) -> bool {
    strip_prefix_ignore_case(name, "customXml/").is_some()
        && Head::new(name, start).root().is_some_and(|(root, tag)| {
            tag.contains([' ', '>']) && !root.eq_ignore_ascii_case("DataMashup")
        })
}

pub fn is_expected(name: &str) -> bool {
    is(name, &EXPECTED)
}

/// Whether a member is a file that the document carries, rather than one of its own parts.
pub fn is_embedded(name: &str) -> bool {
    name.contains("/embeddings/")
}
