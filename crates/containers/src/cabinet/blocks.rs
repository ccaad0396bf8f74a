//! The data blocks of one cabinet folder (MS-CAB 2.4): stored, MSZIP (MS-MCI) or LZX.

use std::io::{BufReader, Read};

use connlint_model::Skip;
use flate2::{Decompress, FlushDecompress};
use lzxd::{Lzxd, WindowSize};

use crate::budget::Budget;
use crate::shared::{SharedBytes, SharedReader};

/// The most that a block inflates to, and how far back MSZIP can refer.
const BLOCK_SIZE: usize = 32 * 1024;
const READ_BUFFER: u64 = 1 << 17;

/// The low bits of CFFOLDER's `typeCompress`, and their values.
const METHOD_MASK: u16 = 0xF;
const STORED: u16 = 0;
const MSZIP: u16 = 1;
const QUANTUM: u16 = 2;
const LZX: u16 = 3;
/// For LZX, these bits of its high byte are the window's size as a power of two.
const WINDOW_MASK: u8 = 0x1F;
const SMALLEST_WINDOW_POWER: u8 = 15;
const WINDOWS: [WindowSize; 7] = {
    use WindowSize::{KB32, KB64, KB128, KB256, KB512, MB1, MB2};
    [KB32, KB64, KB128, KB256, KB512, MB1, MB2]
};

/// Where a folder's blocks are, and how they are packed.
pub(super) struct BlockStream {
    pub data: SharedBytes,
    pub count: u16,
    pub compression: u16,
    /// The bytes that an application keeps in each block's header.
    pub block_reserve: u8,
}

enum Codec {
    Stored,
    /// Each block is a deflate stream of its own that may refer back into the ones before.
    MsZip {
        inflater: Decompress,
        history: Vec<u8>,
    },
    Lzx(Box<Lzxd>),
}

fn corrupt() -> Skip {
    Skip::unreadable("the cabinet's compressed data is corrupt")
}

impl Codec {
    fn new(compression: u16) -> Result<Self, Skip> {
        match compression & METHOD_MASK {
            STORED => Ok(Self::Stored),
            MSZIP => Ok(Self::MsZip { inflater: Decompress::new(false), history: Vec::new() }),
            QUANTUM => {
                Err(Skip::opaque("the cabinet uses Quantum compression, which is not supported"))
            }
            LZX => {
                let [_, high] = compression.to_le_bytes();
                let index = (high & WINDOW_MASK).wrapping_sub(SMALLEST_WINDOW_POWER);
                let window = WINDOWS.get(usize::from(index)).ok_or_else(corrupt)?;
                Ok(Self::Lzx(Box::new(Lzxd::new(*window))))
            }
            _ => Err(corrupt()),
        }
    }

    /// Fills the empty `block` from `packed`, which should inflate to `size` bytes.
    fn inflate(&mut self, packed: &mut Vec<u8>, size: usize, block: &mut Vec<u8>) -> Option<()> {
        match self {
            Self::Stored => std::mem::swap(block, packed),
            Self::MsZip { inflater, history } => {
                inflater.reset(false);
                if !history.is_empty() {
                    inflater.set_dictionary(history).ok()?;
                }
                block.resize(size, 0);
                inflater
                    .decompress(packed.strip_prefix(b"CK")?, block, FlushDecompress::Sync)
                    .ok()?;
                block.truncate(inflater.total_out() as usize);
                history.drain(..(history.len() + block.len()).saturating_sub(BLOCK_SIZE));
                history.extend_from_slice(block);
            }
            Self::Lzx(lzx) => block.extend_from_slice(lzx.decompress_next(packed, size).ok()?),
        }
        Some(())
    }
}

/// The inflated stream of a folder.
pub(super) struct Blocks<'a> {
    input: BufReader<SharedReader>,
    budget: &'a Budget,
    codec: Codec,
    blocks_left: u16,
    block_reserve: u8,
    packed: Vec<u8>,
    block: Vec<u8>,
    /// How much of `block` has been read.
    consumed: usize,
    position: u64,
    /// How many blocks had a wrong checksum, the current one included.
    damaged: usize,
    is_block_damaged: bool,
    failure: Option<Skip>,
}

