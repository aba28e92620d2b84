//! Counts of steps, in the shapes that the page draws.

use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::stop::Stop;
use murec_runtime::value::Value;
use serde_json::{Value as Json, json};

use super::{Answer, Failure, Job};
use crate::pure::cost::{self, Fact, Figure, Rounding, Shares, Steps, What, decimal, logarithm, ratio};
use crate::pure::expand::FrameKind;
use crate::tools::editor::{Position, Range};
use crate::tools::report::{Report, UniversalSettings};
use crate::tools::text::shorten;

/// A frame with a smaller share is left out, and with it all that lies within it.
const LEAST_SHARE: f64 = 0.000_2;
const LONGEST_NAME: usize = 80;
/// A plot reaches at least this far, with at most so many gaps between its points.
const LEAST_REACH: u32 = 20;
const MOST_GAPS: u32 = 40;

pub fn own(job: &Job, limits: &Limits) -> Answer {
    let (unit, arguments) = job.computation()?;
    let report = Report::of_cost(&unit, &arguments, job.macros(), &Watch::start(limits), &mut |_| ())?;
    Ok(summary(job, &report))
}

pub fn universal(job: &Job, limits: &Limits) -> Answer {
    let (unit, arguments) = job.computation()?;
    let settings = UniversalSettings { macros: job.macros(), ..UniversalSettings::default() };
    let report = Report::of_universal(&unit, &arguments, settings, &Watch::start(limits), &mut |_| ())?;
    Ok(summary(job, &report))
}

pub fn formula(job: &Job) -> Answer {
    let unit = job.unit()?;
    let formula = unit.formula(&unit.expansion(job.macros())?, job.machine_arity(&unit));
    Ok(json!(formula.map_err(|none| Failure { code: 3, report: none.to_string() })?.to_string()))
}

/// The steps as one input runs up from 0. It ends at the first that reaches a limit.
pub fn plot(job: &Job, position: usize, limits: &Limits) -> Answer {
    let (unit, mut arguments) = job.computation()?;
    let (expansion, watch) = (unit.expansion(job.macros())?, Watch::start(limits));
    arguments.resize(arguments.len().max(position + 1), Value::number(0u8));
    let Some(given) = arguments[position].as_number() else {
        return Err(Failure { code: 3, report: "a plot needs an input that is a number".to_owned() });
    };
    let end = u32::try_from(given).unwrap_or(0).max(LEAST_REACH);
    let mut points = Vec::new();
    for x in (0..end).step_by(end.div_ceil(MOST_GAPS) as usize).chain([end]) {
        arguments[position] = Value::number(x);
        let run = cost::measure(&expansion, unit.sources(), &arguments, &watch, &mut |_| ()).measurement;
        let count = match &run.steps {
            Steps::Exact(steps) => {
                let log10 =
                    (!steps.is_zero()).then(|| logarithm(steps, Rounding::Nearest).parse::<f64>().ok());
                json!({ "brief": cost::rounded(steps), "log10": log10.flatten() })
            }
            _ => Json::Null,
        };
        points.push(json!({ "x": x, "count": count }));
        if matches!(run.stop, Some(Stop::Limit(_))) {
            break;
        }
    }
    Ok(points.into())
}

fn summary(job: &Job, report: &Report) -> Json {
    let figure = |steps, rounding| match cost::rounded(steps) {
        digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => digits,
        _ => Figure::of(steps, rounding).full(),
    };
    let (least, most) = (|steps| figure(steps, Rounding::Down), |steps| figure(steps, Rounding::Up));
    let steps = match &report.measurement.steps {
        _ if report.measurement.is_undefined() => Json::Null,
        Steps::Exact(steps) => {
            let exact = decimal(steps).or_else(|| steps.has_short_formula().then(|| steps.formula()));
            json!({ "about": figure(steps, Rounding::Nearest), "exact": exact })
        }
        Steps::AtLeast(low) => json!({ "least": least(low), "most": null }),
        Steps::Between(low, high) => json!({ "least": least(low), "most": most(high) }),
    };
    let is_told_elsewhere =
        |name: &str| name.starts_with("steps") || name.starts_with("direct") || name == "macros";
    let facts = report.facts(false).into_iter().filter(|fact| !is_told_elsewhere(&fact.name));
    json!({
        "steps": steps,
        "needsTime": matches!(report.stop(), Some(Stop::Limit(Limit::Time(_)))),
        "facts": facts.map(|Fact { name, text, brief }| json!([name, text, brief])).collect::<Json>(),
        "failure": report.stop().cloned().map(Failure::from),
        "flames": flames(job, &report.shares()),
    })
}

/// Each after its parent.
fn flames(job: &Job, shares: &Shares) -> Vec<Json> {
    let (mut flames, mut waiting) = (Vec::new(), vec![(0, None)]);
    while let Some((index, parent)) = waiting.pop() {
        let node = &shares.tree[index];
        let share = ratio(&node.share.steps, &shares.total().steps);
        if share < LEAST_SHARE {
            continue;
        }
        let (name, kind) = match &node.what {
            What::Line => (shares.text(node.line).split_whitespace().collect::<Vec<_>>().join(" "), "line"),
            What::Frame(name, FrameKind::Library) => (name.to_string(), "library"),
            What::Frame(name, _) => (name.to_string(), "own"),
        };
        let start = Position { line: node.line.1 as u32 - 1, character: 0 };
        let place = (shares.file_name(node.line.0) == job.main).then_some(Range { start, end: start });
        waiting.extend(node.children.iter().rev().map(|&child| (child, Some(flames.len()))));
        let name = shorten(&name, LONGEST_NAME);
        flames.push(json!({ "name": name, "kind": kind, "parent": parent, "share": share, "place": place }));
    }
    flames
}
