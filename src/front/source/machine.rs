//! The notations of other courses.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    /// Cutland's unlimited register machine.
    Urm,
    Minsky,
    /// LOOP, WHILE and GOTO programs.
    While,
    /// S as XML.
    Xml,
    Fractran,
}

impl Machine {
    pub const ALL: [Machine; 5] =
        [Machine::Urm, Machine::Minsky, Machine::While, Machine::Xml, Machine::Fractran];

    /// As `--notation` spells it.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    pub fn endings(self) -> &'static [&'static str] {
        self.row().1
    }

    /// The one that the ending of a file's name tells.
    pub fn of_file(name: impl AsRef<Path>) -> Option<Machine> {
        let ending = name.as_ref().extension()?;
        let fits = |machine: &Machine| machine.endings().iter().any(|own| ending.eq_ignore_ascii_case(own));
        Machine::ALL.into_iter().find(fits)
    }

    fn row(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Machine::Urm => ("urm", &["urm"]),
            Machine::Minsky => ("minsky", &["rm", "reg"]),
            Machine::While => ("while", &["loop", "while", "goto"]),
            Machine::Xml => ("xml", &["xml"]),
            Machine::Fractran => ("fractran", &["fractran"]),
        }
    }
}
