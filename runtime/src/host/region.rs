//! A range of reserved addresses, which takes memory only where it is touched.

use std::ops::Range;
use std::ptr;

use crate::machine::limits::Limit;

const SMALLEST: usize = 4 << 20;
/// Small computations stay within this, and start faster on ordinary pages.
const SMALL_PAGES: usize = 2 << 20;

pub(crate) struct Region(Range<usize>);

/// The end of a region that is used first.
pub(crate) enum Grows {
    Up,
    Down,
}

impl Region {
    /// Reserves `wanted` bytes of zeros, or as many as the system allows.
    pub fn reserve(wanted: usize, grows: Grows) -> Result<Region, Limit> {
        let mut size = wanted.clamp(SMALLEST, 1 << 44);
        while size >= SMALLEST {
            size = size.next_multiple_of(SMALL_PAGES);
            let access = libc::PROT_READ | libc::PROT_WRITE;
            let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
            // SAFETY: a new anonymous mapping overlaps nothing.
            let start = unsafe { libc::mmap(ptr::null_mut(), size, access, flags, -1, 0) };
            if start != libc::MAP_FAILED {
                let start = start.expose_provenance();
                ask_for_huge_pages(match grows {
                    Grows::Up => start + SMALL_PAGES..start + size,
                    Grows::Down => start..start + size - SMALL_PAGES,
                });
                return Ok(Region(start..start + size));
            }
            size /= 2;
        }
        Err(Limit::Size("the system has no memory left for a computation".into()))
    }

    pub fn start(&self) -> usize {
        self.0.start
    }

    pub fn end(&self) -> usize {
        self.0.end
    }
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages(range: Range<usize>) {
    // SAFETY: the advice changes no contents, and it is harmless if it is refused.
    unsafe { libc::madvise(ptr::with_exposed_provenance_mut(range.start), range.len(), libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: Range<usize>) {}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and no reference into it outlives `self`.
        unsafe { libc::munmap(ptr::with_exposed_provenance_mut(self.0.start), self.0.len()) };
    }
}
