//! The models and connections of Power BI and tabular Analysis Services.

mod data_model;
mod data_source;
mod earlier;
mod json;
mod tmdl;

pub(crate) use data_model::DataModel;
pub(crate) use earlier::earlier_formulas;
pub(crate) use json::ModelJson;
pub(crate) use tmdl::Tmdl;
