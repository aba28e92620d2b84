//! The reference interpreter: the definition of the IR as the builder makes it.
//!
//! What an operation means is the runtime's [`Machine`]. What is here is the order in which things happen.

use std::ops::Range;

use cranelift_entity::EntityRef;
use murec_runtime::machine::limits::{Limit, Limits};
use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::site::Site;
use murec_runtime::machine::stop::Outcome;
use murec_runtime::machine::{Machine, Trouble};
use murec_runtime::value::Value;
use murec_runtime::value::word::Word;

use crate::ir::{Block, BlockId, Exit, ExitKind, Function, FunctionId, IrProgram, Operand, Operation, START};

/// How many jumps and calls are made between looks at the clock and the memory.
const CHECK_INTERVAL: u32 = 1024;
const BEFORE_PASSES: &str = "the interpreter runs the IR before the passes";

/// What a traced computation has just done.
pub enum Event<'a> {
    /// A tail call takes the place of its caller, which then has no `Return` of its own.
    Call {
        function: &'a str,
        arguments: Vec<Value>,
        is_tail: bool,
    },
    Return(Value),
}

type Observer<'a> = &'a mut dyn FnMut(Event) -> Result<(), Limit>;

pub fn run(program: &IrProgram, sources: &Sources, arguments: &[Value], limits: &Limits) -> Outcome {
    interpret(program, sources, arguments, limits, None)
}

/// Like [`run`], and tells `observer` of each call and result. The observer may stop the computation.
pub fn trace(
    program: &IrProgram,
    sources: &Sources,
    arguments: &[Value],
    limits: &Limits,
    observer: Observer,
) -> Outcome {
    interpret(program, sources, arguments, limits, Some(observer))
}

fn interpret(
    program: &IrProgram,
    sources: &Sources,
    arguments: &[Value],
    limits: &Limits,
    observer: Option<Observer>,
) -> Outcome {
    let mut machine = Machine::start(limits)?;
    let mut interpreter = Interpreter {
        program,
        constants: machine.keep(&program.constants)?,
        registers: program.signature.import(arguments, &mut machine)?,
        machine,
        callers: Vec::new(),
        site: program.functions[program.entry].blocks[START].exit.site,
        steps_left: limits.max_steps.as_ref().and_then(|steps| steps.try_into().ok()).unwrap_or(u64::MAX),
        moves: 0,
        observer,
    };
    match interpreter.run() {
        Ok(result) => Ok(interpreter.machine.export(result)?),
        Err(trouble) => {
            let callers = interpreter.callers.iter().rev();
            let sites = callers.map(|caller| caller.block.instructions[caller.next - 1].site);
            Err(program.sites.stop(trouble, interpreter.site, sites, sources))
        }
    }
}

struct Interpreter<'p, 'o> {
    program: &'p IrProgram,
    machine: Machine,
    constants: Vec<Word>,
    /// Those of every call under way, the innermost last. Calls that have ended leave stale ones behind.
    registers: Vec<Word>,
    callers: Vec<Frame<'p>>,
    /// Of the instruction or exit being executed.
    site: Site,
    steps_left: u64,
    moves: u32,
    observer: Option<Observer<'o>>,
}

/// A call under way.
#[derive(Clone, Copy)]
struct Frame<'p> {
    function: &'p Function,
    block: &'p Block,
    /// The index in `block` of the next instruction.
    next: usize,
    /// The index of its first register.
    base: usize,
}

impl Frame<'_> {
    fn go_to(&mut self, block: BlockId) {
        (self.block, self.next) = (&self.function.blocks[block], 0);
    }

    /// The index after its last register.
    fn end(&self) -> usize {
        self.base + self.function.registers
    }
}

