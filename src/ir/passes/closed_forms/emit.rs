//! Makes a closed form the body of its function.

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::site::Site;
use murec_runtime::value::Value;
use murec_runtime::value::word::Word;
use rustc_hash::FxHashMap;

use super::polynomial::{Polynomial, Symbol};
use super::tree::{RESULT, Tree};
use crate::ir::passes::{recursion, tidy};
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Operand, Operation, START,
};

struct Emitter<'e> {
    function: Function,
    constants: &'e mut Vec<Value>,
    symbols: FxHashMap<Symbol, Operand>,
    /// The function as it was written.
    literal: FunctionId,
    site: Site,
}

pub fn replace(program: &mut IrProgram, id: FunctionId, form: &Tree, room: &mut usize) {
    let written = &program.functions[id];
    let (parameters, site) = (written.parameters, written.blocks[START].exit.site);
    let function =
        Function { name: written.name.clone(), parameters, registers: parameters, ..Function::default() };
    let symbols = (0..).zip(function.parameters().map(Operand::from)).collect();
    let literal = program.functions.next_key();
    let mut emitter = Emitter { function, constants: &mut program.constants, symbols, literal, site };

    let checks = recursion::parameter_checks(written);
    let mut block = emitter.new_block();
    emitter.function.blocks[block].instructions.extend_from_slice(checks);
    for parameter in written.parameters().skip(checks.len()) {
        [block, _] = emitter.branch(block, Predicate::IsNumber, &[parameter.into()]);
    }
    emitter.tree(form, block);
    let Some(rest) = (*room + written.size()).checked_sub(emitter.function.size()) else { return };
    *room = rest;
    let mut written = std::mem::replace(&mut program.functions[id], emitter.function);
    let callees = written.blocks.values_mut().flat_map(tidy::callees);
    callees.filter(|callee| **callee == id).for_each(|callee| *callee = literal);
    program.functions.push(written);
}

impl Emitter<'_> {
    /// Until it is given another exit, it leaves the work to the function as it was written.
    fn new_block(&mut self) -> BlockId {
        let exit = Exit::new(ExitKind::TailCall(self.literal), self.function.parameters(), self.site);
        self.function.blocks.push(Block::from(exit))
    }

    fn branch(&mut self, block: BlockId, predicate: Predicate, operands: &[Operand]) -> [BlockId; 2] {
        let targets = [self.new_block(), self.new_block()];
        let test = Exit::new(ExitKind::Branch(predicate), operands.iter().copied(), self.site);
        self.function.blocks[block].exit = test.to(targets);
        targets
    }

    fn tree(&mut self, tree: &Tree, block: BlockId) {
        match tree {
            Tree::Literal => {}
            Tree::Leaf(_, values) => {
                let result = self.value(&values[&RESULT], block);
                self.function.blocks[block].exit = Exit::new(ExitKind::Return, [result], self.site);
            }
            Tree::Test(test, sides) => {
                let (parts, _) = self.parts(test, block);
                let targets = self.branch(block, Predicate::GreaterOrEqual, &parts);
                sides.iter().zip(targets).for_each(|(side, target)| self.tree(side, target));
            }
            Tree::Divide(symbol, [x, y], rest) => {
                let operands = [self.value(x, block), self.value(y, block)];
                let quotient = self.apply(Primitive::Quotient, operands, block);
                self.symbols.insert(*symbol, quotient);
                self.tree(rest, block);
            }
        }
    }

    /// `value` is a natural number wherever `block` is reached.
    fn value(&mut self, value: &Polynomial, block: BlockId) -> Operand {
        let (parts, denominator) = self.parts(value, block);
        let operands = [self.apply(Primitive::Subtract, parts, block), self.constant(denominator)];
        self.apply(Primitive::Quotient, operands, block)
    }

    /// The positive terms and the negative ones, over their common denominator.
    fn parts(&mut self, value: &Polynomial, block: BlockId) -> ([Operand; 2], UBig) {
        let denominators = value.terms().map(|(_, factor)| factor.denominator());
        let denominator = denominators.fold(UBig::ONE, |common, next| &common * next / (&common).gcd(next));
        let mut parts = [Operand::small(0); 2];
        for (monomial, factor) in value.terms() {
            let factor = factor.numerator() * (&denominator / factor.denominator());
            let side = usize::from(factor < IBig::ZERO);
            let factors: Vec<_> = monomial.iter().map(|symbol| self.symbols[symbol]).collect();
            let factors = factors.into_iter().chain([self.constant(factor.unsigned_abs())]);
            let term = factors.fold(Operand::small(1), |x, y| self.apply(Primitive::Multiply, [x, y], block));
            parts[side] = self.apply(Primitive::Add, [term, parts[side]], block);
        }
        (parts, denominator)
    }

    fn constant(&mut self, number: UBig) -> Operand {
        Word::from_number(&number).map(Operand::from).unwrap_or_else(|| {
            self.constants.push(Value::number(number));
            Operand::Constant(self.constants.len() as u32 - 1)
        })
    }

    fn apply(&mut self, primitive: Primitive, [x, y]: [Operand; 2], block: BlockId) -> Operand {
        let neutral = Operand::small(matches!(primitive, Primitive::Multiply | Primitive::Quotient).into());
        if y == neutral {
            return x;
        } else if x == neutral && matches!(primitive, Primitive::Add | Primitive::Multiply) {
            return y;
        }
        let result = self.function.new_register();
        let instruction = Instruction::new(result, Operation::Apply(primitive), [x, y], self.site);
        self.function.blocks[block].instructions.push(instruction);
        result.into()
    }
}
