//! The threads that a scan runs on.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::thread;

use connlint_model::{Limits, Memory};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// Folding M to its depth limit takes about half of this. Only the pages that are used cost memory.
const STACK_SIZE: usize = 64 << 20;
/// A thread uses some memory that no file is charged for, so there is one for so much of the limit.
const MEMORY_PER_THREAD: u64 = 16 << 20;
/// So many threads can each keep a large file's heap within the default limit.
const MOST_WITH_LARGE_HEAPS: usize = 2;
/// A file that needs less has too little code to leave a large heap.
const LARGE_FILE: u64 = 4 << 20;
/// More than most files need at once.
const HEAP_TO_KEEP: usize = 2 << 20;

/// Without `jobs`, it has one thread a core.
pub(crate) fn pool(jobs: Option<NonZeroUsize>, limits: Limits) -> Result<ThreadPool, Error> {
    keep_freed_pages();
    let wanted = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let threads = wanted.min((limits.memory / MEMORY_PER_THREAD) as usize).max(1);
    let build =
        |threads| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build();
    // Under a cap on address space, there may be room for only one stack.
    let pool = build(threads).or_else(|_| build(1));
    pool.map_err(|error| Error::Other(format!("no thread could be started: {error}")))
}

/// glibc hands pages back as soon as a file is done, and the next file has to fault them in again.
/// Once it has seen a large block freed, it keeps twice that much (`M_MMAP_THRESHOLD` in mallopt(3)).
fn keep_freed_pages() {
    drop(black_box(Vec::<u8>::with_capacity(HEAP_TO_KEEP)));
}

/// Runs `work`, which may make millions of small values for the file that `memory` belongs to.
///
/// glibc keeps what a thread has freed for that thread alone, so large files that take turns would
/// still leave a large heap each. But it hands the heap of a thread that has ended to the next new
/// one. So a large file works on a new thread, and those that follow each other share one heap.
pub(crate) fn with_large_heap<T: Send>(memory: &Memory, work: impl FnOnce() -> T + Send) -> T {
    if rayon::current_num_threads() <= MOST_WITH_LARGE_HEAPS || !memory.has_needed(LARGE_FILE) {
        return work();
    }
    let mut work = Some(work);
    let mut run_once = || work.take().map(|work| work());
    let elsewhere = thread::scope(|scope| {
        let helper =
            thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, &mut run_once);
        helper.ok()?.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    elsewhere.or_else(run_once).expect("the work is still there unless it has been done")
}
