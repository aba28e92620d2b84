//! Programs made of the four statements alone.

use std::fmt;

/// The length of the longest pure program that is built, whether by expanding or by decoding.
pub const MAX_INSTRUCTIONS: usize = 4_000_000;

/// `Display` gives the canonical text, one instruction a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PureProgram {
    pub instructions: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// A jump goes to the first instruction with its label, and halts if there is none.
    pub label: Option<Label>,
    pub variable: Variable,
    pub statement: Statement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statement {
    /// `V <- V`
    Skip,
    /// `V <- V + 1`
    Increment,
    /// `V <- V - 1`
    Decrement,
    /// `IF V != 0 GOTO L`
    Branch(Label),
}

/// A place in the list `Y, X1, Z1, X2, Z2, ...`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub(super) u64);

/// A place in the list `A1, B1, C1, D1, E1, A2, ...`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(super) u64);

impl Variable {
    pub const Y: Variable = Variable(1);
    pub const FIRST_LOCAL: Variable = Variable(3);

    /// `X1` for position 0.
    pub fn input(position: usize) -> Variable {
        Variable(2 * position as u64 + 2)
    }

    pub fn place(self) -> u64 {
        self.0
    }

    /// `Z2` after `Z1`, and `X2` after `X1`.
    pub fn next_of_its_kind(self) -> Variable {
        Variable(self.0 + 2)
    }

    /// The local that is spelt `name`, such as `Z3`.
    pub fn local_named(name: &str) -> Option<Variable> {
        subscript(name.strip_prefix('Z')?)?.checked_mul(2).map(|even| Variable(even + 1))
    }
}

impl Label {
    /// `A1` for position 0.
    pub fn at(position: usize) -> Label {
        Label(position as u64 + 1)
    }

    /// The label that is spelt `name`, such as `B2`.
    pub fn named(name: &str) -> Option<Label> {
        let letter = "ABCDE".find(name.chars().next()?)? as u64;
        (subscript(&name[1..])? - 1).checked_mul(5)?.checked_add(letter + 1).map(Label)
    }
}

fn subscript(digits: &str) -> Option<u64> {
    digits.parse().ok().filter(|_| !digits.starts_with(['0', '+']))
}

impl fmt::Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            1 => out.write_str("Y"),
            place => write!(out, "{}{}", if place % 2 == 0 { 'X' } else { 'Z' }, place / 2),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let position = self.0 - 1;
        write!(out, "{}{}", char::from(b'A' + (position % 5) as u8), position / 5 + 1)
    }
}

/// The instruction's line, without its newline.
impl fmt::Display for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.label {
            Some(label) => write!(out, "[{label}] ")?,
            None => out.write_str("     ")?,
        }
        let variable = self.variable;
        match self.statement {
            Statement::Skip => write!(out, "{variable} <- {variable}"),
            Statement::Increment => write!(out, "{variable} <- {variable} + 1"),
            Statement::Decrement => write!(out, "{variable} <- {variable} - 1"),
            Statement::Branch(target) => write!(out, "IF {variable} != 0 GOTO {target}"),
        }
    }
}

impl fmt::Display for PureProgram {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.instructions.iter().try_for_each(|instruction| writeln!(out, "{instruction}"))
    }
}
