//! How many tokens, lines and settings a file may be taken apart into.

use std::iter::{once, zip};

use crate::limits::{Limits, over_limit, size};
use crate::memory::{Memory, largest_share};
use crate::skip::Skip;

/// A token, line or setting costs far more memory than its bytes, so a part well within the size
/// limit could still exhaust it. A file gets one such piece for this many bytes of that limit.
const BYTES_PER_PIECE: u64 = 64;
/// A small limit on size is not meant to refuse ordinary files for their tokens.
const FEWEST_PIECES: u64 = 100_000;
/// The memory that a piece takes at the most, in a list of numbers in M.
const PIECE_SIZE: u64 = 200;
/// The pieces leave room for their text: a file gets one for so many bytes of its memory.
const MEMORY_PER_PIECE: u64 = 320;
/// What each byte of a part may become, as in a list of short connections or the tokens of SQL.
const HEAP_PER_BYTE: u64 = 8;
/// What counts as standing before the first byte of code.
const BEFORE_CODE: u8 = b' ';

/// How many more pieces a file may have.
#[derive(Clone, Debug)]
pub struct Allowance {
    left: usize,
    /// The setting that `left` came from, and its value.
    limit: (&'static str, u64),
    memory: Memory,
}

impl Allowance {
    /// A fresh one, whose pieces are paid for from `memory`.
    pub fn new(limits: Limits, memory: &Memory) -> Self {
        let by_size = (limits.part_size / BYTES_PER_PIECE).max(FEWEST_PIECES);
        let by_memory = largest_share(limits.memory) / MEMORY_PER_PIECE;
        let limit = match by_size <= by_memory {
            true => ("max-part-size", limits.part_size),
            false => ("max-memory", limits.memory),
        };
        Self { left: by_size.min(by_memory) as usize, limit, memory: memory.clone() }
    }

    /// Uses up so many pieces, or none if fewer are left.
    pub fn take(&mut self, pieces: usize) -> Result<(), Skip> {
        self.left = self.left.checked_sub(pieces).ok_or_else(|| self.exhausted())?;
        self.memory.expect(pieces as u64 * PIECE_SIZE);
        Ok(())
    }

    /// Uses up a piece for each word and sign of `code`. Where they run out, the error comes with
    /// the length of the code that they did cover.
    pub fn take_tokens(&mut self, code: &str) -> Result<(), (usize, Skip)> {
        let tokens = count_tokens(code);
        let covered = tokens.min(self.left);
        self.take(covered).map_err(|skip| (0, skip))?;
        if covered == tokens {
            return Ok(());
        }
        let length = token_starts(code).nth(covered).unwrap_or(code.len());
        Err((length, self.exhausted()))
    }

    fn exhausted(&self) -> Skip {
        let (setting, value) = self.limit;
        over_limit("has more tokens, lines or settings than are read under", size(value), setting)
    }
}

/// The most that parsing or analysing a part of this size makes in small values, in bytes.
pub fn heap_for_part(size: u64) -> u64 {
    size * HEAP_PER_BYTE
}

/// The most that parsing and folding `code` makes in small values, in bytes.
pub fn heap_for_code(code: &str) -> u64 {
    count_tokens(code) as u64 * PIECE_SIZE
}

/// A stretch's count fits a byte, so that the compiler can count many bytes in one step.
fn count_tokens(code: &str) -> usize {
    const STRETCH: usize = 128;
    let Some((&first, others)) = code.as_bytes().split_first() else { return 0 };
    let mut count = usize::from(starts_token(BEFORE_CODE, first));
    for (earlier, stretch) in zip(code.as_bytes().chunks(STRETCH), others.chunks(STRETCH)) {
        let starts = zip(earlier, stretch).map(|(&before, &byte)| starts_token(before, byte));
        count += usize::from(starts.map(u8::from).sum::<u8>());
    }
    count
}

fn token_starts(code: &str) -> impl Iterator<Item = usize> {
    let pairs = zip(once(BEFORE_CODE).chain(code.bytes()), code.bytes());
    pairs.enumerate().filter_map(|(at, (before, byte))| starts_token(before, byte).then_some(at))
}

/// A token is a word or a sign. `&` and `|` keep branches out of the count.
fn starts_token(before: u8, byte: u8) -> bool {
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() | !byte.is_ascii();
    let continues_word = is_in_word(before) & is_in_word(byte);
    !continues_word & !byte.is_ascii_whitespace()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::MemoryPool;

    fn allowance(limits: Limits) -> Allowance {
        Allowance::new(limits, &Memory::new(&MemoryPool::new(limits.memory)))
    }

    #[test]
    fn it_ends_at_the_first_token_that_it_does_not_cover() {
        let mut allowance = Allowance { left: 3, ..allowance(Limits::default()) };
        let (covered, skip) = allowance.take_tokens("let  ab=1").unwrap_err();
        assert_eq!(covered, "let  ab=".len());
        assert!(skip.to_string().contains("128 MiB; raise it with --max-part-size"));
    }

    #[test]
    fn tokens_are_counted_alike_wherever_a_stretch_ends() {
        for lead in 0..300 {
            let code = format!("{}größe = (1,\n ab)", "+".repeat(lead));
            assert_eq!([count_tokens(&code), token_starts(&code).count()], [lead + 7; 2]);
        }
        assert_eq!(["", " ", "a"].map(count_tokens), [0, 0, 1]);
    }

    #[test]
    fn little_memory_lowers_it_and_is_named_as_the_cause() {
        let mut allowance = allowance(Limits { memory: 64 << 20, ..Limits::default() });
        assert!(allowance.take(200_000).unwrap_err().to_string().contains("--max-memory"));
        assert_eq!(allowance.take(150_000), Ok(()));
    }
}
