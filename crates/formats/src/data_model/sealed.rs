//! A model's connection strings and passwords. They are encrypted with a key that lies in the same
//! backup, so whoever has the file can read them.

use connlint_containers::Cursor;
use connlint_model::Skip;
use connlint_source::{Pair, Span, Text, base64};

use super::triple_des::{KEY_SIZE, TripleDes};

/// In `CryptKey.bin`: a Windows key blob's algorithm, and its key with the last byte first.
const ALGORITHM_OFFSET: usize = 52;
const TRIPLE_DES: u32 = 0x6603;
const KEY_OFFSET: usize = 60;

/// How a sealed value starts in base64: with its block size.
pub(super) const OPENING: &str = "CAAAA";
/// XML objects put these around a connection string.
const MARKERS: [&str; 2] = ["[EncryptedDataStart]", "[EncryptedDataEnd]"];
const IV_OFFSET: usize = 8;

/// The key, or why there is none. That only matters once something is sealed.
pub(super) struct Key(Result<TripleDes, Skip>);

impl Key {
    /// From the bytes of `CryptKey.bin`.
    pub fn new(file: Result<Vec<u8>, Skip>) -> Self {
        Self(file.and_then(|bytes| parse(&bytes)))
    }

    /// A data source's property in plain text, unless it is empty: an empty password is sealed too.
    pub fn property(&self, name: &str, value: &str, span: Span) -> Result<Option<Pair>, Skip> {
        let value = self.unseal(value)?;
        if value.is_empty() {
            return Ok(None);
        }
        Ok(Some(Pair::new(Text::derived(name, span), Text::derived(value, span))))
    }

    /// The value in plain text. One that is not sealed is that already.
    pub fn unseal(&self, value: &str) -> Result<String, Skip> {
        let [start, end] = MARKERS;
        let encoded = value.trim().trim_start_matches(start).trim_end_matches(end).trim();
        if !encoded.starts_with(OPENING) {
            return Ok(value.to_owned());
        }
        let key = self.0.as_ref().map_err(Skip::clone)?;
        decrypt(key, &base64::decode(encoded).bytes)
            .ok_or(Skip::unreadable("a sealed string in the model is corrupt"))
    }
}

fn parse(file: &[u8]) -> Result<TripleDes, Skip> {
    let Some(mut key) = Cursor::at(file, KEY_OFFSET).array::<KEY_SIZE>() else {
        return Err(Skip::unreadable("the key to the model's connection strings is missing"));
    };
    if Cursor::at(file, ALGORITHM_OFFSET).u32() != Some(TRIPLE_DES) {
        return Err(Skip::opaque(
            "the model's connection strings are sealed with a cipher that is not supported",
        ));
    }
    key.reverse();
    Ok(TripleDes::new(&key))
}

/// Triple DES in CBC mode, over UTF-16 that ends with a NUL. What follows that is padding or, in
/// free space, anything.
fn decrypt(key: &TripleDes, sealed: &[u8]) -> Option<String> {
    let mut fields = Cursor::at(sealed, IV_OFFSET);
    let iv = fields.array()?;
    let (whole_blocks, _) = fields.rest().as_chunks();
    let plain = key.decrypt(iv, whole_blocks);
    let units: Vec<_> = plain.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
    let length = units.iter().position(|&unit| unit == 0)?;
    String::from_utf16(&units[..length]).ok()
}

#[test]
fn a_value_is_unsealed_with_or_without_markers_and_another_cipher_is_opaque() {
    use connlint_fixtures::data_model::{key_file, seal};
    let key = Key::new(Ok(key_file()));
    let marked = format!("[EncryptedDataStart]\n{}\n[EncryptedDataEnd]", seal("größe"));
    assert_eq!(
        [&marked, &seal(""), "plain"].map(|value| key.unseal(value).unwrap()),
        ["größe", "", "plain"]
    );
    let other = Key::new(Ok(vec![0; 144]));
    assert_eq!(other.unseal(&seal("a")).unwrap_err().kind, connlint_model::SkipKind::Opaque);
    assert!(other.unseal("plain").is_ok());
}
