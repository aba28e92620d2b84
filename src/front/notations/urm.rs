//! Cutland's unlimited register machine. `Ri` is the input `Xi`, and `R1` is copied to `Y` at the halt.

use murec_runtime::UBig;
use murec_runtime::machine::place::{FileId, Span};

use super::scanner::{Scanner, index};
use super::writer::{Name, Writer};
use super::{Listing, Read};
use crate::front::source::{Diagnostic, Machine};
use crate::front::syntax::form::{Operator, Word};
use crate::front::syntax::line::Block;

const HELP: &str = "an instruction is Z(n), S(n), T(m, n) or J(m, n, q); a comment begins with `#`";

enum Instruction {
    Zero(usize),
    Successor(usize),
    Transfer(usize, usize),
    Jump(usize, usize, UBig),
    Halt,
}

#[derive(Default)]
struct Program {
    name: Option<Word>,
    instructions: Vec<(Instruction, Span)>,
    /// Whether a prefix has disagreed with its position, as those after it then do too.
    is_misnumbered: bool,
    is_closed: bool,
}

pub fn read(text: &str, file: FileId, listing: &mut Listing) -> Read<()> {
    let mut scanner = Scanner::new(text, file, Machine::Urm);
    let mut programs = vec![Program::default()];
    while scanner.goes_on(&[","]) {
        let read = item(&mut scanner, &mut programs, listing);
        if listing.survive(read)?.is_none() {
            scanner.skip_line();
        }
    }
    if listing.errors.is_empty() {
        programs.iter().flat_map(misreadings).flatten().for_each(|warning| listing.warn(warning));
    }
    let main =
        programs.iter().position(|program| program.name.as_ref().is_some_and(|name| name.text == "main"));
    programs[..=main.unwrap_or(0)].rotate_right(1);
    let mut blocks = programs.into_iter().map(|program| write(program, &scanner));
    listing.file.main = blocks.next().unwrap_or_default();
    listing.file.functions = blocks.collect();
    Ok(())
}

/// Some tools count registers and instructions from 0, and some leave the result in another register.
fn misreadings(Program { instructions, .. }: &Program) -> [Option<Diagnostic>; 2] {
    let mut changes = instructions.iter().filter_map(|(instruction, span)| match *instruction {
        Instruction::Zero(index) | Instruction::Successor(index) | Instruction::Transfer(_, index) => {
            Some((index, *span))
        }
        Instruction::Jump(..) | Instruction::Halt => None,
    });
    let no_result = changes.clone().next_back().filter(|_| changes.clone().all(|(index, _)| index != 1));
    let no_result = no_result.map(|(index, span)| {
        Diagnostic::warning(span, "this program never sets R1, so its result can only be its first input")
            .help(format!(
                "the inputs are R1, R2 and so on; if R{index} holds the result, end with T({index}, 1)"
            ))
    });
    let counts_from_zero = changes.any(|(index, _)| index == 0);
    let to_zero = instructions.iter().find(|(instruction, _)| {
        counts_from_zero && matches!(instruction, Instruction::Jump(.., target) if target.is_zero())
    });
    let to_zero = to_zero.map(|(_, span)| {
        Diagnostic::warning(*span, "there is no instruction 0, so this jump halts the program")
            .help("instructions are numbered from 1")
    });
    [no_result, to_zero]
}

/// A heading, an instruction or a semicolon.
fn item(scanner: &mut Scanner, programs: &mut Vec<Program>, listing: &mut Listing) -> Read<()> {
    let start = scanner.span();
    if scanner.eat_keyword(&["prog"]) {
        let name = scanner.word("the program's name")?;
        scanner.eat(&[":"]);
        listing.recognise(start)?;
        programs.pop_if(|last| last.name.is_none() && last.instructions.is_empty());
        programs.push(Program { name: Some(name), ..Program::default() });
        return Ok(());
    }
    let program = programs.last_mut().expect("a program is open from the start");
    if scanner.eat(&[";;", ";"]) {
        program.is_closed |= scanner.text(scanner.since(start)) == ";;";
        return Ok(());
    }
    let prefix = prefix(scanner)?;
    let (start, position) = (scanner.span(), program.instructions.len() + 1);
    // After a wrong instruction, the positions are in doubt.
    let instruction = instruction(scanner, listing).inspect_err(|_| program.is_misnumbered = true)?;
    program.instructions.push((instruction, scanner.since(start)));
    if std::mem::take(&mut program.is_closed) {
        let error = Diagnostic::error(scanner.since(start), "this instruction stands after the closing `;;`");
        return Err(error.help("another program begins with `PROG name:`").into());
    }
    if let Some((number, span)) = prefix.filter(|(number, _)| *number != UBig::from(position))
        && !std::mem::replace(&mut program.is_misnumbered, true)
    {
        let warning = Diagnostic::warning(span, format!("this is instruction {position}, not {number}"));
        listing.warn(
            warning.help("instructions are numbered from 1 by position, and jumps go by those numbers"),
        );
    }
    Ok(())
}

