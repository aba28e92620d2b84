//! Gathers a file's equations into functions, and resolves their heads.

use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::FxHashSet;

use super::{Binding, Resolver};
use crate::front::rec::scope::Exports;
use crate::front::rec::term::{self, Definition, Definitions, Local, Role};
use crate::front::source::limits::MAX_ARITY;
use crate::front::source::{Diagnostic, counted};
use crate::front::syntax::definition::{Equation, Item, ItemKind, Pattern, Scheme};
use crate::front::syntax::form::{Form, Word};
use crate::s::{FunctionId, Notation};

/// A file's functions, before their bodies are resolved.
#[derive(Default)]
pub struct Declared<'a> {
    pub names: Exports,
    equations: Vec<(FunctionId, Vec<&'a Equation>)>,
    pub(super) schemes: Vec<(FunctionId, &'a Scheme)>,
}

/// Makes a function for each definition among `items`.
pub fn declare<'a>(
    items: &'a [Item],
    definitions: &mut Definitions,
    errors: &mut Vec<Diagnostic>,
) -> Declared<'a> {
    let mut declared = Declared::default();
    let mut broken = FxHashSet::default();
    for group in
        items.chunk_by(|one, next| name(one).map(|word| &word.text) == name(next).map(|word| &word.text))
    {
        let Some(word) = name(&group[0]) else { continue };
        let (mut equations, mut scheme) = (Vec::<&Equation>::new(), None);
        for item in group {
            match &item.kind {
                ItemKind::Broken(_) => {}
                ItemKind::Equation(equation) if scheme.is_none() => {
                    match equations.first().and_then(|first| mismatch(first, equation)) {
                        Some(error) => errors.push(error),
                        None => equations.push(equation),
                    }
                }
                ItemKind::Scheme(_, written) if scheme.is_none() && equations.is_empty() => {
                    scheme = Some(written)
                }
                _ => errors.push(defined_twice(name(item).unwrap_or(word), word.span)),
            }
        }
        let id = definitions.functions.push(match equations.first() {
            Some(first) => Definition::new(
                &word.text,
                first.head,
                first.notation,
                Some(first.patterns.len()),
                Role::Defined,
            ),
            None => Definition::new(&word.text, word.span, Notation::Numeric, None, Role::Defined),
        });
        definitions.functions[id].is_faulty = equations.len() + usize::from(scheme.is_some()) < group.len();
        let is_broken = equations.is_empty() && scheme.is_none();
        match declared.names.get(&word.text) {
            Some(_) if is_broken => {}
            Some(&earlier) if !broken.contains(&earlier) => {
                let error = defined_twice(word, definitions.functions[earlier].span);
                errors.push(error.help("the equations of one function stand side by side"));
            }
            _ => _ = declared.names.insert(word.text.clone(), id),
        }
        broken.extend(is_broken.then_some(id));
        declared.schemes.extend(scheme.map(|scheme| (id, scheme)));
        declared.equations.push((id, equations));
    }
    declared
}

fn name(item: &Item) -> Option<&Word> {
    match &item.kind {
        ItemKind::Equation(Equation { name, .. }) | ItemKind::Scheme(name, _) | ItemKind::Broken(name) => {
            Some(name)
        }
        _ => None,
    }
}

fn defined_twice(name: &Word, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is defined twice", name.text))
        .note(first, "it is first defined here")
}

fn mismatch(first: &Equation, later: &Equation) -> Option<Diagnostic> {
    let name = &first.name.text;
    let message = if first.patterns.len() != later.patterns.len() {
        let (here, there) = (counted(later.patterns.len(), "parameter"), first.patterns.len());
        format!("this equation of `{name}` has {here}, but the first has {there}")
    } else if first.notation != later.notation {
        format!("the equations of `{name}` must all have round brackets, or all square ones")
    } else {
        return None;
    };
    Some(Diagnostic::error(later.head, message).note(first.head, "this is the first equation"))
}

