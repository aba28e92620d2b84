//! A program's later forms, each line with the source text that it comes from.

use std::iter;

use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::place::Span;
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::{Answer, Job};
use crate::pure::expand::Expansion;
use crate::s;
use crate::tools::editor::Range;
use crate::tools::graph;
use crate::tools::text::{counted, shorten};

const MAX_LINES: usize = 20_000;
const LONGEST_LINE: usize = 1_000;

#[derive(Serialize)]
struct Line {
    text: String,
    place: Option<Range>,
}

fn listing(lines: impl ExactSizeIterator<Item = (String, Option<Range>)>) -> Answer {
    let length = lines.len();
    let lines = lines.take(MAX_LINES).map(|(text, place)| Line { text: shorten(&text, LONGEST_LINE), place });
    Ok(json!({ "length": length, "lines": lines.collect::<Vec<_>>() }))
}

pub fn macro_s(job: &Job) -> Answer {
    let unit = job.unit()?;
    let place = job.places(unit.sources());
    listing(
        s::print::lines(unit.program(), unit.entry)
            .into_iter()
            .map(|(text, span)| (text, span.and_then(&place))),
    )
}

pub fn pure_s(job: &Job) -> Answer {
    let unit = job.unit()?;
    let (expansion, place) = (unit.expansion(job.macros())?, job.places(unit.sources()));
    let instructions = expansion.program.instructions.iter().enumerate();
    listing(instructions.map(|(index, one)| (one.to_string(), spans(&expansion, index).find_map(&place))))
}

/// The text that an instruction comes from, and then the calls that lead there.
pub fn spans(expansion: &Expansion, index: usize) -> impl Iterator<Item = Span> {
    let origin = expansion.origins[index];
    let frames = iter::successors(Some(origin.frame), |&frame| expansion.frames[frame].parent);
    iter::once(origin.span).chain(frames.map(|frame| expansion.frames[frame].span))
}

pub fn number(job: &Job, limits: &Limits) -> Answer {
    let program = job.unit()?.expansion(job.macros())?.program;
    if program.instructions.len() > MAX_LINES {
        let reason =
            format!("the number is shown for up to {MAX_LINES} instructions; `murec encode` takes any");
        return Err(Limit::Size(reason).into());
    }
    let decimal = program.number(&Watch::start(limits)).map(|number| number.to_string());
    let size = match &decimal {
        Ok(decimal) => counted(decimal.len(), "digit"),
        Err(limit) => limit.to_string().replace("the program's number has ", "").split(';').take(1).collect(),
    };
    Ok(json!({ "factored": program.factored_number().to_string(), "decimal": decimal.ok(), "size": size }))
}

/// In each, the first block is the start and the last is the halt.
pub fn graphs(job: &Job) -> Answer {
    let unit = job.unit()?;
    let (program, place) = (unit.program(), job.places(unit.sources()));
    let of_function = |id| {
        let function = &program.functions[id];
        let blocks = graph::blocks(function);
        let edge = |&(to, label): &(usize, &str)| json!({ "to": 1 + blocks.partition_point(|block| block.start < to), "label": label });
        let line = |one: &s::Instruction| Line {
            text: graph::line(program, function, one),
            place: place(one.origin.span),
        };
        let drawn = |block: &graph::Block| {
            let lines: Vec<Line> = block.instructions.iter().map(line).collect();
            json!({ "lines": lines, "edges": block.edges.iter().map(edge).collect::<Json>() })
        };
        let end = |text: &str, edges: Json| json!({ "lines": [Line { text: text.into(), place: None }], "edges": edges });
        let all = iter::once(end("start", json!([edge(&(0, ""))]))).chain(blocks.iter().map(drawn));
        json!({ "name": function.name, "blocks": all.chain([end("halt", json!([]))]).collect::<Json>() })
    };
    Ok(program.reachable(unit.entry).into_iter().map(of_function).collect())
}
