//! Markdown tables, printed a row at a time so that a long run shows its progress.

use std::fmt::Display;

/// What stands for a figure that was not measured.
const ABSENT: &str = "-";

pub fn heading(title: &str) {
    println!("\n## {title}\n");
}

/// Starts a table whose first column names the row and whose others hold figures.
pub fn head(first: &str, others: impl IntoIterator<Item = impl Into<String>>) {
    let others: Vec<String> = others.into_iter().map(Into::into).collect();
    let rule = "--:|".repeat(others.len());
    row(first, others);
    println!("|---|{rule}");
}

pub fn row(first: &str, others: impl IntoIterator<Item = String>) {
    println!("| {first} | {} |", others.into_iter().collect::<Vec<_>>().join(" | "));
}

/// Three significant digits, or all of a larger whole number.
pub fn figure(value: Option<f64>) -> String {
    let Some(value) = value else { return ABSENT.to_owned() };
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

pub fn ratio(numerator: Option<f64>, denominator: Option<f64>) -> Option<f64> {
    Some(numerator? / denominator?)
}

/// Figures, each beside its bound.
#[derive(Default)]
pub struct Targets(Vec<Target>);

struct Target {
    what: String,
    measured: f64,
    bound: String,
    is_met: bool,
}

impl Targets {
    pub fn at_most(&mut self, bound: f64, what: impl Into<String>, measured: Option<f64>) {
        let target = |measured| Target {
            what: what.into(),
            measured,
            bound: format!("at most {bound}"),
            is_met: measured <= bound,
        };
        self.0.extend(measured.map(target));
    }

    /// The highest of several figures, each with a name.
    pub fn at_worst(&mut self, bound: f64, what: &str, measured: impl Iterator<Item = (f64, impl Display)>) {
        if let Some((highest, name)) = measured.max_by(|a, b| a.0.total_cmp(&b.0)) {
            self.at_most(bound, format!("{what}, at worst ({name})"), Some(highest));
        }
    }

    pub fn print(self) {
        if self.0.is_empty() {
            return;
        }
        println!();
        head("target", ["measured", "bound", "met"]);
        for Target { what, measured, bound, is_met } in self.0 {
            row(&what, [figure(Some(measured)), bound, if is_met { "yes" } else { "**no**" }.to_owned()]);
        }
    }
}
