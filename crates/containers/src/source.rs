//! Bytes that any number of threads can read at any offset.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use connlint_model::Skip;

/// A nested archive larger than this is held in a temporary file instead of in memory.
const LARGEST_IN_MEMORY: u64 = 16 << 20;

/// The end of a file is read once. In a small ZIP it holds the directory and the last members.
const TAIL: u64 = 8192;

struct OnDisk {
    file: File,
    tail_start: u64,
    tail: Vec<u8>,
}

#[derive(Clone)]
enum Store {
    File(Arc<OnDisk>),
    Memory(Arc<Vec<u8>>),
}

#[derive(Clone)]
pub struct Source {
    store: Store,
    start: u64,
    length: u64,
}

impl From<Vec<u8>> for Source {
    fn from(bytes: Vec<u8>) -> Self {
        Self { start: 0, length: bytes.len() as u64, store: Store::Memory(Arc::new(bytes)) }
    }
}

impl Source {
    pub fn file(file: File) -> io::Result<Self> {
        let length = file.metadata()?.len();
        let (tail_start, mut tail) =
            (length.saturating_sub(TAIL), vec![0; length.min(TAIL) as usize]);
        let filled = read_file_at(&file, &mut tail, tail_start)?;
        tail.truncate(filled);
        Ok(Self {
            start: 0,
            length,
            store: Store::File(Arc::new(OnDisk { file, tail_start, tail })),
        })
    }

    /// Makes a stream seekable. An error comes with whatever was read before it.
    pub fn spool(mut bytes: Vec<u8>, mut rest: impl Read) -> (Self, Option<Skip>) {
        let read = rest.by_ref().take(LARGEST_IN_MEMORY).read_to_end(&mut bytes);
        if !read.as_ref().is_ok_and(|&length| length as u64 == LARGEST_IN_MEMORY) {
            return (bytes.into(), read.err().map(Skip::from));
        }
        // The file has no name, so it is gone when it is closed, however the process ends.
        let mut spill = || -> io::Result<_> {
            let mut file = tempfile::tempfile()?;
            file.write_all(&std::mem::take(&mut bytes))?;
            let copied = io::copy(&mut rest, &mut io::BufWriter::with_capacity(1 << 18, &file));
            Ok((Self::file(file)?, copied.err().map(Skip::from)))
        };
        spill().unwrap_or_else(|error| {
            let reason =
                format!("no temporary file could be written for this nested archive: {error}");
            (Vec::new().into(), Some(Skip::unreadable(reason)))
        })
    }

    pub fn size(&self) -> u64 {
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

    /// Up to `length` bytes from `offset`; fewer where the source ends.
    pub fn read_at(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let slice = self.slice(offset, length as u64);
        let mut bytes = vec![0; slice.length as usize];
        slice.reader().read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn reader(self) -> SourceReader {
        SourceReader { source: self, position: 0 }
    }
}

pub struct SourceReader {
    source: Source,
    position: u64,
}

impl SourceReader {
    pub fn source(&self) -> &Source {
        &self.source
    }
}

impl Read for SourceReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted =
            self.source.length.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let (buffer, at) = (&mut buffer[..wanted], self.source.start + self.position);
        let length = match &self.source.store {
            Store::Memory(bytes) => (&bytes[at as usize..]).read(buffer)?,
            Store::File(disk) => {
                match at.checked_sub(disk.tail_start).and_then(|at| disk.tail.get(at as usize..)) {
                    Some(mut cached @ [_, ..]) => cached.read(buffer)?,
                    _ => read_file_at(&disk.file, buffer, at)?,
                }
            }
        };
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for SourceReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.source.length.checked_add_signed(offset),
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
