//! One run of compiled code.
//!
//! The code never reads the clock. Every loop and call of it looks at the stack limit, so an alarm stops it by raising that.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use corosensei::{Coroutine, CoroutineResult};

use super::services::{self, Services};
use super::stack::{self, Stack};
use super::{Header, Image};
use crate::host::alarm::Alarm;
use crate::machine::Machine;
use crate::machine::limits::Limits;
use crate::machine::place::Sources;
use crate::machine::stop::Outcome;
use crate::value::Value;
use crate::value::word::Word;

/// A compiled program.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub image: &'a Image,
    pub sources: &'a Sources,
    /// Takes the header and the entry's arguments.
    pub enter: unsafe extern "C" fn(*mut Header, *const Word) -> Word,
    /// The address of each function of [`Image::returns`].
    pub functions: &'a [usize],
}

impl Code<'_> {
    /// # Safety
    /// `enter` and `functions` must be the code that was compiled with `image`.
    pub unsafe fn run(self, arguments: &[Value], limits: &Limits) -> Outcome {
        let mut machine = Machine::start(limits)?;
        let constants = self.image.constants.iter().map(|(value, rows)| (value, &rows[..]));
        let constants = machine.keep_with_rows(constants)?;
        let arguments = self.image.signature.import(arguments, &mut machine)?;
        let watch = machine.watch().clone();
        let stack = Stack::reserve(watch.max_memory(), self.image.largest_frame)?;
        let stack_limit = stack.deepen(stack.base())?.into();
        let escape = Cell::new(std::ptr::null());
        let mut services = Services::new(self, machine, &stack, &escape);
        let mut header = Header {
            run: services.machine.heap.run,
            stack_limit,
            service: 0,
            operands: [Word::ZERO; 2],
            result: Word::ZERO,
            constants: constants.as_ptr(),
            variables: std::ptr::null(),
            patience: services.counters.patience.as_ptr(),
            max_depth: Word::small((watch.max_memory() / stack::SMALLEST_FRAME) as u64),
            serve: services::serve,
            services: std::ptr::null_mut(),
            seals_end: services.seals.end(),
        };
        let (header, shared) = (&raw mut header, &raw mut services);
        // SAFETY: both pointers are to locals that outlive the alarm and the coroutine, and nothing else uses
        // those until then. A stopped computation leaves only frames that have nothing to drop.
        let result = unsafe {
            let stack_limit: &'static AtomicUsize = &(*header).stack_limit;
            let _alarm = Alarm::set(&watch, |_| stack_limit.store(usize::MAX, Ordering::Relaxed))?;
            let mut coroutine = Coroutine::with_stack_unchecked(&stack, |yielder, ()| {
                escape.set(yielder);
                (*header).services = shared.cast();
                (self.enter)(header, arguments.as_ptr())
            });
            let result = coroutine.resume(());
            coroutine.force_reset();
            result
        };
        let Services { machine, .. } = services;
        drop(stack);
        match result {
            CoroutineResult::Return(word) => Ok(machine.export(word)?),
            CoroutineResult::Yield(stop) => Err(stop),
        }
    }
}
