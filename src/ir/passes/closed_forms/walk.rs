//! Follows a function's blocks with polynomials in its registers.

use cranelift_entity::SecondaryMap;
use murec_runtime::machine::operation::{Predicate, Primitive};

use super::Forms;
use super::known::Known;
use super::polynomial::{Polynomial, Symbol, Values};
use super::rounds::Loop;
use super::tree::{Grower, Place, RESULT, TOTAL, Then, Tree, unknowns};
use crate::ir::flow::{self, Cycle};
use crate::ir::{BlockId, ExitKind, Function, FunctionId, IrProgram, Operand, Operation, Register, START};

/// What a step of the walk costs beside its polynomials. This also bounds the depth of the stack.
const STEP_WORK: usize = 8;

#[derive(Clone, Copy)]
struct Walk<'w> {
    program: &'w IrProgram,
    id: FunctionId,
    forms: &'w Forms,
    grower: &'w Grower,
    live: &'w SecondaryMap<BlockId, Vec<Register>>,
    /// By their heads.
    loops: &'w SecondaryMap<BlockId, Option<std::rc::Rc<Loop>>>,
    /// The loop of which one round is being followed.
    within: Option<&'w Cycle>,
    /// The arguments of the function's call of itself, once that is passed. Its value is [`RESULT`].
    recursion: Option<&'w Values>,
}

/// What the function gives for any numbers, in the symbols of its parameters.
pub fn closed_form(program: &IrProgram, id: FunctionId, forms: &Forms, grower: &Grower) -> Option<Tree> {
    let function = &program.functions[id];
    let is_arithmetic = |operation| match operation {
        Operation::Apply(primitive) => {
            !matches!(primitive, Primitive::Car | Primitive::Cdr | Primitive::Cons)
        }
        _ => true,
    };
    if !function.instructions().all(|each| is_arithmetic(each.operation)) {
        return None;
    }
    let (live, nothing) = (&flow::live_in(function), &Known::default());
    let mut loops = SecondaryMap::new();
    for cycle in flow::cycles(function).iter().rev() {
        let walk =
            Walk { program, id, forms, grower, live, loops: &loops, within: Some(cycle), recursion: None };
        let values = unknowns(live[cycle.head].iter().map(|register| register.as_u32()));
        let round = walk.follow(cycle.head, 0, values, nothing)?;
        loops[cycle.head] = Some(Loop::new(round, grower).into());
    }
    let walk = Walk { program, id, forms, grower, live, loops: &loops, within: None, recursion: None };
    let mut values = unknowns(0..function.parameters as Symbol);
    let round = walk.follow(START, 0, values.clone(), nothing).filter(|round| !round.asks_about(RESULT))?;
    values.insert(TOTAL, Polynomial::default());
    Loop::new(round, grower).run(&values, nothing, grower)
}

