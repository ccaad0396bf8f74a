//! The `connlint` program: arguments, printing and exit codes.

mod arguments;
mod commands;
mod output;
mod progress;

use std::process::ExitCode;

use clap::Parser;
use connlint_scan::{RuleFile, Status};

use arguments::{Arguments, Command};

fn main() -> ExitCode {
    // A panic's own message may quote a scanned file. One in a reader is also caught, and costs
    // only that file.
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|at| format!(" at {}:{}", at.file(), at.line()));
        output::complain("error", format!("internal error{}", place.unwrap_or_default()));
    }));
    // Windows' shells leave `export*.cmp` for the program to expand.
    let result = match Arguments::parse_from(wild::args_os()).command {
        Command::Scan(arguments) => commands::scan::run(arguments),
        Command::Inventory(arguments) => commands::inventory::run(arguments),
        Command::Baseline(arguments) => commands::baseline::run(arguments),
        Command::Rules(arguments) => commands::rules::run(arguments),
        Command::Completions { shell } => commands::completions::run(shell),
    };
    let status = result.unwrap_or_else(|error| {
        output::complain("error", error);
        Status::Misuse
    });
    ExitCode::from(status as u8)
}

/// The files of rules/. The tests run `rules check` on them, so their patterns compile.
fn built_in_rules() -> Vec<RuleFile> {
    const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));
    FILES
        .iter()
        .map(|&(name, text)| RuleFile { name: name.into(), text: text.into(), is_checked: true })
        .collect()
}
