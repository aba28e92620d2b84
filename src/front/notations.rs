//! Tells a file's notation, and reads it.
//!
//! Each machine has one reader, which gives the syntax tree of an `.s` file through a `writer`. Its lines keep
//! their places in the machine's own text, and a legend keeps the machine's own names.

mod comments;
mod fractran;
mod minsky;
mod scanner;
mod structured;
mod urm;
mod writer;
mod xml;

use murec_runtime::machine::place::{FileId, Sources, Span};

use crate::front::s_file;
use crate::front::source::limits::MAX_INSTRUCTIONS;
use crate::front::source::{Diagnostic, Diagnostics, Input, Language, Machine, Severity, with_stack};
use crate::front::syntax::definition::{Item, ItemKind};
use crate::front::syntax::line::{SFile, Statement};
use crate::front::syntax::{self, language_of, parse_rec, parse_s};
use scanner::Scanner;

type Read<T> = Result<T, Box<Diagnostic>>;

pub enum Syntax {
    Rec(Vec<Item>),
    S(SFile),
}

/// As much of a text as could be read.
pub struct Reading {
    pub syntax: Syntax,
    pub machine: Option<Machine>,
    pub errors: Vec<Diagnostic>,
    /// Likely misreadings that the tree does not show.
    pub warnings: Vec<Diagnostic>,
}

/// What a machine's reader makes of a text.
#[derive(Default)]
struct Listing {
    file: SFile,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// How many instructions began as the machine's do, whether or not they went on so.
    recognised: usize,
}

/// Reads the input in the notation that it is given, else that its ending tells, else that its content does.
pub fn read(input: &Input, file: FileId) -> Reading {
    let listing = |machine| Listing::of(machine, &input.text, file);
    if let Some(machine) = input.machine {
        return listing(machine).into_reading(machine);
    }
    let mut own = Reading::of(language_of(input), &input.text, file);
    if input.language.is_some() || own.errors.iter().any(|error| error.severity == Severity::Limit) {
        return own;
    }
    let ending = Machine::of_file(&input.name);
    if ending.is_some() && input.text.trim().is_empty() {
        own.warnings.push(Diagnostic::warning(
            Span { file, start: 0, end: 0 },
            "this file is empty, so its result is 0",
        ));
    }
    let (is_sound, sets_y) = match &own.syntax {
        Syntax::Rec(_) if own.errors.is_empty() => return own,
        Syntax::Rec(_) => (false, false),
        Syntax::S(tree) => {
            (own.errors.is_empty() && s_file::knows_its_macros(tree), s_file::may_set_result(&tree.main))
        }
    };
    // Some tools for S name their files `.goto`, so the ending yields to a program that is plainly S.
    let is_plain = is_sound && matches!(&own.syntax, Syntax::S(tree) if s_file::is_plain(tree));
    if is_plain && sets_y {
        return own;
    }
    let structured = listing(Machine::While);
    let sets_x0 = s_file::may_set_result(&structured.file.main);
    if sets_x0 && structured.errors.is_empty() && (is_sound || ending.is_none()) {
        return structured.into_reading(Machine::While);
    }
    match ending {
        Some(Machine::While) if sets_y && !sets_x0 => own,
        Some(machine) if !is_plain => listing(machine).into_reading(machine),
        _ if is_sound => {
            own.warnings.extend(structured.errors.into_iter().next().filter(|_| sets_x0).map(read_as_s));
            own
        }
        _ => most_alike(own, listing, sets_x0 || !sets_y),
    }
}

/// For a LOOP program with an error, of which S reads the start and takes the rest for comments.
fn read_as_s(error: Diagnostic) -> Diagnostic {
    let message =
        format!("this file is read as S, since as a LOOP program it has an error: {}", error.message);
    Diagnostic { severity: Severity::Warning, message, ..error }
}

