//! The XML formats that are no more than a few paths. Each is an entry in a table.

mod constants;
mod deployment;
mod description;
mod elements;
mod formats;
mod office;
mod path;
mod pieces;
mod reader;
mod template;

pub(crate) use deployment::{
    APPLICATION_CONFIGURATION, BIML, CUBE_PROJECT, CUBE_SETTINGS, PACKAGE_CONFIGURATION,
    PACKAGE_PROJECT, TABLEAU_CUSTOMIZATION, WEB_PAGE,
};
pub(crate) use formats::{
    ANALYSIS_SERVICES, BDCM, INFOPATH, INTEGRATION_SERVICES, REPORTING_SERVICES, TABLEAU,
};
pub(crate) use office::{VISIO, XML_SPREADSHEET};
