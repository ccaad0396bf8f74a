//! As much of SQLite's file format as it takes to read a table in memory, and to find the bytes
//! that no row uses ("Database File Format", sqlite.org).

mod database;
mod free_space;
mod pages;
mod record;

pub use database::{Database, Row};
pub use free_space::FreeSpace;
