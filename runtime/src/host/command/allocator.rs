//! What a command does when the system refuses it memory, as under `ulimit -v`.

use std::alloc::{GlobalAlloc, Layout, System};

use super::{Failure, spool};
use crate::host::system;

/// The system's allocator, but a refusal ends the process as any limit does, where Rust would abort.
pub struct ExitingAllocator;

// SAFETY: every request goes to `System` unchanged, and its answer comes back unchanged or not at all.
unsafe impl GlobalAlloc for ExitingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and the block came from `System`.
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and the block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        spool::write_what_is_held();
        system::exit_at_once("stopped: the system has no more memory\n", Failure::LIMIT);
    }
    block
}
