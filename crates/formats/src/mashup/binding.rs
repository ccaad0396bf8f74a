//! The permission binding (MS-QDEFF 2.6): the hashes of the package and the permissions, sealed
//! with DPAPI for the user who saved the file.

use connlint_model::{Binding, BindingStatus};
use sha2::{Digest, Sha256};

use super::dpapi::{Blob, Flaw, MasterKeys};

const ENTROPY: &[u8] = b"DataExplorer Package Components";
/// Two hashes, each after its 32-bit length.
const PLAINTEXT_SIZE: usize = 2 * (4 + 32);

/// `covered` is the package and the permissions.
pub(super) fn examine(
    bytes: &[u8],
    covered: [&[u8]; 2],
    default_permissions: bool,
    keys: &MasterKeys,
) -> Binding {
    let hashes = covered.map(|bytes| <[u8; 32]>::from(Sha256::digest(bytes)));
    let status = match Blob::parse(bytes) {
        _ if matches!(bytes, [] | [0]) => BindingStatus::Empty,
        Err(Flaw::NotDpapi) => BindingStatus::Foreign,
        Err(Flaw::CutOff) => BindingStatus::CutOff,
        Err(Flaw::Malformed) => BindingStatus::Malformed,
        Ok(blob) if !blob.could_hold(PLAINTEXT_SIZE) => BindingStatus::WrongSize,
        Ok(_) if keys.is_empty() => BindingStatus::Unchecked,
        Ok(blob) => blob
            .open(keys, ENTROPY, PLAINTEXT_SIZE)
            .map_or(BindingStatus::Unverified, |plaintext| compare(&plaintext, &hashes)),
    };
    let (blob, content) = (Sha256::digest(bytes).into(), Sha256::digest(hashes.concat()).into());
    Binding { status, default_permissions, blob, content, reused: false }
}

fn compare(plaintext: &[u8], hashes: &[[u8; 32]; 2]) -> BindingStatus {
    let ([package, permissions], []) = plaintext.as_chunks::<36>() else {
        return BindingStatus::WrongSize;
    };
    if [package, permissions].iter().any(|field| field[..4] != 32_u32.to_le_bytes()) {
        return BindingStatus::Malformed;
    }
    match (package[4..] == hashes[0], permissions[4..] == hashes[1]) {
        (true, true) => BindingStatus::Verified,
        (false, true) => BindingStatus::QueriesChanged,
        (true, false) => BindingStatus::PermissionsChanged,
        (false, false) => BindingStatus::BothChanged,
    }
}
