//! This build beside an earlier one, on the library and on one small file.

use std::path::Path;

use connlint_fixtures::text::{login, odc};

use crate::library;
use crate::measure::{CONNLINT, command, medians, setting, write};

const ROUNDS: usize = 101;

pub fn run(folder: &Path) {
    let earlier = setting("EARLIER");
    library::generate(&folder.join("library"));
    write(folder, "one.odc", odc("Ledger", &login("Tq7vB2xk9Lm4Rz8c")));
    println!("| | Earlier | This build | Ratio |\n|---|--:|--:|--:|");
    for path in ["library", "one.odc"] {
        let arguments = format!("scan {path} --format json");
        let builds =
            [earlier.as_str(), CONNLINT].map(|program| command(program, &arguments, folder));
        let [before, after] = medians(builds, ROUNDS);
        println!("| {path} | {before:.1} ms | {after:.1} ms | {:.2} |", after / before);
    }
}
