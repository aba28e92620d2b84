//! The machine that code is made for.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{DeploymentTarget, OperatingSystem, Triple};

use super::NativeError;

const OLDEST_MACOS: DeploymentTarget = DeploymentTarget { major: 11, minor: 0, patch: 0 };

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
    /// For functions that do not repeat, which would not repay Cranelift's optimiser.
    pub plain_isa: OwnedTargetIsa,
}

impl Target {
    /// For code in this process.
    pub fn new(cpu: Cpu) -> Result<Target, NativeError> {
        Target::of(cpu, &target_lexicon::HOST, false)
    }

    /// For code that the system's linker reads.
    pub fn for_object(cpu: Cpu, mut triple: Triple) -> Result<Target, NativeError> {
        // Apple's linker wants the version of the system, and addresses that come from the global offset table.
        let is_apple = triple.operating_system.is_like_darwin();
        if is_apple {
            triple.operating_system = OperatingSystem::MacOSX(Some(OLDEST_MACOS));
        }
        Target::of(cpu, &triple, is_apple)
    }

    fn of(cpu: Cpu, triple: &Triple, is_pic: bool) -> Result<Target, NativeError> {
        let isa = |optimisation, allocator| isa(cpu, triple, is_pic, optimisation, allocator);
        Ok(Target {
            isa: isa("speed", "backtracking")?,
            hasty_isa: isa("none", "single_pass")?,
            plain_isa: isa("none", "backtracking")?,
        })
    }
}

fn isa(
    cpu: Cpu,
    triple: &Triple,
    is_pic: bool,
    optimisation: &str,
    allocator: &str,
) -> Result<OwnedTargetIsa, NativeError> {
    let mut flags = settings::builder();
    for (name, setting) in [
        ("opt_level", optimisation),
        ("regalloc_algorithm", allocator),
        ("is_pic", if is_pic { "true" } else { "false" }),
        // It holds the runtime's header.
        ("enable_pinned_reg", "true"),
        // Tail calls need them, and a fault finds its callers by them.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ] {
        flags.set(name, setting).map_err(NativeError::from_cranelift)?;
    }
    let mut builder = isa::lookup(triple.clone()).map_err(NativeError::from_cranelift)?;
    if cpu == Cpu::Host {
        cranelift_native::infer_native_flags(&mut builder).map_err(NativeError::from_cranelift)?;
        // On Apple's processors that signs return addresses, which a fault reads to find its callers.
        // Other architectures have no such setting.
        let _ = builder.set("sign_return_address", "false");
    }
    builder.finish(settings::Flags::new(flags)).map_err(NativeError::from_cranelift)
}
