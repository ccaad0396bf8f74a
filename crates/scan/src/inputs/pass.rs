//! What a pass over the inputs gave, and what it covered.

use std::collections::HashMap;
use std::sync::Arc;

use crate::error::Error;
use crate::outcome::Outcome;

/// Each commit's place in history, oldest first.
pub(crate) type Commits = HashMap<Arc<str>, usize>;

#[derive(Default)]
pub(crate) struct Pass {
    pub outcome: Outcome,
    /// The displayed paths below which everything was scanned.
    pub covered: Vec<String>,
    /// The named paths that do not exist.
    pub missing: Vec<Error>,
    /// Empty unless history was scanned.
    pub commits: Commits,
    pub notices: Vec<String>,
}
