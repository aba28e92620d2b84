//! Runs compiled code, in the JIT and in executables alike.
//!
//! The code runs on a stack of its own and keeps a pointer to a [`Header`] in a fixed register. For all
//! that it does not do inline it calls one function, which [`Service`] selects.

mod counters;
mod executable;
mod image;
mod services;
mod stack;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use corosensei::{Coroutine, CoroutineResult};

use crate::heap::Run;
use crate::limits::{Limit, Limits, Watch};
use crate::machine::Machine;
use crate::place::Sources;
use crate::stop::Outcome;
use crate::value::Value;
use crate::word::Word;
pub use executable::MAIN_SYMBOL;
pub use image::{Image, Nest, Service};
use services::Services;
use stack::Stack;

/// The stack limit that asks compiled code to stop. Loops test just its sign.
const STOP: usize = usize::MAX;
const WATCH_INTERVAL: Duration = Duration::from_millis(5);

/// What compiled code reads and writes directly.
#[repr(C)]
pub struct Header {
    pub run: Run,
    pub stack_limit: AtomicUsize,
    /// The index of the service that is asked for. It and its words come here, and not in registers, so
    /// that a rare call does not constrain the register allocation around it.
    pub service: usize,
    pub operands: [Word; 2],
    pub result: Word,
    pub constants: *const Word,
    pub variables: *const Word,
    /// How many calls a loop that stands for a recursion may save, as a small number.
    pub max_depth: Word,
    /// Takes the header and its caller's frame pointer.
    pub serve: unsafe extern "C" fn(*mut Header, usize),
    services: *mut (),
}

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
        let constants = machine.keep(&self.image.constants)?;
        let arguments = self.image.signature.import(arguments, &mut machine)?;
        let watch = machine.watch().clone();
        let mut stack = Stack::reserve(watch.max_memory(), self.image.largest_frame)?;
        let mut services = Services::new(self, machine, stack.bounds());
        let mut header = Header {
            run: services.machine.heap.run,
            stack_limit: AtomicUsize::new(stack.bounds().limit(0)),
            service: 0,
            operands: [Word::ZERO; 2],
            result: Word::ZERO,
            constants: constants.as_ptr(),
            variables: std::ptr::null(),
            max_depth: Word::small((watch.max_memory() / stack::SMALLEST_FRAME) as u64),
            serve: services::serve,
            services: std::ptr::null_mut(),
        };
        let (header, shared) = (&raw mut header, &raw mut services);
        // SAFETY: both pointers are to locals that outlive the coroutine, and nothing else uses those until
        // it is dropped, but for the atomic stack limit. A stopped computation leaves only frames of
        // compiled code and of `serve`, none of which has anything to drop.
        let result = unsafe {
            let mut coroutine = Coroutine::with_stack_unchecked(&mut stack, |yielder, ()| {
                (*shared).yielder = yielder;
                (*header).services = shared.cast();
                (self.enter)(header, arguments.as_ptr())
            });
            let result = watched(&watch, &(*header).stack_limit, || coroutine.resume(()));
            coroutine.force_reset();
            result?
        };
        drop(stack);
        match result {
            CoroutineResult::Return(word) => Ok(services.machine.export(word)?),
            CoroutineResult::Yield(stop) => Err(stop),
        }
    }
}

/// Does `job`, while another thread asks it to stop once `watch` fails.
fn watched<T>(watch: &Watch, stack_limit: &AtomicUsize, job: impl FnOnce() -> T) -> Result<T, Limit> {
    if !watch.can_stop() {
        return Ok(job());
    }
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        let keep_watch = move || {
            // The request is repeated, because a growing stack may overwrite it.
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if watch.check().is_err() {
                    stack_limit.store(STOP, Ordering::Relaxed);
                }
            }
        };
        match thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, keep_watch) {
            Ok(_) => Ok(job()),
            Err(error) => Err(Limit::Size(format!("no thread could be started to keep time: {error}"))),
        }
    })
}
