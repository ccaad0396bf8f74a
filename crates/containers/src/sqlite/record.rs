//! Variable-length integers, and the values of one row (section 2.1).

use std::borrow::Cow;

use connlint_source::charset;

const CONTINUES: u8 = 0x80;
const BITS_PER_BYTE: u32 = 7;
/// The ninth byte of a varint gives all its bits.
const MOST_SHORT_BYTES: usize = 8;

/// The sizes of the serial types below those of blobs and text.
const FIXED_SIZES: [usize; 12] = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];
const INTEGERS: std::ops::RangeInclusive<u64> = 1..=6;
const ZERO: u64 = 8;
const ONE: u64 = 9;
/// SQLite's own limit.
const MOST_COLUMNS: usize = 32_767;

/// How the database stores text.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Utf16 { from_bytes: fn([u8; 2]) -> u16 },
}

impl Encoding {
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Utf8 => encoding_rs::UTF_8.decode_without_bom_handling(bytes).0,
            Self::Utf16 { from_bytes } => {
                let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(from_bytes).collect();
                String::from_utf16_lossy(&units).into()
            }
        }
    }
}

pub(super) enum Value<'a> {
    /// Also a floating-point number, of which none matters.
    Null,
    Integer(i64),
    Text(Cow<'a, str>),
}

/// Reads one off the front.
pub(super) fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for _ in 0..MOST_SHORT_BYTES {
        let byte = *bytes.split_off_first()?;
        number = number << BITS_PER_BYTE | u64::from(byte & !CONTINUES);
        if byte & CONTINUES == 0 {
            return Some(number);
        }
    }
    Some(number << u8::BITS | u64::from(*bytes.split_off_first()?))
}

pub(super) fn values(payload: &[u8], encoding: Encoding) -> Option<Vec<Value<'_>>> {
    let mut after_size = payload;
    let header_size = usize::try_from(varint(&mut after_size)?).ok()?;
    let mut types = payload.get(payload.len() - after_size.len()..header_size)?;
    let mut body = &payload[header_size..];
    let mut values = Vec::with_capacity(types.len().min(MOST_COLUMNS));
    while !types.is_empty() {
        let serial_type = varint(&mut types).filter(|_| values.len() < MOST_COLUMNS)?;
        let bytes = body.split_off(..size(serial_type)?)?;
        values.push(value(serial_type, bytes, encoding));
    }
    Some(values)
}

/// Above the fixed types, blobs and text take turns.
fn size(serial_type: u64) -> Option<usize> {
    let serial_type = usize::try_from(serial_type).ok()?;
    FIXED_SIZES.get(serial_type).copied().or_else(|| Some((serial_type - FIXED_SIZES.len()) / 2))
}

fn value(serial_type: u64, bytes: &[u8], encoding: Encoding) -> Value<'_> {
    match serial_type {
        ZERO => Value::Integer(0),
        ONE => Value::Integer(1),
        _ if INTEGERS.contains(&serial_type) => Value::Integer(signed(bytes)),
        _ if serial_type < FIXED_SIZES.len() as u64 => Value::Null,
        blob if blob.is_multiple_of(2) => Value::Text(charset::decode(bytes)),
        _ => Value::Text(encoding.decode(bytes)),
    }
}

fn signed(bytes: &[u8]) -> i64 {
    let sign = if bytes.first().is_some_and(|&first| first.cast_signed() < 0) { -1 } else { 0 };
    bytes.iter().fold(sign, |number, &byte| number << u8::BITS | i64::from(byte))
}

#[test]
fn integers_text_and_the_longest_varint_are_read() {
    let found = values(b"\x05\x02\x09\x11\x00\xFF\xFEab", Encoding::Utf8).unwrap();
    assert!(
        matches!(&found[..], [Value::Integer(-2), Value::Integer(1), Value::Text(text), Value::Null] if text == "ab")
    );
    assert_eq!(varint(&mut &[0xFF; 9][..]), Some(u64::MAX));
    assert!(values(b"\x02\x11a", Encoding::Utf8).is_none());
}
