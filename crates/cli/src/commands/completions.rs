//! `connlint completions`.

use clap::{Args, Command};
use clap_complete::Shell;
use connlint_scan::{Error, Status};

use crate::output::{self, Colours};

const EXAMPLES: &str = "\
Examples:
  source <(connlint completions bash)
  connlint completions powershell | Out-String | Invoke-Expression";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut program: Command) -> Result<Status, Error> {
    // The generator panics where a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "connlint", &mut script);
    output::to_stdout(Colours::None, |out| out.write_all(&script))?;
    Ok(Status::Clean)
}
