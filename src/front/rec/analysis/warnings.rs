//! What is legal in a definition, but probably a slip.

use murec_runtime::machine::place::FileId;

use super::coverage::{Domain, Search};
use crate::front::rec::term::{Definition, Definitions, Kind, Local};
use crate::front::source::Diagnostic;
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::division_in_comment;
use crate::s::{FunctionId, Notation};

/// Those that the resolver met in a file.
pub fn slips(definitions: &Definitions, file: FileId) -> impl Iterator<Item = Diagnostic> {
    let holds = move |(warning, unless_used): &&(Diagnostic, Option<Local>)| {
        warning.span.is_some_and(|span| span.file == file)
            && unless_used.is_none_or(|local| !definitions.locals[local].is_used)
    };
    definitions.slips.iter().filter(holds).map(|(warning, _)| warning.clone())
}

/// `text` is that of the function's file.
pub fn warnings(definitions: &Definitions, id: FunctionId, text: &str, warnings: &mut Vec<Diagnostic>) {
    let definition = &definitions.functions[id];
    if !definition.equations.is_empty() {
        unused_parameters(definitions, definition, warnings);
        unreachable_clauses(definition, warnings);
        unreachable_equations(definition, warnings);
    }
    for equation in
        definition.equations.iter().filter(|equation| !matches!(equation.body.kind, Kind::Constant(_)))
    {
        let mut is_parameter = |word: &str| {
            let mut is_found = false;
            let mut note = |&local: &Local| is_found |= definitions.locals[local].name == word;
            equation.patterns.iter().for_each(|pattern| pattern.for_each_variable(&mut note));
            is_found
        };
        warnings.extend(
            division_in_comment(text, equation.body.span, &mut is_parameter).map(Diagnostic::misreading),
        );
    }
}

/// As in `times(x, 0) = 0`, one equation may ignore a parameter that another uses.
fn unused_parameters(definitions: &Definitions, definition: &Definition, warnings: &mut Vec<Diagnostic>) {
    for position in 0..definition.arity.unwrap_or_default() {
        let unused = definition.equations.iter().map(|equation| match equation.patterns[position] {
            Pattern::Any(None) => Some(None),
            Pattern::Any(Some(local)) => {
                Some(Some(&definitions.locals[local])).filter(|_| !definitions.locals[local].is_used)
            }
            _ => None,
        });
        let unused = unused.collect::<Option<Vec<_>>>().unwrap_or_default();
        if let Some(local) = unused.into_iter().flatten().find(|local| !local.name.starts_with('_')) {
            let warning =
                Diagnostic::warning(local.span, format!("the parameter `{}` is never used", local.name));
            warnings.push(warning.help("if that is meant, write `_`"));
        }
    }
}

fn unreachable_clauses(definition: &Definition, warnings: &mut Vec<Diagnostic>) {
    for equation in &definition.equations {
        equation.body.walk(&mut |term| {
            let Kind::Conditional(clauses) = &term.kind else { return };
            if let Some(pair) =
                clauses.windows(2).find(|pair| pair[0][0].as_truth(definition.notation) == Some(true))
            {
                let warning =
                    Diagnostic::warning(pair[1][0].span.to(pair[1][1].span), "this clause is never reached");
                warnings.push(warning.note(pair[0][0].span, "this test is always true"));
            }
        });
    }
}

fn unreachable_equations(definition: &Definition, warnings: &mut Vec<Diagnostic>) {
    let mut search =
        Search::new(definition, if definition.gives_number() { Domain::Numbers } else { Domain::Values });
    for (index, equation) in definition.equations.iter().enumerate().skip(1) {
        if let Ok(None) = search.reaching(index) {
            let warning = Diagnostic::warning(equation.head, "this equation is never used").misreading();
            warnings.push(
                warning.help(
                    "the equations above it match all that it does, and the first that matches is used",
                ),
            );
        }
    }
}

/// Whether the function's one equation, like `swap[(a . d)]`, has its patterns only to take records apart.
fn only_unpacks(definition: &Definition, id: FunctionId) -> bool {
    let [only] = &definition.equations[..] else { return false };
    let mut is_recursive = false;
    only.body.walk(&mut |term| is_recursive |= matches!(term.kind, Kind::Call(callee, _) if callee == id));
    !is_recursive && only.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any(_) | Pattern::Pair(_)))
}

pub fn missing_case(definitions: &Definitions, id: FunctionId) -> Option<Diagnostic> {
    let definition = &definitions.functions[id];
    if definition.equations.is_empty() || only_unpacks(definition, id) {
        return None;
    }
    let (domain, open, close) = match definition.notation {
        Notation::Numeric => (Domain::Numbers, '(', ')'),
        Notation::Symbolic => (Domain::Suggested, '[', ']'),
    };
    let arguments = Search::new(definition, domain).reaching(definition.equations.len()).ok()??.join(", ");
    let name = &definition.name;
    let warning = Diagnostic::warning(definition.span, format!("the equations of `{name}` leave a case out"));
    Some(
        warning.help(format!("{name}{open}{arguments}{close} can match none of them, and is then undefined")),
    )
}
