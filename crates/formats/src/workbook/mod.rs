//! A workbook's connections, in the three forms that Excel has saved them in.

pub(crate) mod cells;
mod connection;
mod record;
mod xls;
mod xlsb;
mod xml;

pub(crate) use xls::WorkbookStream;
pub(crate) use xlsb::ConnectionsBin;
pub(crate) use xml::ConnectionsXml;
