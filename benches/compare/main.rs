//! Measures connlint beside its peers and against itself, and prints Markdown. `benches/run`
//! installs the peers and starts it. It needs Linux and GNU time.

#![expect(clippy::print_stdout, reason = "the figures are this program's output")]

mod copies;
mod decoders;
mod growth;
mod large;
mod library;
mod measure;
mod peers;
mod release;
mod samples;
mod scaling;

use std::path::Path;

type Section = (&'static str, fn(&Path));

const SECTIONS: [Section; 11] = [
    ("peers", peers::run),
    ("release", release::run),
    ("copies", copies::run),
    ("decoders", decoders::run),
    ("threads", scaling::threads),
    ("growth", growth::run),
    ("memory", large::million_files),
    ("budget", large::at_the_size_limit),
    ("archives", large::archives),
    ("models", large::models),
    ("hostile", large::hostile),
];

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` starts this program too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    for (name, run) in SECTIONS
        .iter()
        .filter(|(name, _)| arguments.len() == 1 || arguments.iter().any(|wanted| wanted == name))
    {
        // Outside the repository, so that no tool finds a configuration or a git root.
        let folder = tempfile::Builder::new()
            .prefix("connlint-bench-")
            .disable_cleanup(std::env::var_os("KEEP").is_some())
            .tempdir()
            .unwrap();
        println!("\n## {name}\n");
        run(folder.path());
    }
}
