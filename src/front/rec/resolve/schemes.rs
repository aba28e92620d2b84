//! Schemes without variables: infers their arities, then writes them as equations.

use murec_runtime::UBig;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::Resolver;
use crate::front::rec::term::{Arity, Callee, Definition, Equation, Kind, Local, Role, Term};
use crate::front::source::limits::{MAX_ARITY, MAX_FORMS, MAX_LITERAL};
use crate::front::source::{Diagnostic, counted, with_stack};
use crate::front::syntax::definition::{Book, Pattern, Scheme, SchemeKind};
use crate::front::syntax::form::{Bounded, Quantifier, Word};
use crate::s::spelling::plain_digit;
use crate::s::{FunctionId, Notation};

/// The schemes whose inference has not begun.
type Pending<'a> = FxHashMap<FunctionId, &'a Scheme>;

impl Resolver<'_> {
    pub(super) fn define_schemes(&mut self, schemes: &[(FunctionId, &Scheme)]) {
        self.notation = Notation::Numeric;
        let mut pending: Pending = schemes.iter().copied().collect();
        for (id, _) in schemes {
            self.settle(*id, &mut pending);
        }
        for &(id, scheme) in schemes {
            if self.scheme_size > MAX_FORMS {
                return;
            }
            let faults = self.faults;
            let Definition { arity, span, ref name, .. } = self.definitions.functions[id];
            let message = format!("the number of arguments of `{name}` cannot be inferred");
            self.define_scheme(id, scheme, arity.unwrap_or(2));
            if arity.is_none() && self.faults == faults {
                self.report(
                    Diagnostic::error(span, message)
                        .help("fix it with projections, as in comp(f, u(1, 2), u(2, 2))"),
                );
            }
            self.definitions.functions[id].is_faulty |= self.faults > faults;
        }
    }

    fn settle(&mut self, id: FunctionId, pending: &mut Pending) {
        if let Some(scheme) = pending.remove(&id) {
            // One scheme may name the next in a chain of any length.
            let arity = with_stack(|| self.infer(scheme, pending).or_else(|| self.usual_arity(scheme)));
            self.definitions.functions[id].arity = arity.map(|arity| arity.min(MAX_ARITY));
        }
    }

    fn infer(&mut self, scheme: &Scheme, pending: &mut Pending) -> Option<usize> {
        match &scheme.kind {
            SchemeKind::Function(word) => {
                let callee = self.callee(&word.text)?;
                if let Callee::Defined(id) = callee {
                    self.settle(id, pending);
                }
                match self.definitions.arity(&callee) {
                    Arity::Exactly(arity) => Some(arity),
                    Arity::AtLeast(_) => None,
                }
            }
            SchemeKind::Number(_) => Some(0),
            SchemeKind::Projection { arity, .. } => Some(*arity),
            SchemeKind::Composition(_, inner) => {
                let mut functions = inner.iter().filter(|part| !matches!(part.kind, SchemeKind::Number(_)));
                functions.find_map(|part| self.infer(part, pending))
            }
            SchemeKind::Recursion(parts, _) => match self.infer(&parts[0], pending) {
                Some(base) => Some(base + 1),
                None => self.infer(&parts[1], pending).map(|step| step.max(2) - 1),
            },
            SchemeKind::Minimalization(test, _) => {
                self.infer(test, pending).map(|arity| arity.saturating_sub(1))
            }
        }
    }

    /// The value of `z` or `const_k`, unless a function has that name. They take any number of arguments.
    fn constant(&self, word: &Word) -> Option<UBig> {
        let digits =
            if word.text == "z" { "0" } else { word.text.strip_prefix("const")?.trim_start_matches('_') };
        let digits: String = digits.chars().take(MAX_LITERAL + 1).map(plain_digit).collect();
        let is_free = matches!(self.scope.find(&word.text), Ok(None));
        let is_number = digits.len() <= MAX_LITERAL && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|_| is_free && is_number)
    }

    /// The arity of a scheme that is made of constants, each of which takes one argument in the book.
    fn arity_of_constants(&self, scheme: &Scheme) -> Option<usize> {
        match &scheme.kind {
            SchemeKind::Function(word) => self.constant(word).map(|_| 1),
            SchemeKind::Composition(_, inner) => inner.iter().find_map(|part| self.arity_of_constants(part)),
            SchemeKind::Recursion(parts, _) => self.arity_of_constants(&parts[0]).map(|_| 1),
            SchemeKind::Minimalization(test, _) => self.arity_of_constants(test).map(|_| 1),
            _ => None,
        }
    }

    /// For a scheme that only names a function of any arity: two, or the inputs that a program in S mentions.
    fn usual_arity(&self, scheme: &Scheme) -> Option<usize> {
        let (SchemeKind::Function(word), None) = (&scheme.kind, self.arity_of_constants(scheme)) else {
            return self.arity_of_constants(scheme);
        };
        match self.callee(&word.text)? {
            Callee::Builtin(_) => Some(2),
            Callee::Defined(id) => match &self.definitions.functions[id].role {
                Role::Program(positions) => Some(positions.last().map_or(0, |last| last + 1)),
                _ => None,
            },
        }
    }

    fn numbers(&mut self, count: usize, span: Span) -> Vec<Local> {
        let locals: Vec<Local> = (0..count).map(|_| self.definitions.local("_", span, true)).collect();
        locals.iter().for_each(|&local| self.definitions.locals[local].is_used = true);
        locals
    }

    fn define_scheme(&mut self, id: FunctionId, scheme: &Scheme, arity: usize) {
        let span = scheme.span;
        let equation = |resolver: &Self, inputs: &[Local], last: Option<Pattern<Local>>, mut body| {
            resolver.require_number(&mut body);
            Equation {
                head: span,
                patterns: inputs.iter().map(|&input| Pattern::Any(Some(input))).chain(last).collect(),
                body,
            }
        };
        self.definitions.functions[id].equations = match &scheme.kind {
            SchemeKind::Recursion(parts, book) if arity > 0 => {
                let [base, step] = &**parts;
                let fixed = self.numbers(arity - 1, span);
                let first = match &base.kind {
                    SchemeKind::Number(number) if fixed.is_empty() => Term::number(number.clone(), base.span),
                    _ => self.apply(base, &fixed),
                };
                let &[counter, previous] = &self.numbers(2, span)[..] else { return };
                let earlier =
                    Term { kind: Kind::Call(id, variables(&[&fixed[..], &[counter]].concat(), span)), span };
                let mut inputs = [&fixed[..], &[counter, previous]].concat();
                inputs.rotate_right(if *book == Book::Davis { 2 } else { 0 });
                let next = self.apply(step, &inputs);
                let next = Term { kind: Kind::Let(vec![(previous, earlier)], Box::new(next)), span };
                vec![
                    equation(self, &fixed, Some(Pattern::Atom(Value::number(0u8))), first),
                    equation(self, &fixed, Some(Pattern::AtLeast(Some(counter), UBig::ONE)), next),
                ]
            }
            _ => {
                let inputs = self.numbers(arity, span);
                let body = self.apply(scheme, &inputs);
                vec![equation(self, &inputs, None, body)]
            }
        };
    }

    /// The term that applies `scheme` to `inputs`.
    fn apply(&mut self, scheme: &Scheme, inputs: &[Local]) -> Term {
        let (span, given) = (scheme.span, inputs.len());
        self.scheme_size += given;
        let kind = match &scheme.kind {
            _ if self.scheme_size > MAX_FORMS => {
                let message = format!("spelt out, this file's schemes pass the limit of {MAX_FORMS} forms");
                return self.fail(span, Diagnostic::error(span, message).at_limit());
            }
            _ if given > MAX_ARITY => {
                let message = format!("a function may have at most {MAX_ARITY} parameters");
                return self.fail(span, Diagnostic::error(span, message).at_limit());
            }
            SchemeKind::Function(word) if let Some(constant) = self.constant(word) => {
                return Term::number(constant, span);
            }
            SchemeKind::Function(word) => match self.required_callee(word) {
                Some(Callee::Defined(id)) if !self.definitions.functions[id].gives_number() => {
                    let error = Diagnostic::error(
                        span,
                        format!("`{}` is symbolic, but a scheme is numeric", word.text),
                    );
                    return self.fail(span, error.help("write a definition with parameters that calls it"));
                }
                Some(callee) => {
                    return self.checked_call((&word.text, &callee), variables(inputs, span), span);
                }
                None => return Term::number(0u8, span),
            },
            SchemeKind::Number(_) => {
                let error = Diagnostic::error(
                    span,
                    "a number is a scheme only as the base of a `rec` of one argument",
                );
                return self.fail(span, error.help("a constant function is n, comp(s, n), and so on"));
            }
            SchemeKind::Projection { index, arity } if *arity == given => {
                return Term::variable(inputs[index - 1], span);
            }
            SchemeKind::Projection { arity, .. } => {
                let message =
                    format!("this projection takes {}, but is given {given}", counted(*arity, "argument"));
                let help = "in a recursion, the step takes two arguments more than the base; in a composition, all inner parts take the same";
                return self.fail(span, Diagnostic::error(span, message).help(help));
            }
            SchemeKind::Composition(outer, inner) => {
                let bind = |part| {
                    let value = self.apply(part, inputs);
                    (
                        self.definitions.local(
                            "_",
                            span,
                            self.definitions.is_number(&value, Notation::Numeric),
                        ),
                        value,
                    )
                };
                let bindings: Vec<(Local, Term)> = inner.iter().map(bind).collect();
                let results: Vec<Local> = bindings.iter().map(|(local, _)| *local).collect();
                Kind::Let(bindings, Box::new(self.apply(outer, &results)))
            }
            SchemeKind::Recursion(_, book) if given == 0 => {
                let message =
                    format!("a `{}` takes at least 1 argument, but is given 0", recursion_name(*book));
                return self.fail(span, Diagnostic::error(span, message));
            }
            SchemeKind::Recursion(_, book) => {
                let id = self.definitions.functions.push(Definition::new(
                    recursion_name(*book),
                    span,
                    Notation::Numeric,
                    Some(given),
                    Role::Defined,
                ));
                self.define_scheme(id, scheme, given);
                Kind::Call(id, variables(inputs, span))
            }
            SchemeKind::Minimalization(test, book) => {
                let counter = self.numbers(1, span)[0];
                let body = self.apply(test, &[inputs, &[counter]].concat());
                let body = if *book == Book::Davis { body } else { body.negated() };
                Kind::Bounded(Box::new(Bounded {
                    operator: Quantifier::Min,
                    counter,
                    from: None,
                    to: None,
                    body,
                }))
            }
        };
        Term { kind, span }
    }
}

fn recursion_name(book: Book) -> &'static str {
    if book == Book::Davis { "rec" } else { "Pr" }
}

fn variables(locals: &[Local], span: Span) -> Vec<Term> {
    locals.iter().map(|&local| Term::variable(local, span)).collect()
}
