//! The command line, with one file a command.

mod baseline;
mod completions;
mod fix;
mod inventory;
mod man_pages;
mod rules;
mod scan;

use clap::{CommandFactory, Parser, Subcommand};
use connlint_scan::{Error, Status};

const EXAMPLES: &str = "\
Examples:
  connlint scan                                 scan the current folder
  connlint scan export.cmp --output audit.html  audit a SharePoint export
  connlint scan --staged                        check what is about to be committed
  connlint fix --output-dir repaired            write copies without their passwords
  connlint inventory --output connections.csv   list every connection
  connlint rules show plaintext-password        explain a rule";

/// Finds passwords and unsafe settings in Office, Power Query, Power BI and SharePoint data
/// connection files
#[derive(Parser)]
#[command(name = "connlint", version, after_help = EXAMPLES)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report secrets and unsafe settings
    Scan(scan::Arguments),
    /// Take secrets out of files; without --write or --output-dir, only show what would change
    Fix(fix::Arguments),
    /// List every connection, with or without findings
    Inventory(inventory::Arguments),
    /// Accept today's findings, so that only new ones fail a scan
    Baseline(baseline::Arguments),
    /// List, explain and test rules
    Rules(rules::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
    /// Write the manual pages into a folder
    #[command(hide = true)]
    ManPages(man_pages::Arguments),
}

impl CommandLine {
    pub fn run(self) -> Result<Status, Error> {
        match self.command {
            Command::Scan(arguments) => scan::run(arguments),
            Command::Fix(arguments) => fix::run(arguments),
            Command::Inventory(arguments) => inventory::run(arguments),
            Command::Baseline(arguments) => baseline::run(arguments),
            Command::Rules(arguments) => rules::run(arguments),
            Command::Completions(arguments) => completions::run(&arguments, Self::command()),
            Command::ManPages(arguments) => man_pages::run(&arguments, Self::command()),
        }
    }
}

#[test]
fn the_flags_are_consistent() {
    CommandLine::command().debug_assert();
}
