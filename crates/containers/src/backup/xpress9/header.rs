//! The eight 32-bit words in front of a block.

use crc::{CRC_32_ISCSI, Crc};

use crate::cursor::Cursor;

pub(super) const HEADER_SIZE: usize = 32;
const MAGIC: u32 = 0x4E86_D72A;
/// CRC-32C, over all that comes before it.
static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);

/// The widths of the fields in the settings word, from its lowest bit.
const PREAMBLE_BITS: u32 = 13;
const WINDOW_BITS: u32 = 3;
const RECENT_BITS: u32 = 2;
const MATCH_BITS: u32 = 1;

/// What a field of 0 stands for.
const SMALLEST_WINDOW: usize = 1 << 16;
const SHORTEST_NEW_MATCH: usize = 3;
const SHORTEST_RECENT_MATCH: usize = 2;
pub(super) const MOST_RECENT: usize = 4;

pub(super) struct Header {
    pub output_size: usize,
    /// With the header's own.
    pub bit_length: usize,
    pub preamble_bits: usize,
    pub session: Session,
    /// From 0 in each session.
    pub number: u32,
}

/// What all the blocks of a session have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Session {
    pub window: usize,
    /// How many recent distances are kept.
    pub recent: usize,
    pub shortest_new_match: usize,
    pub shortest_recent_match: usize,
    tag: u32,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let mut words = Cursor::new(bytes);
        let magic = words.u32()?;
        let output_size = words.u32()? as usize;
        let bit_length = words.u32()? as usize;
        let mut settings = words.u32()?;
        let reserved = words.u32()?;
        let tag = words.u32()?;
        let number = words.u32()?;
        let is_intact = words.u32()? == CHECKSUM.checksum(&bytes[..HEADER_SIZE - size_of::<u32>()]);

        let preamble_bits = take_field(&mut settings, PREAMBLE_BITS);
        let session = Session {
            window: SMALLEST_WINDOW << take_field(&mut settings, WINDOW_BITS),
            recent: 2 * take_field(&mut settings, RECENT_BITS),
            shortest_new_match: SHORTEST_NEW_MATCH + take_field(&mut settings, MATCH_BITS),
            shortest_recent_match: SHORTEST_RECENT_MATCH + take_field(&mut settings, MATCH_BITS),
            tag,
        };
        let is_supported = reserved == 0 && settings == 0 && session.recent <= MOST_RECENT;
        (magic == MAGIC && is_intact && is_supported).then_some(Self {
            output_size,
            bit_length,
            preamble_bits,
            session,
            number,
        })
    }

    /// The block's, with the header.
    pub fn packed_size(&self) -> usize {
        self.bit_length.div_ceil(u8::BITS as usize)
    }
}

fn take_field(word: &mut u32, width: u32) -> usize {
    let field = *word % (1 << width);
    *word >>= width;
    field as usize
}
