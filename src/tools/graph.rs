//! The flow graph of macro S in Graphviz's language: a cluster for each function, a box for each straight run.

use std::fmt;

use crate::s::{self, Function, Statement};
use crate::tools::backend::Unit;
use crate::tools::text::shorten;

const LONGEST_LINE: usize = 100;

pub struct FlowGraph<'a>(pub &'a Unit);

impl fmt::Display for FlowGraph<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let program = self.0.program();
        writeln!(out, "digraph program {{\n  node [shape=box, fontname=monospace];")?;
        for (number, id) in program.reachable(self.0.entry).into_iter().enumerate() {
            write_function(out, program, id, number)?;
        }
        writeln!(out, "}}")
    }
}

fn write_function(
    out: &mut fmt::Formatter,
    program: &s::MacroProgram,
    function: s::FunctionId,
    id: usize,
) -> fmt::Result {
    let (legend, function) = (program.legends[function].as_deref(), &program.functions[function]);
    let text = |instruction: &s::Instruction| {
        let remark = legend.and_then(|legend| legend.remark(instruction.origin)).unwrap_or_default();
        escape(&(line(program, function, instruction) + &shorten(&remark, LONGEST_LINE))) + "\\l"
    };
    let halt = function.instructions.len();
    writeln!(out, "  subgraph cluster_{id} {{\n    label=\"{}\";", escape(&function.name))?;
    writeln!(out, "    start_{id} [shape=oval, label=start];\n    at_{id}_{halt} [shape=oval, label=halt];")?;
    writeln!(out, "    start_{id} -> at_{id}_0;")?;
    for Block { start, instructions, edges } in blocks(function) {
        let lines: String = instructions.iter().map(text).collect();
        writeln!(out, "    at_{id}_{start} [label=\"{lines}\"];")?;
        for (to, label) in edges {
            let attributes = if label.is_empty() { String::new() } else { format!(" [label={label}]") };
            writeln!(out, "    at_{id}_{start} -> at_{id}_{to}{attributes};")?;
        }
    }
    writeln!(out, "  }}")
}

/// A straight run of instructions.
pub struct Block<'a> {
    pub start: usize,
    pub instructions: &'a [s::Instruction],
    /// The instruction that comes next, and the answer on which it does.
    pub edges: Vec<(usize, &'static str)>,
}

pub fn blocks(function: &Function) -> Vec<Block<'_>> {
    let (targets, mut next) = (function.targets(), 0);
    let runs = function.instructions.chunk_by(|one, next| only_goes_on(one) && next.labels.is_empty());
    runs.map(|instructions| {
        next += instructions.len();
        let edges = match instructions[instructions.len() - 1].statement {
            Statement::Branch(_, target) | Statement::If { target, .. } => {
                vec![(targets[target], "yes"), (next, "no")]
            }
            Statement::Goto(target) => vec![(targets[target], "")],
            Statement::Undefined(..) => Vec::new(),
            _ => vec![(next, "")],
        };
        Block { start: next - instructions.len(), instructions, edges }
    })
    .collect()
}

fn only_goes_on(instruction: &s::Instruction) -> bool {
    instruction.statement.falls_through() && instruction.statement.target().is_none()
}

pub fn line(program: &s::MacroProgram, function: &Function, instruction: &s::Instruction) -> String {
    let labels: String =
        instruction.labels.iter().map(|&label| format!("[{}] ", function.labels[label])).collect();
    shorten(&(labels + &s::print_statement(program, function, &instruction.statement)), LONGEST_LINE)
}

/// Graphviz reads backslash escapes and HTML entities in a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
