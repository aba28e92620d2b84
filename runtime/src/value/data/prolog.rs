//! Reads Prolog text as a program of the `prolog` library.

mod library;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use super::Data;
use super::scan::{Names, Scanned, Scanner, Tree, fail};
use library::{LIBRARY, MISSING, OUTPUT};
use syntax::{Shape, Term};

/// The names of the operators in terms. `is` knows the arithmetical ones by them.
const OPERATORS: [(&str, &str); 10] = [
    ("=", "EQUALS"),
    ("+", "PLUS"),
    ("-", "DIFFERENCE"),
    ("*", "TIMES"),
    ("//", "QUOTIENT"),
    ("/", "SLASH"),
    ("mod", "MOD"),
    ("^", "EXPT"),
    ("**", "POWER"),
    (",", "COMMA"),
];

/// A name and a number of arguments.
type Predicate = (String, usize);

pub(super) fn read(text: &str) -> Scanned<Data> {
    let mut program = Consulted::default();
    program.consult(text)?;
    let prints = program.undefined().any(|((name, _), _)| OUTPUT.iter().any(|output| output.0 == name));
    program.supply()?;
    let mut undefined: Vec<_> = program.undefined().collect();
    undefined.sort_by_key(|&(_, offset)| offset);
    let mut notes = Vec::new();
    if prints {
        notes.push(
            "goals such as `write` succeed and print nothing; an answer shows the query's variables".into(),
        );
    }
    for ((name, arity), &offset) in undefined {
        if MISSING.split(' ').any(|missing| missing == name) {
            return fail(
                offset,
                format!("`{name}/{arity}` is not built in, and this file does not define it"),
            );
        }
        notes.push(format!("`{name}/{arity}` has no clauses, so it fails"));
    }
    let mut data = program.names.finish(&Tree::List(program.clauses), |name, arity| {
        matches!((name, arity), ("CUT", 0) | ("NOT" | "QUOTE", 1) | ("EQUAL", 2))
    });
    data.notes.extend(notes);
    Ok(data)
}

#[derive(Default)]
struct Consulted {
    names: Names,
    clauses: Vec<Tree>,
    defined: BTreeSet<Predicate>,
    /// With the place of the first call.
    called: BTreeMap<Predicate, usize>,
    /// The names in terms, which a goal that is a variable may turn out to call.
    mentioned: BTreeSet<String>,
    calls_terms: bool,
    /// The variables of the clause being read, `_` once for each time it stands.
    variables: Vec<String>,
}

/// `((WORD) part ...)`: a built-in goal that no program's predicate can hide.
fn built_in(word: &'static str, parts: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::headed(Tree::form(word, []), parts)
}

fn not(goal: Tree) -> Tree {
    Tree::form("NOT", [goal])
}