/// `1:`, `1.` or `I1`.
fn prefix(scanner: &mut Scanner) -> Read<Option<(UBig, Span)>> {
    let mut after = *scanner;
    after.eat_keyword(&["i"]);
    after.eat(&["_"]);
    if !after.at_digit() {
        return Ok(None);
    }
    *scanner = after;
    let number = scanner.number("a number")?;
    scanner.eat(&[":", ".", ")"]);
    Ok(Some(number))
}

fn instruction(scanner: &mut Scanner, listing: &mut Listing) -> Read<Instruction> {
    let start = scanner.span();
    if scanner.eat_keyword(&["halt", "stop"]) {
        listing.recognise(start)?;
        return Ok(Instruction::Halt);
    }
    let Some(letter) = ["z", "s", "t", "c", "j"].into_iter().find(|letter| scanner.eat_keyword(&[letter]))
    else {
        return Err(scanner.unexpected("an instruction").help(HELP).into());
    };
    let closing = [("(", ")"), ("[", "]")].into_iter().find(|(opening, _)| scanner.eat(&[opening]));
    if scanner.at_digit() || closing.is_some() && { *scanner }.eat_keyword(&["r"]) {
        listing.recognise(start)?;
    }
    let instruction = match letter {
        "z" => Instruction::Zero(register(scanner)?),
        "s" => Instruction::Successor(register(scanner)?),
        "t" | "c" => Instruction::Transfer(register(scanner)?, register(after_comma(scanner))?),
        _ => {
            let (one, other) = (register(scanner)?, register(after_comma(scanner))?);
            after_comma(scanner).eat_keyword(&["i"]);
            Instruction::Jump(one, other, scanner.number("the number of the instruction to jump to")?.0)
        }
    };
    if let Some((_, closing)) = closing {
        scanner.expect(closing).map_err(|error| error.help(HELP))?;
    }
    Ok(instruction)
}

fn after_comma<'a, 'b>(scanner: &'a mut Scanner<'b>) -> &'a mut Scanner<'b> {
    scanner.eat(&[",", ";"]);
    scanner
}

fn register(scanner: &mut Scanner) -> Read<usize> {
    scanner.eat_keyword(&["r"]);
    let (number, span) = scanner.number("a register's number").map_err(|error| error.help(HELP))?;
    index(&number, span)
}

fn write(program: Program, scanner: &Scanner) -> Block {
    let (mut out, count) = (Writer::new(true), program.instructions.len());
    let register = |out: &mut Writer, index: usize| match index {
        0 => out.local("R0", 0),
        _ => out.register(Name::input(index), &format!("R{index}"), index),
    };
    let (halt, result) = (out.label(&format!("I{}", count + 1)), register(&mut out, 1));
    let last =
        program.instructions.last().map_or(scanner.span(), |(_, span)| Span { start: span.end, ..*span });
    for (position, (instruction, span)) in (1..).zip(program.instructions) {
        let label = out.label(&format!("I{position}"));
        out.mark(&label);
        match instruction {
            Instruction::Halt => out.aside(span),
            _ => out.step(span, 1, scanner.text(span)),
        }
        match instruction {
            Instruction::Halt => out.goto(&halt),
            Instruction::Zero(index) => {
                let cleared = register(&mut out, index);
                out.assign(&cleared, out.number(0u8));
            }
            Instruction::Successor(index) => {
                let raised = register(&mut out, index);
                out.increment(&raised);
            }
            Instruction::Transfer(from, to) => {
                let (from, to) = (register(&mut out, from), register(&mut out, to));
                out.assign(&to, out.value(&from));
            }
            Instruction::Jump(one, other, target) => {
                let exists = usize::try_from(&target).is_ok_and(|target| (1..=count).contains(&target));
                let target = if exists { out.label(&format!("I{target}")) } else { halt.clone() };
                if one == other {
                    out.goto(&target);
                } else {
                    let sides = [one, other].map(|index| register(&mut out, index));
                    out.jump_if(out.operation(Operator::Equal, sides.map(|side| out.value(&side))), &target);
                }
            }
        }
    }
    out.aside(last);
    out.mark(&halt);
    out.assign(&Name::result(), out.value(&result));
    out.finish(program.name)
}
