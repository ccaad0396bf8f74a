//! Windows DPAPI blobs: their structure, and opening one with its master key.

use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{BlockModeDecrypt, KeyIvInit};
use connlint_containers::Cursor;
use hmac::{Hmac, KeyInit, Mac};
use sha1::Sha1;
use sha2::{Digest, Sha512};

/// df9d8cd0-1501-11d1-8c7a-00c04fc297eb
const PROVIDER: [u8; 16] = [
    0xD0, 0x8C, 0x9D, 0xDF, 0x01, 0x15, 0xD1, 0x11, 0x8C, 0x7A, 0x00, 0xC0, 0x4F, 0xC2, 0x97, 0xEB,
];
const TRIPLE_DES: u32 = 0x6603;
const AES_256: u32 = 0x6610;
const SHA_1: u32 = 0x8004;
const SHA_512: u32 = 0x800E;

/// DPAPI master keys by GUID. Only the SHA-1 of each is kept, and the type cannot be printed.
#[derive(Default)]
pub struct MasterKeys(Vec<([u8; 16], [u8; 20])>);

impl MasterKeys {
    /// Reads lines of `GUID:hex`. An error gives the line's number, never its text.
    pub fn parse(text: &str) -> Result<Self, (usize, &'static str)> {
        let mut keys = Vec::new();
        let text = text.replace("\r\n", "\n");
        for (index, line) in text.split(['\n', '\r']).map(str::trim).enumerate() {
            if !line.is_empty() && !line.starts_with('#') {
                keys.push(key(line).map_err(|problem| (index + 1, problem))?);
            }
        }
        if keys.is_empty() { Err((1, "the file holds no key")) } else { Ok(Self(keys)) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn key(line: &str) -> Result<([u8; 16], [u8; 20]), &'static str> {
    let (guid, key) = line.split_once(':').ok_or("expected GUID:hex")?;
    let mut id = [0; 16];
    hex::decode_to_slice(guid.trim().trim_matches(['{', '}']).replace('-', ""), &mut id)
        .map_err(|_| "expected a GUID before the colon")?;
    // A blob stores the first three groups with their lowest byte first.
    [0..4, 4..6, 6..8].into_iter().for_each(|group| id[group].reverse());
    let key = hex::decode(key.trim().trim_start_matches("0x")).unwrap_or_default();
    match key.len() {
        64 => Ok((id, Sha1::digest(key).into())),
        _ => Ok((
            id,
            key.try_into().map_err(
                |_| "expected a master key of 128 hex digits, or its SHA-1, after the colon",
            )?,
        )),
    }
}

pub(super) enum Flaw {
    NotDpapi,
    CutOff,
    Malformed,
}

pub(super) struct Blob<'a> {
    master_key: [u8; 16],
    cipher: u32,
    salt: &'a [u8],
    hash: u32,
    signature_salt: &'a [u8],
    ciphertext: &'a [u8],
    signed: &'a [u8],
    signature: &'a [u8],
}

impl<'a> Blob<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Flaw> {
        let provider = bytes.get(4..bytes.len().min(20)).unwrap_or_default();
        let opens_well = [1, 0, 0, 0].starts_with(&bytes[..bytes.len().min(4)]);
        // One damaged byte does not make it some other program's binding.
        let differing = provider.iter().zip(PROVIDER).filter(|(a, b)| **a != *b).count();
        match (opens_well, differing, provider.len()) {
            (true, 0, _) => {}
            (_, ..=2, 16) => return Err(Flaw::Malformed),
            _ => return Err(Flaw::NotDpapi),
        }
        let mut cursor = Cursor::at(bytes, 20);
        let (key_version, blob) = Self::fields(&mut cursor).ok_or(Flaw::CutOff)?;
        let signature_size = match blob.hash {
            SHA_1 => 20,
            SHA_512 => 64,
            0x8000..0x8100 => blob.signature.len(),
            _ => return Err(Flaw::Malformed),
        };
        let well_formed = key_version == 1
            && cursor.0.is_empty()
            && blob.signature.len() == signature_size
            && blob.cipher >> 8 == 0x66;
        if well_formed { Ok(blob) } else { Err(Flaw::Malformed) }
    }

    fn fields(cursor: &mut Cursor<'a>) -> Option<(u32, Self)> {
        let start = cursor.0;
        let (key_version, master_key, _flags, _description) =
            (cursor.u32()?, cursor.array()?, cursor.u32()?, cursor.sized().ok()?);
        let (cipher, _key_bits, salt, _hmac_key) =
            (cursor.u32()?, cursor.u32()?, cursor.sized().ok()?, cursor.sized().ok()?);
        let (hash, _hash_bits, signature_salt, ciphertext) =
            (cursor.u32()?, cursor.u32()?, cursor.sized().ok()?, cursor.sized().ok()?);
        let signed = &start[..start.len() - cursor.0.len()];
        let signature = cursor.sized().ok()?;
        Some((
            key_version,
            Self { master_key, cipher, salt, hash, signature_salt, ciphertext, signed, signature },
        ))
    }

    /// Whether the ciphertext is as long as a plaintext of `size` bytes after padding.
    pub fn could_hold(&self, size: usize) -> bool {
        let block = if self.cipher == TRIPLE_DES { 8 } else { 16 };
        self.ciphertext.len() == (size / block + 1) * block
    }

    /// The plaintext, if a key with the blob's GUID gives the blob's signature. It is empty
    /// unless it has the expected size.
    pub fn open(&self, keys: &MasterKeys, entropy: &[u8], size: usize) -> Option<Vec<u8>> {
        let hash = match (self.hash, self.cipher) {
            (SHA_1, TRIPLE_DES | AES_256) => Hash::Sha1,
            (SHA_512, TRIPLE_DES | AES_256) => Hash::Sha512,
            _ => return None,
        };
        let (macs, signed) = ([Hash::hmac, Hash::old_mac], [entropy, self.signed].concat());
        let signs = |key: &[u8]| {
            macs.iter().any(|mac| mac(hash, key, self.signature_salt, &signed) == self.signature)
        };
        let (_, key) = keys.0.iter().find(|(id, key)| *id == self.master_key && signs(key))?;
        // The signature holds, so a failure from here on is the blob's and not the key's.
        // Implementations differ on whether the session key uses the signature's function.
        let mut plaintexts =
            macs.iter().filter_map(|mac| self.decrypt(hash, mac(hash, key, self.salt, entropy)));
        Some(plaintexts.find(|plaintext| plaintext.len() == size).unwrap_or_default())
    }

    fn decrypt(&self, hash: Hash, mut session: Vec<u8>) -> Option<Vec<u8>> {
        if session.len() < 32 {
            session = [0x36, 0x5C].map(|pad| hash.digest(&hash.padded(&session, pad))).concat();
        }
        let plaintext = if self.cipher == AES_256 {
            cbc::Decryptor::<aes::Aes256>::new_from_slices(&session[..32], &[0; 16])
                .ok()?
                .decrypt_padded_vec::<Pkcs7>(self.ciphertext)
        } else {
            cbc::Decryptor::<des::TdesEde3>::new_from_slices(&session[..24], &[0; 8])
                .ok()?
                .decrypt_padded_vec::<Pkcs7>(self.ciphertext)
        };
        plaintext.ok()
    }
}

