//! The memory that a stream is decoded into.

use std::io;
use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

/// The size of a huge page on x86-64, and on AArch64 with pages of 4 KiB.
const HUGE_PAGE: usize = 2 << 20;
/// A smaller buffer often gets pages that the heap already has, and would waste most of a huge one.
const LEAST_MAPPED: usize = HUGE_PAGE / 2;

/// Zeros of a fixed size, which take memory once they are written to.
pub(super) enum Buffer {
    OnHeap(Vec<u8>),
    /// Faulting in small pages would take a third as long as decoding into them.
    Mapped(MmapMut),
}

impl Buffer {
    pub fn with_size(size: usize) -> io::Result<Self> {
        if size < LEAST_MAPPED {
            return Ok(Self::OnHeap(vec![0; size]));
        }
        let pages = MmapMut::map_anon(size.next_multiple_of(HUGE_PAGE))?;
        // Where huge pages are switched off, it gets small ones.
        #[cfg(target_os = "linux")]
        drop(pages.advise(memmap2::Advice::HugePage));
        Ok(Self::Mapped(pages))
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::OnHeap(bytes) => bytes,
            Self::Mapped(pages) => pages,
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::OnHeap(bytes) => bytes,
            Self::Mapped(pages) => pages,
        }
    }
}

#[test]
fn either_kind_has_at_least_its_size_in_zeros() {
    for size in [0, LEAST_MAPPED - 1, LEAST_MAPPED, HUGE_PAGE + 1] {
        let buffer = Buffer::with_size(size).unwrap();
        assert!(buffer[..size].iter().all(|&byte| byte == 0), "{size}");
    }
}
