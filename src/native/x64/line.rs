//! One instruction, and the registers that it reads and writes.

use std::cell::RefCell;

use iced_x86::{
    Code, ConditionCode, FlowControl, Instruction, InstructionInfoFactory, Mnemonic, OpAccess, OpKind,
    Register,
};

/// A bit for each general register, by its number, and [`FLAGS`].
pub type Registers = u32;

pub const FLAGS: Registers = 1 << 16;
/// The stack pointer, the frame pointer and the pinned register, which hold no other value.
pub const RESERVED: Registers = bit(Register::RSP) | bit(Register::RBP) | bit(Register::R15);
/// What a function of Cranelift's `tail` convention must give back as it found it, beside the reserved ones.
pub const SAVED: Registers =
    bit(Register::RBX) | bit(Register::R12) | bit(Register::R13) | bit(Register::R14);
pub const SCRATCH: Registers = (FLAGS - 1) & !RESERVED & !SAVED;

thread_local! {
    static FACTORY: RefCell<InstructionInfoFactory> = RefCell::new(InstructionInfoFactory::new());
}

/// What an instruction refers to by its address.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    None,
    /// An offset in the code while that is decoded, and then the index of a line.
    Jump(usize),
    /// The index of a call or a tail call, among those of the machine code.
    Call(usize),
    /// The offset of a constant, after the instructions.
    Data(usize),
}

#[derive(Clone, Copy)]
pub struct Line {
    /// Invalid if the line has been dropped.
    pub instruction: Instruction,
    pub link: Link,
    pub reads: Registers,
    /// Those that may be changed. One that may also keep some of its value is read too.
    pub writes: Registers,
    /// Those that no other register could stand for.
    pub fixed: Registers,
    pub has_store: bool,
}

pub const fn bit(register: Register) -> Registers {
    1 << (register as u32 - Register::RAX as u32)
}

pub fn each(mut registers: Registers) -> impl Iterator<Item = Register> {
    std::iter::from_fn(move || {
        let number = Some(registers.trailing_zeros()).filter(|&number| number < 16)?;
        registers &= registers - 1;
        Some(Register::RAX + number)
    })
}

/// The bit of the general register that this is a part of, or none.
fn bit_around(register: Register) -> Registers {
    if register.is_gpr() { bit(register.full_register()) } else { 0 }
}

/// `mov to, constant`, which leaves the flags alone.
pub fn load_constant(to: Register, constant: u32) -> Instruction {
    Instruction::with2(Code::Mov_r32_imm32, to.full_register32(), constant).expect("the operands fit")
}

impl Line {
    pub fn new(instruction: Instruction, link: Link) -> Line {
        let mut line = Line { instruction, link, ..Line::dropped() };
        FACTORY.with_borrow_mut(|factory| {
            let info = factory.info(&instruction);
            for used in info.used_registers() {
                let (register, access) = (used.register(), used.access());
                let is_whole = access == OpAccess::Write && register.size() >= 4;
                line.reads |= if is_whole { 0 } else { bit_around(register) };
                line.writes |= if is_read_only(access) { 0 } else { bit_around(register) };
                line.fixed |= if register.size() >= 4 { 0 } else { bit_around(register) };
            }
            line.has_store = info.used_memory().iter().any(|used| !is_read_only(used.access()));
        });
        // Cranelift reads flags only from the latest instruction that changes any.
        line.reads |= if instruction.rflags_read() == 0 { 0 } else { FLAGS };
        line.writes |= if instruction.rflags_modified() == 0 { 0 } else { FLAGS };
        if !line.is_plain() {
            line.fixed = line.reads | line.writes;
        }
        line
    }

    pub fn dropped() -> Line {
        Line {
            instruction: Instruction::new(),
            link: Link::None,
            reads: 0,
            writes: 0,
            fixed: 0,
            has_store: false,
        }
    }

    pub fn is_dropped(&self) -> bool {
        self.instruction.is_invalid()
    }

    /// Whether it names every register that it uses, and does nothing but give a result.
    pub fn is_plain(&self) -> bool {
        use Mnemonic::*;
        let instruction = &self.instruction;
        match instruction.mnemonic() {
            Mov | Movzx | Lea | Shl | Shr | Shlx | Shrx => true,
            // These have forms for `eax` alone.
            Add | Sub | And | Or | Xor | Cmp | Test => {
                instruction.op0_register() != Register::EAX || instruction.op1_kind() != OpKind::Immediate32
            }
            Imul => instruction.op_count() > 1,
            _ => instruction.condition_code() != ConditionCode::None && self.is_straight(),
        }
    }

    /// Whether it is no jump, call or return.
    pub fn is_straight(&self) -> bool {
        self.is_dropped() || self.instruction.flow_control() == FlowControl::Next
    }

    pub fn goes_on(&self) -> bool {
        self.is_dropped() || goes_on(&self.instruction)
    }

    /// The operand, if it is a whole general register.
    pub fn register(&self, operand: u32) -> Option<Register> {
        let instruction = &self.instruction;
        let is_register =
            operand < instruction.op_count() && instruction.op_kind(operand) == OpKind::Register;
        is_register.then(|| instruction.op_register(operand)).filter(|register| register.is_gpr64())
    }

    /// The target and the source of a move between whole registers.
    pub fn as_copy(&self) -> Option<(Register, Register)> {
        (self.instruction.mnemonic() == Mnemonic::Mov).then(|| self.register(0).zip(self.register(1)))?
    }

    /// Puts `new` for `old`, which is not fixed: where it is only read, and if `everywhere` in the other places too.
    pub fn replace(&mut self, old: Register, new: Register, everywhere: bool) {
        let mut instruction = self.instruction;
        let changed = |register: Register| match register {
            _ if bit_around(register) != bit(old) => register,
            _ if register.is_gpr32() => new.full_register32(),
            _ => new,
        };
        // A plain instruction writes at most its first operand.
        let first = u32::from(!everywhere && self.writes & bit(old) != 0);
        for operand in first..instruction.op_count() {
            if instruction.op_kind(operand) == OpKind::Register {
                instruction.set_op_register(operand, changed(instruction.op_register(operand)));
            }
        }
        instruction.set_memory_base(changed(instruction.memory_base()));
        instruction.set_memory_index(changed(instruction.memory_index()));
        *self = Line::new(instruction, self.link);
    }
}

pub fn goes_on(instruction: &Instruction) -> bool {
    use FlowControl::*;
    !matches!(instruction.flow_control(), UnconditionalBranch | IndirectBranch | Return | Exception)
}

fn is_read_only(access: OpAccess) -> bool {
    matches!(access, OpAccess::Read | OpAccess::CondRead | OpAccess::NoMemAccess)
}
