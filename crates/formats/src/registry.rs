//! Every reader, and the one place that decides which of them gets a part.

use std::sync::LazyLock;

use connlint_containers::{FIRST_BLOCK, Opened};
use connlint_model::{Skip, file_name};
use foldhash::HashSet;

use crate::head::{Head, extensions_of, is_media};
use crate::reader::{Kind, Reader, Services};
use crate::{
    access, data_model, encrypted, lines, mail_merge, manifest, mashup, odc, package, power_bi,
    power_query, tableau_flow, udcx, vba, workbook, xml_table,
};

/// The first reader that recognises a part gets it, so the surer signs come first.
const READERS: &[&dyn Reader] = &[
    &data_model::ModelBackup,
    &access::Access,
    &vba::VbaModule,
    &data_model::Query,
    &data_model::Leftovers,
    &power_bi::RecoveryInformation,
    &manifest::reader::ExportManifest,
    &workbook::ConnectionsXml,
    &workbook::ConnectionsBin,
    &workbook::WorkbookStream,
    &mashup::Root,
    &mashup::Stream,
    &mashup::Package::ORIGINAL,
    &mashup::Package::OTHER,
    &mashup::Section,
    &mashup::Permissions,
    &mashup::Metadata,
    &mashup::PermissionBinding,
    &mail_merge::MailMerge,
    &udcx::Udcx,
    &xml_table::INFOPATH,
    &xml_table::REPORTING_SERVICES,
    &xml_table::INTEGRATION_SERVICES,
    &xml_table::ANALYSIS_SERVICES,
    &xml_table::BDCM,
    &xml_table::XML_SPREADSHEET,
    &xml_table::TABLEAU,
    &odc::Odc,
    &xml_table::TABLEAU_CUSTOMIZATION,
    &xml_table::PACKAGE_CONFIGURATION,
    &xml_table::PACKAGE_PROJECT,
    &xml_table::CUBE_PROJECT,
    &xml_table::CUBE_SETTINGS,
    &xml_table::BIML,
    &xml_table::APPLICATION_CONFIGURATION,
    &xml_table::WEB_PAGE,
    &xml_table::VISIO,
    &power_bi::ModelJson,
    &tableau_flow::TableauFlow,
    &power_bi::FolderObject,
    &lines::QueryFile,
    &lines::Udl,
    &lines::Dsn,
    &power_bi::Tmdl,
    &power_query::PowerQuery,
];

/// What is read where the first block does not decide. Beyond this, only white space and the
/// prolog of an XML file are followed.
const LONG_HEAD: usize = 1 << 16;
/// The start of the `._name` files in which macOS keeps the attributes of `name`.
const APPLE_DOUBLE: &[u8] = b"\0\x05\x16\x07";

