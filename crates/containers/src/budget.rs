//! The limits on what one input file may cost.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use connlint_model::Skip;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Containers within containers.
    pub depth: u64,
    /// Bytes of one part that is parsed in memory.
    pub part_size: u64,
    /// Members of all the containers in one input file.
    pub members: u64,
    /// Bytes inflated from one input file.
    pub total_size: u64,
}

impl Limits {
    /// Offsets into a part are 32 bits wide and decoding may triple its size, so a part has at
    /// most 1 GiB. Each level of nesting takes stack, so there are at most 256.
    pub fn capped(self) -> Self {
        Self { part_size: self.part_size.min(1 << 30), depth: self.depth.min(256), ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: 16, part_size: 128 << 20, members: 1_000_000, total_size: 100 << 30 }
    }
}

pub struct Budget {
    limits: Limits,
    members: AtomicU64,
    inflated: AtomicU64,
}

fn over(what: &str, limit: impl std::fmt::Display, flag: &str) -> Skip {
    Skip::unreadable(format!(
        "{what} the limit of {limit}; raise it with --{flag}, or {flag} under [limits]"
    ))
}

fn size(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let (shift, unit) = units
        .into_iter()
        .find(|(shift, _)| bytes.trailing_zeros() >= *shift)
        .unwrap_or((0, "bytes"));
    format!("{} {unit}", bytes >> shift)
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, members: AtomicU64::new(0), inflated: AtomicU64::new(0) }
    }

    /// Whether a container may be opened inside `outer` others.
    pub fn check_depth(&self, outer: u64) -> Result<(), Skip> {
        if outer < self.limits.depth {
            Ok(())
        } else {
            Err(over("nested deeper than", self.limits.depth, "max-depth"))
        }
    }

    pub fn check_part_size(&self, bytes: u64) -> Result<(), Skip> {
        if bytes <= self.limits.part_size {
            Ok(())
        } else {
            Err(over("larger than", size(self.limits.part_size), "max-part-size"))
        }
    }

    /// How many tokens, lines and settings one file may be taken apart into. Each costs far more
    /// memory than its bytes, so a part well within the size limit could still exhaust it.
    pub fn most_pieces(&self) -> usize {
        (self.limits.part_size / 64).max(100_000) as usize
    }

    pub fn too_many_pieces(&self) -> Skip {
        over(
            "has more tokens, lines or settings than are read under",
            size(self.limits.part_size),
            "max-part-size",
        )
    }

    pub fn count_member(&self) -> Result<(), Skip> {
        if self.members.fetch_add(1, Relaxed) < self.limits.members {
            return Ok(());
        }
        Err(over("holds more members than", self.limits.members, "max-members"))
    }

    pub fn count_inflated(&self, bytes: u64) -> Result<(), Skip> {
        if bytes <= self.limits.total_size
            && self.inflated.fetch_add(bytes, Relaxed).saturating_add(bytes)
                <= self.limits.total_size
        {
            return Ok(());
        }
        Err(over("the input inflates to more than", size(self.limits.total_size), "max-total-size"))
    }

    /// Appends the rest of a part to `bytes`. What came before an error stays there.
    pub fn read_part(&self, reader: impl Read, bytes: &mut Vec<u8>) -> Result<(), Skip> {
        let room = (self.limits.part_size + 1).saturating_sub(bytes.len() as u64);
        reader.take(room).read_to_end(bytes)?;
        self.check_part_size(bytes.len() as u64).inspect_err(|_| *bytes = Vec::new())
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
