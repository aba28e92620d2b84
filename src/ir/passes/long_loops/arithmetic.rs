//! Arithmetic as loops of a counter program, which the summaries take at a stride.

use murec_runtime::summaries::Instruction as Step;

/// Small enough to be taken away one by one.
const FEW: u32 = 4;

pub type Variable = u32;
pub type Label = u32;

#[derive(Clone, Copy, PartialEq)]
pub enum Term {
    Variable(Variable),
    Constant(u32),
}

/// Steps whose jumps go to labels.
#[derive(Default)]
pub struct Steps {
    steps: Vec<Step>,
    places: Vec<u32>,
    pub variables: u32,
}

impl Steps {
    pub fn variable(&mut self) -> Variable {
        self.variables += 1;
        self.variables - 1
    }

    pub fn label(&mut self) -> Label {
        self.places.push(0);
        self.places.len() as Label - 1
    }

    pub fn place(&mut self, label: Label) {
        self.steps.pop_if(|last| *last == Step::Goto(label));
        self.places.iter_mut().for_each(|place| *place = (*place).min(self.steps.len() as u32));
        self.places[label as usize] = self.steps.len() as u32;
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn is_jumped_to(&self, label: Label) -> bool {
        self.steps.iter().any(|step| matches!(*step, Step::Goto(target) | Step::JumpIfNonZero { target, .. } if target == label))
    }

    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// The steps, in which the labels of `exits` lead past the end in their order.
    pub fn finish(mut self, exits: impl Iterator<Item = Label>) -> Vec<Step> {
        exits.zip(self.steps.len() as u32..).for_each(|(label, place)| self.places[label as usize] = place);
        for step in &mut self.steps {
            if let Step::JumpIfNonZero { target, .. } | Step::Goto(target) = step {
                *target = self.places[*target as usize];
            }
        }
        self.steps
    }

    pub fn jump_if_positive(&mut self, term: Term, target: Label) {
        match term {
            Term::Variable(variable) => self.push(Step::JumpIfNonZero { variable, target }),
            Term::Constant(0) => {}
            Term::Constant(_) => self.push(Step::Goto(target)),
        }
    }

    pub fn jump_if_zero(&mut self, term: Term, target: Label) {
        let next = self.label();
        self.jump_if_positive(term, next);
        self.push(Step::Goto(target));
        self.place(next);
    }

    pub fn set(&mut self, variable: Variable, term: Term) {
        if term != Term::Variable(variable) {
            self.add(variable, term, Term::Constant(0));
        }
    }

    fn copy(&mut self, term: Term) -> Variable {
        let copy = self.variable();
        self.set(copy, term);
        copy
    }

    pub fn add(&mut self, variable: Variable, x: Term, y: Term) {
        let (operands, constant) = match (x, y) {
            (Term::Variable(x), Term::Variable(y)) => ([Some(x), Some(y)], 0),
            (Term::Variable(x), Term::Constant(constant)) | (Term::Constant(constant), Term::Variable(x)) => {
                ([Some(x), None], constant)
            }
            (Term::Constant(constant), Term::Constant(0)) => ([None; 2], constant),
            (Term::Constant(_), Term::Constant(constant)) => ([Some(self.copy(x)), None], constant),
        };
        self.push(Step::Assign { variable, operands, constant });
    }

    /// Repeats `round` while all of `counters` are positive, and takes 1 from each every time.
    fn count_down(&mut self, counters: &[Variable], round: impl FnOnce(&mut Steps)) {
        let (again, done) = (self.label(), self.label());
        self.place(again);
        counters.iter().for_each(|&counter| self.jump_if_zero(Term::Variable(counter), done));
        counters.iter().for_each(|&counter| self.push(Step::Decrement(counter)));
        round(self);
        self.push(Step::Goto(again));
        self.place(done);
    }

    /// `x -. y` and `y -. x`.
    pub fn excesses(&mut self, x: Term, y: Term) -> [Term; 2] {
        match (x, y) {
            (_, Term::Constant(0)) | (Term::Constant(0), _) => return [x, y],
            (Term::Constant(..=FEW), Term::Variable(_)) => {
                let [of_y, of_x] = self.excesses(y, x);
                return [of_x, of_y];
            }
            _ => {}
        }
        let counters = [self.copy(x), self.copy(y)];
        if let Term::Constant(few @ ..=FEW) = y {
            let done = self.label();
            for _ in 0..few {
                self.jump_if_zero(Term::Variable(counters[0]), done);
                counters.iter().for_each(|&counter| self.push(Step::Decrement(counter)));
            }
            self.place(done);
        } else {
            self.count_down(&counters, |_| ());
        }
        counters.map(Term::Variable)
    }

    pub fn product(&mut self, x: Term, y: Term) -> Term {
        let product = self.copy(Term::Constant(0));
        let so_far = Term::Variable(product);
        if let (Term::Constant(factor), other) | (other, Term::Constant(factor)) = (x, y) {
            for bit in (0..u32::BITS - factor.leading_zeros()).rev() {
                self.add(product, so_far, so_far);
                if factor >> bit & 1 == 1 {
                    self.add(product, so_far, other);
                }
            }
        } else {
            let counter = self.copy(y);
            self.count_down(&[counter], |steps| steps.add(product, so_far, x));
        }
        so_far
    }

    /// The quotient and the remainder. For the divisor 0 they are 0 and `x`.
    pub fn division(&mut self, x: Term, y: Term) -> [Term; 2] {
        let [quotient, remainder] = [self.copy(Term::Constant(0)), self.copy(x)];
        let (again, done) = (self.label(), self.label());
        self.jump_if_zero(y, done);
        self.place(again);
        let [rest, lack] = self.excesses(Term::Variable(remainder), y);
        self.jump_if_positive(lack, done);
        self.set(remainder, rest);
        self.push(Step::Increment(quotient));
        self.push(Step::Goto(again));
        self.place(done);
        [quotient, remainder].map(Term::Variable)
    }
}