impl Walk<'_> {
    fn function(&self) -> &Function {
        &self.program.functions[self.id]
    }

    fn enter(&self, block: BlockId, mut values: Values, known: &Known) -> Option<Tree> {
        values.retain(|&symbol, _| self.live[block].binary_search(&Register::from_u32(symbol)).is_ok());
        match (self.within, &self.loops[block]) {
            (Some(cycle), _) if cycle.head == block => Some(Tree::Leaf(Place::Again(0), values)),
            (Some(cycle), _) if !cycle.contains(block) => Some(Tree::Leaf(Place::Block(block), values)),
            (_, Some(inner)) => self.after(inner.run(&values, known, self.grower)?, known),
            (_, None) => self.follow(block, 0, values, known),
        }
    }

    /// Goes on from each way out of a loop.
    fn after(&self, exits: Tree, known: &Known) -> Option<Tree> {
        match exits {
            Tree::Leaf(Place::Block(block), values) => self.enter(block, values, known),
            Tree::Leaf(..) => unreachable!("a loop is left for a block"),
            Tree::Literal => Some(Tree::Literal),
            Tree::Test(test, sides) => self
                .grower
                .split(test, known, &|answer, known| self.after(sides[usize::from(!answer)].clone(), known)),
            Tree::Divide(symbol, operands, rest) => {
                let rest = self.after(*rest, &known.and_quotient(symbol, &operands))?;
                Some(Tree::Divide(symbol, operands, Box::new(rest)))
            }
        }
    }

    /// Goes on from the instruction at `index`.
    fn follow(&self, id: BlockId, index: usize, values: Values, known: &Known) -> Option<Tree> {
        self.grower.spend(STEP_WORK + values.len())?;
        let block = &self.function().blocks[id];
        let Some(instruction) = block.instructions.get(index) else { return self.exit(id, &values, known) };
        let operands = self.read(&instruction.operands, &values)?;
        let next = |walk: &Walk, result, known: &Known| {
            let mut values = values.clone();
            values.insert(instruction.result.as_u32(), self.grower.admit(result)?);
            walk.follow(id, index + 1, values, known)
        };
        let then: Then<Polynomial> = &|result, known| next(self, result, known);
        match instruction.operation {
            Operation::Copy => then(operands[0].clone(), known),
            Operation::Apply(primitive) => self.apply(primitive, &operands, known, then),
            Operation::Call(callee) if callee == self.id => {
                let arguments = self.own_arguments(operands)?;
                next(&Walk { recursion: Some(&arguments), ..*self }, Polynomial::symbol(RESULT), known)
            }
            Operation::Call(callee) => self.call(callee, operands, known, then),
            Operation::Lowered(_) => None,
        }
    }

    fn exit(&self, id: BlockId, values: &Values, known: &Known) -> Option<Tree> {
        let exit = &self.function().blocks[id].exit;
        let mut operands = self.read(&exit.operands, values)?;
        match exit.kind {
            ExitKind::Jump => self.enter(exit.targets[0], values.clone(), known),
            ExitKind::Branch(predicate) => self.test(predicate, &operands, known, &|answer, known| {
                self.enter(exit.targets[usize::from(!answer)], values.clone(), known)
            }),
            ExitKind::Return => self.give(operands.remove(0)),
            ExitKind::TailCall(callee) if callee == self.id => {
                Walk { recursion: Some(&self.own_arguments(operands)?), ..*self }
                    .give(Polynomial::symbol(RESULT))
            }
            ExitKind::TailCall(callee) => self.call(callee, operands, known, &|result, _| self.give(result)),
            ExitKind::Undefined(_) => Some(Tree::Literal),
            _ => None,
        }
    }

    /// A recursion is a loop with a running total if each call adds something to the result of the next.
    fn give(&self, result: Polynomial) -> Option<Tree> {
        let total = &result + &Polynomial::symbol(TOTAL);
        let Some(arguments) = self.recursion else {
            return Some(Tree::Leaf(Place::Return, Values::from([(RESULT, total)])));
        };
        let total = Some(&total - &Polynomial::symbol(RESULT)).filter(|total| !total.mentions(RESULT))?;
        Some(Tree::Leaf(Place::Again(0), arguments.clone().into_iter().chain([(TOTAL, total)]).collect()))
    }

    fn own_arguments(&self, operands: Vec<Polynomial>) -> Option<Values> {
        (self.within.is_none() && self.recursion.is_none()).then(|| (0..).zip(operands).collect())
    }

    fn call(
        &self,
        callee: FunctionId,
        operands: Vec<Polynomial>,
        known: &Known,
        then: Then<Polynomial>,
    ) -> Option<Tree> {
        let (form, arguments) = (self.forms[callee].as_ref()?, (0..).zip(operands).collect());
        self.grower.graft(form, &arguments, known, &|(_, mut ends), known| then(ends.remove(&RESULT)?, known))
    }

    fn read(&self, operands: &[Operand], values: &Values) -> Option<Vec<Polynomial>> {
        let read = |operand: &Operand| match *operand {
            Operand::Register(register) => values.get(&register.as_u32()).cloned(),
            Operand::Immediate(word) => word.as_small().map(Polynomial::constant),
            Operand::Constant(index) => {
                self.program.constants[index as usize].as_number().cloned().map(Polynomial::constant)
            }
        };
        operands.iter().map(read).collect()
    }

    fn apply(
        &self,
        primitive: Primitive,
        operands: &[Polynomial],
        known: &Known,
        then: Then<Polynomial>,
    ) -> Option<Tree> {
        use Primitive::*;
        let (x, y, grower) = (operands.first()?, operands.last()?, self.grower);
        let product = |x: &Polynomial, y: &Polynomial| {
            grower.spend(x.terms().len() * y.terms().len())?;
            grower.admit(x * y)
        };
        match primitive {
            RequireNumber | TruthToNumber => then(x.clone(), known),
            Add => then(x + y, known),
            Multiply => then(product(x, y)?, known),
            Power => {
                let exponent = u8::try_from(y.as_constant()?.floor()).ok()?;
                then((0..exponent).try_fold(Polynomial::constant(1), |power, _| product(&power, x))?, known)
            }
            Subtract | Monus | Distance => grower.split(x - y, known, &|is_ordered, known| match primitive {
                _ if is_ordered => then(x - y, known),
                Monus => then(Polynomial::default(), known),
                Distance => then(y - x, known),
                _ => Some(Tree::Literal),
            }),
            Quotient | Remainder | TotalQuotient | TotalRemainder => {
                let finish = |quotient: Polynomial, known: &Known| match primitive {
                    Quotient | TotalQuotient => then(quotient, known),
                    _ => then(x - &product(&quotient, y)?, known),
                };
                grower.split(y.plus(-1), known, &|is_positive, known| match primitive {
                    _ if is_positive => grower.divide([x.clone(), y.clone()], known, &finish),
                    Quotient | Remainder => Some(Tree::Literal),
                    _ => finish(Polynomial::default(), known),
                })
            }
            _ => None,
        }
    }

    fn test(
        &self,
        predicate: Predicate,
        operands: &[Polynomial],
        known: &Known,
        then: Then<bool>,
    ) -> Option<Tree> {
        let (x, y) = (operands.first()?, operands.last()?);
        let test = match predicate {
            Predicate::IsNumber | Predicate::IsAtom => return then(true, known),
            Predicate::IsName => return then(false, known),
            Predicate::IsNonZero => x.plus(-1),
            Predicate::Less => (x - y).opposite(),
            Predicate::LessOrEqual => y - x,
            Predicate::Greater => (y - x).opposite(),
            Predicate::GreaterOrEqual => x - y,
            Predicate::Equal => {
                return self.grower.split(x - y, known, &|is_at_least, known| match is_at_least {
                    true => self.grower.split(y - x, known, then),
                    false => then(false, known),
                });
            }
            Predicate::IsTrue | Predicate::Divides => return None,
        };
        self.grower.split(test, known, then)
    }
}
