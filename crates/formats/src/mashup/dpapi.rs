//! Windows DPAPI blobs: their structure, and opening one with its master key.

use std::ops::Range;

use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{BlockModeDecrypt, KeyIvInit};
use connlint_containers::Cursor;
use hmac::{Hmac, KeyInit, Mac};
use sha1::Sha1;
use sha2::{Digest, Sha512};

use crate::master_keys::{Guid, MasterKeys};

/// A blob opens with its version and with the GUID df9d8cd0-1501-11d1-8c7a-00c04fc297eb.
const VERSION: u32 = 1;
const PROVIDER: Guid = *b"\xD0\x8C\x9D\xDF\x01\x15\xD1\x11\x8C\x7A\x00\xC0\x4F\xC2\x97\xEB";
/// A damaged byte or two in that GUID do not make it some other program's binding.
const MOST_DAMAGED_BYTES: usize = 2;

/// Windows' ids of algorithms (ALG_ID).
const BLOCK_CIPHERS: Range<u32> = 0x6600..0x6700;
const TRIPLE_DES: u32 = 0x6603;
const AES_256: u32 = 0x6610;
const HASHES: Range<u32> = 0x8000..0x8100;
const SHA_1: u32 = 0x8004;
const SHA_512: u32 = 0x800E;

const TRIPLE_DES_KEY: usize = 24;
const TRIPLE_DES_BLOCK: usize = 8;
const AES_KEY: usize = 32;
const AES_BLOCK: usize = 16;

/// HMAC's paddings (RFC 2104).
const INNER_PAD: u8 = 0x36;
const OUTER_PAD: u8 = 0x5C;

pub(super) enum Flaw {
    NotDpapi,
    CutOff,
    Malformed,
}

pub(super) struct Blob<'a> {
    key_version: u32,
    master_key: Guid,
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
        let mut fields = Cursor::new(after_opening(bytes)?);
        let blob = Self::read_fields(&mut fields).ok_or(Flaw::CutOff)?;
        let has_known_algorithms =
            BLOCK_CIPHERS.contains(&blob.cipher) && HASHES.contains(&blob.hash);
        let signature_fits =
            Hash::from_id(blob.hash).is_none_or(|hash| hash.size() == blob.signature.len());
        let is_laid_out_right = blob.key_version == VERSION && fields.rest().is_empty();
        if is_laid_out_right && has_known_algorithms && signature_fits {
            Ok(blob)
        } else {
            Err(Flaw::Malformed)
        }
    }

    fn read_fields(fields: &mut Cursor<'a>) -> Option<Self> {
        let start = fields.rest();
        let key_version = fields.u32()?;
        let master_key = fields.array()?;
        let _flags = fields.u32()?;
        let _description = fields.sized()?;
        let cipher = fields.u32()?;
        let _key_bits = fields.u32()?;
        let salt = fields.sized()?;
        let _hmac_key = fields.sized()?;
        let hash = fields.u32()?;
        let _hash_bits = fields.u32()?;
        let signature_salt = fields.sized()?;
        let ciphertext = fields.sized()?;
        let signed = &start[..fields.position()];
        let signature = fields.sized()?;
        Some(Self {
            key_version,
            master_key,
            cipher,
            salt,
            hash,
            signature_salt,
            ciphertext,
            signed,
            signature,
        })
    }

    /// Whether the ciphertext is as long as a plaintext of `size` bytes after padding.
    pub fn could_hold(&self, size: usize) -> bool {
        let block = if self.cipher == TRIPLE_DES { TRIPLE_DES_BLOCK } else { AES_BLOCK };
        self.ciphertext.len() == (size + 1).next_multiple_of(block)
    }

    /// The plaintext, if a key with the blob's GUID gives the blob's signature. It is empty
    /// unless it has the expected size.
    pub fn open(&self, keys: &MasterKeys, entropy: &[u8], size: usize) -> Option<Vec<u8>> {
        let hash =
            Hash::from_id(self.hash).filter(|_| matches!(self.cipher, TRIPLE_DES | AES_256))?;
        let signed = [entropy, self.signed].concat();
        let signs = |key: &&[u8]| {
            hash.macs(key, self.signature_salt, &signed).iter().any(|mac| mac == self.signature)
        };
        let key = keys.with_id(self.master_key).find(signs)?;
        // The signature holds, so a failure from here on is the blob's and not the key's.
        // Implementations differ on whether the session key uses the signature's function.
        let session_keys = hash.macs(key, self.salt, entropy);
        let mut plaintexts =
            session_keys.into_iter().filter_map(|session| self.decrypt(&hash.widened(session)));
        Some(plaintexts.find(|plaintext| plaintext.len() == size).unwrap_or_default())
    }

    /// CBC with a zero IV.
    fn decrypt(&self, key: &[u8]) -> Option<Vec<u8>> {
        let plaintext = if self.cipher == AES_256 {
            let cipher =
                cbc::Decryptor::<aes::Aes256>::new_from_slices(&key[..AES_KEY], &[0; AES_BLOCK]);
            cipher.ok()?.decrypt_padded_vec::<Pkcs7>(self.ciphertext)
        } else {
            let cipher = cbc::Decryptor::<des::TdesEde3>::new_from_slices(
                &key[..TRIPLE_DES_KEY],
                &[0; TRIPLE_DES_BLOCK],
            );
            cipher.ok()?.decrypt_padded_vec::<Pkcs7>(self.ciphertext)
        };
        plaintext.ok()
    }
}

