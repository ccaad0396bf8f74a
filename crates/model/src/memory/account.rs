//! What one file needs, by an estimate that is made before the memory is taken.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::heap::on_new_thread;
use super::pool::{Loan, MemoryPool, Turn, largest_share};
use crate::limits::over_memory;
use crate::skip::Skip;

/// A part is held as bytes, as decoded text, and as the values that are taken from it.
const COPIES_OF_A_PART: u64 = 3;
/// The densest XML or JSON has so many bytes of tree for each of its own.
const TREE_PER_BYTE: u64 = 12;
/// The parsers' limits on elements and values keep a tree within this.
const LARGEST_TREE: u64 = 192 << 20;

/// The account of one input or member. A clone is the same account.
#[derive(Clone, Debug)]
pub struct Memory(Arc<Mutex<Account>>);

#[derive(Debug)]
struct Account {
    /// What the files around this one need.
    inherited: u64,
    /// What stays until the file is finished.
    kept: u64,
    /// What the current part needs.
    working: u64,
    /// What has a limit of its own, and so is waited for but never refused.
    expected: u64,
    loan: Loan,
    /// Shared with the members, which are read while their container waits for them.
    turn: Option<Arc<Turn>>,
}

impl Memory {
    /// The account of an input.
    pub fn new(pool: &Arc<MemoryPool>) -> Self {
        Self::open(pool, 0, None)
    }

    fn open(pool: &Arc<MemoryPool>, inherited: u64, turn: Option<Arc<Turn>>) -> Self {
        let loan = Loan::new(pool);
        let account = Account { inherited, kept: 0, working: 0, expected: 0, loan, turn };
        Self(Arc::new(Mutex::new(account)))
    }

    fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The account of a file inside this one. Nothing may be asked of this account while that one
    /// lives, or it could wait for a turn that its own member has.
    pub fn for_member(&self) -> Self {
        let own = self.account();
        Self::open(&own.loan.pool, own.inherited + own.kept + own.working, own.turn.clone())
    }

    /// For bytes that can go to a temporary file if the loan is not granted.
    pub fn loan(&self) -> Loan {
        Loan::new(&self.account().loan.pool)
    }

    /// If so, the file's members must be read on this thread, one after the other.
    pub fn has_turn(&self) -> bool {
        self.account().turn.is_some()
    }

    /// Runs `work`, which may make so many bytes of small values. If that is more than each thread
    /// may be left with, it waits for the turn and runs on a new thread.
    pub fn with_heap<T: Send>(&self, bytes: u64, work: impl FnOnce() -> T + Send) -> T {
        let is_small = bytes <= self.account().loan.pool.heap_per_thread;
        if is_small {
            return work();
        }
        self.account().take_turn();
        on_new_thread(work)
    }

    /// Waits until a part of so many bytes may be parsed. It fails if that can never be.
    pub fn parse(&self, size: u64) -> Result<(), Skip> {
        let tree = size.saturating_mul(TREE_PER_BYTE).min(LARGEST_TREE);
        // Once the tree is gone, analysis makes one more copy of a value.
        let needed = size.saturating_mul(COPIES_OF_A_PART).saturating_add(tree.max(size));
        let mut account = self.account();
        let (kept, working) = (account.kept, account.working.max(needed));
        account.change(kept, working)
    }

    /// The part is finished, and what was taken from it is at most `size` bytes.
    pub fn end_part(&self, size: u64) {
        let mut account = self.account();
        account.kept += size.min(account.working);
        account.working = 0;
    }

    /// Waits until so many more bytes may be kept to the file's end. It fails if that can never be.
    pub fn keep(&self, bytes: u64) -> Result<(), Skip> {
        let mut account = self.account();
        let (kept, working) = (account.kept.saturating_add(bytes), account.working);
        account.change(kept, working)
    }

    /// Waits until so many more bytes may be used, for work that another limit bounds.
    pub fn expect(&self, bytes: u64) {
        let mut account = self.account();
        account.expected += bytes;
        account.cover();
    }
}

impl Account {
    fn change(&mut self, kept: u64, working: u64) -> Result<(), Skip> {
        let limit = self.loan.pool.limit;
        if self.inherited.saturating_add(kept).saturating_add(working) > largest_share(limit) {
            return Err(over_memory(limit));
        }
        (self.kept, self.working) = (kept, working);
        self.cover();
        Ok(())
    }

    fn cover(&mut self) {
        if self.turn.is_none() && !self.loan.grow_to(self.kept + self.working + self.expected) {
            self.take_turn();
        }
    }

    fn take_turn(&mut self) {
        if self.turn.is_none() {
            self.turn = Some(Arc::new(Turn::wait_for(&self.loan.pool)));
            self.loan.repay();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    const MIB: u64 = 1 << 20;

    #[test]
    fn a_file_is_refused_for_what_it_and_its_containers_need_and_for_nothing_else() {
        let pool = MemoryPool::new(400 * MIB);
        let other = Memory::new(&pool);
        other.keep(99 * MIB).unwrap();
        let archive = Memory::new(&pool);
        archive.keep(200 * MIB).unwrap();
        let member = archive.for_member();
        assert!(member.has_turn() && !other.has_turn());
        let refusal = member.keep(101 * MIB).unwrap_err().to_string();
        assert!(refusal.contains("400 MiB; raise it with --max-memory"), "{refusal}");
        assert_eq!(member.keep(100 * MIB), Ok(()));
    }

    #[test]
    fn only_a_finished_parts_own_size_counts_against_the_next() {
        let memory = Memory::new(&MemoryPool::new(400 * MIB));
        // Each takes 291 MiB of the 300.
        let part = 33 * MIB;
        assert_eq!([memory.parse(part), memory.parse(part)], [Ok(()), Ok(())]);
        memory.end_part(9 * MIB);
        assert_eq!(memory.parse(part), Ok(()));
        memory.end_part(MIB);
        assert!(memory.parse(part).is_err());
    }

    #[test]
    fn only_a_large_heap_among_many_threads_takes_the_turn_and_a_new_thread() {
        let moves = |threads, bytes| {
            let memory = Memory::new(&MemoryPool::for_threads(400 * MIB, threads));
            let worker = memory.with_heap(bytes, || std::thread::current().id());
            assert_eq!(worker != std::thread::current().id(), memory.has_turn());
            memory.has_turn()
        };
        assert!(moves(10, 11 * MIB));
        assert!(!moves(10, 10 * MIB) && !moves(2, 300 * MIB));
    }

    #[test]
    fn threads_never_hold_more_than_the_pool_between_them() {
        const LIMIT: u64 = 100 * MIB;
        let pool = MemoryPool::new(LIMIT);
        let held = AtomicU64::new(0);
        let read_file = |steps: u64| {
            let memory = Memory::new(&pool);
            for _ in 0..steps {
                memory.keep(10 * MIB).unwrap();
                assert!(held.fetch_add(10 * MIB, SeqCst) + 10 * MIB <= LIMIT);
                std::thread::yield_now();
            }
            held.fetch_sub(steps * 10 * MIB, SeqCst);
        };
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| (1..=7).cycle().take(200).for_each(read_file));
            }
        });
    }
}
