//! Gives a function that does arithmetic on its parameters a second version, in which they are small.
//!
//! Each call tests its arguments and chooses. The facts then remove most of the tests, and in the new
//! version most checks on those parameters.

use cranelift_entity::{EntityRef, SecondaryMap};
use murec_runtime::machine::operation::Predicate;

use crate::ir::calls::Calls;
use crate::ir::facts::{Fact, rules};
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, IrProgram, Operand, Operands, Operation, START,
    registers,
};

/// How a function uses a register. A use for another kind of value outweighs those for a number.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
enum Use {
    #[default]
    Unknown,
    Number,
    Other,
}

#[derive(Clone)]
struct Version {
    id: FunctionId,
    /// The positions of the parameters that are small in it.
    small: Vec<usize>,
}

pub fn run(program: &mut IrProgram) {
    let calls = Calls::of(program);
    let uses = parameter_uses(program, &calls);
    let mut versions = SecondaryMap::<FunctionId, Option<Version>>::new();
    let mut room = super::room_to_grow(program);
    for id in program.functions.keys() {
        let small: Vec<_> =
            (0..uses[id].len()).filter(|&position| uses[id][position] == Use::Number).collect();
        let function = &mut program.functions[id];
        if calls.is_busy(id) && !small.is_empty() && !function.is_giant && function.size() <= room {
            room -= function.size();
            let version = Function { name: format!("{}/small", function.name), ..function.clone() };
            function.is_fallback = true;
            versions[id] = Some(Version { id: program.functions.push(version), small });
        }
    }
    if versions[program.entry].is_some() {
        program.entry = program.functions.push(caller_of(program.entry, program));
    }
    for (id, function) in super::ordinary(program) {
        // A recursion that has met a large number stays in the fallbacks, where it can still become a loop.
        let is_fallback = function.is_fallback;
        let choice =
            |callee| versions[callee].as_ref().filter(|_| !(is_fallback && calls.are_mutual(id, callee)));
        for block in function.blocks.keys() {
            choose_at_calls(function, block, choice);
        }
    }
}

fn caller_of(id: FunctionId, program: &IrProgram) -> Function {
    let callee = &program.functions[id];
    let call = Exit::new(ExitKind::TailCall(id), callee.parameters(), callee.blocks[START].exit.site);
    let Function { name, parameters, .. } = callee;
    let blocks = [Block::from(call)].into_iter().collect();
    Function {
        name: name.clone(),
        parameters: *parameters,
        registers: *parameters,
        blocks,
        ..Function::default()
    }
}

fn choose_at_calls<'v>(
    function: &mut Function,
    block: BlockId,
    choice: impl Fn(FunctionId) -> Option<&'v Version>,
) {
    let test = |version: &Version, arguments: &Operands, site| {
        Exit::new(ExitKind::BranchSmall, version.small.iter().map(|&position| arguments[position]), site)
    };
    let exit = function.blocks[block].exit.clone();
    if let Some(version) = exit.callee().and_then(&choice) {
        let ways = [Exit { kind: ExitKind::TailCall(version.id), ..exit.clone() }, exit.clone()];
        let ways = ways.map(|way| function.blocks.push(way.into()));
        function.blocks[block].exit = test(version, &exit.operands, exit.site).to(ways);
    }
    for index in (0..function.blocks[block].instructions.len()).rev() {
        let Some(version) = function.blocks[block].instructions[index].callee().and_then(&choice) else {
            continue;
        };
        let (general, rest) = super::splice::split_at_call(function, block, index);
        let mut small = general.clone();
        small.operation = Operation::Call(version.id);
        let test = test(version, &general.operands, general.site);
        let ways = [small, general]
            .map(|call| Block { exit: Exit::jump(rest, call.site), instructions: vec![call] });
        function.blocks[block].exit = test.to(ways.map(|way| function.blocks.push(way)));
    }
}

fn parameter_uses(program: &IrProgram, calls: &Calls) -> SecondaryMap<FunctionId, Vec<Use>> {
    let mut uses = SecondaryMap::<FunctionId, Vec<Use>>::new();
    // A guess is enough, so a recursion is followed only a few times round.
    for &id in [&calls.bottom_up; 3].into_iter().flatten() {
        uses[id] = uses_in(&program.functions[id], &uses);
    }
    uses
}

fn uses_in(function: &Function, callees: &SecondaryMap<FunctionId, Vec<Use>>) -> Vec<Use> {
    let mut uses = vec![Use::Unknown; function.registers];
    let mut note = |operands: &[Operand], how: Use| {
        registers(operands).for_each(|register| uses[register.index()] = how.max(uses[register.index()]));
    };
    let demanding = |domain| match domain {
        Fact::ANY => Use::Unknown,
        Fact::NUMBER => Use::Number,
        _ => Use::Other,
    };
    for instruction in function.instructions() {
        if let Operation::Apply(primitive) = instruction.operation {
            note(&instruction.operands, demanding(rules::domain(primitive)));
        }
    }
    for Block { exit, .. } in function.blocks.values() {
        let is_name = |each: &Operand| matches!(each, Operand::Immediate(word) if word.is_name());
        match exit.kind {
            ExitKind::Branch(Predicate::Equal) if !exit.operands.iter().any(is_name) => {}
            ExitKind::Branch(test) if rules::test_domain(test) == Fact::NUMBER => {
                note(&exit.operands, Use::Number)
            }
            ExitKind::Branch(_) => note(&exit.operands, Use::Other),
            _ => {}
        }
    }
    for (callee, arguments) in function.calls() {
        arguments.iter().zip(&callees[callee]).for_each(|(&argument, &how)| note(&[argument], how));
    }
    uses.truncate(function.parameters);
    uses
}
