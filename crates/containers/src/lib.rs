//! The members of ZIP, CAB, tar and compound files, under one budget. Nothing is unpacked by
//! name, and no declared size decides an allocation.
//!
//! This crate is internal to connlint and promises no stable API.

mod budget;
pub mod cabinet;
pub mod compound;
mod cursor;
mod names;
mod source;
pub mod tarball;
pub mod zip;

pub use budget::{Budget, Limits};
pub use cursor::Cursor;
pub use source::{Source, SourceReader};

/// How much of a file its kind is decided from.
pub const HEAD: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Zip,
    Cabinet,
    Compound,
    Tar,
    Gzip,
    /// An archive that we cannot open, by its usual name.
    Unsupported(&'static str),
}

impl Container {
    pub fn detect(head: &[u8]) -> Option<Self> {
        Some(match head {
            [b'P', b'K', 3, 4, ..]
            | [b'P', b'K', 5, 6, ..]
            | [b'P', b'K', 7, 8, b'P', b'K', ..] => Self::Zip,
            [b'M', b'S', b'C', b'F', 0, 0, 0, 0, ..] => Self::Cabinet,
            [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, ..] => Self::Compound,
            [0x1F, 0x8B, 8, ..] => Self::Gzip,
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Self::Unsupported("7z"),
            [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => Self::Unsupported("RAR"),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Unsupported("xz"),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Self::Unsupported("bzip2"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Unsupported("Zstandard"),
            _ if tarball::is_header(head) => Self::Tar,
            _ => return None,
        })
    }
}
