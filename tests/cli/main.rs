//! End-to-end tests: the built binary, on files in a scratch folder.

mod baseline;
mod bindings;
mod configuration;
mod containers;
mod damage;
mod data_model;
mod evaluation;
mod exports;
mod formats;
mod git;
mod hostile;
mod inputs;
mod inventory;
mod masking;
mod model_folders;
mod power_query;
mod properties;
mod released;
mod reports;
mod rewriting;
mod rules;
mod sample_models;
mod samples;
mod sandbox;
mod secrecy;
