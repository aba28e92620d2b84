//! TPTP's first-order formulas. A clause is one whose variables are all free.

use std::collections::BTreeMap;

use crate::value::data::scan::{Names, Scanned, Scanner, Tree, fail};

/// Longer spellings come before those that begin them.
const CONNECTIVES: [&str; 8] = ["<=>", "<~>", "=>", "<=", "~|", "~&", "&", "|"];

/// Each two objects need a formula that tells them apart.
const MAX_DISTINCT_OBJECTS: usize = 500;

/// What all the files of a problem share.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub names: Names,
    /// Numbers and `"distinct objects"`, by their spellings.
    objects: BTreeMap<String, Tree>,
    has_equality: bool,
}

impl Vocabulary {
    /// TPTP takes it for granted that its objects differ, and `logic` does not. Only equality can tell.
    pub fn differences(&self) -> Result<Vec<Tree>, String> {
        let objects: Vec<&Tree> = self.objects.values().filter(|_| self.has_equality).collect();
        if objects.len() > MAX_DISTINCT_OBJECTS {
            return Err(format!(
                "a problem with equality may have at most {MAX_DISTINCT_OBJECTS} distinct objects"
            ));
        }
        let mut differences = Vec::new();
        for (place, &first) in objects.iter().enumerate() {
            for &second in &objects[place + 1..] {
                differences.push(not(Tree::form("EQUAL", [first.clone(), second.clone()])));
            }
        }
        Ok(differences)
    }
}

fn not(formula: Tree) -> Tree {
    Tree::form("NOT", [formula])
}

pub(super) struct Parser<'a, 'text> {
    scanner: &'a mut Scanner<'text>,
    vocabulary: &'a mut Vocabulary,
    bound: Vec<&'text str>,
    free: Vec<&'text str>,
}

impl<'a, 'text> Parser<'a, 'text> {
    /// Reads a formula, and binds its free variables with `FORALL`.
    pub fn closed_formula(scanner: &'a mut Scanner<'text>, vocabulary: &'a mut Vocabulary) -> Scanned<Tree> {
        let mut parser = Parser { scanner, vocabulary, bound: Vec::new(), free: Vec::new() };
        let formula = parser.formula()?;
        let free = std::mem::take(&mut parser.free);
        free.iter().try_for_each(|_| parser.scanner.descend())?;
        parser.scanner.depth = 0;
        Ok(parser.quantified("FORALL", &free, formula))
    }

    fn quantified(&mut self, quantifier: &'static str, variables: &[&str], body: Tree) -> Tree {
        let names = &mut self.vocabulary.names;
        variables
            .iter()
            .rfold(body, |body, variable| Tree::form(quantifier, [names.variable(variable), body]))
    }

