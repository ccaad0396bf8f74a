//! A file's bytes, of which no more is read than its kind calls for.

use std::fs::File;
use std::io::{self, Read};

use connlint_containers::{Budget, HEAD, Source, SourceReader};
use connlint_formats::{Detected, Head};
use connlint_model::Skip;

pub(crate) enum Content<'a> {
    File(File),
    Source(SourceReader),
    /// A member, with its declared size and, if it is stored as it is, its place in the archive.
    Stream {
        reader: &'a mut dyn Read,
        size: u64,
        in_place: Option<Source>,
    },
}

impl<'a> Content<'a> {
    pub fn stream(reader: &'a mut dyn Read, size: u64) -> Self {
        Self::Stream { reader, size, in_place: None }
    }

    pub(super) fn open(self) -> Opened<'a> {
        self.glance(HEAD)
    }

    /// Reads less than a block. [`Opened::fill`] makes it up to one.
    pub(super) fn glance(self, length: usize) -> Opened<'a> {
        let mut opened = Opened { head: Vec::new(), rest: self, ended: false, failure: None };
        opened.fill(length);
        opened
    }
}

impl From<Source> for Content<'_> {
    fn from(source: Source) -> Self {
        Self::Source(source.reader())
    }
}

impl Read for Content<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Source(reader) => reader.read(buffer),
            Self::Stream { reader, .. } => reader.read(buffer),
        }
    }
}

/// A file whose first block has been read.
pub(super) struct Opened<'a> {
    pub head: Vec<u8>,
    rest: Content<'a>,
    ended: bool,
    /// Why it ended early. What came before is still inspected.
    failure: Option<Skip>,
}

impl Opened<'_> {
    pub fn fill(&mut self, length: usize) {
        let mut filled = self.head.len();
        self.head.resize(length, 0);
        while filled < length && !self.ended {
            match self.rest.read(&mut self.head[filled..]) {
                Ok(0) => self.ended = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.ended, self.failure) = (true, Some(error.into())),
            }
        }
        self.head.truncate(filled);
    }

    pub fn detect(&mut self, name: &str, budget: &Budget) -> Result<Detected, Skip> {
        loop {
            let head = Head::new(name, &self.head);
            if self.ended || !head.needs_more() {
                return match (head.detect(), &self.failure) {
                    (Detected::Damaged(_), Some(failure)) => Err(failure.clone()),
                    (detected, _) => Ok(detected),
                };
            }
            if self.head.len() > HEAD {
                budget.check_part_size(self.size().max(self.head.len() as u64))?;
            }
            self.fill(self.head.len() * if self.head.len() == HEAD { 16 } else { 2 });
        }
    }

    /// As declared, which may be false; 0 where it is not known.
    pub fn size(&self) -> u64 {
        match &self.rest {
            _ if self.ended => self.head.len() as u64,
            Content::File(file) => file.metadata().map_or(0, |metadata| metadata.len()),
            Content::Source(reader) => reader.source().size(),
            Content::Stream { size, .. } => *size,
        }
    }

    /// For a file of which nothing more is needed.
    pub fn finish(self) -> Result<(), Skip> {
        self.failure.map_or(Ok(()), Err)
    }

    /// All the bytes, or those before an error.
    pub fn into_bytes(mut self, budget: &Budget) -> (Vec<u8>, Option<Skip>) {
        if let Err(skip) = budget.check_part_size(self.size()) {
            return (Vec::new(), Some(skip));
        } else if !self.ended {
            self.failure = budget.read_part(&mut self.rest, &mut self.head).err();
        }
        (self.head, self.failure)
    }

    pub fn into_source(self) -> (Source, Option<Skip>) {
        match self.rest {
            _ if self.ended => (self.head.into(), self.failure),
            Content::File(file) => Source::file(file).map_or_else(
                |error| (Vec::new().into(), Some(error.into())),
                |source| (source, None),
            ),
            Content::Source(reader) => (reader.source().clone(), None),
            Content::Stream { in_place: Some(source), .. } => (source, None),
            Content::Stream { reader, .. } => Source::spool(self.head, reader),
        }
    }

    /// The first block, and a reader for what follows it.
    pub fn split(self) -> (Vec<u8>, impl Read) {
        let rest = self.rest.take(if self.ended { 0 } else { u64::MAX });
        (self.head, rest.chain(Ending(self.failure)))
    }

    pub fn into_stream(self) -> impl Read {
        let (head, rest) = self.split();
        io::Cursor::new(head).chain(rest)
    }
}

/// The end of a stream that was read before: the error that it had, if any.
pub(super) struct Ending(pub Option<Skip>);

impl Read for Ending {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.clone().map_or(Ok(0), |skip| Err(skip.into()))
    }
}
