//! Marks the program against a reference, and shows both on some inputs.

use std::time::Duration;

use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::value::Value;
use serde_json::{Value as Json, json};

use super::{Answer, Failure, Job, data};
use crate::pure::cost::{Steps, measure, rounded};
use crate::tools::backend::{Backend, Settings, Unit};
use crate::tools::compare::contest::{show_input, show_outcome};
use crate::tools::compare::marking::{Grade, Options, Reference};

const SHOWN_INPUTS: usize = 8;
const SHOWN_CHARACTERS: usize = 60;
/// For each outcome in the table.
const PATIENCE: Duration = Duration::from_millis(250);

pub fn against(job: &Job, name: String, samples: Option<usize>, limits: &Limits) -> Answer {
    let units = [job.unit()?, Job { main: name, entry: None, ..job.clone() }.unit()?];
    let options = Options {
        arity: job.machine_arity(&units[1]),
        samples,
        limits: limits.clone(),
        ..Options::default()
    };
    let reference = Reference::new(units[1].clone(), options).map_err(Failure::usage)?;
    let mark = reference.mark(&units[0]);

    let given = data::arguments(job).ok().filter(|given| given.len() == reference.arity);
    let mut inputs: Vec<&Vec<Value>> = Vec::new();
    for input in mark.input.iter().chain(&given).chain(&reference.inputs) {
        if inputs.len() < SHOWN_INPUTS && mark.grade != Grade::DoesNotRead && !inputs.contains(&input) {
            inputs.push(input);
        }
    }
    let runners = units.iter().map(|unit| unit.runner(Backend::Interpreter, Settings::default()));
    let runners = runners.collect::<Result<Vec<_>, _>>()?;
    let limits = Limits { timeout: Some(PATIENCE), ..limits.clone() };
    let row = |input: &Vec<Value>| {
        let outcomes = runners.iter().map(|run| show_outcome(&run(input, &limits), SHOWN_CHARACTERS));
        let cells: Json = [show_input(input, SHOWN_CHARACTERS)].into_iter().chain(outcomes).collect();
        json!({ "cells": cells, "decides": mark.input.as_ref() == Some(input) })
    };
    let rows: Json = inputs.into_iter().map(row).collect();
    let cost = |unit: &Unit| {
        let expansion = unit.expansion(job.macros()).ok();
        let steps = expansion.as_ref().zip(reference.cost_input.as_ref()).and_then(|(expansion, input)| {
            let run = measure(expansion, unit.sources(), input, &Watch::start(&limits), &mut |_| ());
            if let Steps::Exact(steps) = run.measurement.steps { Some(rounded(&steps)) } else { None }
        });
        json!({ "instructions": expansion.map(|expansion| expansion.origins.len()), "steps": steps })
    };
    Ok(json!({
        "grade": mark.grade.name(),
        "message": mark.message,
        "rows": rows,
        "costInput": reference.cost_input.as_ref().map(|input| show_input(input, SHOWN_CHARACTERS)),
        "costs": units.each_ref().map(cost),
    }))
}
