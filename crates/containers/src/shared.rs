//! Bytes that any number of threads can read at any offset.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use connlint_model::Loan;

/// The end of a file is read once. In a small ZIP it holds the directory and the last members.
const TAIL: u64 = 5 << 10;

struct OnDisk {
    file: File,
    tail_start: u64,
    tail: Vec<u8>,
}

struct InMemory {
    bytes: Vec<u8>,
    _loan: Option<Loan>,
}

#[derive(Clone)]
enum Store {
    File(Arc<OnDisk>),
    Memory(Arc<InMemory>),
}

impl Store {
    /// The bytes from `at` to the end, or none if they have to be read.
    fn in_memory_from(&self, at: u64) -> &[u8] {
        let (stored, start) = match self {
            Self::File(disk) => (&disk.tail, disk.tail_start),
            Self::Memory(stored) => (&stored.bytes, 0),
        };
        at.checked_sub(start).and_then(|at| stored.get(at as usize..)).unwrap_or_default()
    }
}

/// A stretch of a file or of memory. A clone shares the bytes.
#[derive(Clone)]
pub struct SharedBytes {
    store: Store,
    start: u64,
    length: u64,
}

impl From<Vec<u8>> for SharedBytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self::in_memory(InMemory { bytes, _loan: None })
    }
}

impl SharedBytes {
    pub(crate) fn file(mut file: File) -> io::Result<Self> {
        // This takes less time than asking for the metadata.
        let length = file.seek(SeekFrom::End(0))?;
        let tail_start = length.saturating_sub(TAIL);
        let mut tail = vec![0; (length - tail_start) as usize];
        let filled = read_file_at(&file, &mut tail, tail_start)?;
        tail.truncate(filled);
        Ok(Self {
            start: 0,
            length,
            store: Store::File(Arc::new(OnDisk { file, tail_start, tail })),
        })
    }

    /// The loan ends when the last clone is dropped.
    pub(crate) fn on_loan(bytes: Vec<u8>, loan: Loan) -> Self {
        Self::in_memory(InMemory { bytes, _loan: Some(loan) })
    }

    fn in_memory(stored: InMemory) -> Self {
        Self { start: 0, length: stored.bytes.len() as u64, store: Store::Memory(Arc::new(stored)) }
    }

    pub(crate) fn size(&self) -> u64 {
        self.length
    }

    /// As much of the given stretch as exists.
    pub fn slice(&self, offset: u64, length: u64) -> Self {
        let offset = offset.min(self.length);
        Self {
            store: self.store.clone(),
            start: self.start + offset,
            length: length.min(self.length - offset),
        }
    }

    /// Up to `length` bytes from `offset`; fewer where the bytes end.
    pub(crate) fn read_at(&self, offset: u64, length: usize) -> io::Result<Cow<'_, [u8]>> {
        let offset = offset.min(self.length);
        let length = (self.length - offset).min(length as u64) as usize;
        if let Some(stored) = self.store.in_memory_from(self.start + offset).get(..length) {
            return Ok(stored.into());
        }
        let mut bytes = vec![0; length];
        self.slice(offset, length as u64).reader().read_exact(&mut bytes)?;
        Ok(bytes.into())
    }

    /// Reads them from their start.
    pub fn reader(self) -> SharedReader {
        SharedReader { bytes: self, position: 0 }
    }
}

/// Reads [`SharedBytes`] from a position of its own.
pub struct SharedReader {
    bytes: SharedBytes,
    position: u64,
}

impl SharedReader {
    pub(crate) fn shared(&self) -> &SharedBytes {
        &self.bytes
    }
}

impl Read for SharedReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.bytes.length.saturating_sub(self.position);
        let wanted = left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let buffer = &mut buffer[..wanted];
        let at = self.bytes.start + self.position;
        let length = match (self.bytes.store.in_memory_from(at), &self.bytes.store) {
            ([], Store::File(disk)) => read_file_at(&disk.file, buffer, at)?,
            (mut stored, _) => stored.read(buffer)?,
        };
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for SharedReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.bytes.length.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

fn read_file_at(file: &File, buffer: &mut [u8], at: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, at);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, at);
}
