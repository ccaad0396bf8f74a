//! Files that a tool has encrypted whole, so that only their name says what is inside.

use connlint_model::Skip;

use crate::head::Head;

/// How each tool's output starts, and what a reason calls it.
const SIGNATURES: [(&[u8], &str); 6] = [
    (b"\0GITCRYPT\0", "git-crypt"),
    (b".pfile", "Rights Management"),
    (b"-----BEGIN PGP MESSAGE-----", "OpenPGP"),
    (b"age-encryption.org/", "age"),
    (b"-----BEGIN AGE ENCRYPTED FILE-----", "age"),
    (b"$ANSIBLE_VAULT;", "Ansible Vault"),
];
/// What tools add to a name. OpenPGP's binary form has no signature.
const EXTENSIONS: [(&str, &str); 4] =
    [("gpg", "OpenPGP"), ("pgp", "OpenPGP"), ("pfile", "Rights Management"), ("age", "age")];

/// For content that is certainly encrypted.
pub(crate) fn by_content(head: &Head<'_>) -> Option<Skip> {
    let opens_with =
        |mark: &[u8]| head.bytes.starts_with(mark) || head.text().as_bytes().starts_with(mark);
    if let Some((_, tool)) = SIGNATURES.iter().find(|(mark, _)| opens_with(mark)) {
        return Some(reason(tool));
    }
    // So Integration Services saves a package or project under `EncryptAllWithPassword`.
    if head.root_tag("EncryptedData").is_some() {
        return Some(reason("XML Encryption"));
    }
    by_name(head).filter(|_| !head.is_unicode())
}

/// For content that no reader knows.
pub(crate) fn by_name(head: &Head<'_>) -> Option<Skip> {
    let own = head.extension();
    let (_, tool) = EXTENSIONS.iter().find(|(extension, _)| *extension == own)?;
    Some(reason(tool))
}

fn reason(tool: &str) -> Skip {
    Skip::opaque(format!("the file is encrypted with {tool}; decrypt it and scan again"))
}
