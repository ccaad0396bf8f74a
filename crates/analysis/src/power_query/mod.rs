//! Turns folded M into the same facts as any other fragment.

mod calls;
pub(crate) mod cells;
mod links;
mod queries;
mod signatures;
mod tabulated;
mod uses;

pub(crate) use links::QueryGraph;
pub(crate) use queries::{QueryItem, items};
pub(crate) use signatures::is_reported;
