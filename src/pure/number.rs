//! Davis's numbering of programs (chapter 4, section 1).
//!
//! An instruction has the number `<a, <b, c>>`, for its label, its statement and its variable. A program has
//! the number `[i1, ..., ik] - 1`, from those of its instructions.

use std::f64::consts::LOG10_2;
use std::fmt;

use murec_runtime::machine::limits::{Limit, Limits, MAX_NUMBER_BITS, Watch};
use murec_runtime::summaries::{Int, MAX_EXPONENT_BITS};
use murec_runtime::{UBig, davis};

use super::{Instruction, Label, MAX_INSTRUCTIONS, PureProgram, Statement, Variable};

/// The length of the longest program number that is written out.
const MAX_DECIMAL_DIGITS: u32 = 5_000_000;
/// The length of all exponents together in a number that is kept as a product. Its logarithm takes some seconds.
const MOST_PRODUCT_BITS: u128 = 1 << 28;

impl PureProgram {
    /// `#(P)`. The limit that this may meet says how many digits the number has.
    pub fn number(&self, watch: &Watch) -> Result<UBig, Limit> {
        let magnitude = self.magnitude_of_length();
        if magnitude > f64::from(MAX_DECIMAL_DIGITS).log10() {
            let digits = match magnitude {
                ..12.0 => format!("{:.0}", 10f64.powf(magnitude)),
                _ => format!(
                    "{:.1} * 10^{:.0}",
                    (10f64.powf(magnitude.fract()) * 10.0).floor() / 10.0,
                    magnitude.floor()
                ),
            };
            return Err(Limit::Size(format!(
                "the program's number has about {digits} digits; the limit is {MAX_DECIMAL_DIGITS}"
            )));
        }
        let numbers: Vec<_> = self.instructions.iter().map(|instruction| instruction.number()).collect();
        Ok(davis::godel(&numbers, watch)? - 1u8)
    }

    /// `#(P) + 1`, written out only up to `written_bits`. If even its exponents are too long, a smaller product.
    pub fn product(&self, written_bits: usize) -> Result<Int, Int> {
        let lengths = || self.instructions.iter().map(Instruction::number_bits);
        let longest = lengths().max().unwrap_or(0);
        if longest > MAX_EXPONENT_BITS as u128 || lengths().sum::<u128>() > MOST_PRODUCT_BITS {
            let exponent =
                UBig::ONE << (longest.saturating_sub(2).min(MAX_EXPONENT_BITS as u128 - 1) as usize);
            return Err(Int::of_powers([(2, exponent)], written_bits));
        }
        Ok(Int::of_powers(
            davis::primes().zip(self.instructions.iter().map(Instruction::number)),
            written_bits,
        ))
    }

    /// `#(P)` as `[21, 46] - 1`, whatever its size. Where even the numbers of the instructions would be too long
    /// together, the large ones are given as `<a, <b, c>>`.
    pub fn factored_number(&self) -> impl fmt::Display {
        let bits: f64 = self.instructions.iter().map(|instruction| instruction.bits()).sum();
        fmt::from_fn(move |out| {
            out.write_str("[")?;
            for (index, instruction) in self.instructions.iter().enumerate() {
                out.write_str(if index > 0 { ", " } else { "" })?;
                match instruction.parts() {
                    [a, b, c] if bits > MAX_NUMBER_BITS as f64 && instruction.bits() > 64.0 => {
                        write!(out, "<{a}, <{b}, {c}>>")?;
                    }
                    _ => write!(out, "{}", instruction.number())?,
                }
            }
            out.write_str("] - 1")
        })
    }

    pub fn with_number(number: &UBig, watch: &Watch) -> Result<PureProgram, Limit> {
        let numbers = davis::instruction_numbers(number, watch)?;
        PureProgram::of(numbers.into_iter().map(|number| Instruction::with_number(&number.into())))
    }

    /// Reads what [`PureProgram::factored_number`] writes. `None` if the text has another form.
    pub fn with_factored_number(text: &str) -> Option<Result<PureProgram, Limit>> {
        let (list, rest) = text.trim().strip_prefix('[')?.split_once(']')?;
        if rest.trim_start().strip_prefix(['-', '−', '–', '∸'])?.trim_start() != "1" {
            return None;
        }
        let mut items = list.split(',').map(str::trim).filter(|_| !list.trim().is_empty());
        let mut instructions = Vec::new();
        while let Some(item) = items.next() {
            instructions.push(match item.strip_prefix('<') {
                None => Instruction::with_number(&natural(item)?),
                Some(a) => {
                    let (b, c) = (items.next()?.strip_prefix('<')?, items.next()?.strip_suffix(">>")?);
                    Instruction::with_parts([natural(a)?, natural(b)?, natural(c)?])
                }
            });
        }
        Some(PureProgram::of(instructions.into_iter()))
    }

    /// Reads the numbers of two or more instructions, as in `45 2 46` or `45, 2, 46`.
    pub fn with_listed_numbers(text: &str) -> Option<Result<PureProgram, Limit>> {
        let numbers = text.split_whitespace().map(|word| natural(word.strip_suffix(',').unwrap_or(word)));
        let numbers = numbers.collect::<Option<Vec<_>>>().filter(|numbers| numbers.len() > 1)?;
        Some(PureProgram::of(numbers.iter().map(Instruction::with_number)))
    }

    /// How many unlabelled `Y <- Y` stand at the end. They have the number 0, so they do not show in `#(P)`.
    pub fn unnumbered_tail(&self) -> usize {
        self.instructions.iter().rev().take_while(|instruction| instruction.parts() == [0; 3]).count()
    }

