//! `connlint man-pages`, for whoever packages connlint.

use std::path::PathBuf;

use clap::{Args, Command};
use connlint_scan::{Error, Status};

#[derive(Args)]
pub struct Arguments {
    /// An existing folder
    folder: PathBuf,
}

pub fn run(arguments: &Arguments, program: Command) -> Result<Status, Error> {
    clap_mangen::generate_to(program, &arguments.folder).map_err(Error::io(&arguments.folder))?;
    Ok(Status::Clean)
}
