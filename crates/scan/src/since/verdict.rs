//! Whether an earlier finding that a scan did not meet is fixed.

use connlint_model::Finding;

use super::rebase::Rebase;
use crate::coverage::{Coverage, Gap};
use crate::inspector::Inspector;

/// Why the scan may have missed the finding. `None` if it cannot have.
pub(super) fn doubt(
    earlier: &Finding,
    rebase: &Rebase,
    inspector: &Inspector,
    coverage: &Coverage<'_>,
) -> Option<&'static str> {
    let location = &earlier.location;
    let file = inspector.project.absolute(rebase.apply(&location.path));
    let gap = match location.url() {
        Some(url) => coverage.gap_at_document(url, &file),
        None => coverage.gap(&file, &location.inside),
    };
    let was_run = inspector.runs(&earlier.rule.id);
    gap.map(words).or((!was_run).then_some("its rule was not run"))
}

fn words(gap: Gap) -> &'static str {
    match gap {
        Gap::NotScanned => "its file was not scanned",
        Gap::Excluded => "its file is excluded",
        Gap::NotFollowed => "its file is a link that was not followed",
        Gap::Unreadable => "its file is unreadable",
        Gap::Opaque => "its file is opaque",
        Gap::InExport => "an export could not be read in full",
    }
}
