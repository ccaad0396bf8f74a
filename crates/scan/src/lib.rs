//! A scan from start to end: its inputs, the parallel pipeline, configuration and baselines.
//!
//! This crate is internal to connlint and promises no stable API.

mod baseline;
mod bindings;
mod config;
mod error;
mod examples;
mod exports;
mod gates;
mod globs;
mod identity;
mod inputs;
mod inspect;
mod inspector;
mod model_folders;
mod options;
mod outcome;
mod project;
mod rotation;
mod scanner;
mod triage;

pub use connlint_engine::{Rule, RuleFile, RuleSet};
pub use error::Error;
pub use inputs::{Inputs, parse_path_list};
pub use inspector::Progress;
pub use options::{FailOn, LimitOverrides, Options, parse_size};
pub use project::CONFIG_NAME;
pub use scanner::{Scan, Scanner, Status, is_baseline};
