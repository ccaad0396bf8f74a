//! Makes streams seekable: in memory while there is some to spare, and else in a temporary file.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;

use connlint_model::{Loan, Skip};

use crate::budget::Budget;
use crate::shared::SharedBytes;

const LARGEST_IN_MEMORY: usize = 16 << 20;
/// So much is read between two looks at the memory.
const STEP: u64 = 256 << 10;

/// Bytes that are being collected. It never waits for memory.
pub struct Spool {
    /// What is not in the file.
    buffer: Vec<u8>,
    loan: Loan,
    /// It has no name, so it is gone when it is closed, however the process ends.
    file: Option<File>,
    length: u64,
}

impl Spool {
    /// An empty one.
    pub fn new(budget: &Budget) -> Self {
        Self { buffer: Vec::new(), loan: budget.memory.loan(), file: None, length: 0 }
    }

    /// All of one stream. An error comes with whatever was read before it.
    pub fn whole(stream: impl Read, budget: &Budget) -> (SharedBytes, Option<Skip>) {
        let mut spool = Self::new(budget);
        let (_, failure) = spool.append(stream);
        let (bytes, unwritten) = spool.finish();
        (bytes, failure.or(unwritten))
    }

    /// Adds the stream, and says where it lies and why it may have ended early.
    pub fn append(&mut self, stream: impl Read) -> (Range<u64>, Option<Skip>) {
        let start = self.length;
        let failure = self.read_all(stream).err();
        (start..self.length, failure)
    }

    /// All that was added, or nothing and the reason.
    pub fn finish(mut self) -> (SharedBytes, Option<Skip>) {
        let Some(mut file) = self.file.take() else {
            return (SharedBytes::on_loan(self.buffer, self.loan), None);
        };
        match file.write_all(&self.buffer).and_then(|()| SharedBytes::file(file)) {
            Ok(bytes) => (bytes, None),
            Err(error) => (Vec::new().into(), Some(unwritable(&error))),
        }
    }

    fn read_all(&mut self, mut stream: impl Read) -> Result<(), Skip> {
        loop {
            let before = self.buffer.len();
            let result = stream.by_ref().take(STEP).read_to_end(&mut self.buffer);
            self.length += (self.buffer.len() - before) as u64;
            let has_ended = (result? as u64) < STEP;
            self.make_room().map_err(|error| unwritable(&error))?;
            if has_ended {
                return Ok(());
            }
        }
    }

    fn make_room(&mut self) -> io::Result<()> {
        let size = self.buffer.len();
        let is_small = size <= LARGEST_IN_MEMORY;
        let file = match &mut self.file {
            Some(file) => file,
            None if is_small && self.loan.grow_to(size as u64) => return Ok(()),
            None => match tempfile::tempfile() {
                Ok(file) => self.file.insert(file),
                // What is found must not depend on whether the loan was granted.
                Err(_) if is_small => return Ok(()),
                Err(error) => return Err(error),
            },
        };
        let result = file.write_all(&self.buffer);
        self.buffer.clear();
        self.buffer.shrink_to(STEP as usize);
        self.loan.repay();
        result
    }
}

fn unwritable(error: &io::Error) -> Skip {
    Skip::unreadable(format!("no temporary file could be written for this nested archive: {error}"))
}

#[test]
fn the_bytes_are_the_same_in_memory_and_in_a_file() {
    use connlint_model::Limits;
    let stream: Vec<u8> = (0..3 * STEP + 5).map(|index| (index % 251) as u8).collect();
    for (memory, is_in_file) in [(1 << 30, false), (0, true)] {
        let mut spool = Spool::new(&Budget::alone(Limits { memory, ..Limits::default() }));
        assert_eq!(spool.append(&b"first"[..]), (0..5, None));
        let (place, _) = spool.append(&stream[..]);
        assert_eq!(spool.file.is_some(), is_in_file);
        let (bytes, _) = spool.finish();
        assert_eq!(bytes.read_at(place.start, usize::MAX).unwrap(), stream);
    }
}
