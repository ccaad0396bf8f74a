//! The DPAPI master keys that a file's owner supplies, to have its permission binding verified.

use std::ops::Range;

use sha1::{Digest, Sha1};

/// A decrypted master key, in bytes.
const MASTER_KEY_SIZE: usize = 64;
/// Windows stores these groups of a GUID with their lowest byte first.
const REVERSED_GROUPS: [Range<usize>; 3] = [0..4, 4..6, 6..8];

/// A GUID, in the order that Windows stores it.
pub(crate) type Guid = [u8; 16];
/// DPAPI only ever uses the SHA-1 of a master key.
type KeyHash = [u8; 20];

/// Master keys by GUID. The type cannot be printed.
#[derive(Default)]
pub struct MasterKeys(Vec<(Guid, KeyHash)>);

impl MasterKeys {
    /// Reads lines of `GUID:hex`. An error gives the line's number, never its text.
    pub fn parse(text: &str) -> Result<Self, (usize, &'static str)> {
        let mut keys = Vec::new();
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            if !line.is_empty() && !line.starts_with('#') {
                keys.push(parse_line(line).map_err(|problem| (number, problem))?);
            }
        }
        if keys.is_empty() { Err((1, "the file holds no key")) } else { Ok(Self(keys)) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each key that was supplied under this GUID.
    pub(crate) fn with_id(&self, id: Guid) -> impl Iterator<Item = &[u8]> {
        self.0.iter().filter(move |(own, _)| *own == id).map(|(_, key)| key.as_slice())
    }
}

fn parse_line(line: &str) -> Result<(Guid, KeyHash), &'static str> {
    let (guid, key) = line.split_once(':').ok_or("expected GUID:hex")?;
    let guid = parse_guid(guid).ok_or("expected a GUID before the colon")?;
    let key = parse_key(key)
        .ok_or("expected a master key of 128 hex digits, or its SHA-1, after the colon")?;
    Ok((guid, key))
}

fn parse_guid(text: &str) -> Option<Guid> {
    let mut guid = Guid::default();
    hex::decode_to_slice(text.trim().trim_matches(['{', '}']).replace('-', ""), &mut guid).ok()?;
    for group in REVERSED_GROUPS {
        guid[group].reverse();
    }
    Some(guid)
}

fn parse_key(text: &str) -> Option<KeyHash> {
    let key = hex::decode(text.trim().trim_start_matches("0x")).ok()?;
    if key.len() == MASTER_KEY_SIZE { Some(Sha1::digest(key).into()) } else { key.try_into().ok() }
}

#[test]
fn an_error_names_the_line_and_not_its_text() {
    let text = format!("# keys\n00112233-4455-6677-8899-aabbccddeeff:{}\nno key", "ab".repeat(20));
    assert_eq!(MasterKeys::parse(&text).err(), Some((3, "expected GUID:hex")));
}
