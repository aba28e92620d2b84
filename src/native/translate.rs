//! Translates the IR to Cranelift's, a function at a time.
//!
//! Each operation does its usual case inline, and tests only what the facts leave open. Every other case
//! goes to a cold block that asks the runtime, so results and faults are the interpreter's.

mod allocation;
mod branches;
mod dispatch;
mod equality;
mod frontier;
mod layout;
mod numbers;
mod pairs;
mod polls;
mod runtime;
mod saves;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, FuncRef, InstBuilder, SourceLoc, StackSlot, StackSlotData, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};
use cranelift_frontend::{FunctionBuilder, Variable};
use indexmap::IndexSet;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::site::Site;
use murec_runtime::native::{Image, Service};
use murec_runtime::value::word::Word;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::glue::{self, Glue};
use crate::ir::calls::Calls;
use crate::ir::facts::{Facts, Rows, State};
use crate::ir::{
    BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand, Operation,
    Register, START,
};

use allocation::Batch;
use branches::Choice;
use dispatch::Chain;
use layout::Layout;
use saves::Saves;

type Services = IndexSet<(Service, Site), FxBuildHasher>;

pub struct Translator<'p> {
    program: &'p IrProgram,
    isa: &'p dyn TargetIsa,
    facts: Facts,
    carriers: EntitySet<FunctionId>,
    rows: Rows,
    services: Services,
}

impl<'p> Translator<'p> {
    pub fn new(program: &'p IrProgram, calls: &Calls, isa: &'p dyn TargetIsa) -> Translator<'p> {
        let (facts, carriers) = (Facts::of(program), frontier::carriers(program, calls));
        let rows = Rows::choose(program, calls, &facts);
        Translator { program, isa, facts, carriers, rows, services: Services::default() }
    }

    /// Whether the function leads to one that makes pairs again and again.
    pub fn allocates(&self, id: FunctionId) -> bool {
        self.carriers.contains(id)
    }

    pub fn function(&mut self, id: FunctionId) -> clif::Function {
        let Translator { program, isa, facts, carriers, rows, services } = self;
        let function = &program.functions[id];
        glue::define(*isa, id.index(), glue::signature_of(program, carriers, id), |builder, arguments| {
            let mut emitter = Emitter::new(program, *isa, carriers, *rows, services, builder);
            emitter.blocks = function.blocks.keys().map(|_| emitter.builder.create_block()).collect();
            emitter.storage = Storage::new(function, emitter.builder);
            if carriers.contains(id) {
                emitter.frontier = (!function.is_giant).then(|| emitter.builder.declare_var(I64));
                emitter.move_frontier(arguments[function.parameters]);
            }
            emitter.function = id;
            function
                .parameters()
                .zip(arguments)
                .for_each(|(parameter, value)| emitter.write(parameter, value));
            emitter.body(function, |block| facts.at_start(id, block));
        })
    }

    pub fn equal(&mut self) -> clif::Function {
        let Translator { program, isa, carriers, rows, services, .. } = self;
        let compares_values = |exit: &Exit| {
            exit.kind == ExitKind::Branch(Predicate::Equal)
                && !exit.operands.iter().any(|operand| matches!(operand, Operand::Immediate(_)))
        };
        let mut blocks = program.functions.values().flat_map(|function| function.blocks.values());
        let is_needed = blocks.any(|block| compares_values(&block.exit));
        glue::define(*isa, Glue::Equal.number(program), Glue::Equal.signature(*isa), |builder, _| {
            let mut emitter = Emitter::new(program, *isa, carriers, *rows, services, builder);
            if is_needed {
                emitter.define_equal();
            } else {
                emitter.builder.ins().return_(&[]);
            }
        })
    }

    pub fn enter(&self) -> clif::Function {
        glue::enter(self.program, &self.carriers, self.isa)
    }

    /// As [`Image::constants`] has them.
    pub fn constants(&self) -> Vec<(murec_runtime::value::Value, Vec<usize>)> {
        let constants = self.program.constants.iter().enumerate();
        constants.map(|(index, value)| (value.clone(), self.rows.in_constant(index, &self.facts))).collect()
    }

    /// What the translated functions may ask of the runtime.
    pub fn into_services(self) -> Vec<(Service, Site)> {
        self.services.into_iter().collect()
    }
}

/// Where the IR's registers live.
#[derive(Clone, Copy)]
enum Storage {
    Variables,
    /// For a giant function, on which building SSA form would take more than linear time.
    Frame(StackSlot),
}

impl Storage {
    fn new(function: &Function, builder: &mut FunctionBuilder) -> Storage {
        if function.is_giant {
            let slot =
                StackSlotData::new(clif::StackSlotKind::ExplicitSlot, 8 * function.registers as u32, 3);
            return Storage::Frame(builder.create_sized_stack_slot(slot));
        }
        for _ in 0..function.registers {
            builder.declare_var(I64);
        }
        Storage::Variables
    }
}

