//! Runs programs and times them from start to exit.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

pub const CONNLINT: &str = env!("CARGO_BIN_EXE_connlint");

/// The path of a contestant.
pub fn setting(variable: &str) -> String {
    std::env::var(variable)
        .unwrap_or_else(|_| panic!("{variable} is not set; start the benchmark with benches/run"))
}

/// The arguments are separated by spaces.
pub fn command(program: &str, arguments: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

pub fn write(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, bytes).unwrap();
}

/// In milliseconds.
pub fn start_to_exit(command: &mut Command) -> f64 {
    let start = Instant::now();
    let status = command.status().unwrap();
    let elapsed = start.elapsed();
    // Kingfisher exits with 200 when it has findings.
    assert!(matches!(status.code(), Some(0 | 1 | 200)), "{command:?}: {status}");
    elapsed.as_secs_f64() * 1000.0
}

/// Each command's median from start to exit.
pub fn medians<const N: usize>(commands: [Command; N], rounds: usize) -> [f64; N] {
    let mut runs = commands.map(|mut command| move || start_to_exit(&mut command));
    medians_of(runs.each_mut().map(|run| run as &mut dyn FnMut() -> f64), rounds)
}

/// The median of the times that each run gives. They take turns, after a round that warms the cache.
pub fn medians_of<const N: usize>(
    mut runs: [&mut dyn FnMut() -> f64; N],
    rounds: usize,
) -> [f64; N] {
    let mut times = [const { Vec::new() }; N];
    for round in 0..=rounds {
        // New files, and the access times of their first reading, would otherwise be written to
        // disk during the runs, on one of the cores that are being measured.
        if round == 1 {
            Command::new("sync").status().unwrap();
        }
        for (run, times) in runs.iter_mut().zip(&mut times) {
            times.push(run());
        }
    }
    times.map(|mut times| {
        times[1..].sort_by(f64::total_cmp);
        times[1 + rounds / 2]
    })
}

pub struct Usage {
    pub seconds: f64,
    pub cpu_percent: f64,
    pub megabytes: f64,
    pub report: Value,
}

/// One scan under GNU time and a 1 GB cap on address space.
pub fn usage(program: &str, folder: &Path, arguments: &str) -> Usage {
    usage_under("1000000", program, folder, arguments)
}

/// The same without a cap, for many threads: each reserves address space that it never uses.
pub fn uncapped_usage(folder: &Path, arguments: &str) -> Usage {
    usage_under("unlimited", CONNLINT, folder, arguments)
}

fn usage_under(kilobytes: &str, program: &str, folder: &Path, arguments: &str) -> Usage {
    let timed = "/usr/bin/time --format '%e %P %M'";
    let script =
        format!("ulimit -v {kilobytes}; exec {timed} \"$0\" scan --format json {arguments}");
    let output =
        Command::new("sh").args(["-c", &script, program]).current_dir(folder).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let figures: Vec<f64> = stderr
        .lines()
        .last()
        .unwrap()
        .split(' ')
        .map(|figure| figure.trim_end_matches('%').parse().unwrap_or(0.0))
        .collect();
    let report =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{arguments}: {stderr}"));
    Usage {
        seconds: figures[0],
        cpu_percent: figures[1],
        megabytes: figures[2] * 1024.0 / 1e6,
        report,
    }
}

pub fn count(report: &Value, list: &str) -> usize {
    report[list].as_array().unwrap().len()
}
