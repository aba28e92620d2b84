//! Reads machine code into lines, and gives calls and returns the registers of their convention.

use std::collections::BTreeMap;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use iced_x86::{Code, Decoder, DecoderOptions, FlowControl, Instruction, Mnemonic, OpKind, Register};

use super::line::{self, FLAGS, Line, Link, RESERVED, Registers, SAVED, SCRATCH, bit};
use super::routine::Routine;
use crate::native::compile::MachineCode;

const ARGUMENTS: [Register; 6] =
    [Register::RDI, Register::RSI, Register::RDX, Register::RCX, Register::R8, Register::R9];
const RESULTS: [Register; 2] = [Register::RAX, Register::RCX];

/// Those that can be reached, by their offsets. `None` if there is a jump that cannot be followed.
pub fn instructions(code: &MachineCode) -> Option<BTreeMap<usize, (Instruction, Link)>> {
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let (mut found, mut pending) = (BTreeMap::new(), vec![0]);
    while let Some(offset) = pending.pop() {
        if found.contains_key(&offset) {
            continue;
        }
        decoder.set_position(offset).ok()?;
        decoder.set_ip(offset as u64);
        let instruction = decoder.decode();
        let call = code.calls.binary_search_by_key(&instruction.next_ip32(), |call| call.end());
        let link = match call {
            _ if instruction.is_invalid() || instruction.flow_control() == FlowControl::IndirectBranch => {
                return None;
            }
            Ok(call) => Link::Call(call),
            _ if instruction.op0_kind() == OpKind::NearBranch64 => {
                Link::Jump(instruction.near_branch64() as usize)
            }
            _ if instruction.is_ip_rel_memory_operand() => {
                Link::Data(instruction.ip_rel_memory_address() as usize)
            }
            _ => Link::None,
        };
        if let Link::Jump(target) = link {
            pending.push(target);
        }
        pending.extend(line::goes_on(&instruction).then_some(instruction.next_ip() as usize));
        found.insert(offset, (instruction, link));
    }
    Some(found)
}

pub fn routine(code: &MachineCode) -> Option<Routine> {
    let found = instructions(code)?;
    let offsets = Vec::from_iter(found.keys().copied());
    let line = |(instruction, link): (Instruction, Link)| {
        let link = match link {
            Link::Jump(target) => Link::Jump(offsets.binary_search(&target).ok()?),
            _ => link,
        };
        let mut line = Line::new(in_general_form(instruction).unwrap_or(instruction), link);
        let (reads, writes) = match (link, instruction.flow_control()) {
            (Link::Call(call), FlowControl::Call) => effect_of_call(code.calls[call].callee)?,
            (Link::Call(call), FlowControl::UnconditionalBranch) => {
                (effect_of_call(code.calls[call].callee)?.0 | SAVED, 0)
            }
            (Link::Call(_), _) | (_, FlowControl::Call | FlowControl::IndirectCall) => return None,
            (_, FlowControl::Return) => (read_by_return(&code.signature)?, 0),
            _ => return Some(line),
        };
        (line.reads, line.writes) = (line.reads | reads, line.writes | writes);
        if instruction.flow_control() == FlowControl::Call && pops_nothing(link, code) {
            line.writes &= !bit(Register::RSP);
        }
        line.fixed = line.reads | line.writes;
        Some(line)
    };
    Some(Routine::new(found.into_values().map(line).collect::<Option<_>>()?))
}

/// A callee takes its arguments off the stack.
fn pops_nothing(link: Link, code: &MachineCode) -> bool {
    matches!(link, Link::Call(call) if code.calls[call].callee.1 <= ARGUMENTS.len())
}

fn bits(registers: &[Register]) -> Registers {
    registers.iter().copied().map(bit).sum()
}

/// What it reads, and what it may change.
fn effect_of_call((convention, parameters): (CallConv, usize)) -> Option<(Registers, Registers)> {
    let reads = RESERVED | bits(&ARGUMENTS[..parameters.min(ARGUMENTS.len())]);
    match convention {
        CallConv::Tail => Some((reads, SCRATCH | FLAGS)),
        CallConv::PreserveAll => Some((reads, FLAGS)),
        _ => None,
    }
}

fn read_by_return(own: &Signature) -> Option<Registers> {
    match own.call_conv {
        CallConv::Tail => Some(RESERVED | SAVED | bits(RESULTS.get(..own.returns.len())?)),
        CallConv::PreserveAll => Some(RESERVED | SAVED | SCRATCH),
        _ => None,
    }
}

/// An operation on a whole register and a constant, in its shortest form that takes any register.
fn in_general_form(instruction: Instruction) -> Option<Instruction> {
    let [short, long] = match instruction.mnemonic() {
        Mnemonic::Add => [Code::Add_rm64_imm8, Code::Add_rm64_imm32],
        Mnemonic::Sub => [Code::Sub_rm64_imm8, Code::Sub_rm64_imm32],
        Mnemonic::And => [Code::And_rm64_imm8, Code::And_rm64_imm32],
        Mnemonic::Or => [Code::Or_rm64_imm8, Code::Or_rm64_imm32],
        Mnemonic::Xor => [Code::Xor_rm64_imm8, Code::Xor_rm64_imm32],
        Mnemonic::Cmp => [Code::Cmp_rm64_imm8, Code::Cmp_rm64_imm32],
        Mnemonic::Test => [Code::Test_rm64_imm32; 2],
        _ => return None,
    };
    let register = Some(instruction.op0_register()).filter(|register| register.is_gpr64())?;
    let constant = instruction.try_immediate(1).ok()? as i32;
    Instruction::with2(if i8::try_from(constant).is_ok() { short } else { long }, register, constant).ok()
}
