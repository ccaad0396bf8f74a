//! One budget of memory for a whole scan, on however many threads it runs.
//!
//! A quarter of the budget is lent to whichever files ask first. A file that cannot get enough of
//! that waits for the *turn*, which only one file has at a time, and which gives it the other three
//! quarters. So a file is only ever refused for what it needs itself, whatever else is being read.
//!
//! No thread waits for ever, as long as the file that has the turn waits for no other thread.

mod account;
mod heap;
mod pool;

pub use account::Memory;
pub use heap::STACK_SIZE;
pub(crate) use pool::largest_share;
pub use pool::{Loan, MemoryPool};