impl Resolver<'_> {
    /// Resolves the bodies of the file's functions.
    pub fn define(&mut self, declared: &Declared) {
        self.define_schemes(&declared.schemes);
        for (id, equations) in declared.equations.iter().filter(|(_, equations)| !equations.is_empty()) {
            let faults = self.faults;
            self.definitions.functions[*id].equations = self.equations(*id, equations);
            self.definitions.functions[*id].is_faulty |= self.faults > faults;
        }
    }

    /// A function of no arguments that evaluates `form`.
    pub fn define_form(&mut self, name: &str, form: &Form, notation: Notation) -> FunctionId {
        self.notation = notation;
        let equations = vec![term::Equation { head: form.span, patterns: Vec::new(), body: self.body(form) }];
        let definition = Definition::new(name, form.span, notation, Some(0), Role::Defined);
        self.definitions.functions.push(Definition { equations, ..definition })
    }

    fn body(&mut self, form: &Form) -> term::Term {
        let mut body = self.term(form);
        if self.notation == Notation::Numeric {
            self.require_number(&mut body);
        }
        body
    }

    fn equations(&mut self, id: FunctionId, equations: &[&Equation]) -> Vec<term::Equation> {
        let arity = equations[0].patterns.len();
        if arity > MAX_ARITY {
            let message = format!("a function may have at most {MAX_ARITY} parameters");
            self.report(Diagnostic::error(equations[0].head, message).at_limit());
        }
        self.notation = equations[0].notation;
        // `nil` is a parameter where every equation has it; beside other patterns it is the empty list.
        let has_nil = |position: usize| equations.iter().all(|equation| is_nil(&equation.patterns[position]));
        let nil_is_parameter: Vec<bool> = (0..arity).map(has_nil).collect();
        let mut is_past_zero = vec![false; arity];
        let resolve = |equation: &&Equation| {
            self.scoped(|resolver| {
                if let Some(label) = &equation.label {
                    resolver.bind(&label.text, Binding::Label(id, Vec::new()));
                }
                let mut words = Vec::new();
                equation
                    .patterns
                    .iter()
                    .for_each(|pattern| pattern.for_each_variable(&mut |word| words.push(word)));
                words.retain(|word| word.text != "nil");
                resolver.check_distinct(&words);
                let patterns = equation.patterns.iter().zip(&nil_is_parameter);
                let patterns: Vec<_> =
                    patterns.map(|(pattern, &binds_nil)| resolver.pattern(pattern, binds_nil)).collect();
                for (pattern, _) in patterns.iter().zip(&is_past_zero).filter(|(_, is_past)| **is_past) {
                    if let Pattern::Any(local) = pattern {
                        resolver.nonzero.extend(local);
                    }
                }
                if let Some(position) = zero_case(&patterns) {
                    is_past_zero[position] = true;
                }
                term::Equation { head: equation.head, patterns, body: resolver.body(&equation.body) }
            })
        };
        equations.iter().map(resolve).collect()
    }

    fn pattern(&mut self, pattern: &Pattern<Word>, binds_nil: bool) -> Pattern<Local> {
        let is_numeric = self.notation == Notation::Numeric;
        match pattern {
            _ if is_nil(pattern) && !binds_nil && !is_numeric => Pattern::Atom(Value::nil()),
            Pattern::Any(word) => Pattern::Any(word.as_ref().map(|word| self.bind_local(word, is_numeric))),
            Pattern::Atom(value) => Pattern::Atom(value.clone()),
            Pattern::AtLeast(word, least) => {
                Pattern::AtLeast(word.as_ref().map(|word| self.bind_local(word, true)), least.clone())
            }
            Pattern::Multiple { variable, factor, least } => Pattern::Multiple {
                variable: variable.as_ref().map(|word| self.bind_local(word, true)),
                factor: factor.clone(),
                least: least.clone(),
            },
            Pattern::Pair(halves) => {
                Pattern::pair(self.pattern(&halves[0], false), self.pattern(&halves[1], false))
            }
        }
    }

    pub(super) fn check_distinct(&mut self, parameters: &[&Word]) {
        let mut seen = FxHashSet::default();
        for word in parameters.iter().filter(|word| word.text != "_" && !seen.insert(&word.text)) {
            let error =
                Diagnostic::error(word.span, format!("`{}` appears twice among the parameters", word.text));
            self.report(error.help("use two variables, and compare them with `=`"));
        }
    }
}

fn is_nil(pattern: &Pattern<Word>) -> bool {
    matches!(pattern, Pattern::Any(Some(word)) if word.text == "nil")
}

/// The position of the 0, if an equation asks for that and nothing else.
pub(in crate::front::rec) fn zero_case(patterns: &[Pattern<Local>]) -> Option<usize> {
    let mut demands = patterns.iter().enumerate().filter(|(_, pattern)| !matches!(pattern, Pattern::Any(_)));
    match (demands.next()?, demands.next()) {
        ((position, Pattern::Atom(value)), None) if *value == Value::number(0u8) => Some(position),
        _ => None,
    }
}