struct Emitter<'e, 'f> {
    program: &'e IrProgram,
    isa: &'e dyn TargetIsa,
    carriers: &'e EntitySet<FunctionId>,
    services: &'e mut Services,
    builder: &'e mut FunctionBuilder<'f>,
    function: FunctionId,
    /// None where it is read from the header.
    frontier: Option<Variable>,
    rows: Rows,
    blocks: PrimaryMap<BlockId, clif::Block>,
    storage: Storage,
    saves: Saves,
    /// By the number of the function.
    imports: FxHashMap<usize, FuncRef>,
    /// Of the instruction or exit being translated.
    site: Site,
    /// Whether the block of the IR that is being translated seldom runs.
    is_cold: bool,
}

impl<'e, 'f> Emitter<'e, 'f> {
    fn new(
        program: &'e IrProgram,
        isa: &'e dyn TargetIsa,
        carriers: &'e EntitySet<FunctionId>,
        rows: Rows,
        services: &'e mut Services,
        builder: &'e mut FunctionBuilder<'f>,
    ) -> Self {
        let site = program.functions[program.entry].blocks[START].exit.site;
        let (blocks, imports, saves) = Default::default();
        Emitter {
            program,
            isa,
            carriers,
            services,
            builder,
            function: program.entry,
            frontier: None,
            rows,
            blocks,
            storage: Storage::Variables,
            saves,
            imports,
            site,
            is_cold: false,
        }
    }

