//! The DataMashup of Excel and Power BI (MS-QDEFF).

mod binding;
mod conformance;
mod dpapi;

use connlint_containers::{Cursor, zip};
use connlint_model::{Fact, Format, Permissions};
use connlint_syntax::xml::Document;
use connlint_syntax::{encoding, m};

use crate::facts::ItemBuilder;
use crate::markup::is_one_of;
use crate::reading::{decoded, route};
use crate::{Head, Input, Reading, power_bi, power_query};
pub use dpapi::MasterKeys;

pub(crate) fn detect_root(head: &Head<'_>) -> bool {
    head.root_tag("DataMashup").is_some()
}

/// Power BI stores the stream without the root element around it.
pub(crate) fn detect_stream(head: &Head<'_>) -> bool {
    head.name == "datamashup"
        || matches!(head.bytes, [0, 0, 0, 0, _, _, _, _, b'P', b'K', 3, 4, ..])
}

/// Section 2.1.
pub(crate) fn read_root(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let document = Document::parse(&text);
    reading.damaged(input.inside, document.damage());
    let Some(root) = document.root() else { return };
    let (bytes, whole) = encoding::base64(&root.text());
    reading.damaged(input.inside, (!whole).then_some("the DataMashup is not valid base64"));
    let mut builder = ItemBuilder::new("mashup", 0);
    conformance::root(&mut builder, root, &text);
    stream(reading, input.inside, &bytes, builder);
}

pub(crate) fn read_stream(reading: &mut Reading<'_>, input: &Input<'_>) {
    stream(reading, input.inside, input.bytes, ItemBuilder::new("mashup", 0));
}

/// Section 2.2: a version and four sized fields. Power BI leaves a few bytes after them.
fn stream(reading: &mut Reading<'_>, inside: &[String], bytes: &[u8], mut builder: ItemBuilder) {
    let part = reading.part(inside, Format::PowerQuery, None);
    if bytes.is_empty() {
        return;
    }
    let mut cursor = Cursor(bytes);
    if cursor.u32().is_some_and(|version| version != 0) {
        builder.violation(0, "qdeff.version", "The top-level stream");
    }
    let fields = [(); 4].map(|()| cursor.sized());
    let causes = [
        "the DataMashup is cut off in its package parts",
        "the DataMashup is cut off in its permissions",
        "the DataMashup is cut off in its metadata",
        "the DataMashup is cut off in its permission bindings",
    ];
    reading.damaged(inside, fields.iter().position(Result::is_err).map(|field| causes[field]));
    let [package, permissions, metadata, binding] =
        fields.map(|field| field.unwrap_or_else(|partial| partial));

    if let Some(archive) = read_package(reading, inside, package).filter(|_| fields[0].is_ok()) {
        conformance::package(&mut builder, &archive, reading.budget);
    }
    let defaults =
        fields[0].is_err() || read_permissions(reading, inside, permissions, fields[1].is_ok());
    if fields[1].is_ok() {
        read_metadata(reading, inside, metadata, fields[2].is_ok().then_some(&mut builder));
    }
    reading.add(part, builder);
    if fields[3].is_ok() || !binding.is_empty() {
        let part = reading.part(&route(inside, "PermissionBindings"), Format::PowerQuery, None);
        let mut builder = ItemBuilder::new("permission binding", 0);
        builder.fact(
            0,
            Fact::Binding(binding::examine(
                binding,
                [package, permissions],
                defaults,
                reading.keys,
            )),
        );
        reading.add(part, builder);
    }
}

/// Section 2.3: a ZIP with the queries in `Formulas/Section1.m`.
pub(crate) fn read_package(
    reading: &mut Reading<'_>,
    inside: &[String],
    bytes: &[u8],
) -> Option<zip::Archive> {
    let archive = zip::Archive::open(bytes.to_vec().into(), reading.budget);
    for entry in
        archive.entries.iter().filter(|entry| entry.name.to_ascii_lowercase().ends_with(".m"))
    {
        let inside = route(inside, &entry.name);
        let (bytes, failure) = archive.read_part(entry, reading.budget);
        failure.into_iter().for_each(|skip| reading.skip(&inside, skip));
        let text = decoded(&bytes);
        let part = reading.part(&inside, Format::PowerQuery, Some(&text));
        reading.has_queries |= text.contains('=');
        power_query::add_queries(reading, part, [m::Source { name: "Section1".into(), text }]);
    }
    match archive.damage.clone() {
        Some(skip) => reading.skip(inside, skip),
        None => return Some(archive),
    }
    None
}

/// Section 2.4. Returns whether they are the defaults of section 2.6.
fn read_permissions(
    reading: &mut Reading<'_>,
    inside: &[String],
    bytes: &[u8],
    whole: bool,
) -> bool {
    let inside = route(inside, "Permissions");
    let text = decoded(bytes);
    let document = Document::parse(&text);
    let part = reading.part(&inside, Format::PowerQuery, Some(&text));
    let mut builder = ItemBuilder::new("permissions", 0);
    if whole {
        reading.damaged(&inside, document.damage().filter(|_| !bytes.is_empty()));
        conformance::permissions(&mut builder, &document, bytes);
    }
    let says = |name: &str, values: &[&str]| {
        document.all(name).any(|element| is_one_of(&element.text(), values))
    };
    let firewall_enabled = !says("FirewallEnabled", &["false", "0"]);
    if let Some(element) = document.all("FirewallEnabled").next() {
        builder.fact(element.at(), Fact::Permissions(Permissions { firewall_enabled }));
    }
    reading.add(part, builder);
    let has_group = document.all("WorkbookGroupType").any(|group| !group.text().is_empty());
    firewall_enabled && !has_group && !says("CanEvaluateFuturePackages", &["true", "1"])
}

/// Section 2.5. Its entries keep the last error message and, in Power BI, earlier formulas.
fn read_metadata(
    reading: &mut Reading<'_>,
    inside: &[String],
    bytes: &[u8],
    checks: Option<&mut ItemBuilder>,
) {
    let inside = route(inside, "Metadata");
    let mut cursor = Cursor(bytes);
    let (version, xml, content) = (cursor.u32(), cursor.sized(), cursor.sized());
    let xml_bytes = xml.unwrap_or_else(|partial| partial);
    let text = decoded(xml_bytes);
    let document = Document::parse(&text);
    if let Some(out) = checks {
        let damage = xml
            .err()
            .map(|_| "the metadata is cut off")
            .or(document.damage().filter(|_| !xml_bytes.is_empty()));
        reading.damaged(&inside, damage.filter(|_| !bytes.is_empty()));
        conformance::metadata(out, version, &document, xml_bytes, content.ok());
    }
    let (mut builder, mut formulas) = (ItemBuilder::new("metadata", 0), Vec::new());
    for entry in document.all("Entry") {
        let Some(value) = entry
            .attribute("Value")
            .filter(|value| value.starts_with('s') && value.contains(['=', ':']))
        else {
            continue;
        };
        let value = value.slice(1..value.len());
        if value.contains("\"RootFormulaText\"") {
            power_bi::earlier_formulas(&value, "", &mut formulas);
        } else if !value.starts_with(['{', '[']) {
            builder.literal(&value);
        }
    }
    if !builder.item.facts.is_empty() || !formulas.is_empty() {
        let part = reading.part(&inside, Format::PowerQuery, Some(&text));
        reading.document.parts[part].is_cache = true;
        reading.add(part, builder);
        power_query::add_queries(reading, part, formulas);
    }
}