/// What follows the version and the provider. A blob that ends within them has nothing there.
fn after_opening(bytes: &[u8]) -> Result<&[u8], Flaw> {
    let (version, rest) = bytes.split_at(bytes.len().min(size_of_val(&VERSION)));
    let (provider, rest) = rest.split_at(rest.len().min(PROVIDER.len()));
    if VERSION.to_le_bytes().starts_with(version) && PROVIDER.starts_with(provider) {
        return Ok(rest);
    }
    let damaged =
        provider.iter().zip(PROVIDER).filter(|&(&found, expected)| found != expected).count();
    let is_nearly_dpapi = provider.len() == PROVIDER.len() && damaged <= MOST_DAMAGED_BYTES;
    Err(if is_nearly_dpapi { Flaw::Malformed } else { Flaw::NotDpapi })
}

#[derive(Clone, Copy)]
enum Hash {
    Sha1,
    Sha512,
}

impl Hash {
    fn from_id(id: u32) -> Option<Self> {
        match id {
            SHA_1 => Some(Self::Sha1),
            SHA_512 => Some(Self::Sha512),
            _ => None,
        }
    }

    fn size(self) -> usize {
        match self {
            Self::Sha1 => Sha1::output_size(),
            Self::Sha512 => Sha512::output_size(),
        }
    }

    fn block_size(self) -> usize {
        match self {
            Self::Sha1 => 64,
            Self::Sha512 => 128,
        }
    }

    fn digest(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Sha1 => Sha1::digest(bytes).to_vec(),
            Self::Sha512 => Sha512::digest(bytes).to_vec(),
        }
    }

    /// The key filled up to the hash's block size, exclusive-or `pad`.
    fn padded(self, key: &[u8], pad: u8) -> Vec<u8> {
        (0..self.block_size()).map(|at| key.get(at).unwrap_or(&0) ^ pad).collect()
    }

    /// A session key that is too short for the cipher is stretched to two hashes.
    fn widened(self, key: Vec<u8>) -> Vec<u8> {
        if key.len() >= AES_KEY {
            return key;
        }
        [INNER_PAD, OUTER_PAD].map(|pad| self.digest(&self.padded(&key, pad))).concat()
    }

    /// Under each of the two keyed functions that Windows has used. The older one adds everything
    /// after the nonce in HMAC's outer round instead of its inner.
    fn macs(self, key: &[u8], nonce: &[u8], rest: &[u8]) -> [Vec<u8>; 2] {
        let message = [nonce, rest].concat();
        let standard = match self {
            Self::Sha1 => hmac::<Hmac<Sha1>>(key, &message),
            Self::Sha512 => hmac::<Hmac<Sha512>>(key, &message),
        };
        let inner = self.digest(&[&self.padded(key, INNER_PAD), nonce].concat());
        [standard, self.digest(&[&self.padded(key, OUTER_PAD), &inner, rest].concat())]
    }
}

fn hmac<M: KeyInit + Mac>(key: &[u8], message: &[u8]) -> Vec<u8> {
    let mac = M::new_from_slice(key).map(|mac| mac.chain_update(message).finalize());
    mac.map(|mac| mac.into_bytes().to_vec()).unwrap_or_default()
}

#[test]
fn a_blob_that_ends_early_or_is_slightly_damaged_is_still_known_for_dpapi() {
    let mut opening = [&VERSION.to_le_bytes()[..], &PROVIDER].concat();
    assert!(matches!(Blob::parse(&opening[..9]), Err(Flaw::CutOff)));
    opening[5] ^= 1;
    assert!(matches!(Blob::parse(&opening), Err(Flaw::Malformed)));
    assert!(matches!(Blob::parse(&[0x30; 40]), Err(Flaw::NotDpapi)));
}
