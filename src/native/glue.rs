//! The two functions between compiled code and the runtime, and how functions refer to each other.
//!
//! Functions are numbered as in the IR. The gate to the runtime comes next, and the way in last.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, FuncRef, Function, InstBuilder, MemFlagsData, Signature,
    UserExternalName, UserFuncName, Value,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use murec_runtime::native::Header;

use crate::ir::{FunctionId, Program};

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

pub fn signature_of(program: &Program, id: FunctionId) -> Signature {
    signature(CallConv::Tail, program.functions[id].parameters, 1)
}

/// The gate saves every register, so a call of it costs its caller none.
pub fn gate_signature() -> Signature {
    signature(CallConv::PreserveAll, 0, 0)
}

pub fn import(function: &mut Function, number: usize, signature: Signature) -> FuncRef {
    let name = function.declare_imported_user_function(UserExternalName::new(0, number as u32));
    let signature = function.import_signature(signature);
    let name = ExternalName::user(name);
    function.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
}

/// Makes a function. `body` starts in its first block, and is given its parameters.
pub fn define(
    isa: &dyn TargetIsa,
    number: usize,
    signature: Signature,
    body: impl FnOnce(&mut FunctionBuilder, Vec<Value>),
) -> Function {
    let mut function = Function::with_name_signature(UserFuncName::user(0, number as u32), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let first = builder.create_block();
    builder.append_block_params_for_function_params(first);
    builder.switch_to_block(first);
    builder.seal_block(first);
    let parameters = builder.block_params(first).to_vec();
    body(&mut builder, parameters);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    function
}

pub fn gate(program: &Program, isa: &dyn TargetIsa) -> Function {
    define(isa, program.functions.len(), gate_signature(), |builder, _| {
        let header = builder.ins().get_pinned_reg(I64);
        let frame = builder.ins().get_frame_pointer(I64);
        let serve = builder.ins().load(I64, TRUSTED, header, offset_of!(Header, serve) as i32);
        let signature = builder.import_signature(signature(isa.default_call_conv(), 2, 0));
        builder.ins().call_indirect(signature, serve, &[header, frame]);
        builder.ins().return_(&[]);
    })
}

/// What the runtime calls, with the header and the address of the arguments.
pub fn enter(program: &Program, isa: &dyn TargetIsa) -> Function {
    let own_signature = signature(isa.default_call_conv(), 2, 1);
    define(isa, program.functions.len() + 1, own_signature, |builder, parameters| {
        // The caller expects the pinned register back, and Cranelift does not save it.
        let pinned = builder.ins().get_pinned_reg(I64);
        builder.ins().set_pinned_reg(parameters[0]);
        let argument = |index| builder.ins().load(I64, TRUSTED, parameters[1], 8 * index as i32);
        let arguments: Vec<_> = (0..program.functions[program.entry].parameters).map(argument).collect();
        let entry =
            import(builder.func, program.entry.as_u32() as usize, signature_of(program, program.entry));
        let call = builder.ins().call(entry, &arguments);
        let result = builder.inst_results(call)[0];
        builder.ins().set_pinned_reg(pinned);
        builder.ins().return_(&[result]);
    })
}
