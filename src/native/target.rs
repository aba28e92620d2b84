//! The machine that code is made for.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};

use super::NativeError;

/// Which processors an executable must run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    Any,
    Host,
}

pub(super) struct Target {
    pub isa: OwnedTargetIsa,
    /// For giant functions, on which Cranelift's optimiser and register allocator take more than linear time.
    pub hasty_isa: OwnedTargetIsa,
}

impl Target {
    pub fn new(cpu: Cpu) -> Result<Target, NativeError> {
        Ok(Target { isa: isa(cpu, "speed", "backtracking")?, hasty_isa: isa(cpu, "none", "single_pass")? })
    }
}

fn isa(cpu: Cpu, optimisation: &str, allocator: &str) -> Result<OwnedTargetIsa, NativeError> {
    let mut flags = settings::builder();
    for (name, setting) in [
        ("opt_level", optimisation),
        ("regalloc_algorithm", allocator),
        // It holds the runtime's header.
        ("enable_pinned_reg", "true"),
        // Tail calls need them, and a fault finds its callers by them.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        // `placement` finds the loops by it.
        ("machine_code_cfg_info", "true"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ] {
        flags.set(name, setting).map_err(NativeError::from_cranelift)?;
    }
    let mut builder = isa::lookup(target_lexicon::HOST).map_err(NativeError::from_cranelift)?;
    if cpu == Cpu::Host {
        cranelift_native::infer_native_flags(&mut builder).map_err(NativeError::from_cranelift)?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(NativeError::from_cranelift)
}
