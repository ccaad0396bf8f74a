//! The permission binding (MS-QDEFF 2.6): the hashes of the package and the permissions, sealed
//! with DPAPI for the user who saved the file.

use connlint_model::{Binding, BindingStatus, Fact, Format, Fragment, RawItem};
use sha2::{Digest, Sha256};

use super::dpapi::{Blob, Flaw};
use super::fields::Field;
use super::permissions::are_default_permissions;
use crate::master_keys::MasterKeys;
use crate::reader::{Input, Kind, Output, Reader};

/// Its bytes are the whole stream.
pub(super) const KIND: Kind = Kind("mashup permission binding");

const ENTROPY: &[u8] = b"DataExplorer Package Components";
const HASH_SIZE: usize = 32;
/// A hash after its 32-bit length.
const SIZED_HASH: usize = size_of::<u32>() + HASH_SIZE;
const PLAINTEXT_SIZE: usize = 2 * SIZED_HASH;

/// Of what a binding should cover.
struct Hashes {
    package: [u8; HASH_SIZE],
    permissions: [u8; HASH_SIZE],
}

pub(crate) struct PermissionBinding;

impl Reader for PermissionBinding {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let [package, permissions, _metadata, blob] = Field::after_version(input.bytes());
        let hashes = Hashes {
            package: Sha256::digest(package.bytes).into(),
            permissions: Sha256::digest(permissions.bytes).into(),
        };
        let binding = Binding {
            status: status(blob.bytes, &hashes, input.services.keys),
            default_permissions: are_default_permissions(permissions.bytes),
            blob: Sha256::digest(blob.bytes).into(),
            content: Sha256::digest([hashes.package, hashes.permissions].as_flattened()).into(),
            reused: false,
        };
        let span = blob.span(input.id);
        let mut output = input.binary_output(Format::PowerQuery);
        output.add(RawItem::new(
            "permission binding",
            span,
            vec![Fragment::fact(span, Fact::Binding(binding))],
        ));
        output
    }
}

fn status(bytes: &[u8], hashes: &Hashes, keys: &MasterKeys) -> BindingStatus {
    match Blob::parse(bytes) {
        _ if matches!(bytes, [] | [0]) => BindingStatus::Empty,
        Err(Flaw::NotDpapi) => BindingStatus::Foreign,
        Err(Flaw::CutOff) => BindingStatus::CutOff,
        Err(Flaw::Malformed) => BindingStatus::Malformed,
        Ok(blob) if !blob.could_hold(PLAINTEXT_SIZE) => BindingStatus::WrongSize,
        Ok(_) if keys.is_empty() => BindingStatus::Unchecked,
        Ok(blob) => match blob.open(keys, ENTROPY, PLAINTEXT_SIZE) {
            Some(plaintext) => compare(&plaintext, hashes),
            None => BindingStatus::Unverified,
        },
    }
}

fn compare(plaintext: &[u8], hashes: &Hashes) -> BindingStatus {
    let ([package, permissions], []) = plaintext.as_chunks::<SIZED_HASH>() else {
        return BindingStatus::WrongSize;
    };
    let length = (HASH_SIZE as u32).to_le_bytes();
    let (Some(package), Some(permissions)) =
        (package.strip_prefix(&length), permissions.strip_prefix(&length))
    else {
        return BindingStatus::Malformed;
    };
    match (package == hashes.package, permissions == hashes.permissions) {
        (true, true) => BindingStatus::Verified,
        (false, true) => BindingStatus::QueriesChanged,
        (true, false) => BindingStatus::PermissionsChanged,
        (false, false) => BindingStatus::BothChanged,
    }
}

#[test]
fn a_zero_byte_is_an_empty_binding_and_the_permissions_beside_it_are_noted() {
    let stream = connlint_fixtures::office::Mashup::new("").without_firewall().stream();
    let found = crate::testing::read(&PermissionBinding, "", stream).described();
    assert!(found[0].starts_with("Binding(Binding { status: Empty, default_permissions: false"));
}
