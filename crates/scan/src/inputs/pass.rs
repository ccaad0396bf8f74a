//! What a pass over the inputs gave, and what it covered.

use std::collections::HashMap;
use std::sync::Arc;

use crate::error::Error;
use crate::outcome::Outcome;

/// By their ids.
pub(crate) type Commits = HashMap<Arc<str>, Commit>;
/// The displayed path that a file had, by the one that it has.
pub(crate) type Renames = HashMap<String, String>;

pub(crate) struct Commit {
    /// Its place in history, oldest first.
    pub place: usize,
    pub author: String,
}

#[derive(Default)]
pub(crate) struct Pass {
    pub outcome: Outcome,
    /// The deepest displayed path that holds all that was named.
    pub root: String,
    /// The displayed paths below which everything was scanned.
    pub covered: Vec<String>,
    /// The named paths that do not exist.
    pub missing: Vec<Error>,
    /// Empty unless history was scanned.
    pub commits: Commits,
    /// Empty unless the index was scanned with a baseline.
    pub renames: Renames,
    pub notices: Vec<String>,
}
