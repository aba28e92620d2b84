//! What `cost` and `universal` print: tables, JSON or a page.

use std::path::PathBuf;

use clap::ValueEnum;
use murec_runtime::UBig;
use murec_runtime::host::command::{Failure, print};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Stop;
use murec_runtime::value::Value;
use serde_json::{Map, json};

use crate::api::files;
use crate::pure::cost::{self, Fact, Measurement, Share, Shares, percentage, rounded};
use crate::pure::expand::{Expansion, MacroSet};
use crate::tools::backend::Unit;
use crate::tools::text::{Align, shorten, show_value, table};

const SHOWN_CHARACTERS: usize = 60;

#[derive(clap::Args)]
pub struct ReportOptions {
    /// Print JSON, with every line and macro
    #[arg(long)]
    json: bool,
    /// Also write a page with a flame graph of the cost, the source and its expansion
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// How many of the costliest lines and macros the tables show
    #[arg(long, value_name = "N", default_value_t = 15)]
    rows: usize,
}

impl ReportOptions {
    /// Refuses a page that would replace a source file.
    pub fn protect(&self, sources: &Sources) -> Result<(), Failure> {
        Ok(self.html.as_ref().map_or(Ok(()), |path| files::protect_sources(path, sources))?)
    }
}

pub struct Report<'a> {
    pub title: String,
    pub macros: MacroSet,
    pub expansion: &'a Expansion,
    pub sources: &'a Sources,
    pub measurement: Measurement,
    /// The run of the program that a universal program was given.
    pub direct: Option<Measurement>,
}

