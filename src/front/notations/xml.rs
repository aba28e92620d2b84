//! S as XML, the format of the S-Emulator course. Its variables are those of S.

mod calls;
mod document;

use murec_runtime::machine::place::{FileId, Span};
use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scanner::{number, subscript};
use super::writer::{Name, Writer};
use super::{Listing, Read};
use crate::front::s_file::may_set_result;
use crate::front::source::Diagnostic;
use crate::front::syntax::form::{Form, Operator, Word};
use crate::front::syntax::line::Block;
use crate::s::spelling::continues_word;
use document::Source;

/// What an instruction sets its variable to, or compares it with.
#[derive(Clone, Copy)]
enum Operand {
    Zero,
    Constant,
    /// In the argument of this name.
    Variable(&'static str),
    Call,
}

/// Each jump has the name of the argument that holds its label.
#[derive(Clone, Copy)]
enum Action {
    Neutral,
    Increase,
    Decrease,
    Assign(Operand),
    Goto(&'static str),
    JumpNotZero(&'static str),
    JumpEqual(Operand, &'static str),
}

/// Each instruction, with its cycles.
const INSTRUCTIONS: [(&str, Action, u8); 13] = [
    ("NEUTRAL", Action::Neutral, 0),
    ("INCREASE", Action::Increase, 1),
    ("DECREASE", Action::Decrease, 1),
    ("JUMP_NOT_ZERO", Action::JumpNotZero("JNZLabel"), 2),
    ("ZERO_VARIABLE", Action::Assign(Operand::Zero), 1),
    ("GOTO_LABEL", Action::Goto("gotoLabel"), 1),
    ("ASSIGNMENT", Action::Assign(Operand::Variable("assignedVariable")), 4),
    ("CONSTANT_ASSIGNMENT", Action::Assign(Operand::Constant), 2),
    ("JUMP_ZERO", Action::JumpEqual(Operand::Zero, "JZLabel"), 2),
    ("JUMP_EQUAL_CONSTANT", Action::JumpEqual(Operand::Constant, "JEConstantLabel"), 2),
    ("JUMP_EQUAL_VARIABLE", Action::JumpEqual(Operand::Variable("variableName"), "JEVariableLabel"), 2),
    ("QUOTE", Action::Assign(Operand::Call), 5),
    ("JUMP_EQUAL_FUNCTION", Action::JumpEqual(Operand::Call, "JEFunctionLabel"), 6),
];

/// The main program or a function, while it is written.
struct Program<'a> {
    source: Source<'a>,
    /// The file's functions, by their names in capitals and as they are written.
    functions: &'a FxHashMap<String, String>,
    labels: FxHashSet<Name>,
    out: Writer,
}

pub fn read(text: &str, file: FileId, listing: &mut Listing) -> Read<()> {
    let source = Source { text, file };
    if text.trim_start().starts_with('<') {
        listing.recognised = text.matches("<S-").count() + 1;
    }
    let document = source.parse()?;
    let root = source.root(&document, "S-Program")?;
    let [main, lists] = source.parts(root, ["S-Instructions", "S-Functions"])?;
    let functions = lists.map(|list| source.items(list, "S-Function")).transpose()?.unwrap_or_default();
    let names: Vec<Word> = functions.iter().map(|&node| function_name(source, node)).collect::<Read<_>>()?;
    let capitals = names.iter().map(|name| (name.text.to_uppercase(), name.text.clone()));
    let known = capitals.chain(names.iter().map(|name| (name.text.clone(), name.text.clone()))).collect();
    let program =
        || Program { source, functions: &known, labels: FxHashSet::default(), out: Writer::new(true) };
    listing.file.main = program().block(source.required(main, root, "S-Instructions")?, None, listing)?;
    for (node, name) in functions.into_iter().zip(names) {
        let [list] = source.parts(node, ["S-Instructions"])?;
        let block = program().block(source.required(list, node, "S-Instructions")?, Some(name), listing)?;
        listing.file.functions.push(block);
    }
    Ok(())
}

fn function_name(source: Source, node: Node) -> Read<Word> {
    let name = source.attribute(node, "name")?;
    if name.text.is_empty() || name.text.contains(|next: char| "(),\"“”".contains(next) || next.is_control())
    {
        return Err(Diagnostic::error(
            name.span,
            "a function needs a name, without brackets, commas or quotes",
        )
        .into());
    }
    Ok(name)
}

fn checked_word<'w>(word: &'w Word, what: &str) -> Read<&'w str> {
    if !word.text.is_empty() && word.text.chars().all(continues_word) {
        return Ok(&word.text);
    }
    Err(Diagnostic::error(word.span, format!("expected {what}, but found `{}`", word.text.escape_debug()))
        .into())
}

impl Program<'_> {
    fn block(mut self, list: Node, name: Option<Word>, listing: &mut Listing) -> Read<Block> {
        let mut instructions = Vec::new();
        for node in self.source.items(list, "S-Instruction")? {
            let parts = self.source.parts(node, ["S-Label", "S-Variable", "S-Instruction-Arguments"]);
            let Some([label, variable, arguments]) = listing.survive(parts)? else { continue };
            let label = label.map(|label| self.source.content(label)).filter(|label| !label.text.is_empty());
            let label =
                listing.survive(label.as_ref().map(|label| checked_word(label, "a label")).transpose())?;
            let label = label.flatten().filter(|label| !label.eq_ignore_ascii_case("exit"));
            let label = label.map(|own| (own, self.out.label(own)));
            if let Some((own, _)) = label.as_ref().filter(|(_, label)| !self.labels.insert(label.clone())) {
                let warning = Diagnostic::warning(
                    self.source.start_tag(node),
                    format!("the label `{own}` is used twice"),
                );
                listing.warn(warning.help("every jump goes to its first use"));
            }
            let label = label.map(|(_, label)| label);
            instructions.push((node, label, variable, arguments));
        }
        self.out.register(Name::result(), "y", usize::MAX / 2);
        for (node, label, variable, arguments) in instructions {
            label.iter().for_each(|label| self.out.mark(label));
            let written = self.instruction(node, variable, arguments);
            listing.survive(written)?;
        }
        let block = self.out.finish(name);
        if listing.errors.is_empty() && !may_set_result(&block) {
            let message = "these instructions never set y, so their result is 0";
            listing.warn(Diagnostic::warning(self.source.start_tag(list), message));
        }
        Ok(block)
    }