impl<'a> Blocks<'a> {
    pub fn new(stream: &BlockStream, budget: &'a Budget) -> Result<Self, Skip> {
        let capacity = stream.data.size().min(READ_BUFFER) as usize;
        Ok(Self {
            codec: Codec::new(stream.compression)?,
            input: BufReader::with_capacity(capacity, stream.data.clone().reader()),
            budget,
            blocks_left: stream.count,
            block_reserve: stream.block_reserve,
            packed: Vec::new(),
            block: Vec::new(),
            consumed: 0,
            position: 0,
            damaged: 0,
            is_block_damaged: false,
            failure: None,
        })
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn damaged_so_far(&self) -> usize {
        self.damaged
    }

    /// The damaged blocks that end at or before the current position.
    pub fn damaged_before_position(&self) -> usize {
        let is_in_damaged_block = self.is_block_damaged && self.consumed < self.block.len();
        self.damaged - usize::from(is_in_damaged_block)
    }

    /// At least one byte, or an error. The folder's end is an error too: a member wanted more.
    pub fn available(&mut self) -> Result<&[u8], Skip> {
        while self.consumed == self.block.len() {
            if let Some(failure) = &self.failure {
                return Err(failure.clone());
            }
            self.consumed = 0;
            self.block.clear();
            if let Err(failure) = self.next_block() {
                self.block.clear();
                self.failure = Some(failure);
            }
        }
        Ok(&self.block[self.consumed..])
    }

    pub fn consume(&mut self, length: usize) {
        self.consumed += length;
        self.position += length as u64;
    }

    pub fn skip(&mut self, mut length: u64) -> Result<(), Skip> {
        while length > 0 {
            let step = length.min(self.available()?.len() as u64);
            self.consume(step as usize);
            length -= step;
        }
        Ok(())
    }

    fn field<const N: usize>(&mut self) -> Result<[u8; N], Skip> {
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// Reads one CFDATA.
    fn next_block(&mut self) -> Result<(), Skip> {
        let past_end = Skip::unreadable("the member reaches past the end of its cabinet folder");
        self.blocks_left = self.blocks_left.checked_sub(1).ok_or(past_end)?;
        let declared_checksum = u32::from_le_bytes(self.field()?);
        let packed_size = u16::from_le_bytes(self.field()?);
        let size = u16::from_le_bytes(self.field()?);
        self.input.seek_relative(self.block_reserve.into())?;
        self.packed.clear();
        self.input.by_ref().take(packed_size.into()).read_to_end(&mut self.packed)?;
        let is_whole = self.packed.len() == usize::from(packed_size);

        // Zero means that none was computed, and writers disagree on whether it covers a reserve.
        let can_check = is_whole && declared_checksum != 0 && self.block_reserve == 0;
        let sizes = u32::from(packed_size) | u32::from(size) << u16::BITS;
        self.is_block_damaged = can_check && declared_checksum != checksum(&self.packed) ^ sizes;
        self.damaged += usize::from(self.is_block_damaged);

        self.budget.count_inflated(size.into())?;
        let size = usize::from(size);
        if !(1..=BLOCK_SIZE).contains(&size) {
            return Err(corrupt());
        }
        self.codec.inflate(&mut self.packed, size, &mut self.block).ok_or_else(corrupt)?;
        // A cut-off block gives what it has; the next read then meets the end of the file.
        if is_whole && self.block.len() != size { Err(corrupt()) } else { Ok(()) }
    }
}

/// The exclusive or of all 32-bit words. The last few bytes count in reverse order.
fn checksum(bytes: &[u8]) -> u32 {
    let (words, rest) = bytes.as_chunks();
    let last = rest.iter().fold(0, |word, &byte| word << u8::BITS | u32::from(byte));
    words.iter().fold(last, |sum, &word| sum ^ u32::from_le_bytes(word))
}