impl Report<'_> {
    /// Such as "copy.s on 3".
    pub fn computation(unit: &Unit, values: &[Value]) -> String {
        let file = &unit.sources().file(unit.function().span.file).name;
        let values: Vec<_> = values.iter().map(|value| show_value(value, SHOWN_CHARACTERS)).collect();
        if values.is_empty() { file.clone() } else { format!("{file} on {}", values.join(", ")) }
    }

    /// Ends as the computation did, after printing all that is known.
    pub fn give(self, options: &ReportOptions) -> Result<(), Failure> {
        let shares = Shares::new(self.expansion, self.sources, &self.measurement.executions);
        let printed = match options.json {
            true => print(format_args!("{:#}\n", self.json(&shares))),
            false if self.measurement.is_undefined() => Ok(()),
            false => print(self.tables(&shares, options.rows)),
        };
        if let Some(path) = &options.html {
            let mut facts = self.facts();
            let stop = self.measurement.outcome.as_ref().err();
            facts.extend(stop.map(|stop| Fact { name: "outcome", text: stop.to_string(), brief: None }));
            files::write(path, cost::page(&self.title, &facts, &shares).as_bytes())?;
        }
        self.measurement.outcome?;
        printed
    }

    /// The step counts, as far as they are known.
    fn counts(&self) -> Vec<(&'static str, &UBig)> {
        let runs = [
            (Some(&self.measurement), "steps", "steps at least"),
            (self.direct.as_ref(), "direct steps", "direct steps at least"),
        ];
        let counts = runs.into_iter().filter_map(|(run, exact, bound)| {
            let run = run.filter(|run| !run.is_undefined())?;
            Some((if run.outcome.is_ok() { exact } else { bound }, &run.steps))
        });
        counts.collect()
    }

    fn macro_set(&self) -> String {
        self.macros.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    fn facts(&self) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut fact = |name, text: String, brief: Option<String>| {
            facts.push(Fact { name, brief: brief.filter(|brief| *brief != text), text });
        };
        if let Ok(value) = &self.measurement.outcome {
            fact("value", value.to_string(), Some(show_value(value, SHOWN_CHARACTERS)));
        }
        for (name, count) in self.counts() {
            fact(name, count.to_string(), Some(rounded(count)));
        }
        fact("instructions", self.expansion.program.instructions.len().to_string(), None);
        fact("macros", self.macro_set(), None);
        facts
    }

    fn tables(&self, shares: &Shares, rows: usize) -> String {
        let facts = self.facts().into_iter().map(|Fact { name, text, brief }| match brief {
            Some(brief) if name != "value" => vec![name.to_owned(), format!("{text} (about {brief})")],
            _ => vec![name.to_owned(), text],
        });
        let mut text = table(&[Align::Left; 2], &facts.collect::<Vec<_>>());
        let total = &shares.total().steps;
        let cells = |share: &Share, fourth: String, fifth: String| {
            vec![
                percentage(&share.steps, total),
                rounded(&share.steps),
                share.instructions.to_string(),
                fourth,
                fifth,
            ]
        };

        let mut lines: Vec<_> = shares.lines.iter().collect();
        lines.sort_by(|left, right| right.1.steps.cmp(&left.1.steps));
        let lines = lines.into_iter().map(|(&line, share)| {
            let source = shorten(shares.text(line).trim(), SHOWN_CHARACTERS).replace(char::is_control, " ");
            cells(share, format!("{}:{}", shares.file_name(line.0), line.1), source)
        });
        text += &share_table([("line", Align::Left), ("", Align::Left)], lines, rows);
        if shares.macros.len() > 1 {
            let macros = shares.macros.iter();
            let macros = macros.map(|entry| {
                cells(&entry.share, percentage(&entry.own_steps, total), entry.name.to_string())
            });
            text += &share_table([("own", Align::Right), ("function or macro", Align::Left)], macros, rows);
        }
        text
    }

    fn json(&self, shares: &Shares) -> serde_json::Value {
        let mut fields = Map::new();
        let mut field = |name: &str, value| _ = fields.insert(name.replace(' ', "_"), value);
        let (outcome, name, text) = match &self.measurement.outcome {
            Ok(value) => ("value", "value", value.to_string()),
            Err(stop @ Stop::Undefined(_)) => ("undefined", "message", stop.to_string()),
            Err(stop @ Stop::Endless(_)) => ("never halts", "message", stop.to_string()),
            Err(stop @ Stop::Limit(_)) => ("limit", "message", stop.to_string()),
        };
        field("outcome", json!(outcome));
        field(name, json!(text));
        self.counts().into_iter().for_each(|(name, count)| field(name, json!(count.to_string())));
        field("instructions", json!(self.expansion.program.instructions.len()));
        field("macro set", json!(self.macro_set()));
        if !self.measurement.is_undefined() {
            let with_share = |share: &Share, mut entry: serde_json::Value| {
                entry["steps"] = json!(share.steps.to_string());
                entry["share"] = json!(cost::ratio(&share.steps, &shares.total().steps));
                entry["instructions"] = json!(share.instructions);
                entry
            };
            let lines = shares.lines.iter().map(|(&line, share)| {
                with_share(
                    share,
                    json!({ "file": shares.file_name(line.0), "line": line.1, "text": shares.text(line) }),
                )
            });
            field("lines", lines.collect());
            let macros = shares.macros.iter().map(|entry| {
                let own_steps = entry.own_steps.to_string();
                with_share(
                    &entry.share,
                    json!({ "name": *entry.name, "kind": entry.kind_name(), "own_steps": own_steps }),
                )
            });
            field("macros", macros.collect());
        }
        fields.into()
    }
}

/// The first `shown` of `rows` after a blank line, or nothing if that is none.
fn share_table(
    last_columns: [(&str, Align); 2],
    rows: impl ExactSizeIterator<Item = Vec<String>>,
    shown: usize,
) -> String {
    let left_out = rows.len().saturating_sub(shown);
    if rows.len() == left_out {
        return String::new();
    }
    let columns =
        ["share", "steps", "instructions"].map(|name| (name, Align::Right)).into_iter().chain(last_columns);
    let (names, alignments): (Vec<_>, Vec<_>) = columns.map(|(name, align)| (name.to_owned(), align)).unzip();
    let rows: Vec<_> = std::iter::once(names).chain(rows.take(shown)).collect();
    let more = if left_out > 0 { format!("and {left_out} more\n") } else { String::new() };
    format!("\n{}{more}", table(&alignments, &rows))
}
