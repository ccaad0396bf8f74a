//! The limits on what a scan and each of its inputs may cost, and what is said when one is passed.

use std::fmt::Display;

use crate::skip::Skip;

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

/// Offsets into a part are 32 bits wide, and decoding may triple its size.
const LARGEST_PART_SIZE: u64 = GIB;
/// Each level of nesting takes stack.
const GREATEST_DEPTH: u64 = 256;
/// Unless it is set, `max-memory` is this many times `max-part-size`, so that any part fits.
const MEMORY_PER_PART_SIZE: u64 = 7;
const DEFAULT_PART_SIZE: u64 = 128 * MIB;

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
    /// Bytes of memory for all the files that are being read at one time.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 16,
            part_size: DEFAULT_PART_SIZE,
            members: 1_000_000,
            total_size: 100 * GIB,
            memory: Self::default_memory(DEFAULT_PART_SIZE),
        }
    }
}

impl Limits {
    /// `max-memory` where only `max-part-size` is given.
    pub fn default_memory(part_size: u64) -> u64 {
        MEMORY_PER_PART_SIZE * part_size.clamp(DEFAULT_PART_SIZE, LARGEST_PART_SIZE)
    }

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
}

pub(crate) fn over_memory(limit: u64) -> Skip {
    over_limit("needs more memory than one file gets under", size(limit), "max-memory")
}

pub(crate) fn over_limit(what: &str, limit: impl Display, flag: &str) -> Skip {
    Skip::unreadable(format!(
        "{what} the limit of {limit}; raise it with --{flag}, or {flag} under [limits]"
    ))
}

/// In the largest unit that gives a whole number.
pub(crate) fn size(bytes: u64) -> String {
    let units = [(GIB, "GiB"), (MIB, "MiB"), (KIB, "KiB")];
    match units.into_iter().find(|&(unit, _)| bytes.is_multiple_of(unit)) {
        Some((unit, name)) => format!("{} {name}", bytes / unit),
        None => format!("{bytes} bytes"),
    }
}