    fn body<'s>(&mut self, function: &Function, at_start: impl Fn(BlockId) -> Option<State<'s>>) {
        if polls::checks_stack(function) {
            self.check_stack();
        }
        self.builder.ins().jump(self.blocks[START], &[]);
        let (layout, mut searched) = (Layout::of(function), EntitySet::new());
        let polling = polls::polling_blocks(self.program, function, &layout);
        if !function.is_giant {
            self.saves = Saves::plan(function, &layout, self.builder);
        }
        for &id in &layout.order.blocks {
            let block = &function.blocks[id];
            self.builder.switch_to_block(self.blocks[id]);
            self.is_cold = layout.is_cold(id);
            if self.is_cold {
                self.builder.set_cold_block(self.blocks[id]);
            }
            if !layout.order.is_loop_head(id) {
                self.builder.seal_block(self.blocks[id]);
            }
            let Some(mut state) = at_start(id) else {
                self.unreachable();
                continue;
            };
            self.saves.enter(id);
            if polling.contains(id) {
                self.site = block.exit.site;
                self.check_stack();
            }
            for batch in Batch::all(function, block, &layout, &self.rows) {
                let run = batch.instructions;
                self.site = run[0].site;
                if run[0].is_cons() {
                    self.conses(&batch);
                } else {
                    let result = self.instruction(id, &run[0], &state);
                    self.write(run[0].result, result);
                }
                run.iter().for_each(|instruction| state.execute(instruction));
            }
            if !searched.contains(id)
                && let Some(chain) = Chain::of(function, id, &layout)
            {
                self.dispatch(function, &chain);
                searched.extend(chain.tests.iter().map(|&(test, _)| test));
            } else {
                self.exit(function, id, &state, &layout);
            }
            self.fill_edges(&layout);
        }
    }

    fn instruction(&mut self, block: BlockId, instruction: &Instruction, state: &State) -> Value {
        let operands = self.read_all(&instruction.operands);
        let facts = state.first_two(&instruction.operands);
        match instruction.operation {
            Operation::Copy => operands[0],
            Operation::Apply(primitive @ (Primitive::Car | Primitive::Cdr)) => {
                if !instruction.is_total {
                    self.require_pair(primitive, operands[0], facts[0]);
                }
                match primitive {
                    Primitive::Car => self.car(operands[0], facts[0]),
                    _ => self.cdr(operands[0], facts[0]),
                }
            }
            Operation::Apply(primitive) => self.calculate(primitive, &operands, facts),
            Operation::Call(callee) => {
                self.save_for_call(block);
                self.call(callee, operands, self.site)
            }
            Operation::Lowered(Lowered::Fill) => self.fill(operands[0], operands[1]),
            Operation::Lowered(Lowered::SmallSum) => self.builder.ins().iadd(operands[0], operands[1]),
            Operation::Lowered(Lowered::SmallProduct) => {
                let [x, factor] = self.factors(operands[0], operands[1], facts[0]);
                self.builder.ins().imul(x, factor)
            }
            Operation::Lowered(Lowered::Deepen) => self.deepen(operands[0]),
            Operation::Lowered(Lowered::Count(nest)) => {
                self.ask(Service::Count { nest, operands: operands.len() }, &operands)
            }
            Operation::Lowered(Lowered::Counted(variable)) => self.counted(variable),
            Operation::Lowered(Lowered::Patience(nest)) => self.patience(nest),
            Operation::Lowered(Lowered::Tire) => {
                self.builder.ins().iadd_imm_s(operands[0], -(Word::ONE.0 as i64))
            }
            Operation::Lowered(Lowered::Stop) => self.stop(&operands, facts),
            Operation::Lowered(Lowered::Summarise(nest)) => {
                self.ask(Service::Summarise { nest, operands: operands.len() }, &operands)
            }
        }
    }

    fn call(&mut self, callee: FunctionId, arguments: Vec<Value>, site: Site) -> Value {
        let (arguments, imported) = (self.with_frontier(callee, arguments), self.callee(callee));
        let call = |this: &mut Self| {
            this.builder.set_srcloc(SourceLoc::new(site.0));
            let call = this.builder.ins().call(imported, &arguments);
            this.builder.set_srcloc(SourceLoc::default());
            this.builder.inst_results(call).to_vec()
        };
        let results = if self.carriers.contains(callee) { call(self) } else { self.lend_frontier(call) };
        if let Some(&frontier) = results.get(1) {
            self.move_frontier(frontier);
        }
        results[0]
    }

    fn give(&mut self, result: Value) {
        let results = self.with_frontier(self.function, vec![result]);
        self.builder.ins().return_(&results);
    }

    fn exit(&mut self, function: &Function, from: BlockId, state: &State, layout: &Layout) {
        let exit = &function.blocks[from].exit;
        self.site = exit.site;
        let operands = self.read_all(&exit.operands);
        match exit.kind {
            ExitKind::Jump => {
                let way = self.way_to(exit.targets[0]);
                self.jump(way);
            }
            ExitKind::Branch(predicate) => {
                let mut ways = self.ways(from, exit, layout);
                ways.choice = Choice::of(function, from, layout);
                self.branch(predicate, &operands, state.first_two(&exit.operands), &mut ways);
                self.finish(ways);
            }
            ExitKind::BranchSmall
            | ExitKind::BranchNarrow
            | ExitKind::BranchSummable
            | ExitKind::BranchSmallSum
            | ExitKind::BranchSmallProduct => {
                let facts: Vec<_> = exit.operands.iter().map(|&operand| state.get(operand)).collect();
                let mut ways = self.ways(from, exit, layout);
                self.guard(exit, &operands, &facts, &mut ways);
                self.finish(ways);
            }
            ExitKind::Return => self.give(operands[0]),
            // Such a callee never leads back to a carrier, so the stack holds at most one of these frames.
            ExitKind::TailCall(callee)
                if self.carriers.contains(self.function) && !self.carriers.contains(callee) =>
            {
                let result = self.call(callee, operands, Image::TAIL_CALL);
                self.give(result);
            }
            ExitKind::TailCall(callee) => {
                let (operands, callee) = (self.with_frontier(callee, operands), self.callee(callee));
                self.builder.ins().return_call(callee, &operands);
            }
            ExitKind::Undefined(gap) => {
                self.fail(Service::Undefined { gap, operands: operands.len() }, &operands)
            }
        }
    }

    fn callee(&mut self, id: FunctionId) -> FuncRef {
        let import = || {
            glue::import(self.builder.func, id.index(), glue::signature_of(self.program, self.carriers, id))
        };
        *self.imports.entry(id.index()).or_insert_with(import)
    }

    fn glue(&mut self, glue: Glue) -> FuncRef {
        let number = glue.number(self.program);
        let import = || glue::import(self.builder.func, number, glue.signature(self.isa));
        *self.imports.entry(number).or_insert_with(import)
    }

    fn read_all(&mut self, operands: &[Operand]) -> Vec<Value> {
        operands.iter().map(|&operand| self.read(operand)).collect()
    }

    fn read(&mut self, operand: Operand) -> Value {
        match (operand, self.storage) {
            (Operand::Immediate(word), _) => self.word(word.0),
            (Operand::Constant(index), _) => self.constant(index),
            (Operand::Register(register), Storage::Variables) => {
                self.fetch(register);
                self.builder.use_var(Variable::new(register.index()))
            }
            (Operand::Register(register), Storage::Frame(slot)) => {
                self.builder.ins().stack_load(I64, I64, slot, 8 * register.index() as i32)
            }
        }
    }

    fn write(&mut self, register: Register, value: Value) {
        self.saves.note_write(register);
        match self.storage {
            Storage::Variables => self.builder.def_var(Variable::new(register.index()), value),
            Storage::Frame(slot) => {
                self.builder.ins().stack_store(I64, value, slot, 8 * register.index() as i32);
            }
        }
    }

    fn word(&mut self, bits: u64) -> Value {
        self.builder.ins().iconst(I64, bits as i64)
    }

    fn jump(&mut self, target: clif::Block) {
        self.builder.ins().jump(target, &[]);
    }

    /// Goes on in `block`, whose predecessors are all known.
    fn continue_in(&mut self, block: clif::Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
        if self.is_cold {
            self.builder.set_cold_block(block);
        }
    }

    /// Jumps to `target` if `condition` is not 0, and otherwise goes on.
    fn leave_if(&mut self, condition: Value, target: clif::Block) {
        let next = self.builder.create_block();
        if let Storage::Frame(_) = self.storage {
            // This way round, `target` is allocated next to this block. Otherwise all such targets come last,
            // and the values that they use together take the hasty allocator quadratic time.
            let stays = self.builder.ins().icmp_imm_u(IntCC::Equal, condition, 0);
            self.builder.ins().brif(stays, next, &[], target, &[]);
        } else {
            self.builder.ins().brif(condition, target, &[], next, &[]);
        }
        self.continue_in(next);
    }
}