/// The reading of a text that is in neither language. If it is no machine either, one error is enough to say so.
fn most_alike(mut own: Reading, listing: impl Fn(Machine) -> Listing, may_be_while: bool) -> Reading {
    let recognised = match &own.syntax {
        Syntax::Rec(items) => {
            items.iter().filter(|item| !matches!(item.kind, ItemKind::Broken(_))).count().max(1)
        }
        Syntax::S(tree) => {
            let statements = tree.blocks().flat_map(|block| block.statements());
            let is_bare_word = |statement: &&Statement| matches!(statement, Statement::Macro { .. });
            statements.filter(|statement| !is_bare_word(statement)).count() + tree.blocks().count() - 1
        }
    };
    let machines = Machine::ALL.into_iter().filter(|&machine| machine != Machine::While || may_be_while);
    let listings = machines.rev().map(|machine| (machine, listing(machine)));
    let best = listings
        .filter(|(_, listing)| listing.recognised > if listing.errors.is_empty() { 0 } else { recognised })
        .max_by_key(|(_, listing)| (listing.errors.is_empty(), listing.recognised));
    if let Some((machine, mut listing)) = best {
        listing.errors.truncate(1);
        return listing.into_reading(machine);
    }
    if let Syntax::S(tree) = &mut own.syntax
        && recognised == 0
        && tree.uses.is_empty()
    {
        own.errors.truncate(1);
        tree.main.lines.truncate(usize::from(own.errors.is_empty()));
    }
    own
}

/// The text laid out. A machine's is left as it is, since its lines may carry its numbering.
pub fn layout(input: &Input) -> Result<String, Diagnostics> {
    let mut sources = Sources::default();
    let file = sources.add(input.name.clone(), input.text.clone());
    let reading = input.language.is_none().then(|| with_stack(|| read(input, file).into_machine_errors()));
    match reading.flatten() {
        None => syntax::layout(input),
        Some(errors) if errors.is_empty() => Ok(input.text.clone()),
        Some(errors) => Err(Diagnostics::new(sources, errors)),
    }
}

impl Reading {
    fn of(language: Language, text: &str, file: FileId) -> Reading {
        let (syntax, errors) = match language {
            Language::Rec => {
                let parsed = parse_rec(text, file);
                (Syntax::Rec(parsed.tree), parsed.errors)
            }
            Language::S => {
                let parsed = parse_s(text, file);
                (Syntax::S(parsed.tree), parsed.errors)
            }
        };
        Reading { syntax, machine: None, errors, warnings: Vec::new() }
    }

    fn into_machine_errors(self) -> Option<Vec<Diagnostic>> {
        self.machine.map(|_| self.errors)
    }
}

impl Listing {
    fn of(machine: Machine, text: &str, file: FileId) -> Listing {
        let read = match machine {
            Machine::Urm => urm::read,
            Machine::Minsky => minsky::read,
            Machine::While => structured::read,
            Machine::Xml => xml::read,
            Machine::Fractran => fractran::read,
        };
        let mut listing = Listing::default();
        let code = if machine == Machine::Xml { text } else { &comments::without_blocks(text, machine) };
        if let Err(error) = read(code, file, &mut listing) {
            listing.errors.push(*error);
        }
        if !Scanner::new(code, file, machine).goes_on(&[]) {
            listing.warnings.extend(
                s_file::first_line(text, file).map(|span| {
                    Diagnostic::warning(span, "this file holds only comments, so nothing is run")
                }),
            );
        }
        listing.errors.sort_by_key(|error| (error.severity != Severity::Limit, error.span));
        listing
    }

    fn into_reading(self, machine: Machine) -> Reading {
        let Listing { file, errors, warnings, .. } = self;
        Reading { syntax: Syntax::S(file), machine: Some(machine), errors, warnings }
    }

    /// Counts an instruction that begins at `span`.
    fn recognise(&mut self, span: Span) -> Read<()> {
        self.recognised += 1;
        if self.recognised <= MAX_INSTRUCTIONS {
            return Ok(());
        }
        let message = format!("this program passes the limit of {MAX_INSTRUCTIONS} instructions");
        Err(Diagnostic::error(span, message).at_limit().into())
    }

    /// Keeps an error so that the reader can go on. A limit ends the reading.
    fn survive<T>(&mut self, read: Read<T>) -> Read<Option<T>> {
        match read {
            Err(error) if error.severity != Severity::Limit => {
                error.add_to(&mut self.errors);
                Ok(None)
            }
            read => read.map(Some),
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        warning.add_to(&mut self.warnings);
    }
}
