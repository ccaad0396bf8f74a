//! What macros, scripts and expressions say. Release 0.1.0 read none, so all of it is
//! [late](connlint_model::Setting::is_late).

mod calls;
mod modules;
mod nodes;

pub(crate) use modules::{Owner, items};
pub(crate) use nodes::read_expression;