/// A reader's claim on a file, for [`UnitReader::read_file`](crate::UnitReader::read_file).
#[derive(Clone, Copy)]
pub struct Claim(pub(crate) &'static dyn Reader);

/// What a file or part turned out to be.
pub enum Detected {
    /// In a format that connlint reads.
    Claimed(Claim),
    /// Ours by its name, but encrypted, wiped or something else inside.
    Closed(Skip),
    /// Some other program's.
    Other,
}

/// Reads as much of `file` as it takes to tell what it is.
pub fn detect(name: &str, file: &mut Opened<'_>, services: Services<'_>) -> Result<Detected, Skip> {
    loop {
        let head = Head::new(name, file.head());
        if file.has_ended() || !is_undecided(&head) {
            return match (decide(&head, services), file.failure()) {
                (Detected::Closed(_), Some(failure)) => Err(failure),
                (detected, _) => Ok(detected),
            };
        }
        let length = head.bytes.len();
        if length > FIRST_BLOCK {
            services.budget.admit_part(file.size().max(length as u64))?;
        }
        file.fill(LONG_HEAD.max(2 * length));
    }
}

/// The reader of a child part whose parent says what it is.
pub(crate) fn reader_of(kind: Kind) -> Option<Claim> {
    READERS.iter().find(|reader| reader.kind() == Some(kind)).map(|&reader| Claim(reader))
}

/// Whether a long comment or much white space may stand before what tells the format.
fn is_undecided(head: &Head<'_>) -> bool {
    let text = head.text();
    let lacks_root = head.root().is_none_or(|root| !root.tag.ends_with('>'));
    if is_media(head.bytes) {
        false
    } else if head.is_space() {
        true
    } else if head.bytes.len() >= LONG_HEAD {
        lacks_root && (text.starts_with("<?xml") || text.starts_with("<!--"))
    } else {
        (lacks_root && text.starts_with('<'))
            || READERS.iter().any(|reader| reader.needs_long_head(head))
    }
}

fn decide(head: &Head<'_>, services: Services<'_>) -> Detected {
    // Office's lock files and macOS's resource forks borrow the name of the file beside them.
    let is_companion = head.name.starts_with("~$") || head.name.starts_with("._");
    if let Some(skip) =
        closed_content(head).filter(|_| has_our_extension(&head.name) && !is_companion)
    {
        return Detected::Closed(skip);
    }
    if head.is_blank() || head.bytes.starts_with(APPLE_DOUBLE) {
        return Detected::Other;
    }
    let asked = if is_media(head.bytes) { &[] } else { READERS };
    if let Some(&reader) = asked.iter().find(|reader| reader.recognises(head, services)) {
        return Detected::Claimed(Claim(reader));
    }
    broken_promise(head).filter(|_| !is_companion).map_or(Detected::Other, Detected::Closed)
}

/// Why no reader should be asked.
fn closed_content(head: &Head<'_>) -> Option<Skip> {
    if head.is_zeroed() {
        return Some(Skip::unreadable(
            "the file starts with nothing but zero bytes; its content may be lost",
        ));
    }
    encrypted::by_content(head)
}

/// Why a file that no reader knows is worth a word all the same.
fn broken_promise(head: &Head<'_>) -> Option<Skip> {
    if let Some(what) = promised_content(head) {
        return Some(Skip::unreadable(format!("the name says {what}, but the content is none")));
    }
    encrypted::by_name(head).filter(|_| has_our_extension(&head.name))
}

/// Whether any of the name's extensions is that of a format or package that connlint reads.
pub fn has_our_extension(name: &str) -> bool {
    // Every part of every package is asked, so the list is not walked.
    static EXTENSIONS: LazyLock<HashSet<u128>> = LazyLock::new(|| {
        let packages = [package::ZIP_EXTENSIONS, package::CABINET_EXTENSIONS];
        let lists = READERS.iter().map(|reader| reader.extensions()).chain(packages);
        lists.flatten().filter_map(|listed| as_number(listed.as_bytes())).collect()
    });
    let mut own = extensions_of(file_name(name)).filter_map(as_number);
    own.any(|own| EXTENSIONS.contains(&own))
}

/// Its bytes in lower case, behind a 1. `None` if it is longer than any of ours.
fn as_number(extension: &[u8]) -> Option<u128> {
    let append =
        |number: u128, byte: &u8| number << u8::BITS | u128::from(byte.to_ascii_lowercase());
    (extension.len() < size_of::<u128>()).then(|| extension.iter().fold(1, append))
}

/// What the name says that the file is, where no other program uses its extension.
fn promised_content(head: &Head<'_>) -> Option<&'static str> {
    let extension = head.extension();
    if package::ZIP_EXTENSIONS.contains(&extension) {
        return Some("ZIP package");
    }
    if package::CABINET_EXTENSIONS.contains(&extension) {
        return Some("cabinet");
    }
    let is_ours = READERS.iter().any(|reader| reader.exclusive_extensions().contains(&extension));
    is_ours.then_some("connection file")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_services;

    fn detected(name: &str, bytes: &[u8]) -> &'static str {
        let mut file = connlint_containers::Content::stream(bytes, 0).open();
        match with_services(|services| detect(name, &mut file, services)).unwrap() {
            Detected::Claimed(_) => "claimed",
            Detected::Closed(_) => "misnamed",
            Detected::Other => "other",
        }
    }

    #[test]
    fn content_decides_and_only_an_exclusive_name_makes_other_content_damage() {
        assert_eq!(detected("00000001.dat", b"[oledb]\nData Source=db7"), "claimed");
        assert_eq!(detected("a.dtsx", b"prose"), "misnamed");
        assert_eq!(detected("~$a.xlsx", b"lock"), "other");
        assert_eq!(detected("a.dsn", b"(pcb board)"), "other");
    }

    #[test]
    fn a_root_is_found_behind_a_comment_of_any_length() {
        let text = format!("<!--{}--><DataMashup/>", " ".repeat(3 * LONG_HEAD));
        assert_eq!(detected("item1.xml", text.as_bytes()), "claimed");
    }

    #[test]
    fn each_extension_is_ours_in_any_letter_case_and_place() {
        for extension in READERS.iter().flat_map(|reader| reader.extensions()) {
            assert!(has_our_extension(&format!("a/b.{}~.bak", extension.to_uppercase())));
        }
        assert!(!has_our_extension("odc") && !has_our_extension("a.odc/b.xml"));
    }

    #[test]
    fn no_two_readers_share_a_kind() {
        let kinds: Vec<_> = READERS.iter().filter_map(|reader| reader.kind()).collect();
        assert!(kinds.iter().enumerate().all(|(index, kind)| !kinds[..index].contains(kind)));
    }
}
