//! Runs compiled code in this process.

use std::sync::Mutex;

use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Outcome;
use murec_runtime::native::{Code, Header, Image};
use murec_runtime::value::Value;
use murec_runtime::value::word::Word;

use super::compile::{self, Listing};
use super::{Cpu, NativeError, Target};
use crate::ir::IrProgram;

type Enter = unsafe extern "C" fn(*mut Header, *const Word) -> Word;

/// A program compiled into this process. It is `Send` and `Sync`, and dropping it frees the code.
pub struct Jit {
    image: Image,
    sources: Sources,
    enter: Enter,
    functions: Vec<usize>,
    /// Owns the code. The lock is never taken; it makes the module `Sync`.
    module: Mutex<Option<JITModule>>,
}

impl Jit {
    pub fn compile(program: &IrProgram, sources: &Sources) -> Result<Jit, NativeError> {
        let target = Target::new(Cpu::Host)?;
        let compiled = compile::compile(program, &target, Listing::Dropped)?;
        // One arena keeps all the functions within reach of a near call.
        let arena =
            ArenaMemoryProvider::new_with_size(compiled.room()).map_err(NativeError::from_cranelift)?;
        let mut builder = JITBuilder::with_isa(target.isa, cranelift_module::default_libcall_names());
        builder.memory_provider(Box::new(arena));
        let mut module = JITModule::new(builder);
        let defined = compiled.define_in(&mut module, program)?;
        module.finalize_definitions().map_err(NativeError::from_cranelift)?;
        let address = |id| module.get_finalized_function(id);
        let functions: Vec<_> = defined.functions.into_iter().map(|id| address(id).addr()).collect();
        Ok(Jit {
            image: compiled.image,
            sources: sources.clone(),
            // SAFETY: `glue::enter` has this signature, in the platform's C convention.
            enter: unsafe { std::mem::transmute::<*const u8, Enter>(address(defined.enter)) },
            functions,
            module: Mutex::new(Some(module)),
        })
    }

    /// `limits.max_steps` is not counted here.
    pub fn run(&self, arguments: &[Value], limits: &Limits) -> Outcome {
        let Jit { image, sources, functions, enter, .. } = self;
        // SAFETY: the code was compiled with this image, and lives as long as `self`.
        unsafe { Code { image, sources, enter: *enter, functions }.run(arguments, limits) }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: a run borrows `self`, so none is under way, and no address of the code gets out.
            unsafe { module.free_memory() };
        }
    }
}
