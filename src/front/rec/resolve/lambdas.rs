//! `lambda` and `label`. One that is applied in place binds like `let`; any other becomes a function of its own,
//! which takes the variables that it uses from its surroundings before its parameters.

use indexmap::IndexSet;
use murec_runtime::machine::place::Span;

use super::{Binding, Resolver};
use crate::front::rec::builtin::received;
use crate::front::rec::term::{Definition, Equation, Kind, Local, Role, Term};
use crate::front::source::limits::MAX_ARITY;
use crate::front::source::{Diagnostic, counted};
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::form::{Form, FormKind, Lambda};
use crate::s::FunctionId;

impl Resolver<'_> {
    pub(super) fn application(&mut self, lambda: &Lambda, forms: &[Form], span: Span) -> Term {
        if lambda.label.is_some() {
            let (function, captured) = self.lift(lambda);
            return self.call_lifted(function, &captured, forms, span);
        }
        self.check_count(lambda.parameters.len(), forms, span);
        self.check_distinct(&lambda.parameters.iter().collect::<Vec<_>>());
        let mut values = self.arguments(forms);
        values.resize(lambda.parameters.len(), Term::number(0u8, span));
        self.scoped(|resolver| {
            let bindings = lambda.parameters.iter().zip(values);
            let bindings = bindings.map(|(word, value)| (resolver.bind_value(word, &value), value)).collect();
            Term { kind: Kind::Let(bindings, Box::new(resolver.term(&lambda.body))), span }
        })
    }

    pub(super) fn call_lifted(
        &mut self,
        function: FunctionId,
        captured: &[Local],
        forms: &[Form],
        span: Span,
    ) -> Term {
        let arity = self.definitions.functions[function].arity.unwrap_or_default();
        let mut arguments: Vec<Term> = captured.iter().map(|&local| Term::variable(local, span)).collect();
        arguments.extend(self.arguments(forms));
        if !self.check_count(arity - captured.len(), forms, span) {
            return Term::number(0u8, span);
        }
        received(Term { kind: Kind::Call(function, arguments), span }, self.notation)
    }

    fn check_count(&mut self, parameters: usize, arguments: &[Form], span: Span) -> bool {
        let given = arguments.len();
        if given != parameters {
            let message =
                format!("this lambda takes {}, but is given {given}", counted(parameters, "argument"));
            self.report(Diagnostic::error(span, message));
        }
        given == parameters
    }

    /// The lambda as a function, and the variables that it captures.
    pub(super) fn lift(&mut self, lambda: &Lambda) -> (FunctionId, Vec<Local>) {
        let mut captured = IndexSet::new();
        self.capture(&lambda.body, lambda, &mut captured);
        if captured.len() + lambda.parameters.len() > MAX_ARITY {
            let message = format!(
                "a lambda may have at most {MAX_ARITY} parameters and variables from its surroundings"
            );
            self.report(Diagnostic::error(lambda.head, message).at_limit());
            captured.clear();
        }
        let captured: Vec<Local> = captured.into_iter().collect();
        captured.iter().for_each(|&local| self.definitions.locals[local].is_used = true);
        let name = lambda.label.as_ref().map_or("lambda", |label| &label.text);
        let arity = Some(captured.len() + lambda.parameters.len());
        let function = self.definitions.functions.push(Definition::new(
            name,
            lambda.head,
            self.notation,
            arity,
            Role::Lifted,
        ));
        self.check_distinct(&lambda.parameters.iter().collect::<Vec<_>>());
        let equation = self.scoped(|resolver| {
            if let Some(label) = &lambda.label {
                resolver.bind(&label.text, Binding::Label(function, captured.clone()));
            }
            let own = lambda.parameters.iter().map(|word| resolver.bind_local(word, false));
            let patterns =
                captured.iter().copied().chain(own).map(|local| Pattern::Any(Some(local))).collect();
            Equation { head: lambda.head, patterns, body: resolver.term(&lambda.body) }
        });
        self.definitions.functions[function].equations.push(equation);
        (function, captured)
    }

    /// Adds the outer variables that `form` mentions. One that an inner binding hides is captured needlessly.
    fn capture(&self, form: &Form, lambda: &Lambda, captured: &mut IndexSet<Local>) {
        if let FormKind::Word(word) | FormKind::Call(word, _) = &form.kind
            && !lambda.parameters.iter().take(MAX_ARITY).any(|parameter| parameter.text == word.text)
        {
            match self.binding(&word.text) {
                Some(Binding::Local(local)) => captured.extend([*local]),
                Some(Binding::Label(_, needed)) => captured.extend(needed),
                None => {}
            }
        }
        form.kind.for_each_part(&mut |part| self.capture(part, lambda, captured));
    }
}
