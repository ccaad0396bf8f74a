//! One module a format: a part in; fragments, child parts and damage out. A reader says what is
//! written where. It knows no key, provider, secret or rule, and no other part's state.
//!
//! This crate is internal to connlint and promises no stable API.

mod access;
mod connector;
mod data_model;
mod encrypted;
mod head;
mod lines;
mod list_command;
mod mail_merge;
mod manifest;
mod markup;
mod mashup;
mod master_keys;
mod odc;
mod package;
mod power_bi;
mod power_query;
mod properties;
mod reader;
mod registry;
mod tableau;
mod tableau_flow;
#[cfg(test)]
mod testing;
mod udcx;
mod unit;
mod vba;
mod violations;
mod workbook;
mod xml_table;

pub use connector::{claim_resource, connector_resources};
pub use head::{is_media, is_named_as_media};
pub use manifest::entries::{Manifest, ManifestEntry};
pub use mashup::are_default_permissions;
pub use master_keys::MasterKeys;
pub use package::{is_named_as_zip, is_package};
pub use power_bi::project::{PROJECT_DEPTH, PROJECT_FOLDERS, depth_in_project};
pub use properties::editor_of_package;
pub use reader::Services;
pub use registry::{Claim, Detected, detect, has_our_extension};
pub use unit::{Sink, Unit, UnitReader};
