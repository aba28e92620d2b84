//! Machine code, through Cranelift. Everything here takes IR on which `ir::optimise` has already run.
//!
//! `translate` turns a function into Cranelift's IR, and `compile` turns all of them into machine code, which `x64` tidies.
//! `jit` puts that code in this process, and `executable` puts the same code in a file.

mod compile;
mod executable;
mod glue;
mod jit;
mod target;
mod translate;
#[cfg(target_arch = "x86_64")]
mod x64;

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crate::ir;
pub use executable::build_executable;
pub use jit::Jit;
pub use target::Cpu;
use target::Target;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NativeError(String);

impl NativeError {
    fn from_cranelift(error: impl std::fmt::Display) -> NativeError {
        NativeError(format!("no machine code could be made: {error}"))
    }
}

/// Does `work`, which is to compile `program`, while another thread builds the tables that it will come to need.
pub fn prepared<T>(program: ir::IrProgram, work: impl FnOnce(ir::IrProgram) -> T) -> T {
    static IS_PREPARED: AtomicBool = AtomicBool::new(false);
    thread::scope(|scope| {
        let is_tidied =
            || !program.functions[program.entry].is_giant && ir::calls::Calls::of(&program).has_busy();
        if !IS_PREPARED.load(Ordering::Relaxed) && is_tidied() && !IS_PREPARED.swap(true, Ordering::Relaxed) {
            // If no thread can be had, each is built when it is first needed.
            let _ = thread::Builder::new().spawn_scoped(scope, || {
                _ = Target::new(Cpu::Host);
                #[cfg(target_arch = "x86_64")]
                x64::build_tables();
            });
        }
        work(program)
    })
}

pub fn clif(program: &ir::IrProgram) -> Result<String, NativeError> {
    let Target { isa, .. } = Target::new(Cpu::Host)?;
    let mut translator = translate::Translator::new(program, &ir::calls::Calls::of(program), &*isa);
    Ok(listing(program, program.functions.keys().map(|id| translator.function(id).to_string())))
}

pub fn assembly(program: &ir::IrProgram) -> Result<String, NativeError> {
    let compiled = compile::compile(program, &Target::new(Cpu::Host)?, compile::Listing::Kept)?;
    Ok(listing(program, compiled.functions.into_iter().map(|function| function.assembly)))
}

/// Each function's text under its name, and the name by which Cranelift's calls refer to it.
fn listing(program: &ir::IrProgram, texts: impl Iterator<Item = String>) -> String {
    let mut listing = String::new();
    for (id, text) in program.functions.keys().zip(texts) {
        let _ = writeln!(listing, "; {} is u0:{}\n{text}", program.name(id), id.as_u32());
    }
    for (number, name) in (program.functions.len()..).zip(glue::NAMES) {
        let _ = writeln!(listing, "; {name} is u0:{number}");
    }
    listing
}
