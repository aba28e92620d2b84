//! Runs compiled code, in the JIT and in executables alike.
//!
//! The code runs on a stack of its own and keeps a pointer to a [`Header`] in a fixed register. For all
//! that it does not do inline it calls one function, which [`Service`] selects. Without a host there
//! is only its description, which the optimiser uses.

#[cfg(feature = "host")]
mod counters;
#[cfg(feature = "host")]
mod executable;
mod image;
#[cfg(feature = "host")]
mod run;
#[cfg(feature = "host")]
mod seals;
#[cfg(feature = "host")]
mod services;
#[cfg(feature = "host")]
mod stack;

use std::sync::atomic::AtomicUsize;

use crate::heap::Run;
use crate::value::word::Word;
pub use image::{Image, Nest, Service};
#[cfg(feature = "host")]
pub use {executable::MAIN_SYMBOL, run::Code};

/// What compiled code reads and writes directly.
#[repr(C)]
pub struct Header {
    pub run: Run,
    /// Another thread raises it above every address, to make the code ask for [`Service::GrowStack`].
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
    /// For each nest, how many rounds its loop runs before it asks for a summary.
    pub patience: *const Word,
    /// Takes the header and its caller's frame pointer.
    pub serve: unsafe extern "C" fn(*mut Header, usize),
    pub services: *mut (),
    /// The address past the last seal that stands.
    pub seals_end: usize,
}
