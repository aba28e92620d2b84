//! The machine stack of compiled code.

use std::arch::asm;
use std::cell::RefCell;
use std::ops::Range;

use corosensei::Yielder;
use corosensei::stack::StackPointer;

use crate::host::region::{Grows, Region};
use crate::machine::limits::Limit;
use crate::machine::stop::Stop;
use crate::value::word::Word;

/// A return address and a frame pointer.
pub(super) const SMALLEST_FRAME: usize = 16;
/// What the runtime's own functions may use, below the deepest compiled frame.
const RUNTIME_BYTES: usize = 1 << 20;
/// The stack is counted towards the memory limit in steps of this size.
const STEP: usize = 256 << 10;

/// How a computation leaves its stack without a value.
pub(super) type Escape = Yielder<(), Stop>;

pub(super) struct Stack {
    region: RefCell<Region>,
    addresses: Range<usize>,
    /// What must be usable below the limit.
    spare: usize,
    max_memory: usize,
}

impl Stack {
    pub fn reserve(max_memory: usize, largest_frame: usize) -> Result<Stack, Limit> {
        // A leaf does not check the stack, so two frames may lie past the limit.
        let spare = RUNTIME_BYTES + 2 * largest_frame;
        let region = Region::reserve(max_memory.saturating_add(spare + 2 * STEP), Grows::Down)?;
        let addresses = region.start() as usize..region.end() as usize;
        Ok(Stack { region: region.into(), addresses, spare, max_memory })
    }

    #[inline]
    pub fn base(&self) -> usize {
        self.addresses.end
    }

    /// Makes room for a step more below `frame`, and gives the new limit.
    pub fn deepen(&self, frame: usize) -> Result<usize, Limit> {
        let (mut region, depth) = (self.region.borrow_mut(), self.base() - frame + STEP);
        if depth + self.spare > region.capacity() {
            return Err(Limit::Depth(self.max_memory));
        }
        if region.commit(depth + self.spare) { Ok(self.base() - depth) } else { Err(Limit::no_memory()) }
    }
}

// SAFETY: the region is page-aligned and ours, and what is not committed of it, which is at least its lowest
// pages, is a guard. Compiled code checks the stack limit, below which `spare` bytes are committed.
unsafe impl corosensei::stack::Stack for &Stack {
    fn base(&self) -> StackPointer {
        StackPointer::new(self.addresses.end).expect("a mapping does not end at 0")
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.addresses.start).expect("a mapping does not start at 0")
    }

    /// All of it is declared as committed, so that Windows does not try to grow it.
    #[cfg(windows)]
    fn teb_fields(&self) -> corosensei::stack::StackTebFields {
        let Range { start, end } = self.addresses;
        corosensei::stack::StackTebFields {
            StackBase: end,
            StackLimit: start,
            DeallocationStack: start,
            GuaranteedStackBytes: 0,
        }
    }

    #[cfg(windows)]
    fn update_teb_fields(&mut self, _: usize, _: usize) {}
}

/// Ends the computation, and abandons its frames.
pub(super) fn leave(escape: &Escape, stop: Stop) -> ! {
    escape.suspend(stop);
    unreachable!("a stopped computation is not resumed")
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
            // Windows preserves these too.
            "mov [rax + 32], rsi", "mov [rax + 40], rdi",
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
