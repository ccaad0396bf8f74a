//! A unit's fragments in, facts out. Analysis says what keys, addresses and code mean. It knows
//! no file format, and leaves it to the rules what is a secret or a risk.
//!
//! The modules build on each other in one direction: `draft`, `setting`, `key_as_user`,
//! `signed_header`, `authorization`, `value`, `path`, `address`, `connection_string`, `mention`,
//! `free_text`, `command_line`, `sql`, `literal`, `conclusion`, `code`, `fragments`, `power_query`
//! and `unit`. Where a value may hold text of any kind, it is noted as a lead, and `literal` follows it.
//!
//! This crate is internal to connlint and promises no stable API.

mod address;
mod authorization;
mod code;
mod command_line;
mod conclusion;
mod connection_string;
mod draft;
mod fragments;
mod free_text;
mod ignores;
mod key_as_user;
mod literal;
mod mention;
mod path;
mod power_query;
mod restated;
mod setting;
mod signed_header;
mod sql;
#[cfg(test)]
mod testing;
mod unit;
mod value;

pub use connection_string::is_connection_string;
pub use unit::Analysis;
