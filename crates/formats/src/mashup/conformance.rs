//! The MUSTs of MS-QDEFF that a file can break.
//!
//! Excel departs from the schemas in four ways, which are not held against a file: it leaves
//! out the namespace, leaves out WorkbookGroupType, ends dates with `Z`, and stores negative numbers.

use connlint_containers::{Budget, zip};
use connlint_syntax::encoding;
use connlint_syntax::xml::{Document, Element};

use crate::facts::ItemBuilder;
use crate::markup::{BOOLEANS, is_language_tag, is_one_of};
use crate::reading::decoded;

fn is_guid(text: &str) -> bool {
    let groups = text
        .split('-')
        .map(|group| group.bytes().all(|b| b.is_ascii_hexdigit()).then_some(group.len()));
    groups.eq([8, 4, 4, 4, 12].map(Some))
}

pub(super) fn root(out: &mut ItemBuilder, root: Element<'_>, text: &str) {
    if !text[root.range()].contains("http://schemas.microsoft.com/DataMashup") {
        out.violation(0, "qdeff.root", "is not in the DataMashup namespace");
    }
    if root.attribute("sqmid").is_some_and(|id| !is_guid(&id)) {
        out.violation(0, "qdeff.root", "has an sqmid that is not a GUID");
    }
}

pub(super) fn package(out: &mut ItemBuilder, archive: &zip::Archive, budget: &Budget) {
    if archive.find("Formulas/Section1.m").is_none() {
        out.violation(0, "qdeff.package", "has no Formulas/Section1.m");
    }
    let Some(entry) = archive.find("Config/Package.xml") else {
        return out.violation(0, "qdeff.package", "has no Config/Package.xml");
    };
    let text = decoded(&archive.read_part(entry, budget).0);
    let document = Document::parse(&text);
    let has = |name: &str, valid: fn(&str) -> bool| {
        document.all(name).next().is_some_and(|element| valid(&element.text()))
    };
    let is_version = |text: &str| {
        (2..=4).contains(&text.split('.').count())
            && text.split('.').all(|part| part.parse::<u32>().is_ok())
    };
    if !has("Version", is_version)
        || !has("MinVersion", is_version)
        || !has("Culture", is_language_tag)
    {
        out.violation(
            0,
            "qdeff.package",
            "lacks a valid Version, MinVersion or Culture in Package.xml",
        );
    }
}

pub(super) fn permissions(out: &mut ItemBuilder, document: &Document<'_>, bytes: &[u8]) {
    let Some(list) =
        document.root().filter(|root| root.is("PermissionList") && encoding::is_utf8(bytes))
    else {
        return out.violation(0, "qdeff.permissions", "are not a PermissionList in UTF-8");
    };
    let is_boolean =
        |name: &str| list.child_text(name).is_some_and(|text| is_one_of(&text, BOOLEANS));
    if !is_boolean("CanEvaluateFuturePackages") || !is_boolean("FirewallEnabled") {
        out.violation(
            list.at(),
            "qdeff.permissions",
            "lack a Boolean CanEvaluateFuturePackages or FirewallEnabled",
        );
    }
    if list.child_text("WorkbookGroupType").is_some_and(|group| {
        !is_one_of(&group, &["None", "Public", "Organizational", "SeparatePrivate"])
    }) {
        out.violation(list.at(), "qdeff.permissions", "have an unknown WorkbookGroupType");
    }
}

pub(super) fn metadata(
    out: &mut ItemBuilder,
    version: Option<u32>,
    document: &Document<'_>,
    xml: &[u8],
    content: Option<&[u8]>,
) {
    if version.is_some_and(|version| version != 0) {
        out.violation(0, "qdeff.version", "The metadata stream");
    }
    let mut require = |holds: bool, problem| {
        if !holds {
            out.violation(0, "qdeff.metadata", problem);
        }
    };
    let is_metadata = document.root().is_some_and(|root| root.is("LocalPackageMetadataFile"));
    require(is_metadata && encoding::is_utf8(xml), "is not a LocalPackageMetadataFile in UTF-8");
    require(
        content.is_some_and(|content| content.is_empty() || content.starts_with(b"PK")),
        "has content that is missing or not a package",
    );
    require(
        document.all("ItemLocation").all(is_item_location),
        "has an item whose ItemType and ItemPath do not agree",
    );
    let mut values = document.all("Entry").filter_map(|entry| entry.attribute("Value"));
    require(
        values.all(|value| is_entry_value(&value)),
        "has an entry whose value does not fit its type prefix",
    );
}

fn is_item_location(location: Element<'_>) -> bool {
    match (location.child_text("ItemType").as_deref(), location.child_text("ItemPath")) {
        (Some("Formula"), Some(path)) => path.starts_with("Section1/"),
        (Some("AllFormulas"), None) => true,
        _ => false,
    }
}

fn is_entry_value(value: &str) -> bool {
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
