//! The intermediate representation: functions of basic blocks over numbered registers.
//!
//! A register may be written many times, as a variable of S is, but never read before it is written.
//! `interp` defines what the IR means.

mod build;
pub mod calls;
pub mod facts;
pub mod flow;
pub mod interp;
mod passes;
mod print;
mod verify;

use cranelift_entity::{PrimaryMap, entity_impl};
use murec_runtime::machine::operation::{Gap, Predicate, Primitive};
use murec_runtime::machine::signature::Signature;
use murec_runtime::machine::site::{Site, Sites};
use murec_runtime::native::Nest;
use murec_runtime::value::Value;
use murec_runtime::value::word::Word;
use smallvec::SmallVec;

pub use build::build;
#[cfg(test)]
pub use build::build_as_giants;
pub use passes::{optimise, pass_names};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "f");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId, "b");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Register(u32);
entity_impl!(Register, "r");

/// Where a function starts. Nothing jumps to it.
pub const START: BlockId = BlockId(0);

#[derive(Clone, Debug)]
pub struct IrProgram {
    pub functions: PrimaryMap<FunctionId, Function>,
    pub entry: FunctionId,
    pub signature: Signature,
    pub sites: Sites,
    /// The constants that do not fit in a word.
    pub constants: Vec<Value>,
    pub nests: Vec<Nest>,
    /// Whether the facts tell pairs apart by where they were made.
    pub has_shapes: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    pub name: String,
    /// The arguments arrive in the first registers.
    pub parameters: usize,
    pub registers: usize,
    pub blocks: PrimaryMap<BlockId, Block>,
    /// Whether another version of this function takes the usual case, in which its numbers are small.
    pub is_fallback: bool,
    /// Whether it is so long, or keeps so many values alive, that only work of linear cost may be done on it.
    pub is_giant: bool,
    /// A loop that tests one of these in every round leaves, or asks the runtime, within its patience.
    pub countdowns: Vec<Register>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    pub result: Register,
    pub operation: Operation,
    pub operands: Operands,
    pub site: Site,
    /// Whether this counts as a step of macro S.
    pub is_step: bool,
    /// For a `cons`, the shape of its pairs. See `facts::shapes`.
    pub shape: u8,
    /// Whether it is known to be defined and quick, so that it may be dropped.
    pub is_total: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Copy,
    Apply(Primitive),
    Call(FunctionId),
    /// Only passes make this and the rest.
    Lowered(Lowered),
}

/// The operations that serve optimised code, and that the interpreter never meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lowered {
    /// Puts its second operand in the hole that is the cdr of its first, and gives the second.
    Fill,
    /// The sum of two numbers, which [`ExitKind::BranchSmallSum`] has found to be small.
    SmallSum,
    /// Likewise a product, after [`ExitKind::BranchSmallProduct`].
    SmallProduct,
    /// Adds 1 to a count of the calls that a loop has saved, and stops where no stack could hold them.
    Deepen,
    /// Runs a nest from the instruction in its first operand, on the variables in the rest. Gives the
    /// number of the exit that was taken.
    Count(usize),
    /// A variable of the nest that has just run.
    Counted(usize),
    /// How many rounds a loop should run before it tries its nest.
    Patience(usize),
    /// Takes 1 from a loop's patience.
    Tire,
    /// Of a counter, its bound and a patience: a number up to the bound at which the loop should stop to ask.
    Stop,
    /// Tries a nest on its inputs. Gives the loop's new patience, or no number if the nest has run to its end.
    Summarise(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exit {
    pub kind: ExitKind,
    pub operands: Operands,
    /// One for a jump. Two for a branch: where yes leads, then no.
    pub targets: SmallVec<[BlockId; 2]>,
    pub site: Site,
    pub is_step: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitKind {
    Jump,
    Branch(Predicate),
    /// Asks whether every operand is a small number, which is likely. Only passes make this and the next four.
    BranchSmall,
    /// Likewise, whether every operand is in [`facts::Fact::NARROW`].
    BranchNarrow,
    /// Likewise, for [`facts::Fact::SUMMABLE`].
    BranchSummable,
    /// Asks whether the two operands and their sum are small numbers, which is likely.
    BranchSmallSum,
    BranchSmallProduct,
    Return,
    TailCall(FunctionId),
    Undefined(Gap),
}

pub type Operands = SmallVec<[Operand; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Register(Register),
    Immediate(Word),
    /// An index into [`IrProgram::constants`].
    Constant(u32),
}

impl Function {
    pub fn parameters(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.parameters as u32).map(Register)
    }

    pub fn new_register(&mut self) -> Register {
        self.registers += 1;
        Register(self.registers as u32 - 1)
    }

    /// How many instructions and exits it has.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.instructions.len() + 1).sum()
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.instructions)
    }

    /// The callee and the arguments of each call, tail calls included.
    pub fn calls(&self) -> impl Iterator<Item = (FunctionId, &Operands)> {
        self.blocks.values().flat_map(Block::calls)
    }
}

