//! The data blocks of one cabinet folder: stored, MSZIP (MS-MCI) or LZX.

use std::io::{BufReader, Read};

use connlint_model::Skip;
use flate2::{Decompress, FlushDecompress};
use lzxd::{Lzxd, WindowSize};

use super::Folder;
use crate::{Budget, SourceReader};

const BLOCK_SIZE: usize = 32 * 1024;

enum Codec {
    Stored,
    /// Each block is a deflate stream of its own that may refer back into the ones before.
    MsZip {
        inflater: Decompress,
        history: Vec<u8>,
    },
    Lzx(Box<Lzxd>),
}

pub(super) struct Blocks<'a> {
    input: BufReader<SourceReader>,
    budget: &'a Budget,
    codec: Codec,
    left: u16,
    reserve: usize,
    packed: Vec<u8>,
    block: Vec<u8>,
    consumed: usize,
    position: u64,
    /// How many blocks had a wrong checksum, and whether the current one has.
    damaged: (usize, bool),
    failure: Option<Skip>,
}

fn corrupt<E>(_: E) -> Skip {
    Skip::unreadable("the cabinet's compressed data is corrupt")
}

impl<'a> Blocks<'a> {
    pub fn new(folder: &Folder, budget: &'a Budget) -> Result<Self, Skip> {
        use WindowSize::{KB32, KB64, KB128, KB256, KB512, MB1, MB2};
        let codec = match folder.compression & 0xF {
            0 => Codec::Stored,
            1 => Codec::MsZip { inflater: Decompress::new(false), history: Vec::new() },
            2 => {
                return Err(Skip::opaque(
                    "the cabinet uses Quantum compression, which is not supported",
                ));
            }
            3 => {
                let bits = usize::from(folder.compression >> 8 & 0x1F);
                let window =
                    [KB32, KB64, KB128, KB256, KB512, MB1, MB2].get(bits.wrapping_sub(15)).copied();
                Codec::Lzx(Box::new(Lzxd::new(window.ok_or_else(|| corrupt(()))?)))
            }
            _ => return Err(corrupt(())),
        };
        Ok(Self {
            input: BufReader::with_capacity(
                folder.data.size().min(1 << 17) as usize,
                folder.data.clone().reader(),
            ),
            budget,
            codec,
            left: folder.blocks,
            reserve: folder.block_reserve.into(),
            packed: Vec::new(),
            block: Vec::new(),
            consumed: 0,
            position: 0,
            damaged: (0, false),
            failure: None,
        })
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn damaged_so_far(&self) -> usize {
        self.damaged.0
    }

    /// The damaged blocks that end at or before the current position.
    pub fn damaged_before(&self) -> usize {
        self.damaged.0 - usize::from(self.damaged.1 && self.consumed < self.block.len())
    }

    /// At least one byte, or an error. The folder's end is an error too: a member wanted more.
    pub fn available(&mut self) -> Result<&[u8], Skip> {
        while self.consumed == self.block.len() {
            if let Some(failure) = &self.failure {
                return Err(failure.clone());
            }
            self.consumed = 0;
            self.failure = self.next_block().inspect_err(|_| self.block.clear()).err();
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

    fn next_block(&mut self) -> Result<(), Skip> {
        self.left = self
            .left
            .checked_sub(1)
            .ok_or(Skip::unreadable("the member reaches past the end of its cabinet folder"))?;
        let mut header = [0; 8];
        self.input.read_exact(&mut header)?;
        let [a, b, c, d, packed_low, packed_high, low, high] = header;
        let size = usize::from(u16::from_le_bytes([low, high]));
        let packed_size = u64::from(u16::from_le_bytes([packed_low, packed_high]));
        self.input.seek_relative(self.reserve as i64)?;
        self.packed.clear();
        let whole = self.input.by_ref().take(packed_size).read_to_end(&mut self.packed)? as u64
            == packed_size;
        let declared = u32::from_le_bytes([a, b, c, d]);
        let damaged = whole
            && declared != 0
            && self.reserve == 0
            && declared != checksum(&self.packed) ^ checksum(&header[4..]);
        self.damaged = (self.damaged.0 + usize::from(damaged), damaged);
        self.budget.count_inflated(size as u64)?;
        if size > BLOCK_SIZE || size == 0 {
            return Err(corrupt(()));
        }
        self.block.clear();
        match &mut self.codec {
            Codec::Stored => std::mem::swap(&mut self.block, &mut self.packed),
            Codec::MsZip { inflater, history } => {
                let stream = self.packed.strip_prefix(b"CK").ok_or_else(|| corrupt(()))?;
                inflater.reset(false);
                if !history.is_empty() {
                    inflater.set_dictionary(history).map_err(corrupt)?;
                }
                self.block.resize(size, 0);
                inflater
                    .decompress(stream, &mut self.block, FlushDecompress::Sync)
                    .map_err(corrupt)?;
                self.block.truncate(inflater.total_out() as usize);
                history.drain(..(history.len() + self.block.len()).saturating_sub(BLOCK_SIZE));
                history.extend_from_slice(&self.block);
            }
            Codec::Lzx(lzx) => self
                .block
                .extend_from_slice(lzx.decompress_next(&self.packed, size).map_err(corrupt)?),
        }
        // A cut-off block gives what it has; the next read then meets the end of the file.
        if whole && self.block.len() != size { Err(corrupt(())) } else { Ok(()) }
    }
}

/// The exclusive or of all 32-bit words. The last few bytes count in reverse order.
fn checksum(bytes: &[u8]) -> u32 {
    let (words, rest) = bytes.as_chunks();
    let last = rest.iter().fold(0, |word, &byte| word << 8 | u32::from(byte));
    words.iter().fold(last, |sum, &word| sum ^ u32::from_le_bytes(word))
}
