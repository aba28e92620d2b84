//! A recursion that has become a loop, and that may be endless, must still end at the memory limit.

use cranelift_entity::EntityRef;
use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::site::Site;
use murec_runtime::value::word::Word;

use crate::ir::{Function, FunctionId, Instruction, Lowered, Operand, Operation, Register};

/// The count of the calls that a loop has saved, if it needs one.
#[derive(Clone, Copy)]
pub struct Depth(Option<Register>);

impl Depth {
    /// `function` must still be the recursion.
    pub fn new(function: &mut Function, id: FunctionId) -> Depth {
        Depth((!surely_ends(function, id)).then(|| function.new_register()))
    }

    pub fn start(self, site: Site) -> Option<Instruction> {
        self.0.map(|depth| Instruction::copy(depth, Word::ZERO, site))
    }

    pub fn deepen(self, site: Site) -> Option<Instruction> {
        self.0.map(|depth| Instruction::new(depth, Operation::Lowered(Lowered::Deepen), [depth], site))
    }
}

/// Whether, among the parameters that never grow, one shrinks at every call that the function makes of itself.
fn surely_ends(function: &Function, id: FunctionId) -> bool {
    let only_writer = |register: Register| {
        let mut writers = function.instructions().filter(|each| each.result == register);
        writers.next().filter(|_| writers.next().is_none())
    };
    let is_local = |register: &Register| register.as_u32() as usize >= function.parameters;
    let is_below = |mut argument: Operand, parameter: Register| {
        // A chain of writers cannot be longer than the registers, unless it is a cycle.
        for _ in 0..function.registers {
            let Some(writer) =
                argument.register().filter(is_local).and_then(only_writer).filter(|writer| shrinks(writer))
            else {
                return false;
            };
            argument = writer.operands[0];
            if argument == parameter.into() {
                return true;
            }
        }
        false
    };
    let is_fixed = |parameter| function.instructions().all(|each| each.result != parameter || is_check(each));
    let own_calls = || function.calls().filter(|(callee, _)| *callee == id).map(|(_, arguments)| arguments);
    let never_grows = |&parameter: &Register| {
        let mut arguments = own_calls().map(|arguments| arguments[parameter.index()]);
        is_fixed(parameter)
            && arguments.all(|argument| argument == parameter.into() || is_below(argument, parameter))
    };
    let bounded: Vec<_> = function.parameters().filter(never_grows).collect();
    own_calls()
        .all(|arguments| bounded.iter().any(|&parameter| is_below(arguments[parameter.index()], parameter)))
}

fn shrinks(instruction: &Instruction) -> bool {
    match (instruction.operation, &instruction.operands[..]) {
        (Operation::Apply(Primitive::Car | Primitive::Cdr), _) => true,
        (Operation::Apply(Primitive::Subtract), &[_, Operand::Immediate(amount)]) => amount != Word::ZERO,
        _ => false,
    }
}

fn is_check(instruction: &Instruction) -> bool {
    instruction.operation == Operation::Apply(Primitive::RequireNumber)
        && instruction.operands[0] == instruction.result.into()
}
