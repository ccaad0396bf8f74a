//! The threads that a scan runs on.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::thread;

use connlint_model::{Limits, STACK_SIZE};
use connlint_vocabulary::Shapes;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// There is one thread for so much of the limit, which makes eight by default. glibc keeps up to
/// 64 MiB of the blocks that a thread has freed for that thread, and no file is charged for those.
const MEMORY_PER_THREAD: u64 = 112 << 20;
/// glibc has eight heaps for each core. Large files can only share one while some are unused.
const MOST_PER_CORE: usize = 4;
/// More than most files need at once.
const HEAP_TO_KEEP: usize = 2 << 20;
/// Less than that, or glibc would map it apart from the heap.
const FIRST_HEAP: usize = HEAP_TO_KEEP / 2;

/// Without `jobs`, one a core, as far as the memory allows.
pub(crate) fn count(jobs: Option<NonZeroUsize>, limits: Limits) -> usize {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    count_for_cores(cores, jobs, limits)
}

fn count_for_cores(cores: usize, jobs: Option<NonZeroUsize>, limits: Limits) -> usize {
    let wanted = jobs.map_or(cores, usize::from);
    let by_memory = (limits.memory / MEMORY_PER_THREAD) as usize;
    wanted.min(MOST_PER_CORE * cores).min(by_memory).max(1)
}

pub(crate) fn pool(threads: usize) -> Result<ThreadPool, Error> {
    keep_freed_pages();
    let build = |threads| {
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE);
        builder.start_handler(|_| grow_heap()).build()
    };
    // Under a cap on address space, there may be room for only one stack.
    let pool = build(threads).or_else(|_| build(1));
    pool.map_err(|error| Error::Other(format!("no thread could be started: {error}")))
}

/// Gives a second thread something to do until the first files are listed, and while one file
/// keeps the first thread busy. Nothing waits for it.
pub(crate) fn compile_patterns(pool: &ThreadPool, shapes: &Shapes) {
    if pool.current_num_threads() == 1 {
        return;
    }
    let placeholders = shapes.placeholder_list();
    let of_tokens = shapes.token_lists();
    pool.spawn(move || {
        placeholders.compile();
        // Where there are other files, they come first.
        rayon::yield_now();
        of_tokens.iter().for_each(|list| list.compile());
    });
}

/// glibc hands pages back as soon as a file is done, and the next file has to fault them in again.
/// Once it has seen a large block freed, it keeps twice that much (`M_MMAP_THRESHOLD` in mallopt(3)).
fn keep_freed_pages() {
    allocate_and_free(HEAP_TO_KEEP);
}

/// glibc grows a thread's heap by just what is missing, with a system call for each step.
fn grow_heap() {
    allocate_and_free(FIRST_HEAP);
}

fn allocate_and_free(bytes: usize) {
    drop(black_box(Vec::<u8>::with_capacity(bytes)));
}

#[test]
fn a_large_machine_gets_no_more_threads_than_the_memory_allows() {
    let threads = |cores, jobs, mebibytes: u64| {
        let limits = Limits { memory: mebibytes << 20, ..Limits::default() };
        count_for_cores(cores, NonZeroUsize::new(jobs), limits)
    };
    assert_eq!(count_for_cores(64, None, Limits::default()), 8);
    assert_eq!([threads(64, 64, 896), threads(64, 64, 4096), threads(64, 64, 32)], [8, 36, 1]);
    assert_eq!([threads(64, 3, 4096), threads(2, 64, 4096)], [3, 8]);
}
