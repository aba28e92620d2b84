//! Reads a value from the register that first held it, so that its copies may become dead.

use iced_x86::{Code, Instruction, MemoryOperand, Mnemonic, Register};

use super::line::{self, FLAGS, Line, Link, RESERVED, Registers, bit};
use super::routine::Routine;

/// What holds before a line, by the number of the register.
#[derive(Clone, Copy, Default, PartialEq)]
struct Known {
    /// The registers that it is a copy of, and that have not changed since.
    originals: [u16; 16],
    /// Those of `constants` that hold.
    are_constant: Registers,
    constants: [u32; 16],
}

pub fn propagate(routine: &mut Routine) {
    routine.find_live();
    let mut at_joins: Vec<Option<Box<Known>>> = vec![None; routine.lines.len()];
    while walk(routine, &mut at_joins, |_, _, _| {}) {}
    walk(routine, &mut at_joins, simplify);
}

/// Shows `visit` each line with what is known before it and what is live after it. Says whether a loop was found to
/// have less known at its head.
fn walk(
    routine: &mut Routine,
    at_joins: &mut [Option<Box<Known>>],
    visit: impl Fn(&mut Line, &Known, Registers),
) -> bool {
    let (mut before, mut has_changed) = (Some(Known::default()), false);
    for index in 0..routine.lines.len() {
        if !routine.sources[index].is_empty() {
            before.inspect(|known| _ = known.flow_into(&mut at_joins[index]));
            before = at_joins[index].as_deref().copied();
        }
        let Some(known) = &mut before else { continue };
        let (line, live) = (routine.lines[index], routine.live_after(index));
        visit(&mut routine.lines[index], known, live);
        known.pass(&line);
        if let Link::Jump(target) = line.link {
            has_changed |= known.flow_into(&mut at_joins[target]) && target <= index;
        }
        if !line.goes_on() {
            before = None;
        }
    }
    has_changed
}

fn simplify(line: &mut Line, known: &Known, live: Registers) {
    if let Some((to, from)) = line.as_copy() {
        if known.are_equal(to, from) {
            return *line = Line::dropped();
        } else if let Some(constant) = known.constant(from) {
            return *line = Line::new(line::load_constant(to, constant), Link::None);
        }
    }
    if live & FLAGS == 0
        && let Some(sum) =
            as_address(line).filter(|_| known.original(line.instruction.op0_register()).is_some())
    {
        *line = Line::new(sum, Link::None);
    }
    for register in line::each(line.reads & !line.fixed) {
        // The stack pointer cannot be an index.
        let fits =
            |original: &Register| *original != Register::RSP || line.instruction.memory_index() != register;
        if let Some(original) = known.original(register).filter(fits) {
            line.replace(register, original, false);
        }
    }
}

/// An addition as `lea`, whose result need not be where an operand is.
fn as_address(line: &Line) -> Option<Instruction> {
    let (to, constant) =
        (line.register(0)?, || line.instruction.try_immediate(1).ok().map(|bits| bits as i64));
    let address = match (line.instruction.mnemonic(), line.register(1)) {
        (Mnemonic::Add, Some(other)) if other != Register::RSP => MemoryOperand::with_base_index(to, other),
        (Mnemonic::Add, None) => MemoryOperand::with_base_displ(to, constant()?),
        (Mnemonic::Sub, None) => MemoryOperand::with_base_displ(to, i32::try_from(-constant()?).ok()?.into()),
        _ => return None,
    };
    Instruction::with2(Code::Lea_r64_m, to, address).ok()
}

impl Known {
    fn family(&self, register: Register) -> Registers {
        Registers::from(self.originals[register.number()]) | bit(register)
    }

    fn are_equal(&self, one: Register, other: Register) -> bool {
        self.family(one) & self.family(other) != 0
    }

    /// The eldest register that this one is a copy of.
    fn original(&self, register: Register) -> Option<Register> {
        let originals = line::each(self.originals[register.number()].into());
        originals.min_by_key(|original| self.originals[original.number()].count_ones())
    }

    fn constant(&self, register: Register) -> Option<u32> {
        (self.are_constant & bit(register) != 0).then(|| self.constants[register.number()])
    }

    fn pass(&mut self, line: &Line) {
        let copy = line.as_copy().filter(|&(to, _)| bit(to) & RESERVED == 0);
        if line.writes & !FLAGS == 0 || copy.is_some_and(|(to, from)| self.are_equal(to, from)) {
            return;
        }
        let instruction = &line.instruction;
        let constant = match (copy, instruction.code()) {
            (Some((_, from)), _) => self.constant(from),
            (_, Code::Mov_r32_imm32) => Some(instruction.immediate32()),
            _ => (instruction.mnemonic() == Mnemonic::Xor && line.reads == 0).then_some(0),
        };
        let family = copy.map_or(0, |(_, from)| self.family(from));
        self.are_constant &= !line.writes;
        line::each(line.writes).for_each(|written| self.originals[written.number()] = family as u16);
        self.originals.iter_mut().for_each(|originals| *originals &= !line.writes as u16);
        if let Some(constant) = constant {
            self.are_constant |= line.writes & !FLAGS;
            self.constants[instruction.op0_register().number()] = constant;
        }
    }

    /// Keeps at a join only what holds here too, and says whether that changed it.
    fn flow_into(&self, join: &mut Option<Box<Known>>) -> bool {
        let Some(known) = join else { return join.replace(Box::new(*self)).is_none() };
        let before = **known;
        known.originals.iter_mut().zip(self.originals).for_each(|(known, own)| *known &= own);
        for register in
            line::each(before.are_constant).filter(|&each| self.constant(each) != before.constant(each))
        {
            known.are_constant &= !bit(register);
        }
        **known != before
    }
}
