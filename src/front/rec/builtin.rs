//! The built-in functions and the operators, and the term that a call of any function becomes.

use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::place::Span;

use super::term::{Arity, Builtin, Callee, Definitions, Kind, Meaning, Operation, Term};
use crate::front::source::{Diagnostic, Language, counted};
use crate::front::syntax::form::Operator;
use crate::s::Notation;

const fn primitive(primitive: Primitive) -> Meaning {
    Meaning::Operation(Operation::Primitive(primitive))
}

const fn predicate(predicate: Predicate) -> Meaning {
    Meaning::Operation(Operation::Predicate(predicate))
}

type Row = (&'static [&'static str], Meaning, Arity);

const ONE: Arity = Arity::Exactly(1);
const TWO: Arity = Arity::Exactly(2);

/// All but the `c[ad]+r`.
static BUILTINS: &[Row] = &[
    (&["cons"], primitive(Primitive::Cons), TWO),
    (&["list"], Meaning::Operation(Operation::List), Arity::AtLeast(0)),
    (&["atom"], predicate(Predicate::IsAtom), ONE),
    (&["null"], Meaning::Operation(Operation::Null), ONE),
    (&["name"], predicate(Predicate::IsName), ONE),
    (&["num", "numberp"], predicate(Predicate::IsNumber), ONE),
    (&["equal", "eq"], predicate(Predicate::Equal), TWO),
    (&["enum"], primitive(Primitive::Enum), ONE),
    (&["index"], primitive(Primitive::Index), ONE),
    (&["concat"], primitive(Primitive::Concat), TWO),
    (&["explode"], primitive(Primitive::Explode), ONE),
    (&["successor", "s", "add1"], Meaning::Operation(Operation::Successor), ONE),
    (&["predecessor", "sub1"], Meaning::Operation(Operation::Predecessor), ONE),
    (&["plus"], Meaning::Operation(Operation::Fold(Primitive::Add)), Arity::AtLeast(0)),
    (&["times"], Meaning::Operation(Operation::Fold(Primitive::Multiply)), Arity::AtLeast(0)),
    (&["difference"], primitive(Primitive::Subtract), TWO),
    (&["quotient"], Meaning::Operator(Operator::Quotient), TWO),
    (&["remainder", "rem"], Meaning::Operator(Operator::Remainder), TWO),
    (&["expt"], primitive(Primitive::Power), TWO),
    (&["greater", "greaterp"], predicate(Predicate::Greater), TWO),
    (&["lessp"], predicate(Predicate::Less), TWO),
    (&["eqgreaterp"], predicate(Predicate::GreaterOrEqual), TWO),
    (&["eqlessp"], predicate(Predicate::LessOrEqual), TWO),
    (&["consp"], Meaning::IsPair, ONE),
    (&["and"], Meaning::Chain(Operator::And), Arity::AtLeast(1)),
    (&["or"], Meaning::Chain(Operator::Or), Arity::AtLeast(1)),
    (&["zerop"], Meaning::IsZero, ONE),
    (&["n"], Meaning::Zero, ONE),
    (&["p"], Meaning::StoppingPredecessor, ONE),
    (&["alpha", "α"], Meaning::Alpha, ONE),
    (&["dist"], primitive(Primitive::Distance), TWO),
    (&["R"], primitive(Primitive::TotalRemainder), TWO),
    (&["Prime"], Meaning::Answer(Primitive::Prime), ONE),
    (&["nthprime", "p_"], primitive(Primitive::NthPrime), ONE),
    (&["pair"], primitive(Primitive::Pair), TWO),
    (&["l"], primitive(Primitive::Left), ONE),
    (&["r"], primitive(Primitive::Right), ONE),
    (&["godel"], primitive(Primitive::Godel), Arity::AtLeast(0)),
    (&["at"], primitive(Primitive::At), TWO),
    (&["Lt"], primitive(Primitive::Length), ONE),
    (&["Phi", "Φ"], primitive(Primitive::Phi), Arity::AtLeast(1)),
    (&["STP"], Meaning::Answer(Primitive::Stp), Arity::AtLeast(2)),
    (&["SNAP"], primitive(Primitive::Snap), Arity::AtLeast(2)),
];

/// What only macro S can name, so that it can spell every operation in either notation.
static S_BUILTINS: &[Row] = &[
    (&["requirenumber"], primitive(Primitive::RequireNumber), ONE),
    (&["truthtonumber"], primitive(Primitive::TruthToNumber), ONE),
    (&["totalquotient"], primitive(Primitive::TotalQuotient), TWO),
    (&["nonzero"], predicate(Predicate::IsNonZero), ONE),
];

impl Builtin {
    pub fn named(word: &str, language: Language) -> Option<Builtin> {
        let path = word.strip_prefix('c').and_then(|rest| rest.strip_suffix('r')).unwrap_or_default();
        if !path.is_empty() && path.bytes().all(|letter| matches!(letter, b'a' | b'd')) {
            return Some(Builtin { meaning: Meaning::Operation(Operation::Path(path.into())), arity: ONE });
        }
        let mut rows = BUILTINS.iter().chain(if language == Language::S { S_BUILTINS } else { &[] });
        let (_, meaning, arity) = rows.find(|(words, ..)| words.contains(&word))?;
        Some(Builtin { meaning: meaning.clone(), arity: *arity })
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().flat_map(|(words, ..)| words.iter().copied()).chain(["car", "cdr"])
    }

