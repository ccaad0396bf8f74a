//! `connlint completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use connlint_scan::{Error, Status};

use crate::arguments::Arguments;
use crate::output;

pub fn run(shell: Shell) -> Result<Status, Error> {
    // The generator panics where a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "connlint", &mut script);
    output::to_stdout(false, |out| out.write_all(&script)).map(|()| Status::Clean)
}
