//! A scan from start to end: its inputs, the parallel pipeline, configuration and baselines.
//!
//! This crate is internal to connlint and promises no stable API.

mod baseline;
mod bindings;
mod config;
mod coverage;
mod error;
mod examples;
mod export_names;
mod exports;
mod extensions;
mod gates;
mod globs;
mod identity;
mod inputs;
mod inspect;
mod inspector;
mod model_folders;
mod options;
mod outcome;
mod owners;
mod project;
mod rotation;
mod scanner;
mod since;
mod threads;
mod triage;
mod windows;

pub use connlint_engine::{Rule, RuleFile, RuleSet};
pub use error::Error;
pub use inputs::{Inputs, parse_path_list};
pub use inspector::Progress;
pub use options::{BaselineTask, FailOn, LimitOverrides, Options, parse_size};
pub use project::CONFIG_NAME;
pub use scanner::{Scan, Scanner, Status, is_baseline};
pub use windows::cloud::CloudFiles;
pub use windows::locks::check_not_held;
pub use windows::paths_of_arguments;
