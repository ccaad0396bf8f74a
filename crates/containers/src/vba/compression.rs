//! The compression of a VBA project's streams (MS-OVBA 2.4.1).

use connlint_model::Skip;

use crate::budget::Budget;
use crate::cursor::Cursor;

const CONTAINER_SIGNATURE: u8 = 1;
/// Of a chunk's header: its size less one, three fixed bits, and whether it is compressed.
const SIZE_BITS: u16 = 0x0FFF;
const SIGNATURE_BITS: u16 = 0x7000;
const CHUNK_SIGNATURE: u16 = 0x3000;
const IS_COMPRESSED: u16 = 0x8000;
/// What a chunk gives at most.
const CHUNK: usize = 4096;
/// A copy's offset takes as many bits as the chunk so far needs, and at least so many.
const FEWEST_OFFSET_BITS: u32 = 4;
const SHORTEST_COPY: usize = 3;

const CORRUPT: &str = "a VBA module is cut off or corrupt";

/// What came before an error is kept. A compiled module has no source, and gives nothing.
pub fn decompress(container: &[u8], budget: &Budget) -> (Vec<u8>, Result<(), Skip>) {
    let mut plain = Vec::new();
    let result = match container.split_first() {
        None => Ok(()),
        Some((&CONTAINER_SIGNATURE, chunks)) => {
            read_chunks(Cursor::new(chunks), budget, &mut plain)
        }
        Some(_) => Err(Skip::unreadable(CORRUPT)),
    };
    (plain, result)
}

fn read_chunks(mut chunks: Cursor<'_>, budget: &Budget, plain: &mut Vec<u8>) -> Result<(), Skip> {
    // Some writers pad the stream with zeros.
    while let Some(header) = chunks.u16().filter(|&header| header != 0) {
        let size = usize::from(header & SIZE_BITS) + 1;
        let data = chunks.bytes(size.min(chunks.rest().len())).unwrap_or_default();
        let start = plain.len();
        let is_valid = match header & (SIGNATURE_BITS | IS_COMPRESSED) {
            CHUNK_SIGNATURE => {
                plain.extend_from_slice(data);
                true
            }
            bits => {
                bits == CHUNK_SIGNATURE | IS_COMPRESSED
                    && expand(Cursor::new(data), plain).is_some()
            }
        };
        budget.count_inflated((plain.len() - start) as u64)?;
        budget.admit_part(plain.len() as u64).inspect_err(|_| plain.clear())?;
        if !is_valid || data.len() < size {
            return Err(Skip::unreadable(CORRUPT));
        }
    }
    Ok(())
}

/// Each byte of flags says which of the next eight tokens are copies, and which are literal bytes.
fn expand(mut tokens: Cursor<'_>, plain: &mut Vec<u8>) -> Option<()> {
    let start = plain.len();
    while let Some(flags) = tokens.u8() {
        for bit in (0..u8::BITS).map(|index| 1 << index) {
            if tokens.rest().is_empty() {
                break;
            } else if flags & bit == 0 {
                plain.push(tokens.u8()?);
            } else {
                copy(tokens.u16()?, start, plain)?;
            }
        }
    }
    Some(())
}

fn copy(token: u16, chunk_start: usize, plain: &mut Vec<u8>) -> Option<()> {
    let written = Some(plain.len() - chunk_start).filter(|&written| written < CHUNK)?;
    let offset_bits = written.next_power_of_two().ilog2().max(FEWEST_OFFSET_BITS);
    let length = usize::from(token & (u16::MAX >> offset_bits)) + SHORTEST_COPY;
    let offset = usize::from(token >> (u16::BITS - offset_bits)) + 1;
    let first = chunk_start + written.checked_sub(offset)?;
    for index in first..first + length {
        plain.push(plain[index]);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_may_overlap_what_it_writes() {
        let (plain, result) =
            decompress(&[1, 4, 0xB0, 0b100, b'a', b'b', 2, 0x10], &Budget::default());
        assert_eq!((&plain[..], result), (&b"abababa"[..], Ok(())));
    }

    #[test]
    fn a_copy_from_before_the_chunk_is_damage_and_the_rest_is_kept() {
        let (plain, result) = decompress(&[1, 3, 0xB0, 0b10, b'a', 0, 0x10], &Budget::default());
        assert_eq!((&plain[..], result.is_err()), (&b"a"[..], true));
    }
}
