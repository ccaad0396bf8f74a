//! The `connlint` program: arguments, printing and exit codes.

mod built_in;
mod commands;
mod flags;
mod output;
mod output_file;
mod pipeline;
mod progress;
mod reports;

use std::panic::PanicHookInfo;
use std::process::ExitCode;

use clap::Parser;
use connlint_scan::Status;

use commands::CommandLine;

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(report_panic));
    let status = CommandLine::parse().run().unwrap_or_else(|error| {
        output::complain("error", error);
        Status::Misuse
    });
    ExitCode::from(status as u8)
}

/// A panic's own message may quote a scanned file. One in a reader is also caught, and costs only
/// that file.
fn report_panic(panic: &PanicHookInfo<'_>) {
    let place = panic.location().map(|at| format!(" at {}:{}", at.file(), at.line()));
    output::complain("error", format!("internal error{}", place.unwrap_or_default()));
}
