//! The members of ZIP, CAB, tar, compound files and model backups, the modules of a VBA project, and
//! the rows of SQLite and Access databases. Nothing is unpacked by name, no declared size decides
//! an allocation without a bound, and what a member means is not known here.
//!
//! This crate is internal to connlint and promises no stable API.

pub mod access;
pub mod backup;
mod bits;
mod budget;
pub mod cabinet;
pub mod code_page;
pub mod compound;
mod container;
mod content;
mod cursor;
mod names;
mod prefix_code;
mod shared;
mod spool;
pub mod sqlite;
pub mod tarball;
pub mod vba;
pub mod zip;

pub use budget::Budget;
pub use container::Container;
pub use content::{Content, Ending, FIRST_BLOCK, Opened};
pub use cursor::Cursor;
pub use shared::{SharedBytes, SharedReader};
pub use spool::Spool;
