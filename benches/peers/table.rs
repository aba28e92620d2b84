//! Markdown tables, printed a row at a time so that a long run shows its progress.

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

/// Figures, each beside the most that it should be.
#[derive(Default)]
pub struct Targets(Vec<(String, f64, f64)>);

impl Targets {
    pub fn at_most(&mut self, bound: f64, what: impl Into<String>, measured: Option<f64>) {
        self.0.extend(measured.map(|measured| (what.into(), measured, bound)));
    }

    pub fn print(self) {
        if self.0.is_empty() {
            return;
        }
        println!();
        head("target", ["measured", "at most", "met"]);
        for (what, measured, bound) in self.0 {
            let verdict = if measured <= bound { "yes" } else { "**no**" };
            row(&what, [figure(Some(measured)), bound.to_string(), verdict.to_owned()]);
        }
    }
}
