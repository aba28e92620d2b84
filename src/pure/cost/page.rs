//! One self-contained HTML page: a flame graph of the cost, beside the source and its expansion.
//!
//! It has no script. Links and style rules tie the three parts together.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, Write};

use murec_runtime::summaries::Int;

use super::figure::{percentage, ratio, rounded};
use super::shares::{Line, Node, Share, Shares, What, kind_name};

/// A browser lays out this many rows in well under a second. A longer listing keeps its costliest rows.
const MOST_ROWS: usize = 4_000;
const MOST_MACROS: usize = 200;
/// A narrower box of the flame graph could not be seen.
const NARROWEST_BOX: f64 = 0.002;
const DEEPEST_BOX: usize = 40;
const LONGEST_LINE: usize = 300;

/// A figure that stands under the title.
pub struct Fact {
    pub name: String,
    pub text: String,
    /// A short form of a long text, which the page shows until it is clicked.
    pub brief: Option<String>,
}

/// `formula` gives the value and the steps for all inputs.
pub fn page(title: &str, facts: &[Fact], formula: Option<&str>, shares: &Shares) -> String {
    let line_steps = |line| shares.lines.get(&line).map(|share| &share.steps);
    let page = Page {
        title,
        facts,
        formula,
        shares,
        lines: costliest(shares.all_lines(), line_steps),
        instructions: costliest(0..shares.executions.len(), |index| &shares.executions[index]),
    };
    page.to_string()
}

fn costliest<T: Copy + Ord, W: Ord>(rows: impl Iterator<Item = T>, weight: impl Fn(T) -> W) -> BTreeSet<T> {
    let mut rows: Vec<T> = rows.collect();
    if rows.len() > MOST_ROWS {
        rows.select_nth_unstable_by(MOST_ROWS, |&left, &right| {
            weight(right).cmp(&weight(left)).then(left.cmp(&right))
        });
    }
    rows.into_iter().take(MOST_ROWS).collect()
}

struct Page<'a> {
    title: &'a str,
    facts: &'a [Fact],
    formula: Option<&'a str>,
    shares: &'a Shares<'a>,
    /// The rows that the two listings show.
    lines: BTreeSet<Line>,
    instructions: BTreeSet<usize>,
}

/// What the width of a box stands for.
#[derive(Clone, Copy)]
enum Width {
    Steps,
    Instructions,
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let title = Escaped(self.title);
        writeln!(out, "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>")?;
        writeln!(out, r#"<meta name=viewport content="width=device-width, initial-scale=1">"#)?;
        writeln!(
            out,
            r#"<meta http-equiv=Content-Security-Policy content="default-src 'none'; style-src 'unsafe-inline'">"#
        )?;
        writeln!(out, "<title>{title}</title>\n<style>\n{}</style>", include_str!("page.css"))?;
        writeln!(out, "<header><h1>{title}</h1><dl>")?;
        for Fact { name, text, brief } in self.facts {
            write!(out, "<div><dt>{}<dd>", Escaped(name))?;
            match brief.as_deref().map(Escaped) {
                Some(brief) => write!(out, "<details><summary>{brief}</summary>{}</details>", Escaped(text))?,
                None => write!(out, "{}", Escaped(text))?,
            }
            writeln!(out, "</div>")?;
        }
        if let Some(formula) = self.formula {
            write!(out, "<div id=formula><dt>for all inputs<dd><pre>")?;
            formula.lines().try_for_each(|line| writeln!(out, "{}", Escaped(line)))?;
            writeln!(out, "</pre></div>")?;
        }
        writeln!(out, "</dl></header>\n<main>")?;
        self.flame_graphs(out)?;
        self.source(out)?;
        self.macros(out)?;
        self.expansion(out)?;
        writeln!(out, "</main>")
    }
}

