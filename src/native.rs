//! Machine code, through Cranelift. Everything here takes IR on which `ir::optimise` has already run.

use std::path::Path;

use murec_runtime::limits::Limits;
use murec_runtime::place::Sources;
use murec_runtime::stop::Outcome;
use murec_runtime::value::Value;

use crate::ir;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NativeError(String);

/// Which processors an executable must run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    Any,
    Host,
}

/// A program compiled into this process. It is `Send` and `Sync`, and dropping it frees the code.
pub struct Jit;

impl Jit {
    pub fn compile(_program: &ir::Program, _sources: &Sources) -> Result<Jit, NativeError> {
        todo!()
    }

    /// `limits.max_steps` is not counted here.
    pub fn run(&self, _arguments: &[Value], _limits: &Limits) -> Outcome {
        todo!()
    }
}

/// Links an executable at `output`, which should be a temporary path for the caller to rename.
pub fn build_executable(
    _program: &ir::Program,
    _sources: &Sources,
    _cpu: Cpu,
    _output: &Path,
) -> Result<(), NativeError> {
    todo!()
}

pub fn clif(_program: &ir::Program) -> Result<String, NativeError> {
    todo!()
}

pub fn assembly(_program: &ir::Program) -> Result<String, NativeError> {
    todo!()
}
