//! What to say of a word that means nothing here.

use murec_runtime::machine::place::Span;

use super::Resolver;
use crate::front::rec::scope::library_giving;
use crate::front::rec::term::{Builtin, Callee};
use crate::front::source::Diagnostic;
use crate::front::source::limits::MAX_SHOWN;
use crate::front::syntax::form::Word;

impl Resolver<'_> {
    pub(super) fn unknown_word(&self, word: &Word) -> Diagnostic {
        let Word { text, span } = word;
        // Short names such as `n` are built in, but whoever leaves one unbound meant a variable.
        if text.len() > 1 && self.callee(text).is_some() && self.binding(&text.to_lowercase()).is_none() {
            return no_value(*span, &format!("`{text}`"));
        }
        let error = if word.is_variable() {
            Diagnostic::error(*span, format!("there is no variable `{text}` here"))
        } else {
            let error = Diagnostic::error(*span, format!("`{text}` is neither a name nor a variable"));
            error.help("a name is capitals and digits, and a variable begins in lower case")
        };
        match text.as_str() {
            "true" | "True" | "t" | "false" | "False" => error.help("the truth values are T and F"),
            _ if self.errors.len() > MAX_SHOWN => error,
            _ => error.suggest(text, self.bound.iter().map(String::as_str)),
        }
    }

    /// Like [`Resolver::callee`], and reports why there is none.
    pub(super) fn required_callee(&mut self, word: &Word) -> Option<Callee> {
        let Word { text, span } = word;
        let callee = self.callee(text);
        self.faults += usize::from(callee.is_none());
        if let Err(clash) = self.scope.find(text) {
            let error = Diagnostic::error(*span, clash.message(text));
            self.report(error.help("remove one `use`, or define the function in this file"));
        } else if callee.is_none() && !self.scope.has_gaps {
            let error = Diagnostic::error(*span, format!("there is no function `{text}`"));
            self.report(match text.as_str() {
                "mod" => error.help(format!("`{text}` stands between its operands")),
                _ if self.errors.len() > MAX_SHOWN => error,
                _ if let Some(library) = library_giving(text).filter(|_| !self.scope.is_closed) => {
                    error.help(format!("a library has one: add the line `use {library}`"))
                }
                _ => {
                    let builtins = Builtin::names().filter(|name| is_slip_for_builtin(text, name));
                    let known = self.scope.names().chain(builtins.map(|name| -> &str { name }));
                    error.suggest(text, known.filter(|name| !is_variant(text, name)))
                }
            });
        }
        callee
    }
}

pub fn no_value(span: Span, subject: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{subject} is a function, and functions are not values"))
        .help("a function may be called, with its bracket on the same line, or passed to a parameter that is called")
}

/// Whether `typed` is more likely a relative of `name` than a slip for it: `add2` for `add1`, `nequal` for
/// `equal`, `lesseqp` for `lessp`. A hint would then change what the program means.
fn is_variant(typed: &str, name: &str) -> bool {
    let digits = |word: &str| word.chars().filter(char::is_ascii_digit).collect::<String>();
    let (longer, shorter) = if typed.len() < name.len() { (name, typed) } else { (typed, name) };
    let has_prefix = longer.strip_suffix(shorter).is_some_and(|prefix| !shorter.starts_with(prefix));
    digits(typed) != digits(name)
        || has_prefix
        || longer.chars().count().abs_diff(shorter.chars().count()) > 1
}

/// Built-in names are short and lie close together, so `last` is no slip for `list`, nor `lt` for `Lt`.
fn is_slip_for_builtin(typed: &str, name: &str) -> bool {
    let letters = |word: &str| {
        let mut letters: Vec<char> = word.to_lowercase().chars().collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    };
    let is_long = typed.len().min(name.len()) > 5;
    name.len() > 2 && (letters(typed) == letters(name) || is_long && strsim::osa_distance(typed, name) == 1)
}
