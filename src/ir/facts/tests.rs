//! The rules are sound: whatever the machine does lies within what they predict.

use murec_runtime::UBig;
use murec_runtime::machine::Machine;
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::Value;
use murec_runtime::value::word::Word;

use super::{Fact, rules};

fn fact_of(value: &Value) -> Fact {
    Word::immediate(value).map_or_else(|| Fact::of_constant(value), Fact::of_word)
}

/// Values of every kind and around every boundary, each with facts that hold of it.
fn samples(machine: &mut Machine) -> Vec<(Word, Fact)> {
    let near = |bits: usize| [(UBig::ONE << bits) - 1u8, UBig::ONE << bits];
    let numbers = [0, 1, 2, 31, 62, 64, 130].into_iter().flat_map(near).map(Value::number);
    let others = ["T", "F", "NIL", "A", "B", "AVERYLONGNAMEINDEED", "(A)"].map(|text| text.parse().unwrap());
    let values: Vec<_> = numbers.chain(others).collect();
    let wider = [Fact::NOTHING, Fact::numbers(1..=5), Fact::SMALL, Fact::TRUTH, Fact::ANY];
    let words = machine.keep(&values).unwrap().into_iter().zip(&values);
    words.flat_map(|(word, value)| wider.map(|wider| (word, fact_of(value).or(wider)))).collect()
}

#[test]
fn results_lie_within_their_facts() {
    use Primitive::*;
    let binary =
        [Add, Subtract, Monus, Distance, Multiply, Quotient, Remainder, TotalQuotient, TotalRemainder];
    let unary = [Car, Enum, Index, Left, Right, RequireNumber, TruthToNumber];
    let mut machine = Machine::start(&Limits::default()).unwrap();
    let samples = samples(&mut machine);
    for (primitive, arity) in binary.map(|each| (each, 2)).into_iter().chain(unary.map(|each| (each, 1))) {
        let seconds = if arity == 2 { &samples[..] } else { &[(Word::ZERO, Fact::ANY)] };
        for (&(x, x_fact), &(y, y_fact)) in samples.iter().flat_map(|x| seconds.iter().map(move |y| (x, y))) {
            let holds = match machine.apply(primitive, &[x, y][..arity], [][..].into()) {
                Ok(word) => {
                    fact_of(&machine.export(word).unwrap()).is(rules::result(primitive, x_fact, y_fact))
                }
                Err(_) => !rules::is_total(primitive, x_fact, y_fact),
            };
            assert!(holds, "{primitive:?} of {x:?} in {x_fact:?} and {y:?} in {y_fact:?}");
        }
    }
}

#[test]
fn tested_operands_lie_within_their_narrowed_facts() {
    use Predicate::*;
    let mut machine = Machine::start(&Limits::default()).unwrap();
    let samples = samples(&mut machine);
    let exact = |word| fact_of(&machine.export(word).unwrap());
    for predicate in [Equal, Less, LessOrEqual, Greater, GreaterOrEqual, IsAtom, IsName, IsTrue, IsNonZero] {
        for (&(x, x_fact), &(y, y_fact)) in samples.iter().flat_map(|x| samples.iter().map(move |y| (x, y))) {
            let Ok(answer) = machine.test(predicate, x, y) else { continue };
            let [x_after, y_after] = rules::operands_if(predicate, answer, x_fact, y_fact);
            let is_unary = matches!(predicate, IsAtom | IsName | IsTrue | IsNonZero);
            assert!(
                exact(x).is(x_after) && (is_unary || exact(y).is(y_after)),
                "{predicate:?} of {x:?} in {x_fact:?} and {y:?} in {y_fact:?}"
            );
        }
    }
}