    fn of(
        instructions: impl ExactSizeIterator<Item = Result<Instruction, Limit>>,
    ) -> Result<PureProgram, Limit> {
        if instructions.len() > MAX_INSTRUCTIONS {
            return Err(Limit::Size(format!(
                "the program would have {} instructions; the limit is {MAX_INSTRUCTIONS}",
                instructions.len()
            )));
        }
        let mut program = PureProgram { instructions: instructions.collect::<Result<_, _>>()? };
        program.instructions.truncate(program.instructions.len() - program.unnumbered_tail());
        Ok(program)
    }

    /// The common logarithm of the number of digits of `#(P)`, which itself may be past any float.
    fn magnitude_of_length(&self) -> f64 {
        let terms = self.instructions.iter().zip(davis::primes()).map(|(instruction, prime)| {
            let successor = instruction.bits() * LOG10_2;
            // The instruction's number is one less than that, which matters only when it is small.
            successor + (1.0 - 10f64.powf(-successor)).log10() + (prime as f64).log10().log10()
        });
        terms.filter(|term| term.is_finite()).fold(f64::NEG_INFINITY, |sum, term| {
            sum.max(term) + (1.0 + 10f64.powf(-(sum - term).abs())).log10()
        })
    }
}

impl Instruction {
    fn parts(&self) -> [u128; 3] {
        let statement = match self.statement {
            Statement::Skip => 0,
            Statement::Increment => 1,
            Statement::Decrement => 2,
            Statement::Branch(Label(target)) => u128::from(target) + 2,
        };
        [self.label.map_or(0, |label| label.0.into()), statement, u128::from(self.variable.0) - 1]
    }

    /// The binary logarithm of this instruction's number plus 1.
    fn bits(&self) -> f64 {
        let [a, b, c] = self.parts().map(|part| part as f64);
        a + b + (4.0 * c + 2.0 - (-b).exp2()).log2()
    }

    /// The length of its number, or one more.
    pub(super) fn number_bits(&self) -> u128 {
        let [a, b, c] = self.parts();
        a + u128::from((((2 * c + 1) << b.min(2)) * 2 - 1).ilog2()) + b.saturating_sub(2) + 1
    }

    /// The caller has seen from its length that this is of a size to be made.
    pub(super) fn number(&self) -> UBig {
        let pair = |x: u128, y: UBig| ((y * 2u8 + 1u8) << x as usize) - 1u8;
        let [a, b, c] = self.parts();
        pair(a, pair(b, c.into()))
    }

    fn with_number(number: &UBig) -> Result<Instruction, Limit> {
        let watch = Watch::start(&Limits::default());
        let statement = davis::right(number, &watch)?;
        Instruction::with_parts([
            davis::left(number, &watch)?,
            davis::left(&statement, &watch)?,
            davis::right(&statement, &watch)?,
        ])
    }

    fn with_parts([a, b, c]: [UBig; 3]) -> Result<Instruction, Limit> {
        let place = |place: UBig| {
            let too_late =
                |_| Limit::Size("a variable or label would be past the first 2^64 - 1 of them".to_owned());
            u64::try_from(place).map_err(too_late)
        };
        let statement = match u8::try_from(&b) {
            Ok(0) => Statement::Skip,
            Ok(1) => Statement::Increment,
            Ok(2) => Statement::Decrement,
            _ => Statement::Branch(Label(place(b - 2u8)?)),
        };
        let label = Some(Label(place(a)?)).filter(|label| label.0 > 0);
        Ok(Instruction { label, variable: Variable(place(c + 1u8)?), statement })
    }
}

fn natural(digits: &str) -> Option<UBig> {
    let digits = digits.trim();
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use pretty_assertions::assert_eq;

    use super::*;

    fn random_program(random: &mut Rng, labels: u64, variables: u64) -> PureProgram {
        let instructions = (0..random.usize(..8)).map(|_| Instruction {
            label: random.bool().then(|| Label(random.u64(1..=labels))),
            variable: Variable(random.u64(1..=variables)),
            statement: match random.u8(..4) {
                0 => Statement::Skip,
                1 => Statement::Increment,
                2 => Statement::Decrement,
                _ => Statement::Branch(Label(random.u64(1..=labels))),
            },
        });
        PureProgram::of(instructions.map(Ok)).unwrap()
    }

    fn watch() -> Watch {
        Watch::start(&Limits::default())
    }

    #[test]
    fn decoding_undoes_encoding() {
        let mut random = Rng::with_seed(1);
        for _ in 0..300 {
            let program = random_program(&mut random, 3, 6);
            assert_eq!(PureProgram::with_number(&program.number(&watch()).unwrap(), &watch()), Ok(program));
        }
    }

    #[test]
    fn encoding_undoes_decoding() {
        for number in (0..2000u32).map(UBig::from) {
            assert_eq!(PureProgram::with_number(&number, &watch()).unwrap().number(&watch()), Ok(number));
        }
    }

    #[test]
    fn the_factored_form_reads_back_at_any_size() {
        let mut random = Rng::with_seed(2);
        for bound in [3, 500, 1 << 40, u64::MAX] {
            for _ in 0..100 {
                let program = random_program(&mut random, bound, bound);
                let text = program.factored_number().to_string();
                assert_eq!(PureProgram::with_factored_number(&text), Some(Ok(program)), "{text}");
            }
        }
    }

    #[test]
    fn the_stated_length_of_a_number_is_right_to_a_digit() {
        let mut random = Rng::with_seed(3);
        for _ in 0..100 {
            let program = random_program(&mut random, 3, 6);
            let digits = (program.number(&watch()).unwrap() + 1u8).to_string().len() as f64;
            assert!((10f64.powf(program.magnitude_of_length()) + 0.5 - digits).abs() < 0.501, "{program}");
        }
    }
}
