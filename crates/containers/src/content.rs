//! A file's bytes, of which no more is read than its kind calls for.

use std::fs::File;
use std::io::{self, Read};

use connlint_model::{Skip, heap_for_part};

use crate::budget::Budget;
use crate::shared::{SharedBytes, SharedReader};
use crate::spool::Spool;

/// How much of every file is read to tell what it is. For most, that decides it.
pub const FIRST_BLOCK: usize = 4096;

/// A file or member of which nothing has been read.
pub enum Content<'a> {
    /// An input on disk.
    File(File),
    /// Bytes that can be read at any offset.
    Shared(SharedReader),
    /// A member that can only be read from front to back.
    Stream {
        /// Gives its bytes.
        reader: Box<dyn Read + 'a>,
        /// As declared, which may be false; 0 where it is not known.
        size: u64,
        /// If it is stored as it is, its place in the archive, so that it needs no copy.
        in_place: Option<SharedBytes>,
    },
}

impl<'a> Content<'a> {
    /// A member with its declared size, or 0 where that is not known.
    pub fn stream(reader: impl Read + 'a, size: u64) -> Self {
        Self::Stream { reader: Box::new(reader), size, in_place: None }
    }

    /// Reads the [first block](FIRST_BLOCK).
    pub fn open(self) -> Opened<'a> {
        self.open_with_head(FIRST_BLOCK)
    }

    /// Reads only so many bytes. [`Opened::fill`] reads more.
    pub fn open_with_head(self, length: usize) -> Opened<'a> {
        let mut opened = Opened { head: Vec::new(), rest: self, has_ended: false, failure: None };
        opened.fill(length);
        opened
    }
}

impl From<SharedBytes> for Content<'_> {
    fn from(bytes: SharedBytes) -> Self {
        Self::Shared(bytes.reader())
    }
}

impl Read for Content<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Shared(reader) => reader.read(buffer),
            Self::Stream { reader, .. } => reader.read(buffer),
        }
    }
}

/// A file whose start has been read.
pub struct Opened<'a> {
    head: Vec<u8>,
    rest: Content<'a>,
    has_ended: bool,
    failure: Option<Skip>,
}

impl From<Vec<u8>> for Opened<'_> {
    fn from(bytes: Vec<u8>) -> Self {
        Self { head: bytes, rest: Content::stream(io::empty(), 0), has_ended: true, failure: None }
    }
}

impl Opened<'_> {
    /// What has been read so far.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    /// Whether there is nothing more to read.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Why it ended early. What came before is still worth inspecting.
    pub fn failure(&self) -> Option<Skip> {
        self.failure.clone()
    }

    /// Reads on until the head has `length` bytes, or the file ends.
    pub fn fill(&mut self, length: usize) {
        let mut filled = self.head.len();
        if self.has_ended || filled >= length {
            return;
        }
        self.head.resize(length, 0);
        while filled < length && !self.has_ended {
            match self.rest.read(&mut self.head[filled..]) {
                Ok(0) => self.has_ended = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.end(Some(error.into())),
            }
        }
        self.head.truncate(filled);
    }

    fn end(&mut self, failure: Option<Skip>) {
        self.has_ended = true;
        self.failure = failure;
    }

    /// As declared, which may be false; 0 where it is not known.
    pub fn size(&self) -> u64 {
        match &self.rest {
            _ if self.has_ended => self.head.len() as u64,
            Content::File(file) => file.metadata().map_or(0, |metadata| metadata.len()),
            Content::Shared(reader) => reader.shared().size(),
            Content::Stream { size, .. } => *size,
        }
    }

    /// Reads to the end, so that the head is all the bytes, or those before an error. It is empty
    /// if the file is larger than a part may be.
    pub fn load(&mut self, budget: &Budget) {
        let size = self.size();
        if let Err(too_large) = budget.admit_part(size) {
            self.give_up(too_large);
        } else if !self.has_ended {
            let result = budget.read_part(&mut self.rest, size, &mut self.head);
            self.end(result.err());
        }
    }

    /// [Loads](Self::load) the file and runs `parse` on it, on the
    /// [heap](connlint_model::Memory::with_heap) that its size calls for.
    pub fn load_and_parse<T: Send>(
        &mut self,
        budget: &Budget,
        parse: impl FnOnce(&mut Opened<'_>) -> T + Send,
    ) -> T {
        self.load(budget);
        let heap = heap_for_part(self.size());
        // A stream cannot go to another thread, but what came from it can.
        let (head, failure) = (&mut self.head, &mut self.failure);
        budget.memory.with_heap(heap, || {
            let mut loaded = Opened::from(std::mem::take(head));
            loaded.failure = failure.take();
            let result = parse(&mut loaded);
            (*head, *failure) = (loaded.head, loaded.failure);
            result
        })
    }

    /// Drops what has been read, and reads no more.
    pub fn give_up(&mut self, reason: Skip) {
        self.head = Vec::new();
        self.end(Some(reason));
    }

    /// The file for reading at any offset, and why that may not be all of it.
    pub fn into_shared(self, budget: &Budget) -> (SharedBytes, Option<Skip>) {
        match self.rest {
            _ if self.has_ended => (self.head.into(), self.failure),
            Content::File(file) => match SharedBytes::file(file) {
                Ok(bytes) => (bytes, None),
                Err(error) => (Vec::new().into(), Some(error.into())),
            },
            Content::Shared(reader) => (reader.shared().clone(), None),
            Content::Stream { in_place: Some(bytes), .. } => (bytes, None),
            Content::Stream { reader, .. } => {
                Spool::whole(self.head.as_slice().chain(reader), budget)
            }
        }
    }

    /// The file from its start, for reading once. It meets any error that the head has met.
    pub fn stream(&mut self) -> impl Read + '_ {
        let rest = self.rest.by_ref().take(if self.has_ended { 0 } else { u64::MAX });
        self.head.as_slice().chain(rest).chain(Ending(self.failure.clone()))
    }
}

/// The end of a stream that was read before: the error that it had, if any.
pub struct Ending(pub Option<Skip>);

impl Read for Ending {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.clone().map_or(Ok(0), |skip| Err(skip.into()))
    }
}
