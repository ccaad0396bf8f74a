//! tar archives and gzip streams, read in a single pass.

use std::io::{self, Read};

use connlint_model::Skip;

use crate::{Budget, names};

/// The `tar` crate reads long names and extended headers into memory, whatever their size.
const LARGEST_HEADERS: u64 = 1 << 20;

/// Old archives have no magic number, but every header has a checksum.
pub(crate) fn is_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..512) else { return false };
    let octal = |field: &[u8]| field.iter().all(|byte| b"01234567 \0".contains(byte));
    octal(&block[148..156]) && {
        let sum = block
            .iter()
            .enumerate()
            .map(|(at, &byte)| u32::from(if (148..156).contains(&at) { b' ' } else { byte }));
        tar::Header::from_byte_slice(block)
            .cksum()
            .is_ok_and(|declared| declared == sum.sum::<u32>())
    }
}

pub fn gunzip<'a>(packed: impl Read + 'a, budget: &'a Budget) -> impl Read + 'a {
    budget.metered(flate2::read::MultiGzDecoder::new(packed))
}

/// Hands `visit` the name, size and bytes of each regular file. Links are not followed.
pub fn read(
    stream: impl Read,
    budget: &Budget,
    mut visit: impl FnMut(&str, u64, &mut dyn Read),
) -> Result<(), Skip> {
    let allowance = std::cell::Cell::new(LARGEST_HEADERS);
    let mut archive = tar::Archive::new(Rationed {
        inner: io::BufReader::with_capacity(1 << 16, stream),
        allowance: &allowance,
    });
    for entry in archive.entries()? {
        let mut entry = entry?;
        budget.count_member()?;
        let size = entry.size();
        allowance.set(size.saturating_add(LARGEST_HEADERS));
        let kind = entry.header().entry_type();
        if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            let name = names::decode(&entry.path_bytes());
            if kind.is_gnu_sparse() {
                budget.count_inflated(size)?;
            }
            visit(name.strip_prefix("./").unwrap_or(&name), size, &mut entry);
        }
    }
    Ok(())
}

/// Fails once more is read than the current member and the next one's headers can account for.
struct Rationed<'a, R> {
    inner: R,
    allowance: &'a std::cell::Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        let left = self.allowance.get().checked_sub(length as u64);
        self.allowance.set(left.ok_or(Skip::unreadable("a tar header is larger than 1 MiB"))?);
        Ok(length)
    }
}
