//! Minsky's register machines, one instruction a line or all in one. `R0` is `Y`, and `Ri` is the input `Xi`.

use murec_runtime::UBig;
use murec_runtime::machine::place::{FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scanner::{Scanner, subscript};
use super::writer::{Name, Writer};
use super::{Listing, Read};
use crate::front::s_file::misspelt_label;
use crate::front::source::limits::{MAX_ARITY, MAX_SHOWN};
use crate::front::source::{Diagnostic, Machine};
use crate::front::syntax::form::Word;
use crate::s::spelling::continues_word;

const PLUS: [&str; 2] = ["+", "⁺"];
const MINUS: [&str; 5] = ["-", "⁻", "−", "–", "∸"];
const ARROWS: [&str; 7] = ["-->", "->", "=>", "−>", "–>", "→", "⟶"];
const HELP: &str = "an instruction is `L0: R1+ -> L2`, `L0: R1- -> L1, L2` or `L0: HALT`";

struct Instruction {
    label: Option<Word>,
    /// The register, and one target to add or two to subtract. `HALT` has none.
    action: Option<(Word, Vec<Word>)>,
    span: Span,
}

/// `(start label, r0, r1, ...)`
struct Heading {
    start: Word,
    registers: Vec<UBig>,
    span: Span,
}

pub fn read(text: &str, file: FileId, listing: &mut Listing) -> Read<()> {
    let mut scanner = Scanner::new(text, file, Machine::Minsky);
    scanner.goes_on(&[]);
    if is_compact(scanner) {
        let instructions = compact(&mut scanner, listing)?;
        return write(None, &instructions, true, &scanner, listing);
    }
    let (mut first, mut instructions) = (None, Vec::new());
    if scanner.peek() == Some('(') {
        first = listing.survive(heading(&mut scanner))?;
        scanner.skip_line();
    }
    while scanner.goes_on(&[";"]) {
        let read = line(&mut scanner, listing);
        match listing.survive(read)? {
            Some(instruction) => instructions.push(instruction),
            None => _ = scanner.skip_line(),
        }
    }
    if listing.errors.is_empty() {
        misreadings(first.as_ref(), &instructions, listing)?;
    }
    write(first, &instructions, false, &scanner, listing)
}

/// Warns of the registers that are 0 throughout, though the program counts on them.
fn misreadings(heading: Option<&Heading>, instructions: &[Instruction], listing: &mut Listing) -> Read<()> {
    let actions = instructions.iter().filter_map(|instruction| instruction.action.as_ref());
    let (mut names, mut raised) = (Writer::new(false), FxHashSet::default());
    for (word, _) in actions.clone().filter(|(_, targets)| targets.len() == 1) {
        raised.insert(register(&mut names, word)?);
    }
    let is_given =
        heading.and_then(|heading| heading.registers.first()).is_some_and(|first| !first.is_zero());
    let has_result = !raised.insert(Name::result()) || is_given;
    if let Some((word, _)) = actions.clone().next_back().filter(|_| !has_result) {
        let warning = Diagnostic::warning(word.span, "this program never adds to R0, so its result is 0");
        listing.warn(warning.help("the inputs are R1, R2 and so on, and the result is R0"));
    }
    for (word, _) in actions.filter(|(word, _)| subscript(&spelt_out(word), 'r').is_none()) {
        if raised.insert(register(&mut names, word)?) {
            let message = format!("nothing adds to `{}`, so it is always 0", word.text);
            listing.warn(Diagnostic::warning(word.span, message).help("the inputs are R1, R2 and so on"));
        }
    }
    Ok(())
}

fn heading(scanner: &mut Scanner) -> Read<Heading> {
    let open = scanner.span();
    scanner.expect("(")?;
    let (start, mut registers) = (scanner.word("the label to start at")?, Vec::new());
    while !scanner.eat(&[")"]) {
        scanner.eat(&[","]);
        let (value, span) = scanner.number("a register's first value, or `)`")?;
        if registers.len() > MAX_ARITY {
            let message = format!("this line may set at most {MAX_ARITY} inputs");
            return Err(Diagnostic::error(span, message).at_limit().into());
        }
        registers.push(value);
    }
    let span = scanner.since(open);
    if scanner.ends_line() {
        Ok(Heading { start, registers, span })
    } else {
        Err(scanner.unexpected("the end of the line"))
    }
}

fn line(scanner: &mut Scanner, listing: &mut Listing) -> Read<Instruction> {
    let (mut start, mut label) = (scanner.span(), None);
    let no_instruction = |error: Box<Diagnostic>| error.help(HELP);
    let mut word = scanner.word("an instruction").map_err(no_instruction)?;
    let is_action = ["inc", "dec"].iter().any(|action| word.text.eq_ignore_ascii_case(action));
    if scanner.eat(&[":"]) || !is_action && scanner.peek().is_some_and(continues_word) {
        if scanner.ends_line() && scanner.goes_on(&[]) {
            start = scanner.span();
        }
        label = Some(std::mem::replace(&mut word, scanner.word("an instruction").map_err(no_instruction)?));
    }
    let is = |keyword: &str| word.text.eq_ignore_ascii_case(keyword);
    let ends = |scanner: &Scanner| scanner.ends_line() || scanner.peek() == Some(';');
    if (is("halt") || is("h") || is("stop")) && ends(scanner) {
        listing.recognise(start)?;
        return Ok(Instruction { label, action: None, span: scanner.since(start) });
    }
    let is_worded = is("inc") || is("dec");
    let wanted = if is_worded {
        let wanted = if is("inc") { 1 } else { 2 };
        let is_enclosed = scanner.eat(&["("]);
        word = scanner.word("a register")?;
        if is_enclosed {
            scanner.expect(")")?;
        }
        Some(wanted)
    } else if { *scanner }.eat(&ARROWS[1..]) && word.text.starts_with(|first: char| first.is_ascii_digit()) {
        // With no sign, the number of targets tells.
        None
    } else {
        scanner.eat(&["^"]);
        Some(sign(scanner).ok_or_else(|| scanner.unexpected("`+` or `-`").help(HELP))?)
    };
    if scanner.eat(&ARROWS) || is_worded || subscript(&spelt_out(&word), 'r').is_some() {
        listing.recognise(start)?;
    }
    let (is_enclosed, mut targets) = (scanner.eat(&["("]), Vec::new());
    while targets.len() < wanted.unwrap_or(if ends(scanner) || scanner.peek() == Some(')') { 1 } else { 2 }) {
        scanner.eat(&[","]);
        let expected = if targets.is_empty() { "a label to go to" } else { "the label to go to at 0" };
        targets.push(scanner.word(expected).map_err(no_instruction)?);
    }
    if is_enclosed {
        scanner.expect(")")?;
    }
    if !ends(scanner) {
        return Err(scanner.unexpected("the end of the instruction").help(HELP).into());
    }
    Ok(Instruction { label, action: Some((word, targets)), span: scanner.since(start) })
}

/// How many targets the next sign asks for.
fn sign(scanner: &mut Scanner) -> Option<usize> {
    if { *scanner }.eat(&["->"]) {
        return None;
    }
    [&PLUS[..], &MINUS].into_iter().position(|signs| scanner.eat(signs)).map(|position| position + 1)
}

/// `0+` or `+0`: the register, and how many targets follow.
fn compact_action(scanner: &mut Scanner) -> Read<(Word, usize)> {
    let first = sign(scanner);
    let register = scanner.take_while(|next| next.is_ascii_digit());
    let register = register.ok_or_else(|| scanner.unexpected("a register's number"))?;
    Ok((register, first.or_else(|| sign(scanner)).ok_or_else(|| scanner.unexpected("`+` or `-`"))?))
}

fn compact_target(scanner: &mut Scanner) -> Option<Word> {
    scanner.take_character(|next| next.is_ascii_alphabetic() || next == '*')
}

fn is_compact(mut scanner: Scanner) -> bool {
    compact_action(&mut scanner).is_ok() && compact_target(&mut scanner).is_some() && !scanner.at_digit()
}

/// The form of busy beaver researchers, whose lists have the published steps after the program.
fn compact(scanner: &mut Scanner, listing: &mut Listing) -> Read<Vec<Instruction>> {
    let help = |error: Box<Diagnostic>| error.help("an instruction is `0+B` or `0-BC`, and `_` joins them");
    let mut instructions = Vec::new();
    loop {
        let start = scanner.span();
        let (register, wanted) = compact_action(scanner).map_err(help)?;
        listing.recognise(start)?;
        let target = |_| compact_target(scanner).ok_or_else(|| help(scanner.unexpected("a letter or `*`")));
        let targets = (0..wanted).map(target).collect::<Result<_, _>>()?;
        let name = ('A'..='Z').nth(instructions.len()).map(|name| Word { text: name.into(), span: start });
        instructions.push(Instruction {
            label: name,
            action: Some((register, targets)),
            span: scanner.since(start),
        });
        let mut after = *scanner;
        after.take_while(|next| next.is_ascii_digit());
        if !after.goes_on(&[]) {
            return Ok(instructions);
        }
        scanner.goes_on(&[]);
        let is_next_program =
            scanner.text(Span { start: scanner.since(start).end, ..scanner.span() }).contains('\n');
        scanner.expect("_").map_err(|error| match is_next_program {
            true => error.help("`cost --each` takes a file with one program a line"),
            false => help(error),
        })?;
        scanner.goes_on(&[]);
    }
}

/// `R1` for the register `1`.
fn spelt_out(word: &Word) -> Word {
    let is_bare = word.text.starts_with(|first: char| !first.is_alphabetic());
    Word { text: format!("{}{}", if is_bare { "R" } else { "" }, word.text), span: word.span }
}

fn register(out: &mut Writer, word: &Word) -> Read<Name> {
    let full = spelt_out(word);
    Ok(match subscript(&full, 'r').transpose()? {
        Some(0) => out.register(Name::result(), "R0", 0),
        Some(index) => out.register(Name::input(index), &format!("R{index}"), index),
        None => out.local(&full.text, usize::MAX),
    })
}

fn write(
    heading: Option<Heading>,
    instructions: &[Instruction],
    is_compact: bool,
    scanner: &Scanner,
    listing: &mut Listing,
) -> Read<()> {
    let mut out = Writer::new(true);
    let positions = positions(instructions, &mut out, listing);
    let own_labels = || instructions.iter().filter_map(|instruction| instruction.label.as_ref());
    let mut missing = 0;
    // The label in S, and the position of its instruction.
    let mut target = |out: &mut Writer, word: &Word| {
        let label = out.label(&word.text);
        let position = positions.get(label.text()).copied();
        let is_numbered = word.text.trim_start_matches(['L', 'l']).parse::<UBig>().is_ok();
        if position.is_none() && !is_compact && !is_numbered && missing < MAX_SHOWN {
            missing += 1;
            listing.warnings.extend(misspelt_label(word, own_labels(), "halts the program"));
        }
        (if position.is_some() { label } else { out.exit() }, position.unwrap_or(instructions.len()))
    };
    out.register(Name::result(), "R0", 0);
    if let Some(Heading { start, mut registers, span }) = heading {
        out.aside(span);
        out.legend.defaults = registers.split_off(registers.len().min(1));
        if let Some(first) = registers.pop().filter(|first| !first.is_zero()) {
            out.assign(&Name::result(), out.number(first));
        }
        if let (label, 1..) = target(&mut out, &start) {
            out.goto(&label);
        }
    }
    for (position, instruction) in instructions.iter().enumerate() {
        let label =
            out.label(&instruction.label.as_ref().map_or(position.to_string(), |own| own.text.clone()));
        if positions.get(label.text()) == Some(&position) {
            out.mark(&label);
        }
        let Some((word, targets)) = &instruction.action else {
            let exit = out.exit();
            out.aside(instruction.span);
            out.goto(&exit);
            continue;
        };
        out.step(instruction.span, 1, scanner.text(instruction.span));
        let variable = register(&mut out, word)?;
        if let [_, at_zero] = &targets[..] {
            let (at_zero, _) = target(&mut out, at_zero);
            out.branch_on_zero(&variable, &at_zero);
            out.decrement(&variable);
        } else {
            out.increment(&variable);
        }
        let (next, place) = target(&mut out, &targets[0]);
        if place != position + 1 {
            out.goto(&next);
        }
    }
    listing.file.main = out.finish(None);
    Ok(())
}

/// Where each label of S stands. A line without a label has its number, unless that is another line's label.
fn positions(
    instructions: &[Instruction],
    out: &mut Writer,
    listing: &mut Listing,
) -> FxHashMap<String, usize> {
    let mut positions: FxHashMap<String, usize> = FxHashMap::default();
    for (position, instruction) in instructions.iter().enumerate() {
        let Some(label) = &instruction.label else { continue };
        let first = *positions.entry(out.label(&label.text).text().to_owned()).or_insert(position);
        if first != position {
            let error = Diagnostic::error(label.span, format!("the label `{}` is used twice", label.text));
            error.note(instructions[first].span, "it is first used here").add_to(&mut listing.errors);
        }
    }
    for (position, _) in
        instructions.iter().enumerate().filter(|(_, instruction)| instruction.label.is_none())
    {
        positions.entry(out.label(&position.to_string()).text().to_owned()).or_insert(position);
    }
    positions
}
