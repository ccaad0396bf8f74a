//! The XML formats that are no more than a few paths. Each is an entry in a table.

mod description;
mod expression;
mod formats;
mod path;
mod pieces;
mod reader;

pub(crate) use formats::{
    ANALYSIS_SERVICES, BDCM, INFOPATH, INTEGRATION_SERVICES, REPORTING_SERVICES, TABLEAU,
};
