//! The models and connections of Power BI and tabular Analysis Services.

mod command;
mod data_source;
pub(crate) mod dax;
mod earlier;
mod folder;
mod json;
mod objects;
pub(crate) mod project;
mod recovery;
mod tmdl;

pub(crate) use data_source::{data_source, json_properties, partition};
pub(crate) use earlier::earlier_formulas;
pub(crate) use folder::FolderObject;
pub(crate) use json::ModelJson;
pub(crate) use recovery::RecoveryInformation;
pub(crate) use tmdl::Tmdl;
