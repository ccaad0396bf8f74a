//! The findings that a team has accepted for now.

mod anchor;
pub(crate) mod file;
mod matching;

pub(crate) use matching::Baseline;
