//! The machine stack of compiled code.

use std::arch::asm;

use corosensei::stack::StackPointer;

use crate::host::region::{Grows, Region};
use crate::machine::limits::Limit;
use crate::value::word::Word;

/// A return address and a frame pointer.
pub(super) const SMALLEST_FRAME: usize = 16;
/// What the runtime's own functions may use, below the deepest compiled frame.
const RUNTIME_BYTES: usize = 1 << 20;
/// The stack is counted towards the memory limit in steps of this size.
const STEP: usize = 256 << 10;

pub(super) struct Stack {
    region: Region,
    spare: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub base: usize,
    /// The lowest address that compiled code may reach.
    pub floor: usize,
}

impl Bounds {
    /// The stack limit that allows a step more than `used` bytes.
    pub fn limit(self, used: usize) -> usize {
        self.base.saturating_sub(used + STEP).max(self.floor)
    }
}

impl Stack {
    pub fn reserve(max_memory: usize, largest_frame: usize) -> Result<Stack, Limit> {
        // A leaf does not check the stack, so two frames may lie past the limit.
        let spare = RUNTIME_BYTES + 2 * largest_frame;
        let region = Region::reserve(max_memory.saturating_add(spare + STEP), Grows::Down)?;
        if region.end() - region.start() < spare + STEP {
            return Err(Limit::Memory(max_memory));
        }
        Ok(Stack { region, spare })
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { base: self.region.end(), floor: self.region.start() + self.spare }
    }
}

// SAFETY: the region is page-aligned, writable and ours. In place of a guard page, compiled code checks
// the stack limit, and `spare` bytes lie below the lowest limit.
unsafe impl corosensei::stack::Stack for Stack {
    fn base(&self) -> StackPointer {
        StackPointer::new(self.region.end()).expect("a mapping does not end at 0")
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.region.start()).expect("a mapping does not start at 0")
    }
}

/// Copies out the registers that calls preserve. With these in a local, every value of compiled code is on
/// the stack at or above that local: each frame between has saved the registers that it changed.
#[inline(always)]
pub(super) fn save_registers(saved: &mut [Word; 10]) {
    // SAFETY: only `saved` is written, within its bounds.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "mov [rax], rbx", "mov [rax + 8], r12", "mov [rax + 16], r13", "mov [rax + 24], r14",
            in("rax") saved.as_mut_ptr(),
            options(nostack, preserves_flags),
        );
        #[cfg(target_arch = "aarch64")]
        asm!(
            "stp x19, x20, [x0]", "stp x21, x22, [x0, #16]", "stp x23, x24, [x0, #32]",
            "stp x25, x26, [x0, #48]", "stp x27, x28, [x0, #64]",
            in("x0") saved.as_mut_ptr(),
            options(nostack, preserves_flags),
        );
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("the collector knows the registers of x86-64 and AArch64 only");