    fn instruction(&mut self, node: Node, variable: Option<Node>, arguments: Option<Node>) -> Read<()> {
        let (source, name) = (self.source, self.source.attribute(node, "name")?);
        let Some(&(_, action, cycles)) =
            INSTRUCTIONS.iter().find(|(own, ..)| own.eq_ignore_ascii_case(&name.text))
        else {
            let error = Diagnostic::error(name.span, format!("there is no instruction `{}`", name.text));
            let names = INSTRUCTIONS.map(|(name, ..)| name);
            return Err(error
                .help(format!("the instructions are {}", names.join(", ")))
                .suggest(&name.text, names)
                .into());
        };
        let arguments = arguments.map(|list| source.items(list, "S-Instruction-Argument")).transpose()?;
        let argument = |wanted: &str| {
            let is_wanted = |node: &&Node| {
                source.attribute(**node, "name").is_ok_and(|own| own.text.eq_ignore_ascii_case(wanted))
            };
            let message = format!("{} needs the argument `{wanted}`", name.text);
            let found = arguments
                .iter()
                .flatten()
                .find(is_wanted)
                .ok_or_else(|| Diagnostic::error(name.span, message))?;
            source.attribute(*found, "value")
        };
        let span = source.start_tag(node);
        if let Action::Goto(label) = action {
            let word = argument(label)?;
            let label = self.target(&word)?;
            self.out.step(span, cycles, &format!("GOTO {}", word.text));
            self.out.goto(&label);
            return Ok(());
        }
        let own = source.content(source.required(variable, node, "S-Variable")?);
        self.out.aside(span);
        self.on_variable(&own, action, (span, cycles), &argument)
    }