#[derive(Clone, Copy)]
enum Hash {
    Sha1,
    Sha512,
}

impl Hash {
    fn digest(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Sha1 => Sha1::digest(bytes).to_vec(),
            Self::Sha512 => Sha512::digest(bytes).to_vec(),
        }
    }

    /// The key filled up to the hash's block size, exclusive-or `pad`.
    fn padded(self, key: &[u8], pad: u8) -> Vec<u8> {
        let block = match self {
            Self::Sha1 => 64,
            Self::Sha512 => 128,
        };
        (0..block).map(|at| key.get(at).unwrap_or(&0) ^ pad).collect()
    }

    fn hmac(self, key: &[u8], nonce: &[u8], rest: &[u8]) -> Vec<u8> {
        fn run<M: KeyInit + Mac>(key: &[u8], message: &[u8]) -> Vec<u8> {
            M::new_from_slice(key).map_or_else(
                |_| Vec::new(),
                |mac| mac.chain_update(message).finalize().into_bytes().to_vec(),
            )
        }
        match self {
            Self::Sha1 => run::<Hmac<Sha1>>(key, &[nonce, rest].concat()),
            Self::Sha512 => run::<Hmac<Sha512>>(key, &[nonce, rest].concat()),
        }
    }

    /// Older Windows adds everything after the nonce in HMAC's outer round instead of its inner.
    fn old_mac(self, key: &[u8], nonce: &[u8], rest: &[u8]) -> Vec<u8> {
        let inner = self.digest(&[&self.padded(key, 0x36), nonce].concat());
        self.digest(&[&self.padded(key, 0x5C), &inner, rest].concat())
    }
}
