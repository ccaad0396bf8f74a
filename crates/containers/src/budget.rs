//! Counts what one input file costs, on however many threads it is read.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use connlint_model::{Allowance, Limits, Memory, MemoryPool, Skip};

/// So much of a part of unknown size is read before more memory is asked for.
const FIRST_STEP: u64 = 8192;
/// After that, each step adds one part in so many of what has been read.
const GROWTH_DIVISOR: u64 = 8;
/// Parts of this size are too rare to gain from the pages that an earlier one has left.
const LARGE_PART: u64 = 4 << 20;
/// glibc may keep a smaller block for the thread that has freed it (`M_MMAP_THRESHOLD` in mallopt(3)).
const NEVER_KEPT: usize = 33 << 20;
/// The memory that a listed member takes beside its name.
const ENTRY_SIZE: usize = 192;

/// What one input file has used of its limits so far.
pub struct Budget {
    /// What it may use.
    pub limits: Limits,
    /// Of the input itself, or of the member that this budget is [for](Self::for_member).
    pub memory: Memory,
    counts: Arc<Counts>,
}

#[derive(Default)]
struct Counts {
    members: AtomicU64,
    inflated: AtomicU64,
}

impl Default for Budget {
    fn default() -> Self {
        Self::alone(Limits::default())
    }
}

impl Budget {
    /// A budget of which nothing is used, for one of the inputs that share `pool`.
    pub fn new(limits: Limits, pool: &Arc<MemoryPool>) -> Self {
        Self { limits, memory: Memory::new(pool), counts: Arc::default() }
    }

    /// The same for a file beside which no other is read.
    pub fn alone(limits: Limits) -> Self {
        Self::new(limits, &MemoryPool::new(limits.memory))
    }

    /// The same counts, with [an account](Memory::for_member) that ends when the member does.
    pub fn for_member(&self) -> Self {
        let counts = Arc::clone(&self.counts);
        Self { limits: self.limits, memory: self.memory.for_member(), counts }
    }

    /// A fresh allowance of tokens, lines and settings.
    pub fn allowance(&self) -> Allowance {
        Allowance::new(self.limits, &self.memory)
    }

    /// Waits until a part of so many bytes may be held and parsed. It fails if that can never be.
    pub fn admit_part(&self, size: u64) -> Result<(), Skip> {
        self.limits.check_part_size(size)?;
        self.memory.parse(size)
    }

    pub(crate) fn count_member(&self) -> Result<(), Skip> {
        self.limits.check_members(self.counts.members.fetch_add(1, Relaxed) + 1)
    }

    /// For a member whose name and place are kept in a list.
    pub(crate) fn list_member(&self, name_length: usize) -> Result<(), Skip> {
        self.count_member()?;
        self.memory.keep((ENTRY_SIZE + name_length) as u64)
    }

    pub(crate) fn count_inflated(&self, bytes: u64) -> Result<(), Skip> {
        // An absurd size is refused before it can make the sum wrap.
        self.limits.check_total_size(bytes)?;
        let before = self.counts.inflated.fetch_add(bytes, Relaxed);
        self.limits.check_total_size(before.saturating_add(bytes))
    }

    /// Appends the rest of a part to `bytes`. What came before an error stays there, unless the
    /// part is too large. The `declared` size may be false.
    pub(crate) fn read_part(
        &self,
        mut reader: impl Read,
        declared: u64,
        bytes: &mut Vec<u8>,
    ) -> Result<(), Skip> {
        let mut size = declared.max(bytes.len() as u64);
        loop {
            self.admit_part(size).inspect_err(|_| *bytes = Vec::new())?;
            make_room(bytes, size);
            // One more byte shows whether it has ended.
            let room = size + 1 - bytes.len() as u64;
            if (reader.by_ref().take(room).read_to_end(bytes)? as u64) < room {
                return Ok(());
            }
            let more = (size + size / GROWTH_DIVISOR).max(FIRST_STEP);
            size = more.min(self.limits.part_size).max(bytes.len() as u64);
        }
    }

    pub(crate) fn metered<R: Read>(&self, inner: R) -> Metered<'_, R> {
        Metered { inner, budget: self }
    }
}

/// A large part gets its room at once, and in a block that goes back to the system when it is freed.
/// Only the pages that are written to take memory. Where a cap on address space leaves no room for
/// that block, the part grows as it is read.
fn make_room(bytes: &mut Vec<u8>, size: u64) {
    if size >= LARGE_PART {
        let capacity = (size as usize + 1).max(NEVER_KEPT);
        _ = bytes.try_reserve_exact(capacity.saturating_sub(bytes.len()));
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

#[test]
fn a_part_is_read_to_its_true_end_and_refused_for_its_true_size() {
    let budget = Budget::alone(Limits { part_size: 50_000, ..Limits::default() });
    let read = |size: u64, declared: u64| {
        let mut bytes = Vec::new();
        let result = budget.read_part(io::repeat(7).take(size), declared, &mut bytes);
        (bytes.len(), result.is_ok())
    };
    assert_eq!([read(50_000, 0), read(50_000, 50_000)], [(50_000, true); 2]);
    assert_eq!([read(9, 40_000), read(50_001, 9)], [(9, true), (0, false)]);
}

#[test]
fn only_a_large_part_gets_a_block_that_no_thread_keeps() {
    let capacity = |size: u64, declared: u64| {
        let mut bytes = Vec::new();
        Budget::default().read_part(io::repeat(7).take(size), declared, &mut bytes).unwrap();
        assert_eq!(bytes.len() as u64, size);
        bytes.capacity()
    };
    assert_eq!([capacity(LARGE_PART, LARGE_PART), capacity(2 * LARGE_PART, 0)], [NEVER_KEPT; 2]);
    assert!(capacity(LARGE_PART / 2, LARGE_PART / 2) < NEVER_KEPT);
}
