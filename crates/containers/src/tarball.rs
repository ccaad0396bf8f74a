//! tar archives and gzip streams, read in a single pass.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::ops::Range;

use connlint_model::Skip;

use crate::budget::Budget;
use crate::names;

const HEADER_SIZE: usize = 512;
/// A header's checksum in octal digits. It counts as spaces in the sum.
const CHECKSUM_FIELD: Range<usize> = 148..156;
/// The `tar` crate reads long names and extended headers into memory, whatever their size.
const LARGEST_HEADERS: u64 = 1 << 20;
const READ_BUFFER: usize = 1 << 16;

/// Old archives have no magic number, but every header has a checksum.
pub(crate) fn is_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..HEADER_SIZE) else { return false };
    let field = &block[CHECKSUM_FIELD];
    if !field.iter().all(|byte| b"01234567 \0".contains(byte)) {
        return false;
    }
    let sum = |bytes: &[u8]| bytes.iter().copied().map(u32::from).sum::<u32>();
    let actual = sum(block) - sum(field) + field.len() as u32 * u32::from(b' ');
    tar::Header::from_byte_slice(block).cksum().is_ok_and(|declared| declared == actual)
}

/// The bytes that a gzip stream inflates to.
pub fn gunzip<'a>(packed: impl Read + 'a, budget: &'a Budget) -> impl Read + 'a {
    budget.metered(flate2::read::MultiGzDecoder::new(packed))
}

/// Hands `visit` the name, size and bytes of each regular file. Links are not followed.
pub fn read(
    stream: impl Read,
    budget: &Budget,
    mut visit: impl FnMut(&str, u64, &mut dyn Read),
) -> Result<(), Skip> {
    let bytes_left = Cell::new(LARGEST_HEADERS);
    let inner = BufReader::with_capacity(READ_BUFFER, stream);
    let mut archive = tar::Archive::new(HeaderGuard { inner, bytes_left: &bytes_left });
    for entry in archive.entries()? {
        let mut entry = entry?;
        budget.count_member()?;
        let size = entry.size();
        bytes_left.set(size.saturating_add(LARGEST_HEADERS));
        let kind = entry.header().entry_type();
        if kind.is_gnu_sparse() {
            budget.count_inflated(size)?;
        }
        if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            let name = names::decode(&entry.path_bytes());
            visit(name.strip_prefix("./").unwrap_or(&name), size, &mut entry);
        }
    }
    Ok(())
}

/// Fails once more is read than the current member and the next one's headers can account for.
struct HeaderGuard<'a, R> {
    inner: R,
    bytes_left: &'a Cell<u64>,
}

impl<R: Read> Read for HeaderGuard<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        let left = self.bytes_left.get().checked_sub(length as u64);
        self.bytes_left.set(left.ok_or(Skip::unreadable("a tar header is larger than 1 MiB"))?);
        Ok(length)
    }
}