impl Block {
    pub fn calls(&self) -> impl Iterator<Item = (FunctionId, &Operands)> {
        let calls = self.instructions.iter().filter_map(|call| Some((call.callee()?, &call.operands)));
        calls.chain(self.exit.callee().map(|callee| (callee, &self.exit.operands)))
    }
}

impl From<Exit> for Block {
    fn from(exit: Exit) -> Block {
        Block { instructions: Vec::new(), exit }
    }
}

impl Instruction {
    pub fn new(
        result: Register,
        operation: Operation,
        operands: impl IntoIterator<Item = impl Into<Operand>>,
        site: Site,
    ) -> Instruction {
        let operands = operands.into_iter().map(Into::into).collect();
        Instruction { result, operation, operands, site, is_step: false, shape: 0, is_total: false }
    }

    pub fn copy(result: Register, source: impl Into<Operand>, site: Site) -> Instruction {
        Instruction::new(result, Operation::Copy, [source], site)
    }

    pub fn is_cons(&self) -> bool {
        self.operation == Operation::Apply(Primitive::Cons)
    }

    pub fn callee(&self) -> Option<FunctionId> {
        if let Operation::Call(callee) = self.operation { Some(callee) } else { None }
    }
}

impl Exit {
    /// An exit that leaves the function.
    pub fn new(kind: ExitKind, operands: impl IntoIterator<Item = impl Into<Operand>>, site: Site) -> Exit {
        let operands = operands.into_iter().map(Into::into).collect();
        Exit { kind, operands, targets: SmallVec::new(), site, is_step: false }
    }

    pub fn jump(target: BlockId, site: Site) -> Exit {
        Exit::new(ExitKind::Jump, Operands::new(), site).to([target])
    }

    pub fn to(self, targets: impl IntoIterator<Item = BlockId>) -> Exit {
        Exit { targets: targets.into_iter().collect(), ..self }
    }

    /// For a guard, the range that its operands are likely to be in.
    pub fn guarded_range(&self) -> Option<facts::Fact> {
        match self.kind {
            ExitKind::BranchSmall | ExitKind::BranchSmallSum | ExitKind::BranchSmallProduct => {
                Some(facts::Fact::SMALL)
            }
            ExitKind::BranchSummable => Some(facts::Fact::SUMMABLE),
            ExitKind::BranchNarrow => Some(facts::Fact::NARROW),
            _ => None,
        }
    }

    /// Where a guard goes when it fails.
    pub fn rare_target(&self) -> Option<BlockId> {
        self.guarded_range().map(|_| self.targets[1])
    }

    pub fn callee(&self) -> Option<FunctionId> {
        if let ExitKind::TailCall(callee) = self.kind { Some(callee) } else { None }
    }
}

impl Operand {
    pub fn small(number: usize) -> Operand {
        Operand::Immediate(Word::small(number as u64))
    }

    pub fn register(self) -> Option<Register> {
        if let Operand::Register(register) = self { Some(register) } else { None }
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand::Register(register)
    }
}

impl From<Word> for Operand {
    fn from(word: Word) -> Operand {
        Operand::Immediate(word)
    }
}

/// The registers among `operands`.
pub fn registers(operands: &[Operand]) -> impl Iterator<Item = Register> {
    operands.iter().filter_map(|operand| operand.register())
}
