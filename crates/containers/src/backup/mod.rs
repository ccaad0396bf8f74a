//! The backup of an Analysis Services database (MS-XLDM): Power BI's `DataModel`, a workbook's
//! `item.data`, and a loose .abf file.

mod archive;
mod catalog;
mod lz;
mod xpress;
mod xpress9;

pub use archive::{Backup, StoredFile};