impl Page<'_> {
    fn flame_graphs(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "<section id=flame><h2>Flame graph <span>width shows")?;
        writeln!(out, "<label><input type=radio name=width id=by-steps checked> steps</label>")?;
        writeln!(
            out,
            "<label><input type=radio name=width id=by-instructions> instructions</label></span></h2>"
        )?;
        for (id, width) in [("steps", Width::Steps), ("instructions", Width::Instructions)] {
            writeln!(out, r#"<div class="pane graph" id={id}>"#)?;
            self.flame_box(out, &self.shares.tree[0], 1.0, width, 0)?;
            writeln!(out, "</div>")?;
        }
        writeln!(out, "</section>")
    }

    fn flame_box(
        &self,
        out: &mut Formatter,
        node: &Node,
        of_parent: f64,
        width: Width,
        depth: usize,
    ) -> fmt::Result {
        let shares = self.shares;
        let (class, label, link) = match &node.what {
            What::Line => {
                let label = format!("{}: {}", node.line.1, cut(shares.text(node.line).trim()));
                ("line", label, self.line_link(node.line))
            }
            What::Frame(name, kind) => {
                (kind_name(*kind), name.to_string(), self.instruction_link(&node.share))
            }
        };
        let Share { steps, instructions, .. } = &node.share;
        write!(out, r#"<div style="width:{:.3}%"><a class={class}{link}"#, 100.0 * of_parent)?;
        write!(
            out,
            r#" title="{}&#10;{}:{}&#10;"#,
            Escaped(&label),
            Escaped(shares.file_name(node.line.0)),
            node.line.1
        )?;
        write!(out, "steps: {} ({})&#10;", rounded(steps), percentage(steps, &shares.total().steps))?;
        writeln!(out, r#"instructions: {instructions}">{}</a>"#, Escaped(&label))?;

        let part = |part: &Share, whole: &Share| match width {
            Width::Steps => ratio(&part.steps, &whole.steps),
            Width::Instructions => part.instructions as f64 / whole.instructions.max(1) as f64,
        };
        let children = node.children.iter().map(|&child| &shares.tree[child]);
        let mut children: Vec<_> = children
            .filter(|child| depth < DEEPEST_BOX && part(&child.share, shares.total()) >= NARROWEST_BOX)
            .collect();
        children.sort_by_key(|child| child.line);
        for child in children {
            self.flame_box(out, child, part(&child.share, &node.share), width, depth + 1)?;
        }
        write!(out, "</div>")
    }

    fn source(&self, out: &mut Formatter) -> fmt::Result {
        let shares = self.shares;
        let all = shares.all_lines().count();
        listing(out, "source", "Source", self.lines.len(), all, ["share", "steps", "line", ""])?;
        let mut previous = None;
        for &line in &self.lines {
            let (file, number) = line;
            let last = previous.replace(line).filter(|last| last.0 == file);
            if last.is_none() {
                writeln!(out, "<tr class=file><td colspan=4>{}</tr>", Escaped(shares.file_name(file)))?;
            }
            gap(out, number - 1 - last.map_or(0, |last| last.1))?;
            write!(out, "<tr id=line-{}-{number}>", file.0)?;
            let text = Escaped(cut(shares.text(line)));
            match shares.lines.get(&line) {
                Some(share) => {
                    self.share_cells(out, &share.steps)?;
                    writeln!(out, "<td>{number}<td><a{}>{text}</a></tr>", self.instruction_link(share))?;
                }
                None => writeln!(out, "<td><td><td>{number}<td>{text}</tr>")?,
            }
        }
        writeln!(out, "</table></div></section>")
    }

    fn macros(&self, out: &mut Formatter) -> fmt::Result {
        let all = self.shares.macros.len();
        listing(
            out,
            "macros",
            "Functions and macros",
            all.min(MOST_MACROS),
            all,
            ["share", "steps", "own", ""],
        )?;
        for entry in self.shares.macros.iter().take(MOST_MACROS) {
            write!(out, "<tr>")?;
            self.share_cells(out, &entry.share.steps)?;
            let own = percentage(&entry.own_steps, &self.shares.total().steps);
            let link = self.instruction_link(&entry.share);
            writeln!(out, "<td>{}<td><a{link}>{}</a></tr>", Escaped(&own), Escaped(&entry.name))?;
        }
        writeln!(out, "</table></div></section>")
    }

    fn expansion(&self, out: &mut Formatter) -> fmt::Result {
        let Shares { expansion, executions, .. } = self.shares;
        let columns = ["share", "steps", "no.", "", "from"];
        listing(out, "expansion", "Expansion", self.instructions.len(), executions.len(), columns)?;
        let mut next = 0;
        for &index in &self.instructions {
            gap(out, index - std::mem::replace(&mut next, index + 1))?;
            write!(out, "<tr id=instruction-{next}>")?;
            self.share_cells(out, &executions[index])?;
            let origin = expansion.origins[index];
            let line = self.shares.line_of(origin.span);
            write!(out, "<td>{next}<td>{}", Escaped(&expansion.program.instructions[index].to_string()))?;
            let name = Escaped(&expansion.frames[origin.frame].name);
            writeln!(out, "<td><a{}>{name}, line {}</a></tr>", self.line_link(line), line.1)?;
        }
        gap(out, executions.len() - next)?;
        writeln!(out, "</table></div></section>")
    }

    fn share_cells(&self, out: &mut Formatter, steps: &Int) -> fmt::Result {
        let total = &self.shares.total().steps;
        match 100.0 * ratio(steps, total) {
            ..0.5 => write!(out, "<td>")?,
            share => write!(out, r#"<td style="--share:{share:.0}%">"#)?,
        }
        write!(out, "{}<td>{}", Escaped(&percentage(steps, total)), rounded(steps))
    }

    /// An attribute, or nothing if the row is not shown.
    fn line_link(&self, line: Line) -> String {
        let link = |(file, number): &Line| format!(r##" href="#line-{}-{number}""##, file.0);
        self.lines.get(&line).map(link).unwrap_or_default()
    }

    fn instruction_link(&self, share: &Share) -> String {
        let shown = share.busiest.filter(|index| self.instructions.contains(index));
        shown.map(|index| format!(r##" href="#instruction-{}""##, index + 1)).unwrap_or_default()
    }
}

/// Opens a section that holds a table.
fn listing<const N: usize>(
    out: &mut Formatter,
    id: &str,
    title: &str,
    shown: usize,
    all: usize,
    columns: [&str; N],
) -> fmt::Result {
    write!(out, "<section id={id}><h2>{title}")?;
    if shown < all {
        write!(out, " <span>the {shown} costliest of {all}</span>")?;
    }
    writeln!(out, "</h2><div class=pane><table><thead><tr><th>{}<tbody>", columns.join("<th>"))
}

fn gap(out: &mut Formatter, rows: usize) -> fmt::Result {
    if rows > 0 { writeln!(out, "<tr class=gap><td colspan=5>{rows} left out</tr>") } else { Ok(()) }
}

fn cut(line: &str) -> &str {
    &line[..line.floor_char_boundary(LONGEST_LINE)]
}

/// Text that stays text, in an element or in a quoted attribute.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(out, "&#{};", u32::from(character)),
            _ if character.is_control() && character != '\t' => out.write_char(' '),
            _ => out.write_char(character),
        })
    }
}
