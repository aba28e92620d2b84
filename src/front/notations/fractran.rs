//! Conway's FRACTRAN, as a register machine that holds the exponent of each prime in the state.
//!
//! The program in S divides the primes out of its input, runs the fractions, and multiplies the last state out.
//! A step has no loop of its own, so the loops that the counter sees are those of the FRACTRAN program.

mod factors;

use std::collections::BTreeMap;

use murec_runtime::UBig;
use murec_runtime::machine::place::{FileId, Span};

use super::scanner::{Scanner, index};
use super::writer::{Name, Writer};
use super::{Listing, Read};
use crate::front::source::{Diagnostic, Machine};
use crate::front::syntax::form::Operator;
use factors::Basis;

/// The largest exponent that is tested and changed by single steps.
const UNROLLED: u64 = 256;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const HELP: &str = "a program is a list of fractions, such as [5/6, 1/2, 2^3*5/7]";

struct Fraction {
    /// Each base and its exponent, which is negative below the line.
    powers: Vec<(UBig, i64)>,
    span: Span,
}

pub fn read(text: &str, file: FileId, listing: &mut Listing) -> Read<()> {
    let mut scanner = Scanner::new(text, file, Machine::Fractran);
    scanner.goes_on(&[]);
    let start = Span { end: scanner.span().start, ..scanner.span() };
    let fractions = list(&mut scanner, listing)?;
    let whole = scanner.since(start);
    let remark = scanner.skip_line();
    if remark.text.starts_with([',', '(', '[']) && remark.text.contains('/') {
        let warning = Diagnostic::warning(remark.span, "after the closing bracket, this is read as a remark");
        listing.warn(warning.help("one pair of brackets holds all the fractions"));
    }
    if scanner.goes_on(&[]) {
        let error = Diagnostic::error(scanner.span(), "the program has ended before this line");
        return Err(error.help("`cost --each` takes a file with one program a line").into());
    }
    let parts =
        fractions.iter().flat_map(|fraction| fraction.powers.iter().map(|(base, _)| (base, fraction.span)));
    let basis = Basis::of(parts)?;
    let mut out = Writer::new(true);
    let registers: Vec<Name> =
        basis.bases.iter().enumerate().map(|(rank, base)| out.local(&format!("p{base}"), rank)).collect();
    let powers = || basis.bases.iter().zip(&registers);
    out.aside(start);
    divide_out(&mut out, powers());
    let first = out.fresh_label();
    out.mark(&first);
    for (position, fraction) in (1..).zip(&fractions) {
        let mut exponents = BTreeMap::<usize, i64>::new();
        for (base, exponent) in &fraction.powers {
            for &(register, times) in basis.factors(base) {
                let total = exponents.entry(register).or_default();
                *total = total.saturating_add(exponent * times);
            }
        }
        let changes: Vec<_> =
            exponents.into_iter().map(|(register, change)| (&registers[register], change)).collect();
        if position < fractions.len() && changes.iter().all(|(_, change)| *change >= 0) {
            let message = "this is a whole number, so it always applies and no later fraction does";
            listing.warn(Diagnostic::warning(fraction.span, message).help("the first state is an argument"));
        }
        if !out.is_full() {
            attempt(&mut out, &changes, (fraction.span, scanner.text(fraction.span)), &first);
        }
    }
    let span = Span { start: whole.end, ..whole };
    out.aside(span);
    multiply_out(&mut out, powers());
    out.legend.product = Some(span);
    listing.file.main = out.finish(None);
    Ok(())
}

fn list(scanner: &mut Scanner, listing: &mut Listing) -> Read<Vec<Fraction>> {
    let open = scanner.span();
    let brackets = [("[", "]"), ("{", "}"), ("(", ")")];
    let closing =
        brackets.into_iter().find(|(opening, _)| !opens_product(*scanner) && scanner.eat(&[opening]));
    let (mut fractions, mut is_listed) = (Vec::new(), closing.is_some());
    while scanner.goes_on(&[",", ";"]) {
        if closing.is_some_and(|(_, closing)| scanner.eat(&[closing])) {
            return Ok(fractions);
        }
        let start = scanner.span();
        let mut powers = product(scanner, listing)?;
        if scanner.eat(&["/", "⁄", "÷", "%"]) {
            listing.recognise(start)?;
            powers.extend(product(scanner, listing)?.into_iter().map(|(base, exponent)| (base, -exponent)));
        } else if !is_listed && scanner.peek() != Some(',') {
            return Err(scanner.unexpected("`/`").help(HELP).into());
        }
        fractions.push(Fraction { powers, span: scanner.since(start) });
        is_listed = closing.is_some() || scanner.peek() == Some(',');
    }
    match closing {
        Some((opening, closing)) => {
            let error = Diagnostic::error(open, format!("this `{opening}` is never closed"));
            Err(error.help(format!("a `{closing}` is missing")).into())
        }
        None => Ok(fractions),
    }
}

