//! The functions that every program has, and how functions refer to each other.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, FuncRef, Function, InstBuilder, MemFlagsData, Signature,
    UserExternalName, UserFuncName, Value,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_entity::EntitySet;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use murec_runtime::native::Header;

use crate::ir::{FunctionId, IrProgram};

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();
/// Where the header has the address of the next free cell.
pub const FRONTIER: usize = offset_of!(Header, run.next);

pub fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

/// A carrier also takes and gives the address of the next free cell.
pub fn signature_of(program: &IrProgram, carriers: &EntitySet<FunctionId>, id: FunctionId) -> Signature {
    let carried = usize::from(carriers.contains(id));
    signature(CallConv::Tail, program.functions[id].parameters + carried, 1 + carried)
}

/// These are numbered after the functions of the IR.
#[derive(Clone, Copy)]
pub enum Glue {
    /// Compares two values in the header, and answers there.
    Equal,
    /// Calls the runtime.
    Gate,
    /// What the runtime calls, with the header and the address of the arguments.
    Enter,
}

pub const NAMES: [&str; 3] = ["murec_equal", "murec_gate", "murec_enter"];

impl Glue {
    pub fn number(self, program: &IrProgram) -> usize {
        program.functions.len() + self as usize
    }

    /// The first two save every register that they change, so that a call of them costs its caller none.
    pub fn signature(self, isa: &dyn TargetIsa) -> Signature {
        match self {
            Glue::Equal | Glue::Gate => signature(CallConv::PreserveAll, 0, 0),
            Glue::Enter => signature(isa.default_call_conv(), 2, 1),
        }
    }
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

pub fn gate(program: &IrProgram, isa: &dyn TargetIsa) -> Function {
    define(isa, Glue::Gate.number(program), Glue::Gate.signature(isa), |builder, _| {
        let header = builder.ins().get_pinned_reg(I64);
        let frame = builder.ins().get_frame_pointer(I64);
        let serve = builder.ins().load(I64, TRUSTED, header, offset_of!(Header, serve) as i32);
        let signature = builder.import_signature(signature(isa.default_call_conv(), 2, 0));
        builder.ins().call_indirect(signature, serve, &[header, frame]);
        builder.ins().return_(&[]);
    })
}

pub fn enter(program: &IrProgram, carriers: &EntitySet<FunctionId>, isa: &dyn TargetIsa) -> Function {
    define(isa, Glue::Enter.number(program), Glue::Enter.signature(isa), |builder, parameters| {
        // The caller expects the pinned register back, and Cranelift does not save it.
        let pinned = builder.ins().get_pinned_reg(I64);
        builder.ins().set_pinned_reg(parameters[0]);
        let argument = |index| builder.ins().load(I64, TRUSTED, parameters[1], 8 * index as i32);
        let mut arguments: Vec<_> = (0..program.functions[program.entry].parameters).map(argument).collect();
        if carriers.contains(program.entry) {
            arguments.push(builder.ins().load(I64, TRUSTED, parameters[0], FRONTIER as i32));
        }
        let entry = import(
            builder.func,
            program.entry.as_u32() as usize,
            signature_of(program, carriers, program.entry),
        );
        let call = builder.ins().call(entry, &arguments);
        if let Some(&frontier) = builder.inst_results(call).get(1) {
            builder.ins().store(TRUSTED, frontier, parameters[0], FRONTIER as i32);
        }
        let result = builder.inst_results(call)[0];
        builder.ins().set_pinned_reg(pinned);
        builder.ins().return_(&[result]);
    })
}
