//! Tells containers by their first bytes.

use crate::tarball;

/// A kind of file that holds other files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// Also every modern Office and Power BI file.
    Zip,
    /// Also SharePoint's exports and InfoPath's forms.
    Cabinet,
    /// The file system in a file that older Office uses.
    Compound,
    /// With or without the `ustar` mark.
    Tar,
    /// One compressed stream, often a tar.
    Gzip,
    /// An archive that we cannot open, by its usual name.
    Unsupported(&'static str),
}

const SIGNATURES: [(&[u8], Container); 10] = [
    (b"PK\x03\x04", Container::Zip),
    // An empty archive, and the first file of a split one.
    (b"PK\x05\x06", Container::Zip),
    (b"PK\x07\x08PK", Container::Zip),
    (b"MSCF\0\0\0\0", Container::Cabinet),
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Container::Compound),
    (b"\x1F\x8B\x08", Container::Gzip),
    (b"7z\xBC\xAF\x27\x1C", Container::Unsupported("7z")),
    (b"Rar!\x1A\x07", Container::Unsupported("RAR")),
    (b"\xFD7zXZ\0", Container::Unsupported("xz")),
    (b"\x28\xB5\x2F\xFD", Container::Unsupported("Zstandard")),
];

impl Container {
    /// The kind that a file with this start is, if it is any.
    pub fn detect(head: &[u8]) -> Option<Self> {
        if let Some(&(_, container)) = SIGNATURES.iter().find(|(mark, _)| head.starts_with(mark)) {
            return Some(container);
        }
        // The digit is the block size.
        if matches!(head, [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..]) {
            return Some(Self::Unsupported("bzip2"));
        }
        tarball::is_header(head).then_some(Self::Tar)
    }
}
