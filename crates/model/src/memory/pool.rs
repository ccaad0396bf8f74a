//! What all the files of a scan draw on.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

/// One part in so many is lent out.
const PARTS: u64 = 4;
/// So much is never asked for, which spares small files any contact with other threads.
const UNCOUNTED: u64 = 256 << 10;
/// So many threads can each keep a large file's heap within the default limit.
const MOST_WITH_LARGE_HEAPS: usize = 2;

/// The most that one file may need, under this `max-memory`.
pub(crate) fn largest_share(limit: u64) -> u64 {
    limit - limit / PARTS
}

/// The memory of one scan.
#[derive(Debug)]
pub struct MemoryPool {
    /// `max-memory`.
    pub(super) limit: u64,
    /// How large a heap of small values each thread may be left with.
    pub(super) heap_per_thread: u64,
    /// Of the part that is lent out.
    free: AtomicU64,
    is_turn_taken: Mutex<bool>,
    turn_ended: Condvar,
}

impl MemoryPool {
    /// A pool of so many bytes for one thread.
    pub fn new(limit: u64) -> Arc<Self> {
        Self::for_threads(limit, 1)
    }

    /// A pool of so many bytes, none of which is in use.
    pub fn for_threads(limit: u64, threads: usize) -> Arc<Self> {
        let lent = limit - largest_share(limit);
        let is_crowded = threads > MOST_WITH_LARGE_HEAPS;
        Arc::new(Self {
            limit,
            heap_per_thread: if is_crowded { lent / threads as u64 } else { u64::MAX },
            free: AtomicU64::new(lent),
            is_turn_taken: Mutex::new(false),
            turn_ended: Condvar::new(),
        })
    }
}

/// Bytes of the shared part, which go back when this is dropped.
#[derive(Debug)]
pub struct Loan {
    pub(super) pool: Arc<MemoryPool>,
    bytes: u64,
}

impl Loan {
    /// A loan of nothing so far.
    pub fn new(pool: &Arc<MemoryPool>) -> Self {
        Self { pool: Arc::clone(pool), bytes: 0 }
    }

    /// Whether it now covers so many bytes. It never waits.
    pub fn grow_to(&mut self, bytes: u64) -> bool {
        let missing = bytes.saturating_sub(UNCOUNTED + self.bytes).next_multiple_of(UNCOUNTED);
        let take = |free: u64| free.checked_sub(missing);
        let is_granted =
            missing == 0 || self.pool.free.fetch_update(Relaxed, Relaxed, take).is_ok();
        if is_granted {
            self.bytes += missing;
        }
        is_granted
    }

    /// Gives all of it back.
    pub fn repay(&mut self) {
        if self.bytes > 0 {
            self.pool.free.fetch_add(std::mem::take(&mut self.bytes), Relaxed);
        }
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.repay();
    }
}

/// The right to the [largest share](largest_share), until this is dropped.
#[derive(Debug)]
pub(super) struct Turn(Arc<MemoryPool>);

impl Turn {
    pub fn wait_for(pool: &Arc<MemoryPool>) -> Self {
        let is_taken = pool.is_turn_taken.lock().unwrap_or_else(PoisonError::into_inner);
        let free = pool.turn_ended.wait_while(is_taken, |is_taken| *is_taken);
        *free.unwrap_or_else(PoisonError::into_inner) = true;
        Self(Arc::clone(pool))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        *self.0.is_turn_taken.lock().unwrap_or_else(PoisonError::into_inner) = false;
        self.0.turn_ended.notify_one();
    }
}

#[test]
fn a_quarter_is_lent_and_comes_back() {
    const MIB: u64 = 1 << 20;
    let pool = MemoryPool::new(40 * MIB);
    let [mut first, mut second] = [Loan::new(&pool), Loan::new(&pool)];
    assert!(first.grow_to(8 * MIB));
    assert!(!second.grow_to(3 * MIB) && second.grow_to(2 * MIB));
    drop(first);
    assert!(second.grow_to(10 * MIB) && !second.grow_to(11 * MIB));
}
