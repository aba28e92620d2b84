//! What the tests around a term tell of the order of numbers.

use murec_runtime::machine::operation::{Predicate, Primitive};
use rustc_hash::FxHashMap;

use crate::front::rec::term::{Kind, Local, Operation, Term};
use crate::front::syntax::form::Bounded;

/// How many of the nearest tests are looked at, so that the work stays linear.
const NEAREST: usize = 64;

/// The ways in which one number may stand to another, a bit for each.
type Orders = u8;
const BELOW: Orders = 1;
const SAME: Orders = 2;
const ABOVE: Orders = 4;
const ANY: Orders = BELOW | SAME | ABOVE;

#[derive(Clone, Copy)]
enum Side<'a> {
    Number(usize),
    Variable(Local),
    Term(&'a Term),
}

enum Fact<'a> {
    Order(Side<'a>, Orders, Side<'a>),
    Answer(&'a Term, bool),
}

#[derive(Default)]
pub struct Known<'a> {
    /// The innermost last.
    facts: Vec<Fact<'a>>,
    /// The least value of each parameter that earlier equations leave.
    pub floors: FxHashMap<Local, usize>,
}

impl<'a> Known<'a> {
    pub fn depth(&self) -> usize {
        self.facts.len()
    }

    pub fn forget_since(&mut self, depth: usize) {
        self.facts.truncate(depth);
    }

    fn nearest(&self) -> impl Iterator<Item = &Fact<'a>> {
        self.facts.iter().rev().take(NEAREST)
    }

    pub fn assume(&mut self, test: &'a Term, answer: bool) {
        match &test.kind {
            Kind::Not(inner) => return self.assume(inner, !answer),
            Kind::And(parts) if answer => parts.iter().for_each(|part| self.assume(part, answer)),
            Kind::Or(parts) if !answer => parts.iter().for_each(|part| self.assume(part, answer)),
            _ => self
                .facts
                .extend(comparison(test, answer).map(|(one, orders, other)| Fact::Order(one, orders, other))),
        }
        self.facts.push(Fact::Answer(test, answer));
    }

    pub fn assume_range(&mut self, bounded: &'a Bounded<Local, Term>) {
        for (bound, strict) in [(&bounded.from, ABOVE), (&bounded.to, BELOW)] {
            self.facts.extend(bound.as_ref().map(|bound| {
                let orders = if bound.is_left_out { strict } else { strict | SAME };
                Fact::Order(Side::Variable(bounded.counter), orders, side(&bound.value))
            }));
        }
    }

    /// Whether `test` can only give `answer`.
    pub fn implies(&self, test: &'a Term, answer: bool) -> bool {
        if let Kind::Not(inner) = &test.kind {
            return self.implies(inner, !answer);
        }
        self.nearest().any(
            |fact| matches!(fact, Fact::Answer(known, given) if *given == answer && is_same(known, test)),
        ) || comparison(test, answer)
            .is_some_and(|(one, orders, other)| self.orders(one, other) & !orders == 0)
    }

    pub fn has_asked(&self, local: Local) -> bool {
        let mut is_mentioned = false;
        for fact in self.nearest() {
            if let Fact::Answer(test, _) = fact {
                test.walk(&mut |part| is_mentioned |= part.as_local() == Some(local));
            }
        }
        is_mentioned
    }

    pub fn is_at_least(&self, whole: &'a Term, part: &'a Term) -> bool {
        use Primitive::*;
        let is_share = |of: &Term| is_same(of, whole);
        self.orders(side(whole), side(part)) & BELOW == 0
            || matches!(primitive(whole), Some((Add, parts)) if parts.iter().any(|term| self.is_at_least(term, part)))
            || matches!(primitive(part), Some((Subtract | Monus | Quotient | Remainder | TotalQuotient | TotalRemainder, [of, _])) if is_share(of))
    }

    pub fn least(&self, term: &'a Term) -> usize {
        self.least_of(side(term))
    }

    /// What the tests say of `one`: how it stands to each other side.
    fn about(&self, one: Side<'a>) -> impl Iterator<Item = (Orders, Side<'a>)> {
        self.nearest().filter_map(move |fact| match *fact {
            Fact::Order(left, orders, right) if left == one => Some((orders, right)),
            Fact::Order(left, orders, right) if right == one => Some((reversed(orders), left)),
            _ => None,
        })
    }

    fn orders(&self, one: Side<'a>, other: Side<'a>) -> Orders {
        let by_size = |one, other| match other {
            Side::Number(number) if number < self.least_of(one) => ABOVE,
            Side::Number(number) if number == self.least_of(one) => ABOVE | SAME,
            _ => ANY,
        };
        let tested =
            self.about(one).filter(|(_, side)| *side == other).fold(ANY, |left, (orders, _)| left & orders);
        tested & by_size(one, other) & reversed(by_size(other, one)) & if one == other { SAME } else { ANY }
    }

    fn least_of(&self, one: Side<'a>) -> usize {
        let own = match one {
            Side::Number(number) => return number,
            Side::Variable(local) => self.floors.get(&local).copied().unwrap_or(0),
            Side::Term(term) => self.least_result(term),
        };
        let number = |side| if let Side::Number(number) = side { number } else { 0 };
        let floors = self.about(one).filter(|(orders, _)| orders & BELOW == 0);
        let floor = floors.map(|(orders, side)| number(side).saturating_add(usize::from(orders & SAME == 0)));
        let mut least = floor.fold(own, usize::max);
        while least < usize::MAX
            && self.about(one).any(|(orders, side)| orders & SAME == 0 && side == Side::Number(least))
        {
            least += 1;
        }
        least
    }

    fn least_result(&self, term: &'a Term) -> usize {
        match (&term.kind, primitive(term)) {
            (Kind::Apply(Operation::Successor, parts), _) => self.least(&parts[0]).saturating_add(1),
            (Kind::Apply(Operation::Predecessor, parts), _) => self.least(&parts[0]).saturating_sub(1),
            (_, Some((Primitive::Add, [one, other]))) => self.least(one).saturating_add(self.least(other)),
            (_, Some((Primitive::Multiply, [one, other]))) => {
                self.least(one).saturating_mul(self.least(other))
            }
            (_, Some((Primitive::Power, [base, _]))) => self.least(base).min(1),
            (_, Some((Primitive::Factorial, _))) => 1,
            (_, Some((Primitive::Subtract | Primitive::Monus, [whole, part]))) => match side(part) {
                Side::Number(amount) => self.least(whole).saturating_sub(amount),
                part => self.about(side(whole)).any(|(orders, side)| orders == ABOVE && side == part).into(),
            },
            _ => 0,
        }
    }
}

