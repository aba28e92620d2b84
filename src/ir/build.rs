//! Builds the IR from macro S, an instruction for an instruction.

use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::IndexSet;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::machine::signature::Signature;
use murec_runtime::machine::site::{Site, SiteData, Sites};
use murec_runtime::value::Value;
use murec_runtime::value::word::Word;

use super::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Operand, Operands,
    Operation, Register, START, flow,
};
use crate::s::{self, Statement};

const GIANT_SIZE: usize = 5000;
/// Summed over the blocks.
const GIANT_LIVE_VALUES: usize = 16_000;

/// The IR of `entry` and of the functions that it reaches.
pub fn build(program: &s::MacroProgram, entry: s::FunctionId) -> IrProgram {
    build_with(program, entry, GIANT_SIZE)
}

/// No generated function is long enough to be a giant by itself.
#[cfg(test)]
pub fn build_as_giants(program: &s::MacroProgram, entry: s::FunctionId) -> IrProgram {
    build_with(program, entry, 0)
}

fn build_with(program: &s::MacroProgram, entry: s::FunctionId, giant_size: usize) -> IrProgram {
    let mut shared = Shared::default();
    let mut functions = PrimaryMap::new();
    shared.reached.insert(entry);
    while let Some(&next) = shared.reached.get_index(functions.len()) {
        functions.push(Builder::new(&program.functions[next], &mut shared).function(giant_size));
    }
    let s::Function { name, arity, parameters, .. } = &program.functions[entry];
    let positions = parameters.iter().map(|parameter| parameter.position).collect();
    let defaults = program.legends[entry].iter().flat_map(|legend| &legend.defaults);
    let defaults = defaults.cloned().map(Value::number).collect();
    IrProgram {
        functions,
        entry: FunctionId::new(0),
        signature: Signature { name: name.clone(), arity: *arity, positions, defaults },
        sites: shared.sites,
        constants: shared.constants.into_iter().cloned().collect(),
        nests: Vec::new(),
        has_shapes: false,
    }
}

#[derive(Default)]
struct Shared<'s> {
    /// In the order of their ids in the IR.
    reached: IndexSet<s::FunctionId>,
    constants: IndexSet<&'s Value>,
    sites: Sites,
}

struct Builder<'s, 'b> {
    source: &'s s::Function,
    shared: &'b mut Shared<'s>,
    /// The parameters first.
    variables: IndexSet<s::Variable>,
    targets: PrimaryMap<s::Label, usize>,
    /// The instructions at which blocks begin, and then the halt.
    leaders: Vec<usize>,
    /// For each instruction and the halt, whether only `GOTO`s stand between it and the halt.
    halts: Vec<bool>,
    /// Whether the first instruction is jumped to, so that it cannot be in [`START`].
    starts_with_loop: bool,
}

impl<'s, 'b> Builder<'s, 'b> {
    fn new(source: &'s s::Function, shared: &'b mut Shared<'s>) -> Self {
        shared.sites.functions.push(source.name.clone());
        let targets = source.targets();
        let mut leaders = vec![0, source.instructions.len()];
        for (index, instruction) in source.instructions.iter().enumerate() {
            match instruction.statement {
                Statement::Branch(_, target) | Statement::Goto(target) | Statement::If { target, .. } => {
                    leaders.extend([targets[target], index + 1]);
                }
                Statement::Undefined(..) => leaders.push(index + 1),
                _ => {}
            }
        }
        leaders.sort_unstable();
        leaders.dedup();
        let variables = source.parameters.iter().map(|parameter| parameter.variable).collect();
        let mut jumps = source.instructions.iter().filter_map(|instruction| instruction.statement.target());
        let starts_with_loop = jumps.any(|label| targets[label] == 0);
        Builder {
            source,
            shared,
            variables,
            halts: halts(source, &targets),
            targets,
            leaders,
            starts_with_loop,
        }
    }

    fn function(mut self, giant_size: usize) -> Function {
        let head = self.site(self.source.span);
        let mut function = Function {
            name: self.source.name.clone(),
            parameters: self.source.parameters.len(),
            ..Function::default()
        };
        if self.starts_with_loop {
            function.blocks.push(Exit::jump(self.block_at(0), head).into());
        }
        for index in 1..self.leaders.len() {
            function.blocks.push(self.block(self.leaders[index - 1], self.leaders[index], head));
        }
        function.blocks.push(self.jump(self.source.instructions.len(), head).into());
        function.registers = self.variables.len();

        let check = |parameter| {
            Instruction::new(parameter, Operation::Apply(Primitive::RequireNumber), [parameter], head)
        };
        let checks =
            function.parameters().filter(|_| self.source.notation == s::Notation::Numeric).map(check);
        let unset = unset_registers(&function, giant_size);
        function.is_giant = unset.is_none();
        let unset = unset.unwrap_or_else(|| (0..function.registers).map(Register::new).collect());
        let locals = unset.into_iter().filter(|register| register.index() >= self.source.parameters.len());
        let zeros = locals.map(|local| Instruction::copy(local, Word::ZERO, head));
        function.blocks[START].instructions.splice(..0, checks.chain(zeros));
        function
    }

