//! Standard input, as one file.

use std::io;
use std::path::Path;

use connlint_containers::Spool;
use connlint_model::Location;

use super::pass::Pass;
use crate::exports::NamedPayloads;
use crate::inspect::Inspection;
use crate::inspector::Inspector;
use crate::outcome::Outcome;

/// Adds it to the pass as if it lay at `name`.
pub(super) fn inspect(inspector: &Inspector, name: &Path, pass: &mut Pass) {
    let location = Location::new(inspector.project.display(name));
    // It is read to its end in any case, or its writer would meet a closed pipe.
    let (bytes, failure) = Spool::whole(io::stdin(), &inspector.budget());
    pass.covered.push(location.path.clone());
    if inspector.excludes(&location) {
        pass.outcome.summary.excluded += 1;
        return;
    }
    let mut outcome = Outcome::default();
    outcome.summary.files = 1;
    failure.iter().for_each(|skip| outcome.skip(&location, skip));
    let first = Inspection::new(inspector);
    first.input(&location, bytes.clone().into(), &mut outcome);
    if let Some(payloads) = &NamedPayloads::take_from(&mut outcome) {
        Inspection { payloads: Some(payloads), ..first }.input(
            &location,
            bytes.into(),
            &mut outcome,
        );
    }
    pass.outcome.absorb(outcome);
}
