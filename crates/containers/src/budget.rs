//! Counts what one input file costs, on however many threads it is read.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use connlint_model::{Limits, Skip};

/// What one input file has used of its limits so far.
#[derive(Default)]
pub struct Budget {
    /// What it may use.
    pub limits: Limits,
    members: AtomicU64,
    inflated: AtomicU64,
}

impl Budget {
    /// A budget of which nothing is used.
    pub fn new(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    pub(crate) fn count_member(&self) -> Result<(), Skip> {
        self.limits.check_members(self.members.fetch_add(1, Relaxed) + 1)
    }

    pub(crate) fn count_inflated(&self, bytes: u64) -> Result<(), Skip> {
        // An absurd size is refused before it can make the sum wrap.
        self.limits.check_total_size(bytes)?;
        self.limits.check_total_size(self.inflated.fetch_add(bytes, Relaxed).saturating_add(bytes))
    }

    /// Appends the rest of a part to `bytes`. What came before an error stays there, unless the
    /// part is too large.
    pub(crate) fn read_part(&self, reader: impl Read, bytes: &mut Vec<u8>) -> Result<(), Skip> {
        let room = (self.limits.part_size + 1).saturating_sub(bytes.len() as u64);
        reader.take(room).read_to_end(bytes)?;
        self.limits.check_part_size(bytes.len() as u64).inspect_err(|_| *bytes = Vec::new())
    }

    pub(crate) fn metered<R: Read>(&self, inner: R) -> Metered<'_, R> {
        Metered { inner, budget: self }
    }
}

/// Counts what it reads against the total.
pub(crate) struct Metered<'a, R> {
    inner: R,
    budget: &'a Budget,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.budget.count_inflated(length as u64)?;
        Ok(length)
    }
}
