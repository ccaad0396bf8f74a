//! A DataMashup whose queries have changed (MS-QDEFF 2.2). Only Excel's user can seal it again, so
//! it gets what Excel falls back to when the seal does not fit (MS-QDEFF 2.6).

use std::collections::BTreeSet;

use connlint_formats::are_default_permissions;
use connlint_model::{Change, PLACEHOLDER};
use connlint_source::{Escape, SizedField};

use crate::copies::SHORTEST_IN_A_WORD;

/// The first field of the stream, and of its metadata, follows a 32-bit version.
const FIRST_FIELD: SizedField = SizedField { offset: size_of::<u32>() };
const DEFAULT_PERMISSIONS: &str = "\u{FEFF}<?xml version=\"1.0\" encoding=\"utf-8\"?>\
    <PermissionList xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\">\
    <CanEvaluateFuturePackages>false</CanEvaluateFuturePackages>\
    <FirewallEnabled>true</FirewallEnabled>\
    <WorkbookGroupType xsi:nil=\"true\" />\
    </PermissionList>";
/// What other programs that write the format put in the place of a seal.
const NO_BINDING: [u8; 1] = [0];

/// `None` if a field is cut off.
pub(crate) fn reseal(
    stream: &[u8],
    secrets: &[&str],
    side_effects: &mut BTreeSet<Change>,
) -> Option<Vec<u8>> {
    let after = |field: SizedField| Some(field.next(field.decode(stream).ok()?));
    let permissions = after(FIRST_FIELD)?;
    let metadata = after(permissions)?;
    let binding = after(metadata)?;
    if !are_default_permissions(permissions.decode(stream).ok()?) {
        side_effects.insert(Change::PermissionsReset);
    }
    // From the last to the first, since a new length moves the fields after it.
    let mut edited = binding.encode(stream, &NO_BINDING)?;
    if let Some(cleaned) = without_secrets(metadata.decode(stream).ok()?, secrets) {
        edited = metadata.encode(&edited, &cleaned)?;
    }
    permissions.encode(&edited, DEFAULT_PERMISSIONS.as_bytes())
}

/// The metadata keeps each query's last error message, which may quote a secret in any wording.
fn without_secrets(metadata: &[u8], secrets: &[&str]) -> Option<Vec<u8>> {
    const VALUE_START: &str = " Value=\"s";
    let xml = str::from_utf8(FIRST_FIELD.decode(metadata).ok()?).ok()?;
    let telling = secrets.iter().filter(|secret| secret.len() >= SHORTEST_IN_A_WORD);
    let spelt: Vec<_> = telling.filter_map(|secret| Escape::Xml.encode(secret)).collect();
    let mut pieces = xml.split(VALUE_START);
    let mut cleaned = pieces.next()?.to_owned();
    for piece in pieces {
        let (value, rest) = piece.split_at(piece.find('"')?);
        let value =
            spelt.iter().fold(value.to_owned(), |value, secret| value.replace(secret, PLACEHOLDER));
        cleaned.extend([VALUE_START, &value, rest]);
    }
    FIRST_FIELD.encode(metadata, cleaned.as_bytes())
}
