//! What the files of an export are called.

use connlint_model::{Location, file_name};

const PAYLOAD_ENDING: &str = ".dat";
const CABINET_ENDING: &str = ".cmp";
const MANIFEST_START: &str = "manifest";

/// Whether an export would call a payload so.
pub(crate) fn is_payload_name(name: &str) -> bool {
    let ending = name.get(name.len().saturating_sub(PAYLOAD_ENDING.len())..);
    ending.is_some_and(|ending| ending.eq_ignore_ascii_case(PAYLOAD_ENDING))
}

/// Whether the location is or lies in a cabinet, a payload or a manifest, by their names.
pub(crate) fn is_of_export(location: &Location) -> bool {
    let names = std::iter::once(&location.path).chain(&location.inside[..location.file_depth]);
    names.map(|name| file_name(name).to_lowercase()).any(|name| {
        is_payload_name(&name) || name.ends_with(CABINET_ENDING) || name.starts_with(MANIFEST_START)
    })
}
