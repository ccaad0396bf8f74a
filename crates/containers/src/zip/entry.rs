//! What a local header and a directory record both say about a member (APPNOTE 4.3.7, 4.3.12).

use compact_str::CompactString;
use connlint_model::Skip;

use crate::cursor::Cursor;
use crate::names;

pub(super) const LOCAL_SIGNATURE: &[u8] = b"PK\x03\x04";
/// A local header without its name and extra field.
pub(super) const LOCAL_HEADER_SIZE: u64 = 30;
/// Where the shared fields start in a local header.
pub(super) const LOCAL_FIELDS_OFFSET: usize = 6;

/// Bits of the general purpose flags.
const ENCRYPTED: u16 = 1 << 0;
const SIZES_FOLLOW_DATA: u16 = 1 << 3;

/// Ids of extra fields.
const ZIP64: u16 = 0x0001;
const UNICODE_PATH: u16 = 0x7075;
const UNICODE_PATH_VERSION: u8 = 1;
/// A size or offset with this value is in the ZIP64 field.
const IN_ZIP64: u64 = u32::MAX as u64;

/// One member of an archive.
pub struct Entry {
    /// With forward slashes.
    pub name: CompactString,
    /// As declared.
    pub size: u64,
    /// Whether its end may be in the next file of a split archive.
    pub continues: bool,
    pub(super) packed_size: u64,
    /// Where its local header starts.
    pub(super) header: u64,
    pub(super) method: u16,
    /// `None` where it is not known.
    pub(super) crc: Option<u32>,
    pub(super) is_encrypted: bool,
    pub(super) overlaps: bool,
}

/// The fields from the flags to the length of the extra field.
pub(super) struct SharedFields {
    flags: u16,
    method: u16,
    crc: u32,
    packed_size: u32,
    size: u32,
    pub name_length: usize,
    pub extra_length: usize,
}

impl SharedFields {
    pub fn parse(fields: &mut Cursor<'_>) -> Option<Self> {
        let flags = fields.u16()?;
        let method = fields.u16()?;
        let _time_and_date = fields.u32()?;
        Some(Self {
            flags,
            method,
            crc: fields.u32()?,
            packed_size: fields.u32()?,
            size: fields.u32()?,
            name_length: fields.u16()?.into(),
            extra_length: fields.u16()?.into(),
        })
    }

    /// Whether a local header leaves the sizes and the checksum blank.
    pub fn sizes_follow_data(&self) -> bool {
        self.flags & SIZES_FOLLOW_DATA != 0
    }

    /// `variable` is what follows the fixed fields: the name, then the extra fields.
    pub fn entry(&self, header: u64, variable: &[u8]) -> Option<Entry> {
        let (name, rest) = variable.split_at_checked(self.name_length)?;
        let mut entry = Entry {
            name: names::decode(name),
            size: self.size.into(),
            packed_size: self.packed_size.into(),
            header,
            method: self.method,
            crc: Some(self.crc),
            is_encrypted: self.flags & ENCRYPTED != 0,
            overlaps: false,
            continues: false,
        };
        let mut extra = Cursor::new(&rest[..rest.len().min(self.extra_length)]);
        while let Some((id, data)) = extra_field(&mut extra) {
            entry.apply_extra(id, data, name);
        }
        Some(entry)
    }
}

fn extra_field<'a>(extra: &mut Cursor<'a>) -> Option<(u16, Cursor<'a>)> {
    let id = extra.u16()?;
    let length = extra.u16()?;
    Some((id, Cursor::new(extra.bytes(length.into())?)))
}

impl Entry {
    pub(super) fn check_readable(&self) -> Result<(), Skip> {
        if self.is_encrypted {
            return Err(Skip::opaque("the ZIP member is encrypted"));
        }
        if self.overlaps {
            return Err(Skip::unreadable("the ZIP member overlaps another"));
        }
        Ok(())
    }

    fn apply_extra(&mut self, id: u16, mut data: Cursor<'_>, stored_name: &[u8]) {
        if id == ZIP64 {
            for field in [&mut self.size, &mut self.packed_size, &mut self.header] {
                if *field == IN_ZIP64 {
                    *field = data.u64().unwrap_or(IN_ZIP64);
                }
            }
        } else if id == UNICODE_PATH && data.u8() == Some(UNICODE_PATH_VERSION) {
            // A tool that renames a member may leave this field behind, so it has the old checksum.
            if data.u32() == Some(crc32fast::hash(stored_name)) {
                self.name = names::decode(data.rest());
            }
        }
    }
}