impl<'p> Interpreter<'p, '_> {
    fn run(&mut self) -> Result<Word, Trouble> {
        let mut frame = self.enter(self.program.entry, 0, false)?;
        loop {
            while let Some(instruction) = frame.block.instructions.get(frame.next) {
                frame.next += 1;
                self.begin(instruction.site, instruction.is_step)?;
                let result = match instruction.operation {
                    Operation::Copy => self.read(instruction.operands[0], frame),
                    Operation::Apply(primitive) => self.apply(primitive, &instruction.operands, frame)?,
                    Operation::Call(callee) => {
                        self.check_limits(frame)?;
                        self.stage(&instruction.operands, frame);
                        self.callers.push(frame);
                        frame = self.enter(callee, frame.end(), false)?;
                        continue;
                    }
                    Operation::Lowered(_) => unreachable!("{BEFORE_PASSES}"),
                };
                self.registers[frame.base + instruction.result.index()] = result;
            }

            let Exit { kind, operands, targets, site, is_step } = &frame.block.exit;
            self.begin(*site, *is_step)?;
            if *kind != ExitKind::Return {
                self.check_limits(frame)?;
            }
            match *kind {
                ExitKind::Jump => frame.go_to(targets[0]),
                ExitKind::Branch(predicate) => {
                    let (x, y) =
                        (self.read(operands[0], frame), self.read(operands[operands.len() - 1], frame));
                    if self.machine.test(predicate, x, y)? {
                        frame.go_to(targets[0]);
                    } else {
                        frame.go_to(targets[1]);
                    }
                }
                ExitKind::Return => {
                    let result = self.read(operands[0], frame);
                    if let Some(observer) = &mut self.observer {
                        observer(Event::Return(self.machine.export(result)?))?;
                    }
                    let Some(caller) = self.callers.pop() else { return Ok(result) };
                    frame = caller;
                    self.registers[frame.base + frame.block.instructions[frame.next - 1].result.index()] =
                        result;
                }
                ExitKind::TailCall(callee) => {
                    for (parameter, argument) in (frame.base..).zip(self.stage(operands, frame)) {
                        self.registers[parameter] = self.registers[argument];
                    }
                    frame = self.enter(callee, frame.base, true)?;
                }
                ExitKind::Undefined(gap) => {
                    let operands = self.stage(operands, frame);
                    return Err(self.machine.gap(gap, &frame.function.name, &self.registers[operands]));
                }
                ExitKind::BranchSmall
                | ExitKind::BranchNarrow
                | ExitKind::BranchSummable
                | ExitKind::BranchSmallSum
                | ExitKind::BranchSmallProduct => {
                    unreachable!("{BEFORE_PASSES}")
                }
            }
        }
    }

    /// Starts a call whose arguments are the registers from `base` on.
    #[inline(always)]
    fn enter(&mut self, callee: FunctionId, base: usize, is_tail: bool) -> Result<Frame<'p>, Limit> {
        let function = &self.program.functions[callee];
        self.reserve(base + function.registers);
        if let Some(observer) = &mut self.observer {
            let arguments = self.registers[base..][..function.parameters].iter();
            let arguments =
                arguments.map(|&argument| self.machine.export(argument)).collect::<Result<_, _>>()?;
            observer(Event::Call { function: &function.name, arguments, is_tail })?;
        }
        Ok(Frame { function, block: &function.blocks[START], next: 0, base })
    }

    #[inline(always)]
    fn apply(&mut self, primitive: Primitive, operands: &[Operand], frame: Frame) -> Result<Word, Trouble> {
        let roots = self.registers[..frame.end()].into();
        match *operands {
            [x] => self.machine.apply(primitive, &[self.read(x, frame)], roots),
            [x, y] => self.machine.apply(primitive, &[self.read(x, frame), self.read(y, frame)], roots),
            _ => {
                let values: Vec<_> = operands.iter().map(|&operand| self.read(operand, frame)).collect();
                self.machine.apply(primitive, &values, roots)
            }
        }
    }

    #[inline(always)]
    fn read(&self, operand: Operand, frame: Frame) -> Word {
        match operand {
            Operand::Register(register) => self.registers[frame.base + register.index()],
            Operand::Immediate(word) => word,
            Operand::Constant(index) => self.constants[index as usize],
        }
    }

    /// Puts the operands' values after the frame's registers, and tells where.
    #[inline(always)]
    fn stage(&mut self, operands: &[Operand], frame: Frame) -> Range<usize> {
        let places = frame.end()..frame.end() + operands.len();
        self.reserve(places.end);
        for (place, &operand) in places.clone().zip(operands) {
            self.registers[place] = self.read(operand, frame);
        }
        places
    }

    #[inline(always)]
    fn reserve(&mut self, registers: usize) {
        if self.registers.len() < registers {
            self.registers.resize(registers, Word::ZERO);
        }
    }

    #[inline(always)]
    fn begin(&mut self, site: Site, is_step: bool) -> Result<(), Trouble> {
        self.site = site;
        let spent = || Limit::Steps(self.machine.watch().limits().max_steps.clone().unwrap_or_default());
        self.steps_left = self.steps_left.checked_sub(is_step.into()).ok_or_else(spent)?;
        Ok(())
    }

    #[inline(always)]
    fn check_limits(&mut self, frame: Frame) -> Result<(), Trouble> {
        self.moves = (self.moves + 1) % CHECK_INTERVAL;
        if self.moves == 0 {
            self.machine.watch().check()?;
            let stack_bytes = size_of_val(&*self.registers) + size_of_val(&*self.callers);
            self.machine.use_stack(stack_bytes, self.registers[..frame.end()].into())?;
        }
        Ok(())
    }
}
