//! Keeps the heaps of many threads from growing large, one after the other.
//!
//! glibc keeps the small values that a thread has freed for that thread alone, so files that take
//! turns would still leave a large heap each. But it hands the heap of a thread that has ended to
//! the next new one. So large steps run on a new thread, one at a time, and share one heap.

use std::panic::resume_unwind;
use std::thread;

/// Of each thread that reads files. Folding M to its depth limit takes about half of this, and only
/// the pages that are used cost memory.
pub const STACK_SIZE: usize = 64 << 20;

/// Falls back to this thread if no other can be started.
pub(super) fn on_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut run_once = || work.take().map(|work| work());
    let elsewhere = thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        let helper = builder.spawn_scoped(scope, &mut run_once).ok()?;
        helper.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    elsewhere.or_else(run_once).expect("the work is still there unless it has been done")
}
