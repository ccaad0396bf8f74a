//! The files of a synced OneDrive or SharePoint folder that are only online. Reading one downloads
//! all of it, so it is told by its attributes.

use std::path::Path;

use connlint_formats::has_our_extension;
use connlint_model::Location;
use strum::{IntoStaticStr, VariantArray, VariantNames};
use walkdir::DirEntry;

use crate::export_names::is_of_export;

const FILE_ATTRIBUTE_OFFLINE: u32 = 0x1000;
const FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS: u32 = 0x40_0000;

/// Of the files that connlint reads, and tells by their content alone.
const OTHER_EXTENSIONS: [&str; 27] = [
    "doc", "dot", "pptx", "pptm", "ppam", "potm", "vsdx", "vsdm", "mdb", "mda", "bas", "cls",
    "frm", "xml", "ini", "params", "bim", "json", "pbids", "tar", "gz", "tgz", "cab", "wsp", "stp",
    "pnp", "mez",
];

pub(crate) const NOT_FETCHED: &str = "the file is only online, and --cloud-files is none";

/// Which online-only files a scan downloads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum CloudFiles {
    /// Those with the extension of a format that connlint reads.
    #[default]
    Known,
    /// Every one, since formats are told by content.
    All,
    /// None. The known ones are listed as opaque.
    None,
}

/// What a scan does with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Local,
    Fetch,
    PassOver,
    ListAsOpaque,
}

/// A file's attributes, as Windows gives them. 0 on any other system.
#[derive(Clone, Copy, Default)]
pub(crate) struct Attributes(pub u32);

impl CloudFiles {
    pub(crate) fn access(self, attributes: Attributes, location: &Location) -> Access {
        if attributes.0 & (FILE_ATTRIBUTE_OFFLINE | FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS) == 0 {
            return Access::Local;
        }
        match (self, is_known(location)) {
            (Self::All, _) | (Self::Known, true) => Access::Fetch,
            (Self::None, true) => Access::ListAsOpaque,
            (Self::Known | Self::None, false) => Access::PassOver,
        }
    }
}

fn is_known(location: &Location) -> bool {
    let extension = location.path.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is_listed = OTHER_EXTENSIONS.iter().any(|other| other.eq_ignore_ascii_case(extension));
    is_listed || has_our_extension(&location.path) || is_of_export(location)
}

impl Access {
    pub fn reads(self) -> bool {
        matches!(self, Self::Local | Self::Fetch)
    }
}

#[cfg(windows)]
impl Attributes {
    /// The walk has them already.
    pub fn of_entry(entry: &DirEntry) -> Self {
        use walkdir::os::windows::MetadataExt;
        Self(entry.metadata().map_or(0, |metadata| metadata.file_attributes()))
    }

    pub fn of_path(path: &Path) -> Self {
        use std::os::windows::fs::MetadataExt;
        Self(path.metadata().map_or(0, |metadata| metadata.file_attributes()))
    }
}

#[cfg(not(windows))]
impl Attributes {
    pub fn of_entry(_: &DirEntry) -> Self {
        Self::default()
    }

    pub fn of_path(_: &Path) -> Self {
        Self::default()
    }
}

#[test]
fn by_default_only_the_known_extensions_are_fetched() {
    const ARCHIVE_AND_PINNED: u32 = 0x8_0020;
    let access = |attributes, name: &str| {
        [CloudFiles::Known, CloudFiles::All, CloudFiles::None]
            .map(|choice| choice.access(Attributes(attributes), &Location::new(name.into())))
    };
    for online in [FILE_ATTRIBUTE_OFFLINE, FILE_ATTRIBUTE_RECALL_ON_DATA_ACCESS] {
        for name in [
            "a.XLSX",
            "a.odc",
            "a.pbix",
            "a.accdb",
            "a.xls",
            "a.doc",
            "a.zip",
            "a.tar.gz",
            "0000000A.dat",
        ] {
            assert_eq!(
                access(online, name),
                [Access::Fetch, Access::Fetch, Access::ListAsOpaque],
                "{name}"
            );
        }
        assert_eq!(access(online, "a.mp4"), [Access::PassOver, Access::Fetch, Access::PassOver]);
    }
    assert_eq!(access(ARCHIVE_AND_PINNED, "a.mp4"), [Access::Local; 3]);
}

#[test]
fn each_planted_file_with_an_extension_is_known() {
    let names = connlint_fixtures::planted::all().into_iter().map(|planted| planted.file.0);
    let mut unknown =
        names.filter(|name| name.contains('.') && !is_known(&Location::new(name.clone())));
    assert_eq!(unknown.next(), None);
}
