//! One module an output format. Each prints only the fields of a [`Report`], which hold names
//! and locations and never a secret.
//!
//! This crate is internal to connlint and promises no stable API.
//!
//! [`Report`]: connlint_model::Report

pub mod csv;
pub mod github;
pub mod html;
pub mod json;
pub mod junit;
mod places;
mod recognise;
pub mod sarif;
mod serialize;
pub mod text;
mod wording;

pub use recognise::is_report;

const VERSION: &str = env!("CARGO_PKG_VERSION");
