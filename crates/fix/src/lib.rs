//! Takes secrets out of files: findings in, verified files out. It knows no rule.
//!
//! For each file, `plan` turns findings into splices, `layers` writes those through every layer
//! around them, `verify` scans the result, and only then does `store` touch the disk.
//!
//! This crate is internal to connlint and promises no stable API.

mod copies;
mod fixer;
mod formats;
mod layers;
mod plan;
mod refusals;
mod repair;
mod security_bindings;
mod store;
mod verify;

pub use fixer::{Destination, Fixer, Outcome};
pub use layers::rewrite;
pub use repair::{Repair, Repairer};
