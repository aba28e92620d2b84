//! The macro sets and the universal program, which are written in S under `src/library/macros`.

use std::sync::LazyLock;

use murec_runtime::machine::limits::Limit;

use crate::front::load::{self, Loaded};
use crate::front::source::Input;
use crate::library;
use crate::s::{self, FunctionId};

/// The most inputs that the program run by a universal program may have.
const MAX_UNIVERSAL_ARITY: usize = 1000;

static LEAN: LazyLock<Loaded> = LazyLock::new(|| compile(&["lean", "coding", "snapshots"]));
static BOOK: LazyLock<Loaded> = LazyLock::new(|| compile(&["book", "snapshots"]));

/// The definitions that give each macro its pure instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum MacroSet {
    /// Written to be cheap
    #[default]
    Lean,
    /// The recursion equations and bounded operators of Davis's chapter 3
    Book,
}

impl MacroSet {
    pub(super) fn program(self) -> &'static s::MacroProgram {
        &self.loaded().program
    }

    /// The function of this name, and its set. The book has nothing on codes and stacks, so it borrows those.
    pub(super) fn find(self, name: &str) -> (MacroSet, FunctionId) {
        let set = if self.loaded().names().any(|known| known == name) { self } else { MacroSet::Lean };
        (set, set.loaded().entry(Some(name)).unwrap_or_else(|error| panic!("{error}")))
    }

    fn loaded(self) -> &'static Loaded {
        match self {
            MacroSet::Lean => &LEAN,
            MacroSet::Book => &BOOK,
        }
    }
}

fn source(name: &str) -> &'static str {
    library::text(&format!("macros/{name}.s")).expect("the macros are bundled")
}

fn compile(parts: &[&str]) -> Loaded {
    let text: String = parts.iter().copied().map(source).collect();
    load::load(&Input::new("macros.s", text))
        .unwrap_or_else(|error| panic!("the macro set is wrong: {error}"))
}

/// The macro S text of Davis's universal program for programs of `arity` inputs.
pub fn universal(arity: usize) -> Result<String, Limit> {
    if arity > MAX_UNIVERSAL_ARITY {
        return Err(Limit::Size(format!(
            "the universal program is built for at most {MAX_UNIVERSAL_ARITY} inputs, not {arity}"
        )));
    }
    let factors: Vec<_> = (1..=arity).map(|input| format!("nthprime({}) ^ X{input}", 2 * input)).collect();
    let state = if factors.is_empty() { "1".to_owned() } else { factors.join(" * ") };
    Ok(source("universal")
        .replace("Z <- X2 + 1", &format!("Z <- X{} + 1", arity + 1))
        .replace("S <- nthprime(2) ^ X1", &format!("S <- {state}")))
}