    fn block(&mut self, start: usize, end: usize, head: Site) -> Block {
        let mut block = Block::from(self.jump(end, head));
        for index in start..end {
            let s::Instruction { statement, origin, .. } = &self.source.instructions[index];
            let (site, is_step) = (self.site(origin.span), origin.is_step);
            if let Some(exit) = self.exit(statement, index + 1, site) {
                block.exit = Exit { is_step, ..exit };
                break;
            } else {
                block.instructions.push(Instruction { is_step, ..self.instruction(statement, site) });
            }
        }
        block
    }

    /// The exit that `statement` is, if it is one. `next` is the index of the instruction after it.
    fn exit(&mut self, statement: &'s Statement, next: usize, site: Site) -> Option<Exit> {
        Some(match statement {
            Statement::Goto(label) => self.jump(self.targets[*label], site),
            Statement::Branch(variable, label) => {
                let test =
                    Exit::new(ExitKind::Branch(Predicate::IsNonZero), [self.register(*variable)], site);
                test.to([self.block_at(self.targets[*label]), self.block_at(next)])
            }
            Statement::If { predicate, operands, answer, target } => {
                let (taken, passed) = (self.block_at(self.targets[*target]), self.block_at(next));
                let test = Exit::new(ExitKind::Branch(*predicate), self.operands(operands), site);
                test.to(if *answer { [taken, passed] } else { [passed, taken] })
            }
            Statement::Undefined(gap, operands) => {
                Exit::new(ExitKind::Undefined(*gap), self.operands(operands), site)
            }
            Statement::Call(result, callee, operands)
                if *result == self.source.result && self.halts[next] =>
            {
                Exit::new(ExitKind::TailCall(self.callee(*callee)), self.operands(operands), site)
            }
            _ => return None,
        })
    }

    fn instruction(&mut self, statement: &'s Statement, site: Site) -> Instruction {
        let mut step = |variable, primitive| {
            let register = self.register(variable);
            Instruction::new(
                register,
                Operation::Apply(primitive),
                [register.into(), Operand::small(1)],
                site,
            )
        };
        let (result, operation, operands) = match statement {
            Statement::Increment(variable) => return step(*variable, Primitive::Add),
            Statement::Decrement(variable) => return step(*variable, Primitive::Monus),
            Statement::Skip(variable) => {
                return Instruction::copy(self.register(*variable), self.register(*variable), site);
            }
            Statement::Assign(result, source) => (result, Operation::Copy, std::slice::from_ref(source)),
            Statement::Apply(result, primitive, operands) => {
                (result, Operation::Apply(*primitive), &operands[..])
            }
            Statement::Call(result, callee, operands) => {
                (result, Operation::Call(self.callee(*callee)), &operands[..])
            }
            _ => unreachable!("{statement:?} is an exit"),
        };
        let operands = self.operands(operands);
        Instruction::new(self.register(*result), operation, operands, site)
    }

    fn operands(&mut self, operands: &'s [s::Operand]) -> Operands {
        let convert = |operand: &'s s::Operand| match operand {
            s::Operand::Variable(variable) => self.register(*variable).into(),
            s::Operand::Constant(value) => match Word::immediate(value) {
                Some(word) => word.into(),
                None => Operand::Constant(self.shared.constants.insert_full(value).0 as u32),
            },
        };
        operands.iter().map(convert).collect()
    }

    fn register(&mut self, variable: s::Variable) -> Register {
        Register::new(self.variables.insert_full(variable).0)
    }

    fn callee(&mut self, callee: s::FunctionId) -> FunctionId {
        FunctionId::new(self.shared.reached.insert_full(callee).0)
    }

    /// Goes on with the instruction at `index`, or halts.
    fn jump(&mut self, index: usize, site: Site) -> Exit {
        match index == self.source.instructions.len() {
            true => Exit::new(ExitKind::Return, [self.register(self.source.result)], site),
            false => Exit::jump(self.block_at(index), site),
        }
    }

    fn block_at(&self, leader: usize) -> BlockId {
        BlockId::new(
            usize::from(self.starts_with_loop) + self.leaders.partition_point(|&earlier| earlier < leader),
        )
    }

    fn site(&mut self, span: Span) -> Site {
        let function = self.shared.sites.functions.len() as u32 - 1;
        self.shared.sites.add(SiteData { span, function, inlined_at: None })
    }
}

fn halts(source: &s::Function, targets: &PrimaryMap<s::Label, usize>) -> Vec<bool> {
    let end = source.instructions.len();
    let mut gotos_to = vec![Vec::new(); end + 1];
    for (index, instruction) in source.instructions.iter().enumerate() {
        if let Statement::Goto(label) = instruction.statement {
            gotos_to[targets[label]].push(index);
        }
    }
    let mut halts = vec![false; end + 1];
    let mut pending = vec![end];
    while let Some(index) = pending.pop() {
        halts[index] = true;
        pending.append(&mut gotos_to[index]);
    }
    halts
}

/// The registers that may be read before they are written, or `None` if the function is a giant.
fn unset_registers(function: &Function, giant_size: usize) -> Option<Vec<Register>> {
    let mut live = (function.size() <= giant_size).then(|| flow::live_in(function))?;
    (live.values().map(Vec::len).sum::<usize>() <= GIANT_LIVE_VALUES)
        .then(|| std::mem::take(&mut live[START]))
}
