//! One module a format: bytes in, facts out. No reader names a rule or a severity.
//!
//! This crate is internal to connlint and promises no stable API.

mod detect;
mod facts;
mod line_files;
mod mail_merge;
pub mod manifest;
mod markup;
mod mashup;
mod odc;
pub mod package;
mod power_bi;
mod power_query;
mod reading;
mod udcx;
pub mod workbook;
mod xml_paths;

pub use detect::{Detected, Head, Reader};
pub use mashup::MasterKeys;
pub use reading::{Document, Input, Reading};
