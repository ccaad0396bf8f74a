//! The manifest of a SharePoint content-migration export.

mod addresses;
pub(crate) mod entries;
pub(crate) mod reader;
mod tags;
mod users;
