//! What the targets in fuzz/ do with their bytes. It is here because the stages are private.

use std::time::Duration;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::value::Value;
use murec_runtime::value::{data, text};

use crate::front::source::{Input, Machine};
use crate::front::{load, notations};
use crate::{ir, pure, s};

/// A text gets a message, or else becomes valid IR and macro S that reads back.
pub fn source(name: &str, bytes: &[u8]) {
    let Ok(input) = Input::decode(name, bytes) else { return };
    if may_name_a_far_file(&input.text) {
        return;
    }
    // An editor asks about any text, and `fmt` must not fail otherwise than with a message.
    let analysis = load::analyse(&input);
    analysis.names().filter_map(|name| analysis.find(name)).for_each(|id| drop(analysis.class(id)));
    drop(notations::layout(&input));
    match load::load(&input).and_then(|loaded| Ok((loaded.entry(None)?, loaded))) {
        Ok((entry, loaded)) => {
            assert_eq!(ir::build(&loaded.program, entry).verify(), Ok(()));
            reads_back(&s::print(&loaded.program, entry));
        }
        Err(diagnostics) => assert!(!diagnostics.render(false).is_empty()),
    }
}

/// Likewise with the ending of each machine, and with none.
pub fn machines(bytes: &[u8]) {
    Machine::ALL.into_iter().for_each(|machine| source(&format!("fuzz.{}", machine.endings()[0]), bytes));
    source("fuzz", bytes);
}

/// A data file is refused at a place within it, or else gives a value that prints and reads back.
pub fn data(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    for path in ["a.p", "a.pl"] {
        // Whatever is included is the text's second half.
        let load = &mut |_: &std::path::Path| Ok(text.get(text.len() / 2..).unwrap_or_default().to_owned());
        match data::read(
            data::File { path: path.into(), text: text.clone() },
            &mut data::Includes { load, library: None },
        ) {
            Ok(data) => assert_eq!(data.value.to_string().parse(), Ok(data.value)),
            Err(data::DataError { file, error }) => assert!(file.text.is_char_boundary(error.offset)),
        }
    }
}

/// A text is refused at a place within it, or else is a value that prints and reads back.
pub fn value(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    match Value::read_all(&text) {
        Ok(values) => values.into_iter().for_each(|value| assert_eq!(value.to_string().parse(), Ok(value))),
        Err(error) => assert!(text.is_char_boundary(error.offset)),
    }
}

/// A number, factored or not, is refused or else gives a program that has that number.
pub fn decode(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let watch = Watch::start(&Limits { timeout: Some(Duration::from_millis(50)), ..Limits::default() });
    if let Some(decoded) = pure::PureProgram::with_factored_number(&text) {
        let Ok(program) = decoded else { return };
        let again = pure::PureProgram::with_factored_number(&program.factored_number().to_string());
        assert_eq!(again, Some(Ok(program)));
    } else if let Ok(number) = text.trim().parse::<UBig>()
        && let Ok(program) = pure::PureProgram::with_number(&number, &watch)
    {
        assert_eq!(program.number(&Watch::start(&Limits::default())), Ok(number));
    }
}

fn reads_back(text: &str) {
    if let Err(errors) = load::load(&Input::new("emitted.s", text)) {
        panic!("{errors}\n{text}");
    }
}

/// Keeps a mutated `use` from reading outside the current folder.
fn may_name_a_far_file(text: &str) -> bool {
    text.lines().any(|line| line.contains('/') && line.contains(['"', '“', '”']))
}

#[test]
fn the_targets_take_every_start_of_their_samples() {
    let starts = |sample: &'static [u8]| (0..=sample.len()).map(move |end| &sample[..end]);
    starts(include_bytes!("../conformance/numeric.rec")).for_each(|bytes| source("fuzz.rec", bytes));
    starts(include_bytes!("../conformance/macros.s")).for_each(|bytes| source("fuzz.s", bytes));
    for sample in [
        &include_bytes!("../../examples/product.urm")[..],
        include_bytes!("../../examples/product.rm"),
        include_bytes!("../../examples/product.fractran"),
        include_bytes!("../messages/lines.while"),
        include_bytes!("../messages/lines.xml"),
        b"0+B_-0B*",
    ] {
        starts(sample).for_each(machines);
    }
    starts(b"fof(a, conjecture, ![X]: p(X)). q([X|_]) :- r(X).").for_each(data);
    starts("(a, 12 (B · C) . 18446744073709551616) ()".as_bytes()).for_each(value);
    starts(b"[21, 46] - 1").chain(starts(b"19999")).for_each(decode);
}
