//! Undoes Triple DES in CBC mode (FIPS 46-3), for the strings that a model seals.
//!
//! An older model seals kilobytes of each query, and the `des` crate takes over twice as long.
//! The time of these look-ups depends on the key, which is harmless only because a model's key lies
//! beside its strings. Anything with a real key uses that crate.

use std::sync::LazyLock;
use std::{array, iter};

const BLOCK_SIZE: usize = 8;
const STAGES: usize = 3;
pub(super) const KEY_SIZE: usize = STAGES * BLOCK_SIZE;
const ROUNDS: usize = 16;

/// A round looks each six bits up in a box, which gives four.
const BOXES: usize = 8;
const BITS_IN: u32 = 6;
const BITS_OUT: u32 = 4;
const BITS_ON_EITHER_SIDE: u32 = (BITS_IN - BITS_OUT) / 2;
const BOX_SIZE: usize = 1 << BITS_IN;

/// The standard's tables. Each says which bits to take, counting from 1 at the highest. The final
/// order undoes the initial one.
#[rustfmt::skip]
const INITIAL_ORDER: [u8; 64] = [
    58, 50, 42, 34, 26, 18, 10, 2, 60, 52, 44, 36, 28, 20, 12, 4,
    62, 54, 46, 38, 30, 22, 14, 6, 64, 56, 48, 40, 32, 24, 16, 8,
    57, 49, 41, 33, 25, 17,  9, 1, 59, 51, 43, 35, 27, 19, 11, 3,
    61, 53, 45, 37, 29, 21, 13, 5, 63, 55, 47, 39, 31, 23, 15, 7,
];
#[rustfmt::skip]
const FINAL_ORDER: [u8; 64] = [
    40, 8, 48, 16, 56, 24, 64, 32, 39, 7, 47, 15, 55, 23, 63, 31,
    38, 6, 46, 14, 54, 22, 62, 30, 37, 5, 45, 13, 53, 21, 61, 29,
    36, 4, 44, 12, 52, 20, 60, 28, 35, 3, 43, 11, 51, 19, 59, 27,
    34, 2, 42, 10, 50, 18, 58, 26, 33, 1, 41,  9, 49, 17, 57, 25,
];
#[rustfmt::skip]
const ORDER_AFTER_BOXES: [u8; 32] = [
    16, 7, 20, 21, 29, 12, 28, 17,  1, 15, 23, 26,  5, 18, 31, 10,
     2, 8, 24, 14, 32, 27,  3,  9, 19, 13, 30,  6, 22, 11,  4, 25,
];
#[rustfmt::skip]
const KEY_HALVES: [[u8; KEY_HALF_BITS as usize]; 2] = [
    [57, 49, 41, 33, 25, 17,  9,  1, 58, 50, 42, 34, 26, 18,
     10,  2, 59, 51, 43, 35, 27, 19, 11,  3, 60, 52, 44, 36],
    [63, 55, 47, 39, 31, 23, 15,  7, 62, 54, 46, 38, 30, 22,
     14,  6, 61, 53, 45, 37, 29, 21, 13,  5, 28, 20, 12,  4],
];
/// From both halves, for each box.
#[rustfmt::skip]
const ROUND_KEY_BITS: [[u8; BITS_IN as usize]; BOXES] = [
    [14, 17, 11, 24,  1,  5], [ 3, 28, 15,  6, 21, 10],
    [23, 19, 12,  4, 26,  8], [16,  7, 27, 20, 13,  2],
    [41, 52, 31, 37, 47, 55], [30, 40, 51, 45, 33, 48],
    [44, 49, 39, 56, 34, 53], [46, 42, 50, 36, 29, 32],
];
const KEY_HALF_BITS: u32 = 28;
/// How far both halves turn before each round.
const KEY_TURNS: [u32; ROUNDS] = [1, 1, 2, 2, 2, 2, 2, 2, 1, 2, 2, 2, 2, 2, 2, 1];

/// A box has four rows, each with a hexadecimal digit for each column.
const BOX_ROWS: [[u64; 4]; BOXES] = [
    [0xE4D12FB83A6C5907, 0x0F74E2D1A6CB9538, 0x41E8D62BFC973A50, 0xFC8249175B3EA06D],
    [0xF18E6B34972DC05A, 0x3D47F28EC01A69B5, 0x0E7BA4D158C6932F, 0xD8A13F42B67C05E9],
    [0xA09E63F51DC7B428, 0xD709346A285ECBF1, 0xD6498F30B12C5AE7, 0x1AD069874FE3B52C],
    [0x7DE3069A1285BC4F, 0xD8B56F03472C1AE9, 0xA690CB7DF13E5284, 0x3F06A1D8945BC72E],
    [0x2C417AB6853FD0E9, 0xEB2C47D150FA3986, 0x421BAD78F9C5630E, 0xB8C71E2D6F09A453],
    [0xC1AF92680D34E75B, 0xAF427C9561DE0B38, 0x9EF528C3704A1DB6, 0x432C95FABE17608D],
    [0x4B2EF08D3C975A61, 0xD0B7491AE35C2F86, 0x14BDC37EAF680592, 0x6BD814A7950FE23C],
    [0xD2846FB1A93E50C7, 0x1FD8A374C56B0E92, 0x7B419CE206ADF358, 0x21E74A8DFC90356B],
];
/// Which of a box's six bits pick the row, and which the column.
const ROW_BITS: [u8; 2] = [1, 6];
const COLUMN_BITS: [u8; 4] = [2, 3, 4, 5];

