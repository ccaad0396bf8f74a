//! One file with other bytes than it has on disk.

use std::path::Path;

use connlint_containers::SharedBytes;
use connlint_model::Location;

use super::pass::Pass;
use super::siblings;
use crate::inspect::Inspection;
use crate::inspector::Inspector;

/// A model's file is read with the others as they are on disk.
pub(crate) fn inspect_as(inspector: &Inspector, path: &Path, bytes: Vec<u8>) -> Pass {
    let location = Location::new(inspector.project.display(path));
    let content = SharedBytes::from(bytes).into();
    let mut pass = Pass::default();
    pass.outcome.summary.files = 1;
    if siblings::is_model_file(inspector, path) {
        siblings::inspect_as(inspector, location, path, content, &mut pass.outcome);
    } else {
        Inspection::new(inspector).input(&location, content, &mut pass.outcome);
    }
    pass
}