/// Whether a `(` is next that closes before any `/`, as in `(2*3)/5`.
fn opens_product(mut scanner: Scanner) -> bool {
    scanner.eat(&["("]) && scanner.take_while(|next| !"()/".contains(next)).is_some() && scanner.eat(&[")"])
}

fn product(scanner: &mut Scanner, listing: &mut Listing) -> Read<Vec<(UBig, i64)>> {
    let (is_enclosed, mut powers) = (scanner.eat(&["("]), Vec::new());
    loop {
        let (base, span) = scanner.number("a number").map_err(|error| error.help(HELP))?;
        if base.is_zero() {
            return Err(Diagnostic::error(span, "a fraction is made of positive numbers").into());
        }
        powers.push((base, exponent(scanner)? as i64));
        if !scanner.eat(&["*", "·", "⋅", "×"]) {
            break;
        }
        listing.recognise(span)?;
    }
    if is_enclosed {
        scanner.expect(")")?;
    }
    Ok(powers)
}

fn exponent(scanner: &mut Scanner) -> Read<usize> {
    if scanner.eat(&["^", "**"]) {
        let (number, span) = scanner.number("an exponent")?;
        return index(&number, span);
    }
    let Some(raised) = scanner.take_while(|next| SUPERSCRIPTS.contains(next)) else { return Ok(1) };
    let digits =
        raised.text.chars().filter_map(|digit| SUPERSCRIPTS.chars().position(|other| other == digit));
    index(
        &digits.fold(0usize, |number, digit| number.saturating_mul(10).saturating_add(digit)).into(),
        raised.span,
    )
}

/// Leaves in the input what no fraction changes. In S a missing input is 0, which is no state and stands for 2.
fn divide_out<'a>(out: &mut Writer, powers: impl Iterator<Item = (&'a UBig, &'a Name)>) {
    let (state, mut again) = (Name::input(1), out.fresh_label());
    out.branch(&state, &again);
    out.assign(&state, out.number(2u8));
    for (base, register) in powers {
        let next = out.fresh_label();
        let divided =
            |out: &Writer, operator| out.operation(operator, [out.value(&state), out.number(base.clone())]);
        out.mark(&again);
        out.jump_if(divided(out, Operator::Remainder), &next);
        out.assign(&state, divided(out, Operator::Quotient));
        out.increment(register);
        out.goto(&again);
        again = next;
    }
    out.mark(&again);
}

fn multiply_out<'a>(out: &mut Writer, powers: impl Iterator<Item = (&'a UBig, &'a Name)>) {
    let result = Name::result();
    out.assign(&result, out.value(&Name::input(1)));
    for (base, register) in powers {
        let power = out.operation(Operator::Power, [out.number(base.clone()), out.value(register)]);
        out.assign(&result, out.operation(Operator::Multiply, [out.value(&result), power]));
    }
}

/// Applies one fraction and jumps to `first`, or goes on with the registers as they were.
fn attempt(out: &mut Writer, changes: &[(&Name, i64)], (span, text): (Span, &str), first: &Name) {
    let next = out.fresh_label();
    // For each register that was counted down, where to go when it runs out after 1, 2, ... steps.
    let mut shortfalls = Vec::new();
    out.aside(span);
    for &(register, change) in changes.iter().filter(|(_, change)| *change < 0) {
        let needed = change.unsigned_abs();
        if needed > UNROLLED {
            out.jump_if(out.operation(Operator::Less, [out.value(register), out.number(needed)]), &next);
            continue;
        }
        let labels: Vec<Name> = (1..needed).map(|_| out.fresh_label()).collect();
        out.branch_on_zero(register, &next);
        for label in &labels {
            out.decrement(register);
            out.branch_on_zero(register, label);
        }
        labels.iter().for_each(|_| out.increment(register));
        shortfalls.extend((!labels.is_empty()).then_some((register, labels)));
    }
    out.step(span, 1, text);
    for &(register, change) in changes {
        let amount = change.unsigned_abs();
        if amount > UNROLLED {
            let operator = if change < 0 { Operator::Monus } else { Operator::Add };
            out.assign(register, out.operation(operator, [out.value(register), out.number(amount)]));
        } else {
            (0..amount)
                .for_each(|_| if change < 0 { out.decrement(register) } else { out.increment(register) });
        }
    }
    out.goto(first);
    while let Some((register, labels)) = shortfalls.pop() {
        for label in labels.iter().rev() {
            out.mark(label);
            out.increment(register);
        }
        if !shortfalls.is_empty() {
            out.goto(&next);
        }
    }
    out.mark(&next);
}