/// What each box adds to a round's result, by its six bits.
static SHARES: LazyLock<[[u32; BOX_SIZE]; BOXES]> =
    LazyLock::new(|| array::from_fn(|number| array::from_fn(|bits| share(number, bits as u64))));

/// Of one block, the left and the right.
type Halves = [u32; 2];
/// Six bits for each box.
type RoundKey = [u8; BOXES];

/// A key, ready to decrypt.
pub(super) struct TripleDes([[RoundKey; ROUNDS]; STAGES]);

impl TripleDes {
    /// Decrypting is encrypting with the round keys in reverse, and the middle stage encrypts.
    pub fn new(key: &[u8; KEY_SIZE]) -> Self {
        let (keys, _) = key.as_chunks::<BLOCK_SIZE>();
        let [mut first, second, mut third] =
            array::from_fn(|stage| round_keys(u64::from_be_bytes(keys[stage])));
        first.reverse();
        third.reverse();
        Self([third, second, first])
    }

    /// The plain bytes, with any padding.
    pub fn decrypt(&self, iv: [u8; BLOCK_SIZE], blocks: &[[u8; BLOCK_SIZE]]) -> Vec<u8> {
        let sealed = || blocks.iter().copied().map(u64::from_be_bytes);
        let mut all_halves: Vec<_> = sealed().map(split).collect();
        // Between two stages, the final order and the initial one cancel out.
        self.0.iter().for_each(|keys| run_stage(keys, &mut all_halves));
        let previous = iter::once(u64::from_be_bytes(iv)).chain(sealed());
        let plain = iter::zip(all_halves, previous).map(|(own, previous)| join(own) ^ previous);
        plain.flat_map(u64::to_be_bytes).collect()
    }
}

fn split(block: u64) -> Halves {
    let ordered = pick(block, u64::BITS, &INITIAL_ORDER);
    [(ordered >> u32::BITS) as u32, ordered as u32]
}

fn join([left, right]: Halves) -> u64 {
    pick(u64::from(left) << u32::BITS | u64::from(right), u64::BITS, &FINAL_ORDER)
}

/// All blocks go through one round before the next, so the processor works on several at once.
fn run_stage(keys: &[RoundKey], all_halves: &mut [Halves]) {
    let shares = &*SHARES;
    for key in keys {
        for halves in &mut *all_halves {
            let [left, right] = *halves;
            *halves = [right, left ^ scramble(right, key, shares)];
        }
    }
    all_halves.iter_mut().for_each(|halves| halves.reverse());
}

/// Each box takes its own four bits of the half, and one on either side.
fn scramble(half: u32, key: &RoundKey, shares: &[[u32; BOX_SIZE]; BOXES]) -> u32 {
    (0..BOXES).fold(0, |result, number| {
        let own_end = (number as u32 + 1) * BITS_OUT;
        let six_bits_lowest = half.rotate_left(own_end + BITS_ON_EITHER_SIDE);
        let bits = six_bits_lowest ^ u32::from(key[number]);
        result | shares[number][bits as usize % BOX_SIZE]
    })
}

fn share(number: usize, bits: u64) -> u32 {
    let row = BOX_ROWS[number][pick(bits, BITS_IN, &ROW_BITS) as usize];
    let column = pick(bits, BITS_IN, &COLUMN_BITS) as u32;
    let digit = (row << (column * BITS_OUT)) >> (u64::BITS - BITS_OUT);
    let boxes_after = (BOXES - 1 - number) as u32;
    pick(digit << (boxes_after * BITS_OUT), u32::BITS, &ORDER_AFTER_BOXES) as u32
}

fn round_keys(key: u64) -> [RoundKey; ROUNDS] {
    let mut halves = KEY_HALVES.map(|bits| pick(key, u64::BITS, &bits));
    KEY_TURNS.map(|turn| {
        halves = halves.map(|half| turned(half, turn));
        let both = halves[0] << KEY_HALF_BITS | halves[1];
        ROUND_KEY_BITS.map(|bits| pick(both, 2 * KEY_HALF_BITS, &bits) as u8)
    })
}

fn turned(key_half: u64, turn: u32) -> u64 {
    (key_half << turn | key_half >> (KEY_HALF_BITS - turn)) % (1 << KEY_HALF_BITS)
}

/// The bits at these places of a number that is so wide, in their order.
fn pick(number: u64, width: u32, places: &[u8]) -> u64 {
    places.iter().fold(0, |picked, &place| picked << 1 | number >> (width - u32::from(place)) & 1)
}

#[test]
fn it_undoes_what_the_des_crate_does_under_any_key() {
    use cbc::cipher::block_padding::NoPadding;
    use cbc::cipher::{BlockModeEncrypt, KeyIvInit};

    let mut random = fastrand::Rng::with_seed(46);
    for _ in 0..200 {
        let key = [(); KEY_SIZE].map(|()| random.u8(..));
        let iv = [(); BLOCK_SIZE].map(|()| random.u8(..));
        let plain = [(); 3 * BLOCK_SIZE].map(|()| random.u8(..));
        let sealed = cbc::Encryptor::<des::TdesEde3>::new(&key.into(), &iv.into())
            .encrypt_padded_vec::<NoPadding>(&plain);
        assert_eq!(TripleDes::new(&key).decrypt(iv, sealed.as_chunks().0), plain);
    }
}