    fn connective(&self) -> Option<&'static str> {
        CONNECTIVES.into_iter().find(|connective| self.scanner.rest().starts_with(connective))
    }

    fn formula(&mut self) -> Scanned<Tree> {
        let mut parts = vec![self.unit()?];
        let Some(connective) = self.connective() else { return Ok(parts.remove(0)) };
        while let Some(next) = self.connective() {
            if next != connective || parts.len() > 1 && !matches!(next, "&" | "|") {
                return self.scanner.fail(format!("`{next}` after `{connective}` needs parentheses"));
            }
            self.scanner.take(next.len())?;
            parts.push(self.unit()?);
        }
        Ok(match connective {
            "&" => Tree::form("AND", parts),
            "|" => Tree::form("OR", parts),
            "=>" => Tree::form("IMPLIES", parts),
            "<=" => Tree::form("IMPLIES", parts.into_iter().rev()),
            "<=>" => Tree::form("EQUIV", parts),
            "<~>" => not(Tree::form("EQUIV", parts)),
            "~&" => not(Tree::form("AND", parts)),
            _ => not(Tree::form("OR", parts)),
        })
    }

    fn unit(&mut self) -> Scanned<Tree> {
        let depth = self.scanner.depth;
        self.scanner.descend()?;
        let formula = if self.scanner.eat("(")? {
            let inner = self.formula()?;
            self.scanner.expect(")")?;
            inner
        } else if self.scanner.eat("~")? {
            not(self.unit()?)
        } else if self.scanner.eat("!")? {
            self.quantification("FORALL")?
        } else if self.scanner.eat("?")? {
            self.quantification("EXISTS")?
        } else {
            self.atom()?
        };
        self.scanner.depth = depth;
        Ok(formula)
    }

    fn quantification(&mut self, quantifier: &'static str) -> Scanned<Tree> {
        let outer = self.bound.len();
        self.scanner.expect("[")?;
        while self.bound.len() == outer || self.scanner.eat(",")? {
            if !self.scanner.peek().is_some_and(char::is_uppercase) {
                return self.scanner.expected("a variable, which begins with a capital");
            }
            self.scanner.descend()?;
            self.bound.push(self.scanner.word()?);
        }
        self.scanner.expect("]")?;
        self.scanner.expect(":")?;
        let body = self.unit()?;
        let variables = self.bound.split_off(outer);
        Ok(self.quantified(quantifier, &variables, body))
    }

    fn atom(&mut self) -> Scanned<Tree> {
        let (start, first) = (self.scanner.offset, self.scanner.peek());
        if self.scanner.eat("$")? {
            return match self.scanner.word()? {
                "true" => Ok(Tree::form("AND", [])),
                "false" => Ok(Tree::form("OR", [])),
                other => fail(start, format!("`${other}` is not read, only `$true` and `$false`")),
            };
        }
        let left = self.term("a formula")?;
        let is_negated = self.scanner.eat("!=")?;
        if is_negated || self.connective().is_none() && self.scanner.eat("=")? {
            self.vocabulary.has_equality = true;
            let equation = Tree::form("EQUAL", [left, self.term("a term")?]);
            return Ok(if is_negated { not(equation) } else { equation });
        }
        if !first.is_some_and(|first| first.is_lowercase() || first == '\'') {
            return fail(
                start,
                "this is a term, where a formula is needed; a predicate begins in lower case",
            );
        }
        Ok(left)
    }

    fn term(&mut self, wanted: &str) -> Scanned<Tree> {
        let symbol = match self.scanner.peek() {
            Some('\'') => self.scanner.quotation()?,
            Some(first) if first.is_lowercase() => self.scanner.word()?.to_owned(),
            Some(first) if first.is_uppercase() => return self.variable(),
            Some('"' | '0'..='9') => return self.object(),
            Some('$' | '-') => {
                return self.scanner.fail("TPTP's arithmetic and other `$` words are not read");
            }
            _ => return self.scanner.expected(wanted),
        };
        let mut arguments = Vec::new();
        if self.scanner.eat("(")? {
            self.scanner.descend()?;
            while arguments.is_empty() || self.scanner.eat(",")? {
                arguments.push(self.term("a term")?);
            }
            self.scanner.depth -= 1;
            if !self.scanner.eat(")")? {
                return self.scanner.expected("`,` or `)`");
            }
        }
        Ok(Tree::headed(self.vocabulary.names.symbol(&symbol, arguments.len()), arguments))
    }

    fn variable(&mut self) -> Scanned<Tree> {
        let variable = self.scanner.word()?;
        if !self.bound.contains(&variable) && !self.free.contains(&variable) {
            self.free.push(variable);
        }
        Ok(self.vocabulary.names.variable(variable))
    }

    fn object(&mut self) -> Scanned<Tree> {
        let (spelling, object) = if self.scanner.peek() == Some('"') {
            let spelling = format!("\"{}\"", self.scanner.quotation()?);
            let object = Tree::form("QUOTE", [self.vocabulary.names.symbol(&spelling, usize::MAX)]);
            (spelling, object)
        } else {
            (self.scanner.peek_word().trim_start_matches('0').to_owned(), self.scanner.number()?)
        };
        self.vocabulary.objects.insert(spelling, object.clone());
        Ok(object)
    }
}
