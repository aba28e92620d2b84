//! Tells which frames have not run since a collection. They hold only old values, so minor collections pass them over.
//!
//! After a collection, a frame in every few kilobytes is sealed: its return address is exchanged for that of a routine
//! which drops the seal and goes on. No frame above a seal can run while that stands.

use std::arch::naked_asm;
use std::mem::offset_of;

use super::Header;

/// Also more than the frames that lie above [`super::Code::enter`].
const SPACING: usize = 4 << 10;

#[repr(C)]
struct Seal {
    return_address: usize,
    /// The frame pointer of the caller. Its frame is not sealed, since the callee's arguments may lie there.
    start: usize,
}

/// From the oldest frames to the newest. The header tells how many still stand.
pub(super) struct Seals(Vec<Seal>);

impl Seals {
    /// The first stands for ever.
    pub fn new(base: usize) -> Seals {
        Seals(vec![Seal { return_address: 0, start: base }])
    }

    /// For [`Header::seals_end`].
    pub fn end(&self) -> usize {
        self.0.as_ptr_range().end.expose_provenance()
    }

    /// Forgets those from `end` on, and gives the address from which the stack is sealed.
    #[inline]
    pub fn standing(&mut self, end: usize) -> usize {
        self.0.truncate((end - self.0.as_ptr().addr()) / size_of::<Seal>());
        self.0[self.0.len() - 1].start
    }

    /// # Safety
    /// `frame` must head a chain of the frame pointers of compiled functions, which wait for the runtime.
    pub unsafe fn add(&mut self, mut frame: usize) {
        let (count, mut last) = (self.0.len(), frame);
        let end = self.0[count - 1].start - SPACING;
        // SAFETY: a frame begins with its caller's frame pointer and its return address.
        while let link = unsafe { &mut *std::ptr::with_exposed_provenance_mut::<[usize; 2]>(frame) }
            && link[0] < end
        {
            frame = link[0];
            if frame - last >= SPACING {
                let return_address = std::mem::replace(&mut link[1], drop_seal as *const () as usize);
                self.0.push(Seal { return_address, start: frame });
                last = frame;
            }
        }
        self.0[count..].reverse();
    }

    /// Gives the true one for each return address on the stack, from the newest on.
    pub fn see_through(&self) -> impl FnMut(usize) -> usize {
        let mut seals = self.0.iter().rev();
        move |address| {
            let is_sealed = address == drop_seal as *const () as usize;
            is_sealed.then(|| seals.next()).flatten().map_or(address, |seal| seal.return_address)
        }
    }
}

/// It finds the header in the pinned register, and changes only registers that a call does not preserve.
#[unsafe(naked)]
unsafe extern "C" fn drop_seal() {
    #[cfg(target_arch = "x86_64")]
    naked_asm!(
        "mov r11, [r15 + {end}]", "sub r11, {size}", "mov [r15 + {end}], r11", "jmp qword ptr [r11]",
        end = const offset_of!(Header, seals_end), size = const size_of::<Seal>(),
    );
    #[cfg(target_arch = "aarch64")]
    naked_asm!(
        "ldr x16, [x21, #{end}]", "ldr x30, [x16, #-{size}]!", "str x16, [x21, #{end}]", "ret",
        end = const offset_of!(Header, seals_end), size = const size_of::<Seal>(),
    );
}
