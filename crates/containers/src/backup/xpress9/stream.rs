//! Reads any stretch of a stream's output, decoding no more than its session calls for.

use std::ops::Range;

use connlint_model::Skip;

use super::block;
use super::buffer::Buffer;
use super::header::{HEADER_SIZE, Header, Session};
use crate::backup::lz::{OVERRUN, Output};
use crate::budget::Budget;
use crate::cursor::Cursor;
use crate::shared::SharedBytes;

/// A chunk's output size and packed size.
const FRAME_SIZE: usize = 8;
/// Four times what the programs write.
const LARGEST_CHUNK: usize = 8 << 20;
/// How much output is kept behind the place that is sought. It holds all that is read from the end
/// of any backup seen.
const KEPT: u64 = 16 << 20;
/// Output that is no longer needed is dropped when there is this much, because the rest has to move.
const DROPPED_AT_ONCE: usize = 8 << 20;
const MOST_BUFFERED: u64 = KEPT + (DROPPED_AT_ONCE + 2 * LARGEST_CHUNK) as u64;

struct Chunk {
    packed: Range<u64>,
    output: Range<u64>,
    /// The index of the chunk that its session starts in.
    session_start: usize,
}

pub(crate) struct Stream {
    bytes: SharedBytes,
    chunks: Vec<Chunk>,
    /// Its first `filled` bytes are the output that ends where the chunk `next` starts.
    buffer: Buffer,
    filled: usize,
    next: usize,
    /// The current session, and the number of its last block.
    session: Option<(Session, u32)>,
    /// How much of its output a match can reach.
    history: usize,
}

fn corrupt() -> Skip {
    Skip::unreadable("the model's XPress9 data is corrupt")
}

fn cut_off() -> Skip {
    Skip::unreadable("the model is cut off")
}

impl Stream {
    /// Finds the chunks, without decoding any.
    pub fn open(bytes: SharedBytes, budget: &Budget) -> Result<Self, Skip> {
        let mut chunks = Vec::<Chunk>::new();
        let mut offset = 0;
        while offset < bytes.size() {
            budget.count_member()?;
            let chunk = Self::chunk_at(&bytes, offset, &chunks)?;
            budget.limits.check_total_size(chunk.output.end)?;
            offset = chunk.packed.end;
            chunks.push(chunk);
        }
        let buffer_size = chunks.last().map_or(0, |last| last.output.end).min(MOST_BUFFERED);
        budget.memory.expect(buffer_size);
        let buffer = Buffer::with_size(buffer_size as usize + OVERRUN)?;
        Ok(Self { bytes, chunks, buffer, filled: 0, next: 0, session: None, history: 0 })
    }

    fn chunk_at(bytes: &SharedBytes, offset: u64, earlier: &[Chunk]) -> Result<Chunk, Skip> {
        let start = bytes.read_at(offset, FRAME_SIZE + HEADER_SIZE)?;
        let mut frame = Cursor::new(&start);
        let (Some(output_size), Some(packed_size)) = (frame.u32(), frame.u32()) else {
            return Err(cut_off());
        };
        let packed_start = offset + FRAME_SIZE as u64;
        let packed = packed_start..packed_start + u64::from(packed_size);
        if output_size.max(packed_size) as usize > LARGEST_CHUNK {
            return Err(corrupt());
        }
        if packed.end > bytes.size() {
            return Err(cut_off());
        }
        let header = Header::parse(frame.rest()).ok_or_else(corrupt)?;
        let output_start = earlier.last().map_or(0, |last| last.output.end);
        let session_start = earlier
            .last()
            .filter(|_| header.number > 0)
            .map_or(earlier.len(), |last| last.session_start);
        Ok(Chunk {
            packed,
            output: output_start..output_start + u64::from(output_size),
            session_start,
        })
    }

    /// All the bytes of the range, or an error.
    pub fn read(&mut self, range: Range<u64>, budget: &Budget) -> Result<Vec<u8>, Skip> {
        let mut bytes = Vec::new();
        let mut position = range.start;
        while position < range.end {
            self.seek(position, budget)?;
            let available = &self.buffer[(position - self.buffered().start) as usize..self.filled];
            let count = available.len().min((range.end - position) as usize);
            bytes.extend_from_slice(&available[..count]);
            position += count as u64;
        }
        Ok(bytes)
    }

    fn buffered(&self) -> Range<u64> {
        let end = self.chunks[..self.next].last().map_or(0, |last| last.output.end);
        end - self.filled as u64..end
    }

    /// Decodes until the buffer has the byte at `position`.
    fn seek(&mut self, position: u64, budget: &Budget) -> Result<(), Skip> {
        if self.buffered().contains(&position) {
            return Ok(());
        }
        let wanted = self.chunks.partition_point(|chunk| chunk.output.end <= position);
        let session_start = self.chunks.get(wanted).ok_or_else(cut_off)?.session_start;
        if !(session_start..=wanted).contains(&self.next) {
            self.restart_at(session_start);
        }
        while self.next <= wanted {
            self.drop_before(position.saturating_sub(KEPT));
            self.decode_next(budget).inspect_err(|_| self.restart_at(0))?;
        }
        Ok(())
    }

    /// What a match can reach stays in any case.
    fn drop_before(&mut self, position: u64) {
        let unwanted = position.saturating_sub(self.buffered().start);
        let count = unwanted.min(self.filled.saturating_sub(self.history) as u64) as usize;
        if count >= DROPPED_AT_ONCE {
            self.buffer.copy_within(count..self.filled, 0);
            self.filled -= count;
        }
    }

    fn restart_at(&mut self, chunk: usize) {
        self.next = chunk;
        self.filled = 0;
        self.session = None;
    }

    fn decode_next(&mut self, budget: &Budget) -> Result<(), Skip> {
        let Chunk { packed, output, .. } = &self.chunks[self.next];
        let output_size = (output.end - output.start) as usize;
        budget.count_inflated(output_size as u64)?;
        let bytes = self.bytes.clone();
        let packed = bytes.read_at(packed.start, (packed.end - packed.start) as usize)?;
        self.decode_blocks(&packed, self.filled + output_size).ok_or_else(corrupt)?;
        self.next += 1;
        Ok(())
    }

    /// The buffer must come to exactly `end` bytes.
    fn decode_blocks(&mut self, mut packed: &[u8], end: usize) -> Option<()> {
        while !packed.is_empty() {
            let header =
                Header::parse(packed).filter(|header| header.output_size <= end - self.filled)?;
            match header.number.checked_sub(1) {
                None => self.history = 0,
                Some(previous) if self.session == Some((header.session, previous)) => {}
                Some(_) => return None,
            }
            let (block, rest) = packed.split_at_checked(header.packed_size())?;
            let place = self.filled..self.filled + header.output_size;
            let output = Output::new(&mut self.buffer, place, self.history)?;
            block::decode(&header, block, output)?;
            self.filled += header.output_size;
            self.session = Some((header.session, header.number));
            self.history = (self.history + header.output_size).min(header.session.window);
            packed = rest;
        }
        (self.filled == end).then_some(())
    }
}
