//! The attribute `functionArguments`: items joined by commas, each a variable or a call `(Name,item,...)`.

use super::Program;
use crate::front::notations::Read;
use crate::front::source::Diagnostic;
use crate::front::source::limits::MAX_NESTING;
use crate::front::syntax::form::{Form, FormKind, Word};

impl Program<'_> {
    pub(super) fn call(&mut self, name: &Word, list: &Word) -> Read<Form> {
        let mut rest = list.text.as_str();
        let arguments = if rest.is_empty() { Vec::new() } else { self.items(list, &mut rest, 0)? };
        if rest.is_empty() { Ok(self.applied(name, arguments)) } else { Err(expected("`,`", list, rest)) }
    }

    fn applied(&self, name: &Word, arguments: Vec<Form>) -> Form {
        let own = self.functions.get(&name.text).or_else(|| self.functions.get(&name.text.to_uppercase()));
        let text = own.unwrap_or(&name.text).clone();
        Form::new(FormKind::Call(Word { text, span: name.span }, arguments), name.span)
    }

    fn items(&mut self, list: &Word, rest: &mut &str, depth: usize) -> Read<Vec<Form>> {
        let mut items = vec![self.item(list, rest, depth)?];
        while eat(rest, ',') {
            items.push(self.item(list, rest, depth)?);
        }
        Ok(items)
    }

    fn item(&mut self, list: &Word, rest: &mut &str, depth: usize) -> Read<Form> {
        if !eat(rest, '(') {
            let variable = self.variable(&word("a variable or a call", list, rest)?)?;
            return Ok(self.out.value(&variable));
        }
        if depth + 2 >= MAX_NESTING {
            let message =
                format!("these calls are nested more deeply than the limit of {MAX_NESTING} levels");
            return Err(Diagnostic::error(list.span, message).at_limit().into());
        }
        let name = word("a function's name", list, rest)?;
        let arguments = if eat(rest, ',') { self.items(list, rest, depth + 1)? } else { Vec::new() };
        if eat(rest, ')') {
            Ok(self.applied(&name, arguments))
        } else {
            Err(expected("`,` or `)`", list, rest))
        }
    }
}

fn eat(rest: &mut &str, sign: char) -> bool {
    rest.strip_prefix(sign).map(|after| *rest = after.trim_start()).is_some()
}

fn word(what: &str, list: &Word, rest: &mut &str) -> Read<Word> {
    let (text, after) = rest.split_at(rest.find(['(', ')', ',']).unwrap_or(rest.len()));
    if text.is_empty() {
        return Err(expected(what, list, rest));
    }
    *rest = after;
    Ok(Word { text: text.trim_end().to_owned(), span: list.span })
}

fn expected(what: &str, list: &Word, rest: &str) -> Box<Diagnostic> {
    let found = if rest.is_empty() { "their end".to_owned() } else { format!("`{rest}`") };
    let error =
        Diagnostic::error(list.span, format!("expected {what} in these arguments, but found {found}"));
    error.help("the arguments are variables or calls, as in `x1,(Minus,x2,z1)`").into()
}
