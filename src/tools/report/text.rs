//! A report for people: its facts, and tables of the costliest lines and macros.

use murec_runtime::summaries::Int;

use super::{Report, SHOWN_CHARACTERS};
use crate::pure::cost::{
    Answer, Fact, Figure, Measurement, Rounding, Share, Steps, decimal, percentage, rounded,
};
use crate::tools::text::{Align, shorten, show_value, table};

/// A count of more digits, or a longer formula, is shown only to those who ask.
const MOST_DIGITS: u8 = 100;
const LONGEST_FORMULA: usize = 200;

#[derive(Clone, Copy)]
pub struct Detail {
    /// How many of the costliest lines and macros the tables show.
    pub rows: usize,
    /// Whether long counts are given in full, by their digits or else as formulas.
    pub is_full: bool,
}

impl Report {
    /// Nothing, for a computation that has no cost.
    pub fn text(&self, Detail { rows, is_full }: Detail) -> String {
        if self.measurement.is_undefined() {
            return String::new();
        }
        let facts = self.facts(is_full).into_iter().map(|Fact { name, text, brief }| match brief {
            Some(brief) if name != "value" => vec![name, format!("{text} ({brief})")],
            _ => vec![name, text],
        });
        let mut text = table(&[Align::Left; 2], &facts.collect::<Vec<_>>());
        let shares = self.shares();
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

    /// What stands above the tables. Long counts are given in full only if that is asked for.
    pub fn facts(&self, is_full: bool) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut fact = |name: &str, (text, brief): (String, Option<String>)| {
            facts.push(Fact { name: name.to_owned(), brief: brief.filter(|brief| *brief != text), text });
        };
        match &self.measurement.answer {
            Some(Answer::Value(value)) => {
                fact("value", (value.to_string(), Some(show_value(value, SHOWN_CHARACTERS))))
            }
            Some(Answer::Vast(value)) => fact("value", show_count(value, Rounding::Nearest, is_full)),
            None => {}
        }
        for (name, steps) in self.counts() {
            match steps {
                Steps::Exact(steps) => fact(name, show_count(steps, Rounding::Nearest, is_full)),
                Steps::AtLeast(least) => {
                    fact(&format!("{name} at least"), show_count(least, Rounding::Down, is_full))
                }
                Steps::Between(least, most) => {
                    fact(name, (between(&Figure::of, least, most) + " (proved bounds)", None))
                }
            }
            let Some(number) = self.number.as_ref().filter(|number| name == "steps" && !number.is_zero())
            else {
                continue;
            };
            let times = |steps: &Int, rounding| Figure::of_quotient(steps, number, rounding);
            let times = match steps {
                _ if steps.least() < number => continue,
                Steps::Exact(steps) => format!("about {}", times(steps, Rounding::Nearest).full()),
                Steps::AtLeast(least) => format!("at least {}", times(least, Rounding::Down).full()),
                Steps::Between(least, most) => between(&times, least, most),
            };
            fact("that is", (format!("{times} times the program's number"), None));
        }
        fact("instructions", (self.expansion.program.instructions.len().to_string(), None));
        fact("macros", (self.macro_set().to_owned(), None));
        if !self.measurement.is_tallied {
            fact(
                "shares",
                (
                    "estimated, without the work on the state between its first and last value".to_owned(),
                    None,
                ),
            );
        }
        facts
    }
}

/// What is proved before an exact count has ended.
pub fn so_far(known: &Measurement) -> String {
    let value = match &known.answer {
        Some(Answer::Value(value)) => show_value(value, SHOWN_CHARACTERS),
        Some(Answer::Vast(value)) => show_count(value, Rounding::Nearest, false).0,
        None => return String::new(),
    };
    let Steps::Between(least, most) = &known.steps else { return String::new() };
    let steps = between(&Figure::of, least, most);
    format!(
        "note: the value is {value}, and the steps are {steps} (proved bounds); the exact count goes on\n"
    )
}

fn between(figure: &dyn Fn(&Int, Rounding) -> Figure, least: &Int, most: &Int) -> String {
    format!("between {} and {}", figure(least, Rounding::Down).full(), figure(most, Rounding::Up).full())
}

/// A count as exactly as it may be shown, and its short form if that is another.
fn show_count(count: &Int, rounding: Rounding, is_full: bool) -> (String, Option<String>) {
    if count.is_zero() || count.log10(0).0 < MOST_DIGITS.into() {
        let text = count.to_string();
        let brief = Some(rounded(count)).filter(|brief| *brief != text).map(|brief| format!("about {brief}"));
        return (text, brief);
    }
    let about = if rounding == Rounding::Nearest { "about " } else { "" };
    let figure = format!("{about}{}", Figure::of(count, rounding).full());
    let is_short =
        |formula: &String| formula.len() <= LONGEST_FORMULA && longest_number(formula) <= MOST_DIGITS.into();
    let exact = match is_full {
        true => Some(decimal(count).unwrap_or_else(|| count.formula())),
        false if rounding == Rounding::Nearest && count.has_short_formula() => {
            Some(count.formula()).filter(is_short)
        }
        false => None,
    };
    exact.map_or((figure.clone(), None), |exact| (exact, Some(figure)))
}

fn longest_number(text: &str) -> usize {
    text.split(|next: char| !next.is_ascii_digit()).map(str::len).max().unwrap_or(0)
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