fn kinds<const N: usize>(tests: [&'static str; N], term: &Tree) -> [Tree; N] {
    tests.map(|test| built_in(test, [term.clone()]))
}

fn parts(term: &Term) -> Option<(&str, &[Term])> {
    match &term.shape {
        Shape::Compound(functor, arguments) => Some((functor, arguments)),
        _ => None,
    }
}

impl Consulted {
    fn undefined(&self) -> impl Iterator<Item = (&Predicate, &usize)> {
        self.called.iter().filter(|(predicate, _)| !self.defined.contains(predicate))
    }

    /// Those of a library predicate that may be called, and has none yet.
    fn wanted_clauses(&self) -> Option<&'static str> {
        LIBRARY.into_iter().chain(OUTPUT).find_map(|(name, arity, clauses)| {
            let predicate = (name.to_owned(), arity);
            let may_be_called =
                self.called.contains_key(&predicate) || self.calls_terms && self.mentioned.contains(name);
            (may_be_called && !self.defined.contains(&predicate)).then_some(clauses)
        })
    }

    /// Adds the clauses of library predicates, and of built-in ones that may be called through a variable.
    fn supply(&mut self) -> Scanned<()> {
        while let Some(clauses) = self.wanted_clauses() {
            self.consult(clauses)?;
        }
        let callable = if self.calls_terms { self.mentioned.clone() } else { BTreeSet::new() };
        // A cut could not reach out of such a clause.
        for name in callable.iter().filter(|&name| name != "!") {
            if name == ";" {
                let choice = syntax::sentence(&mut Scanner::new("(If -> Then ; Else).")?)?;
                self.stand_in(&choice)?;
            }
            for variables in [&[][..], &["X"], &["X", "Y"], &["X", "Y", "Z"]] {
                let variables =
                    variables.iter().map(|&name| Term { offset: 0, shape: Shape::Variable(name.into()) });
                self.stand_in(&Term {
                    offset: 0,
                    shape: Shape::Compound(name.clone(), variables.collect()),
                })?;
            }
        }
        Ok(())
    }

    /// Adds `goal :- !, goal.` if the goal is built in.
    fn stand_in(&mut self, goal: &Term) -> Scanned<()> {
        if let Some((name, arguments)) = parts(goal)
            && !self.defined.contains(&(name.to_owned(), arguments.len()))
            && let Some(body) = self.built_in_goal(name, arguments)?
        {
            let head = self.term(goal);
            self.clauses.push(Tree::headed(head, [Tree::Word("CUT"), body]));
        }
        Ok(())
    }

    fn consult(&mut self, text: &str) -> Scanned<()> {
        let mut scanner = Scanner::new(text)?;
        while scanner.peek().is_some() {
            let sentence = syntax::sentence(&mut scanner)?;
            self.variables.clear();
            let clause = match parts(&sentence) {
                Some((":-", [head, body])) => Tree::headed(self.head(head)?, self.goals(body)?),
                Some(("?-", [body])) => self.query(body)?,
                Some((":-", [directive])) => match parts(directive) {
                    Some(("dynamic" | "discontiguous" | "use_module" | "module", _)) => continue,
                    _ => return fail(sentence.offset, "directives are not run; a query begins with `?-`"),
                },
                Some(("-->", [_, _])) => return fail(sentence.offset, "grammar rules are not read"),
                _ => Tree::List(vec![self.head(&sentence)?]),
            };
            self.clauses.push(clause);
        }
        Ok(())
    }

    /// A clause whose head lists the variables that an answer shows.
    fn query(&mut self, body: &Term) -> Scanned<Tree> {
        let goals = self.goals(body)?;
        let shown = self.variables.iter().filter(|variable| !variable.starts_with('_'));
        Ok(Tree::headed(built_in("QUERY", shown.map(|variable| self.names.variable(variable))), goals))
    }

    fn head(&mut self, head: &Term) -> Scanned<Tree> {
        let Some((name, arguments)) = parts(head) else {
            return fail(head.offset, "a clause must begin with a predicate, in lower case");
        };
        // Textbooks spell out `not`, with the meaning that it has anyway.
        if name != "not" && self.built_in_goal(name, arguments)?.is_some() {
            let cause = format!("`{name}/{}` is built in, and cannot be given clauses", arguments.len());
            return fail(head.offset, cause);
        }
        self.defined.insert((name.to_owned(), arguments.len()));
        Ok(self.term(head))
    }

    fn goals(&mut self, mut body: &Term) -> Scanned<Vec<Tree>> {
        let mut goals = Vec::new();
        while let Some((",", [first, rest])) = parts(body) {
            goals.push(self.goal(first)?);
            body = rest;
        }
        goals.push(self.goal(body)?);
        Ok(goals)
    }

    fn goal(&mut self, goal: &Term) -> Scanned<Tree> {
        match &goal.shape {
            Shape::Variable(_) => Ok(self.call(std::slice::from_ref(goal))),
            Shape::Compound(name, arguments) => {
                Ok(self.built_in_goal(name, arguments)?.unwrap_or_else(|| {
                    self.called.entry((name.clone(), arguments.len())).or_insert(goal.offset);
                    self.term(goal)
                }))
            }
            _ => fail(goal.offset, "a number or a list is no goal"),
        }
    }

    fn built_in_goal(&mut self, name: &str, arguments: &[Term]) -> Scanned<Option<Tree>> {
        Ok(Some(match (name, arguments) {
            ("!", []) => Tree::Word("CUT"),
            ("true", []) => built_in("AND", []),
            ("fail" | "false", []) => built_in("OR", []),
            (",", [first, second]) => built_in("AND", [self.goal(first)?, self.goal(second)?]),
            (";", [first, second]) => match parts(first) {
                Some(("->", [test, then])) => {
                    built_in("IF", [self.goal(test)?, self.goal(then)?, self.goal(second)?])
                }
                _ => built_in("OR", [self.goal(first)?, self.goal(second)?]),
            },
            ("->", [test, then]) => built_in("IF", [self.goal(test)?, self.goal(then)?, built_in("OR", [])]),
            ("once", [goal]) => built_in("IF", [self.goal(goal)?, built_in("AND", []), built_in("OR", [])]),
            ("\\+" | "not", [goal]) => not(self.goal(goal)?),
            ("call", [goal]) if parts(goal).is_some() => built_in("ALONE", [self.goal(goal)?]),
            ("call", [_, ..]) => self.call(arguments),
            ("forall", [each, goal]) => not(built_in("AND", [self.goal(each)?, not(self.goal(goal)?)])),
            ("findall", [item, goal, list]) => {
                self.link();
                built_in("FINDALL", [self.term(item), self.goal(goal)?, self.term(list)])
            }
            ("atom", [_]) => built_in("ATOM", self.terms(arguments)),
            ("number" | "integer", [_]) => built_in("NUMBER", self.terms(arguments)),
            ("atomic", [term]) => built_in("OR", kinds(["ATOM", "NUMBER"], &self.term(term))),
            ("compound", [term]) => not(built_in("OR", kinds(["ATOM", "NUMBER", "VAR"], &self.term(term)))),
            ("var", [_]) => built_in("VAR", self.terms(arguments)),
            ("nonvar", [_]) => not(built_in("VAR", self.terms(arguments))),
            ("=", [_, _]) => Tree::form("EQUAL", self.terms(arguments)),
            ("\\=", [_, _]) => not(Tree::form("EQUAL", self.terms(arguments))),
            ("==", [_, _]) => built_in("SAME", self.terms(arguments)),
            ("\\==", [_, _]) => not(built_in("SAME", self.terms(arguments))),
            ("is", [_, _]) => {
                self.names.sign("-", 1, "MINUS");
                built_in("IS", self.terms(arguments))
            }
            ("<", [_, _]) => built_in("LESS", self.terms(arguments)),
            (">=", [_, _]) => not(built_in("LESS", self.terms(arguments))),
            (">", [_, _]) => built_in("GREATER", self.terms(arguments)),
            ("=<", [_, _]) => not(built_in("GREATER", self.terms(arguments))),
            ("=\\=", [_, _]) => built_in("UNEQUAL", self.terms(arguments)),
            ("=:=", [_, _]) => not(built_in("UNEQUAL", self.terms(arguments))),
            _ => return Ok(None),
        }))
    }

    fn call(&mut self, arguments: &[Term]) -> Tree {
        self.calls_terms = true;
        built_in("CALL", self.terms(arguments))
    }

    /// Claims the name that lists are made with.
    fn link(&mut self) -> usize {
        self.names.sign("[|]", 2, "CONS")
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Tree> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Tree {
        match &term.shape {
            Shape::Number(number) => number.clone(),
            Shape::Variable(name) => {
                if name == "_" || !self.variables.contains(name) {
                    self.variables.push(name.clone());
                }
                if name == "_" {
                    self.names.anonymous(self.variables.len())
                } else {
                    self.names.variable(name)
                }
            }
            Shape::List(items, _) if items.is_empty() => Tree::Word("NIL"),
            Shape::List(items, tail) => Tree::Chain {
                link: self.link(),
                items: self.terms(items),
                end: Box::new(tail.as_ref().map_or(Tree::Word("NIL"), |tail| self.term(tail))),
            },
            Shape::Compound(functor, arguments) => {
                self.mentioned.insert(functor.clone());
                let symbol = match OPERATORS.iter().find(|(sign, _)| sign == functor) {
                    Some(("-", _)) if arguments.len() == 1 => Tree::Symbol(self.names.sign("-", 1, "MINUS")),
                    Some((sign, name)) => Tree::Symbol(self.names.sign(sign, arguments.len(), name)),
                    None => self.names.symbol(functor, arguments.len()),
                };
                Tree::headed(symbol, self.terms(arguments))
            }
        }
    }
}