fn reversed(orders: Orders) -> Orders {
    orders & SAME | (orders & BELOW) << 2 | (orders & ABOVE) >> 2
}

fn primitive(term: &Term) -> Option<(Primitive, &[Term])> {
    match &term.kind {
        Kind::Apply(Operation::Primitive(primitive), parts) => Some((*primitive, parts)),
        _ => None,
    }
}

fn side(term: &Term) -> Side<'_> {
    let number = term.as_number().and_then(|number| usize::try_from(number).ok());
    number.map(Side::Number).or(term.as_local().map(Side::Variable)).unwrap_or(Side::Term(term))
}

/// How two numbers stand if `test` gives `answer`.
fn comparison(test: &Term, answer: bool) -> Option<(Side<'_>, Orders, Side<'_>)> {
    let (one, orders, other) = match &test.kind {
        Kind::Apply(Operation::Predicate(predicate), parts) => {
            let orders = match predicate {
                Predicate::Equal => SAME,
                Predicate::Less => BELOW,
                Predicate::LessOrEqual => BELOW | SAME,
                Predicate::Greater | Predicate::IsNonZero => ABOVE,
                Predicate::GreaterOrEqual => ABOVE | SAME,
                _ => return None,
            };
            (side(&parts[0]), orders, parts.get(1).map_or(Side::Number(0), side))
        }
        _ => (side(test), ABOVE, Side::Number(0)),
    };
    Some((one, if answer { orders } else { ANY & !orders }, other))
}

impl PartialEq for Side<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Side::Number(one), Side::Number(other)) => one == other,
            (Side::Variable(one), Side::Variable(other)) => one == other,
            (Side::Term(one), Side::Term(other)) => is_same(one, other),
            _ => false,
        }
    }
}

/// Whether two terms are written alike, and so have one value.
fn is_same(one: &Term, other: &Term) -> bool {
    let are_same = |ones: &[Term], others: &[Term]| {
        ones.len() == others.len() && ones.iter().zip(others).all(|(one, other)| is_same(one, other))
    };
    match (&one.kind, &other.kind) {
        (Kind::Constant(one), Kind::Constant(other)) => one == other,
        (Kind::Variable { local: one, .. }, Kind::Variable { local: other, .. }) => one == other,
        (Kind::Apply(one, ones), Kind::Apply(other, others)) => one == other && are_same(ones, others),
        (Kind::Call(one, ones), Kind::Call(other, others)) => one == other && are_same(ones, others),
        (Kind::And(ones), Kind::And(others)) | (Kind::Or(ones), Kind::Or(others)) => are_same(ones, others),
        (Kind::Not(one), Kind::Not(other)) => is_same(one, other),
        _ => false,
    }
}
