//! What it could save to read identical content once, and what it would cost to know that it is
//! identical.

use std::path::Path;

use crate::library;
use crate::measure::{CONNLINT, command, medians, write};

const EVERY_BYTE: &str = "find . -type f -print0 | xargs -0 cat";
const ROUNDS: usize = 21;

pub fn run(folder: &Path) {
    library::generate(&folder.join("library"));
    write(folder, "empty", "");
    library::generate_around(&folder.join("hollow"), &[folder.join("empty")]);

    let scan = |path| command(CONNLINT, &format!("scan {path} --format json"), folder);
    let mut read = command("sh", "-c", &folder.join("library"));
    read.arg(EVERY_BYTE);
    let [whole, hollow, read] = medians([scan("library"), scan("hollow"), read], ROUNDS);
    println!(
        "The library: {whole:.0} ms. With its connection files emptied: {hollow:.0} ms. \
         Reading every byte of it: {read:.0} ms."
    );
}
