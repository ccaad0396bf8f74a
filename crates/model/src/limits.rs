//! The limits on what one input file may cost, and what is said when one is passed.

use std::fmt::Display;

use crate::skip::Skip;

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

/// Offsets into a part are 32 bits wide, and decoding may triple its size.
const LARGEST_PART_SIZE: u64 = GIB;
/// Each level of nesting takes stack.
const GREATEST_DEPTH: u64 = 256;
/// A token, line or setting costs far more memory than its bytes, so a part well within the size
/// limit could still exhaust it. A file gets one such piece for this many bytes of that limit.
const BYTES_PER_PIECE: u64 = 64;
/// A small limit on size is not meant to refuse ordinary files for their tokens.
const FEWEST_PIECES: u64 = 100_000;

/// The settings under `[limits]`.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Containers within containers.
    pub depth: u64,
    /// Bytes of one part that is parsed in memory.
    pub part_size: u64,
    /// Members of all the containers in one input file.
    pub members: u64,
    /// Bytes inflated from one input file.
    pub total_size: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: 16, part_size: 128 * MIB, members: 1_000_000, total_size: 100 * GIB }
    }
}

impl Limits {
    /// These limits, lowered to what the program can handle at all.
    pub fn capped(self) -> Self {
        let part_size = self.part_size.min(LARGEST_PART_SIZE);
        Self { part_size, depth: self.depth.min(GREATEST_DEPTH), ..self }
    }

    /// Whether a container may be opened inside `outer` others.
    pub fn check_depth(&self, outer: u64) -> Result<(), Skip> {
        if outer < self.depth {
            return Ok(());
        }
        Err(over_limit("nested deeper than", self.depth, "max-depth"))
    }

    /// Whether a part of so many bytes may be held in memory.
    pub fn check_part_size(&self, bytes: u64) -> Result<(), Skip> {
        if bytes <= self.part_size {
            return Ok(());
        }
        Err(over_limit("larger than", size(self.part_size), "max-part-size"))
    }

    /// Whether one input may have so many members.
    pub fn check_members(&self, count: u64) -> Result<(), Skip> {
        if count <= self.members {
            return Ok(());
        }
        Err(over_limit("holds more members than", self.members, "max-members"))
    }

    /// Whether one input may inflate to so many bytes.
    pub fn check_total_size(&self, bytes: u64) -> Result<(), Skip> {
        if bytes <= self.total_size {
            return Ok(());
        }
        Err(over_limit("the input inflates to more than", size(self.total_size), "max-total-size"))
    }

    /// A fresh allowance for one file.
    pub fn allowance(&self) -> Allowance {
        let left = (self.part_size / BYTES_PER_PIECE).max(FEWEST_PIECES) as usize;
        Allowance { left, part_size: self.part_size }
    }
}

/// How many more tokens, lines or settings a file may be taken apart into.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    left: usize,
    part_size: u64,
}

impl Allowance {
    /// Uses up so many pieces, or none if fewer are left.
    pub fn take(&mut self, pieces: usize) -> Result<(), Skip> {
        self.left = self.left.checked_sub(pieces).ok_or_else(|| self.exhausted())?;
        Ok(())
    }

    /// Uses up a piece for each word and sign of `code`. Where they run out, the error comes with
    /// the length of the code that they did cover.
    pub fn take_tokens(&mut self, code: &str) -> Result<(), (usize, Skip)> {
        let mut in_word = false;
        for (at, byte) in code.bytes().enumerate() {
            let was_in_word = in_word;
            in_word = byte.is_ascii_alphanumeric() || !byte.is_ascii();
            let continues_word = was_in_word && in_word;
            if !continues_word && !byte.is_ascii_whitespace() {
                self.take(1).map_err(|skip| (at, skip))?;
            }
        }
        Ok(())
    }

    fn exhausted(&self) -> Skip {
        let what = "has more tokens, lines or settings than are read under";
        over_limit(what, size(self.part_size), "max-part-size")
    }
}

fn over_limit(what: &str, limit: impl Display, flag: &str) -> Skip {
    Skip::unreadable(format!(
        "{what} the limit of {limit}; raise it with --{flag}, or {flag} under [limits]"
    ))
}

/// In the largest unit that gives a whole number.
fn size(bytes: u64) -> String {
    let units = [(GIB, "GiB"), (MIB, "MiB"), (KIB, "KiB")];
    match units.into_iter().find(|&(unit, _)| bytes.is_multiple_of(unit)) {
        Some((unit, name)) => format!("{} {name}", bytes / unit),
        None => format!("{bytes} bytes"),
    }
}

#[test]
fn an_allowance_ends_at_the_first_token_that_it_does_not_cover() {
    let mut allowance = Allowance { left: 3, part_size: MIB };
    let (covered, skip) = allowance.take_tokens("let  ab=1").unwrap_err();
    assert_eq!(covered, "let  ab=".len());
    assert!(skip.to_string().contains("1 MiB; raise it with --max-part-size"));
}
