//! What Windows does differently. Each decision is a plain function of text and numbers, so that
//! the tests cover it on every system.

pub(crate) mod cloud;
pub(crate) mod locks;
pub(crate) mod spelling;
mod wildcards;

use std::path::PathBuf;

/// The paths of a command line, as a Unix shell would have handed them over. Windows' shells leave
/// `export*.cmp` to the program, and quote an argument or not whatever the user typed.
pub fn paths_of_arguments(arguments: Vec<PathBuf>) -> Vec<PathBuf> {
    if !cfg!(windows) {
        return arguments;
    }
    arguments.into_iter().flat_map(wildcards::expand).map(spelling::as_on_disk).collect()
}