    fn apply(&self, mut arguments: Vec<Term>, notation: Notation, span: Span) -> Term {
        let nonzero =
            |operands| Term { kind: Kind::Apply(Operation::Predicate(Predicate::IsNonZero), operands), span };
        let (primitive, position, constant) = match &self.meaning {
            Meaning::Operation(operation) => {
                return Term { kind: Kind::Apply(operation.clone(), arguments), span };
            }
            Meaning::Operator(sign) => return operator(*sign, arguments, notation, span),
            Meaning::Answer(primitive) => {
                let answer = Term::primitive(*primitive, arguments, span);
                return if notation == Notation::Numeric { answer } else { nonzero(vec![answer]) };
            }
            Meaning::IsZero => return nonzero(arguments).negated(),
            Meaning::IsPair => {
                return Term { kind: Kind::Apply(Operation::Predicate(Predicate::IsAtom), arguments), span }
                    .negated();
            }
            Meaning::Chain(Operator::And) => return Term { kind: Kind::And(arguments), span },
            Meaning::Chain(_) => return Term { kind: Kind::Or(arguments), span },
            Meaning::Zero => (Primitive::Multiply, 1, 0u8),
            Meaning::StoppingPredecessor => (Primitive::Monus, 1, 1),
            Meaning::Alpha => (Primitive::Monus, 0, 1),
        };
        arguments.insert(position, Term::number(constant, span));
        Term::primitive(primitive, arguments, span)
    }
}

/// An operator with its built-in meaning.
pub fn operator(operator: Operator, mut operands: Vec<Term>, notation: Notation, span: Span) -> Term {
    let is_numeric = notation == Notation::Numeric;
    let operation = match operator {
        Operator::Or | Operator::And => {
            let (right, left) = (operands.remove(1), operands.remove(0));
            let mut chain = match (operator, left.kind) {
                (Operator::Or, Kind::Or(chain)) | (Operator::And, Kind::And(chain)) => chain,
                (_, kind) => vec![Term { kind, span: left.span }],
            };
            chain.push(right);
            return Term {
                kind: if operator == Operator::Or { Kind::Or(chain) } else { Kind::And(chain) },
                span,
            };
        }
        Operator::Not => return Term { span, ..operands.remove(0).negated() },
        Operator::NotEqual => return self::operator(Operator::Equal, operands, notation, span).negated(),
        Operator::Equal => Operation::Predicate(Predicate::Equal),
        Operator::Less => Operation::Predicate(Predicate::Less),
        Operator::LessOrEqual => Operation::Predicate(Predicate::LessOrEqual),
        Operator::Greater => Operation::Predicate(Predicate::Greater),
        Operator::GreaterOrEqual => Operation::Predicate(Predicate::GreaterOrEqual),
        Operator::Divides => Operation::Predicate(Predicate::Divides),
        Operator::Add => Operation::Primitive(Primitive::Add),
        Operator::Subtract => Operation::Primitive(Primitive::Subtract),
        Operator::Monus => Operation::Primitive(Primitive::Monus),
        Operator::Multiply => Operation::Primitive(Primitive::Multiply),
        Operator::Quotient if is_numeric => Operation::Primitive(Primitive::TotalQuotient),
        Operator::Quotient => Operation::Primitive(Primitive::Quotient),
        Operator::Remainder if is_numeric => Operation::Primitive(Primitive::TotalRemainder),
        Operator::Remainder => Operation::Primitive(Primitive::Remainder),
        Operator::Power => Operation::Primitive(Primitive::Power),
        Operator::Factorial => Operation::Primitive(Primitive::Factorial),
        Operator::Successor => Operation::Successor,
        Operator::Predecessor => Operation::Predecessor,
    };
    Term { kind: Kind::Apply(operation, operands), span }
}

impl Arity {
    pub fn allows(self, count: usize) -> bool {
        match self {
            Arity::Exactly(arity) => count == arity,
            Arity::AtLeast(least) => count >= least,
        }
    }
}

impl std::fmt::Display for Arity {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Arity::Exactly(arity) => write!(out, "{}", counted(arity, "argument")),
            Arity::AtLeast(least) => write!(out, "at least {}", counted(least, "argument")),
        }
    }
}

impl Definitions {
    pub(super) fn arity(&self, callee: &Callee) -> Arity {
        match callee {
            Callee::Defined(id) => self.functions[*id].arity.map_or(Arity::AtLeast(0), Arity::Exactly),
            Callee::Builtin(builtin) => builtin.arity,
        }
    }

    /// A call of the function named `word`, from a function of this notation.
    pub(super) fn call(
        &self,
        (word, callee): (&str, &Callee),
        arguments: Vec<Term>,
        notation: Notation,
        span: Span,
    ) -> Result<Term, Box<Diagnostic>> {
        let (arity, given) = (self.arity(callee), arguments.len());
        if !arity.allows(given) {
            let error = Diagnostic::error(span, format!("`{word}` takes {arity}, but is given {given}"));
            return Err(Box::new(match callee {
                Callee::Defined(id) => error.note(self.functions[*id].span, "it is defined here"),
                Callee::Builtin(_) => error,
            }));
        }
        Ok(match callee {
            Callee::Builtin(builtin) => builtin.apply(arguments, notation, span),
            Callee::Defined(id) if self.functions[*id].gives_number() => {
                Term { kind: Kind::Call(*id, arguments), span }
            }
            Callee::Defined(id) => received(Term { kind: Kind::Call(*id, arguments), span }, notation),
        })
    }
}

/// The result of a call that may give `T` or `F`, as a caller of this notation receives it.
pub fn received(call: Term, notation: Notation) -> Term {
    let span = call.span;
    if notation == Notation::Numeric {
        Term::primitive(Primitive::TruthToNumber, vec![call], span)
    } else {
        call
    }
}