    /// Writes the instruction, and says in the legend how S would have it.
    fn on_variable(
        &mut self,
        own: &Word,
        action: Action,
        (span, cycles): (Span, u8),
        argument: &dyn Fn(&str) -> Read<Word>,
    ) -> Read<()> {
        let (variable, v) = (self.variable(own)?, &own.text);
        let (form, operand) = match action {
            Action::Assign(operand) | Action::JumpEqual(operand, _) => self.operand(operand, argument)?,
            _ => self.operand(Operand::Zero, argument)?,
        };
        let (label, target) = match action {
            Action::JumpNotZero(label) | Action::JumpEqual(_, label) => {
                let word = argument(label)?;
                (self.target(&word)?, word.text)
            }
            _ => (self.out.exit(), String::new()),
        };
        let out = &mut self.out;
        let text = match action {
            Action::Increase => format!("{v} <- {v} + 1"),
            Action::Decrease => format!("{v} <- {v} - 1"),
            Action::Assign(_) => format!("{v} <- {operand}"),
            Action::JumpNotZero(_) => format!("IF {v} != 0 GOTO {target}"),
            Action::JumpEqual(..) => format!("IF {v} = {operand} GOTO {target}"),
            Action::Neutral | Action::Goto(_) => format!("{v} <- {v}"),
        };
        out.step(span, cycles, &text);
        match action {
            Action::Increase => out.increment(&variable),
            Action::Decrease => out.decrement(&variable),
            Action::Assign(_) => out.assign(&variable, form),
            Action::JumpNotZero(_) => out.branch(&variable, &label),
            Action::JumpEqual(Operand::Zero, _) => out.branch_on_zero(&variable, &label),
            Action::JumpEqual(..) => {
                out.jump_if(out.operation(Operator::Equal, [out.value(&variable), form]), &label)
            }
            Action::Neutral | Action::Goto(_) => out.skip(&variable),
        }
        Ok(())
    }

    /// The form, and its text.
    fn operand(&mut self, operand: Operand, argument: &dyn Fn(&str) -> Read<Word>) -> Read<(Form, String)> {
        Ok(match operand {
            Operand::Zero => (self.out.number(0u8), "0".to_owned()),
            Operand::Constant => {
                let digits = argument("constantValue")?;
                (self.out.number(number(&digits)?), digits.text)
            }
            Operand::Variable(name) => {
                let word = argument(name)?;
                let variable = self.variable(&word)?;
                (self.out.value(&variable), word.text)
            }
            Operand::Call => {
                let (name, list) = (argument("functionName")?, argument("functionArguments")?);
                (self.call(&name, &list)?, format!("{}({})", name.text, list.text))
            }
        })
    }

    fn variable(&mut self, word: &Word) -> Read<Name> {
        let text = checked_word(word, "a variable")?;
        let index =
            if text.eq_ignore_ascii_case("x") { Some(1) } else { subscript(word, 'x').transpose()? };
        Ok(match index {
            Some(index @ 1..) => self.out.register(Name::input(index), &format!("x{index}"), index),
            _ if text.eq_ignore_ascii_case("y") => Name::result(),
            _ if !text.starts_with(char::is_alphabetic) => {
                return Err(
                    Diagnostic::error(word.span, format!("expected a variable, but found `{text}`")).into()
                );
            }
            _ => self.out.local(text, usize::MAX / 2 + 1 + subscript(word, 'z').transpose()?.unwrap_or(0)),
        })
    }

    fn target(&mut self, word: &Word) -> Read<Name> {
        if word.text.eq_ignore_ascii_case("exit") {
            return Ok(self.out.exit());
        }
        let label = self.out.label(checked_word(word, "a label")?);
        if self.labels.contains(&label) {
            return Ok(label);
        }
        let error =
            Diagnostic::error(word.span, format!("no instruction here has the label `{}`", word.text));
        Err(error.help("a jump to EXIT halts").into())
    }
}
