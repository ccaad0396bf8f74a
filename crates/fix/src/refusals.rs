//! The files and places that are never edited, each with the reason.

use connlint_containers::zip::Archive;
use connlint_containers::{Budget, Container};
use connlint_model::{Format, Location, Occurrence, Report, Skip};
use connlint_source::{Layer, charset};

pub(crate) const NOT_EXACT: &str =
    "the secret is not written in one piece that other text could replace";
const IN_MODEL: &str = "only its own program can write a data model";
const IN_MACRO: &str = "only Office can change a macro, because it runs a compiled copy";
const BINARY: &str = "connlint does not write binary Office files";
const SIGNED: &str = "the file is signed, and any edit would break its signature";

/// A package with a member that starts so, in lower case, is left alone.
const TELLING_MEMBERS: [(&str, &str); 3] = [
    ("_xmlsignatures/", SIGNED),
    ("package/services/digital-signature/", SIGNED),
    ("xl/workbook.bin", BINARY),
];
/// The part of a .pbix file that repeats its queries, and holds its data.
const DATA_MODEL: &str = "DataModel";
/// Any XML signature has both.
const SIGNATURE_SIGNS: [&str; 2] = ["www.w3.org/2000/09/xmldsig#", "SignatureValue"];
const LFS_POINTER: &[u8] = b"version https://git-lfs";

/// What shows in a finding's place alone, before its file is opened.
pub(crate) fn check_location(location: &Location) -> Result<(), Skip> {
    if location.document.is_some() {
        refuse("it lies in an export; repair the document in SharePoint")
    } else if location.file_depth > 0 {
        refuse("it lies in an archive or in another document; repair the file itself")
    } else {
        Ok(())
    }
}

pub(crate) fn check_occurrence(occurrence: &Occurrence) -> Result<(), Skip> {
    check_location(&occurrence.route.location)?;
    match occurrence.format {
        Format::Vba => refuse(IN_MACRO),
        Format::Access => refuse("only Access can write its databases"),
        _ => check_layers(&occurrence.route.layers),
    }
}

pub(crate) fn check_layers(layers: &[Layer]) -> Result<(), Skip> {
    layers.iter().try_for_each(|layer| match layer {
        Layer::ModelBackup => refuse(IN_MODEL),
        Layer::VbaProject => refuse(IN_MACRO),
        Layer::CompoundStream(_) => refuse(BINARY),
        Layer::ZipMember(_) | Layer::Base64(_) | Layer::Sized(_) | Layer::MashupQueries(_) => {
            Ok(())
        }
    })
}

/// `report` is that of these bytes.
pub(crate) fn check_file(bytes: &[u8], report: &Report) -> Result<(), Skip> {
    if !report.skipped.is_empty() {
        return refuse("some of the file could not be read, so a copy of the secret may be missed");
    }
    if bytes.starts_with(LFS_POINTER) {
        return refuse("the file is a Git LFS pointer; check its content out first");
    }
    if Container::detect(bytes) == Some(Container::Zip) {
        return check_package(&Archive::open(bytes.to_vec().into(), &Budget::default()));
    }
    let text = charset::decode_roughly(bytes);
    if SIGNATURE_SIGNS.iter().all(|sign| text.contains(sign)) { refuse(SIGNED) } else { Ok(()) }
}

fn check_package(package: &Archive) -> Result<(), Skip> {
    if package.find(DATA_MODEL).is_some() {
        return refuse(IN_MODEL);
    }
    package.entries.iter().try_for_each(|entry| {
        let name = entry.name.trim_start_matches('/').to_ascii_lowercase();
        let telling = TELLING_MEMBERS.iter().find(|(start, _)| name.starts_with(start));
        telling.map_or(Ok(()), |(_, reason)| refuse(reason))
    })
}

pub(crate) fn refuse<T>(reason: &'static str) -> Result<T, Skip> {
    Err(Skip::opaque(reason))
}
