//! The model inside a .pbix file or a workbook, and a loose backup of one (MS-XLDM).

mod backup;
mod leftovers;
mod metadata;
mod objects;
mod query;
mod sealed;
mod triple_des;

pub(crate) use backup::ModelBackup;
pub(crate) use leftovers::Leftovers;
pub(crate) use query::Query;
