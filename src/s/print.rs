//! Writes a program as macro S text that reads back with the same outcomes.

use murec_runtime::machine::operation::{Gap, Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::{as_word, label_key, subscript};
use super::{Function, FunctionId, Legend, MacroProgram, Notation, Operand, Statement};

/// Function names that would read as something else in a form.
const KEYWORDS: [&str; 4] = ["not", "let", "if", "goto"];

/// A line without its end, and the source text that it comes from.
type Line = (String, Option<Span>);

/// `entry` as the main program, then the functions that it reaches.
pub fn print(program: &MacroProgram, entry: FunctionId) -> String {
    lines(program, entry).into_iter().map(|(text, _)| text + "\n").collect()
}

pub fn lines(program: &MacroProgram, entry: FunctionId) -> Vec<Line> {
    let reached = program.reachable(entry);
    let names = distinct_names(program, &reached);
    let statements = reached.iter().flat_map(|&id| &program.functions[id].instructions);
    let is_entry_called =
        statements.into_iter().any(|instruction| instruction.statement.callee() == Some(entry));
    let mut lines = Vec::new();
    for &id in &reached {
        let renamed = program.legends[id].as_ref().map(|_| with_plain_exits(&program.functions[id]));
        let function = renamed.as_ref().unwrap_or(&program.functions[id]);
        let printer = Printer { program, function, names: &names };
        let heading = |keyword| (format!("{keyword} {}", printer.heading(id)), Some(function.span));
        let is_main = id == entry && (function.arity.is_some() || !is_entry_called);
        if id == entry && !is_main {
            // A main program with no heading has no name to be called by.
            let inputs = function.parameters.iter().map(|input| Operand::Variable(input.variable));
            lines.push((format!("     Y <- {}", printer.call(id, &inputs.collect::<Vec<_>>())), None));
        }
        if is_main {
            lines.extend(function.arity.map(|_| heading("PROGRAM")));
        } else {
            lines.extend([Line::default(), heading("FUNCTION")]);
        }
        let legend = program.legends[id].as_deref();
        lines.extend(legend.into_iter().flat_map(Legend::key).map(|comment| (comment, None)));
        lines.extend(printer.instructions(legend));
        lines.extend((!is_main).then(|| ("END".to_owned(), None)));
    }
    lines
}

/// A machine's jumps to its end go to labels `E`, since any other that is missing looks like a slip.
fn with_plain_exits(function: &Function) -> Function {
    let taken: FxHashSet<String> = function.labels.values().map(|name| label_key(name)).collect();
    let mut exits = (1..).map(|number| format!("E{number}")).filter(|name| !taken.contains(name));
    let mut renamed = function.clone();
    for (label, &target) in &function.targets() {
        if target == function.instructions.len()
            && subscript(&label_key(&function.labels[label]), "E").is_none()
        {
            renamed.labels[label] = exits.next().expect("the names never end");
        }
    }
    renamed
}

/// One statement of `function`, without its labels.
pub fn print_statement(program: &MacroProgram, function: &Function, statement: &Statement) -> String {
    Printer { program, function, names: &FxHashMap::default() }.statement(statement)
}

/// A word for each function that hides neither another function nor a built-in that the text uses.
fn distinct_names(program: &MacroProgram, reached: &[FunctionId]) -> FxHashMap<FunctionId, String> {
    let mut taken: FxHashSet<String> = FxHashSet::default();
    for function in reached.iter().map(|&id| &program.functions[id]) {
        for instruction in &function.instructions {
            let spelling = match instruction.statement {
                Statement::Apply(_, primitive, _) => primitive_spelling(primitive, function.notation),
                Statement::If { predicate, .. } => predicate_spelling(predicate, function.notation),
                _ => continue,
            };
            match spelling {
                Spelling::Call(name) => taken.extend([name.to_owned()]),
                Spelling::TruthAsNumber(name) => taken.extend([name, "truthtonumber"].map(str::to_owned)),
                _ => {}
            }
        }
    }
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let name = |&id: &FunctionId| {
        let written = &program.functions[id].name;
        let stem =
            if written.contains(char::is_alphanumeric) { as_word(written) } else { "operator".to_owned() };
        let count = counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}{count}") };
            if !KEYWORDS.iter().any(|word| word.eq_ignore_ascii_case(&name)) && taken.insert(name.clone()) {
                return (id, name);
            }
        }
    };
    reached.iter().map(name).collect()
}

enum Spelling {
    Infix(&'static str),
    Suffix(&'static str),
    Call(&'static str),
    /// A built-in predicate, where it would answer `T` or `F` but 1 or 0 is meant.
    TruthAsNumber(&'static str),
    /// The operand alone.
    Bare,
}

fn primitive_spelling(primitive: Primitive, notation: Notation) -> Spelling {
    use Primitive::*;
    let is_symbolic = notation == Notation::Symbolic;
    Spelling::Call(match primitive {
        Add => return Spelling::Infix("+"),
        Subtract => return Spelling::Infix("-"),
        Monus => return Spelling::Infix("-."),
        Multiply => return Spelling::Infix("*"),
        TotalQuotient if is_symbolic => "totalquotient",
        TotalRemainder if is_symbolic => "R",
        Quotient | TotalQuotient => return Spelling::Infix("/"),
        Remainder | TotalRemainder => return Spelling::Infix("mod"),
        Power => return Spelling::Infix("^"),
        Factorial => return Spelling::Suffix("!"),
        Prime if is_symbolic => return Spelling::TruthAsNumber("Prime"),
        Stp if is_symbolic => return Spelling::TruthAsNumber("STP"),
        Distance => "dist",
        Car => "car",
        Cdr => "cdr",
        Cons => "cons",
        Enum => "enum",
        Index => "index",
        Concat => "concat",
        Explode => "explode",
        Prime => "Prime",
        NthPrime => "nthprime",
        Pair => "pair",
        Left => "l",
        Right => "r",
        Godel => "godel",
        At => "at",
        Length => "Lt",
        Phi => "Phi",
        Stp => "STP",
        Snap => "SNAP",
        RequireNumber => "requirenumber",
        TruthToNumber => "truthtonumber",
    })
}

fn predicate_spelling(predicate: Predicate, notation: Notation) -> Spelling {
    Spelling::Infix(match predicate {
        Predicate::Equal => "=",
        Predicate::Less => "<",
        Predicate::LessOrEqual => "<=",
        Predicate::Greater => ">",
        Predicate::GreaterOrEqual => ">=",
        Predicate::Divides => "|",
        Predicate::IsAtom => return Spelling::Call("atom"),
        Predicate::IsName => return Spelling::Call("name"),
        Predicate::IsNumber => return Spelling::Call("num"),
        Predicate::IsNonZero if notation == Notation::Symbolic => return Spelling::Call("nonzero"),
        Predicate::IsNonZero | Predicate::IsTrue => return Spelling::Bare,
    })
}

struct Printer<'a> {
    program: &'a MacroProgram,
    function: &'a Function,
    names: &'a FxHashMap<FunctionId, String>,
}

impl Printer<'_> {
    fn heading(&self, id: FunctionId) -> String {
        let (name, shown) = (&self.names[&id], &self.function.name);
        let inputs =
            self.function.arity.map(|arity| self.bracketed((1..=arity).map(|input| format!("X{input}"))));
        let alias = if name == shown { String::new() } else { format!(" AS \"{shown}\"") };
        format!("{name}{}{alias}", inputs.unwrap_or_default())
    }

    /// A program in S checks just the inputs that its text mentions, and one that is only passed to a function
    /// that ignores it is in no instruction.
    fn unmentioned_inputs(&self) -> Vec<Line> {
        let statements = self.function.instructions.iter().map(|instruction| &instruction.statement);
        let mentions = |statement: &Statement| {
            let skipped = if let Statement::Skip(variable) = statement { Some(*variable) } else { None };
            statement.reads().chain(statement.destination()).chain(skipped).collect::<Vec<_>>()
        };
        let mentioned: FxHashSet<_> = statements.flat_map(mentions).collect();
        let inputs = self.function.parameters.iter().filter(|_| self.function.arity.is_none());
        let unmentioned = inputs.filter(|input| !mentioned.contains(&input.variable));
        unmentioned
            .map(|input| (format!("     {0} <- {0}", self.function.variables[input.variable]), None))
            .collect()
    }

    fn instructions(&self, legend: Option<&Legend>) -> Vec<Line> {
        let mut lines = self.unmentioned_inputs();
        for instruction in &self.function.instructions {
            let mut margin = String::new();
            for &label in &instruction.labels {
                if !margin.is_empty() {
                    lines.push((margin, None));
                }
                margin = format!("[{}]", self.function.labels[label]);
            }
            let statement = self.statement(&instruction.statement);
            let remark = legend.and_then(|legend| legend.remark(instruction.origin)).unwrap_or_default();
            lines.push((format!("{margin:4} {statement}{remark}"), Some(instruction.origin.span)));
        }
        lines
    }

    fn statement(&self, statement: &Statement) -> String {
        let Function { variables, labels, notation, .. } = self.function;
        let (variable, form) = match statement {
            Statement::Increment(variable) => (variable, format!("{} + 1", variables[*variable])),
            Statement::Decrement(variable) => (variable, format!("{} - 1", variables[*variable])),
            Statement::Skip(variable) => (variable, variables[*variable].clone()),
            Statement::Assign(variable, operand) => (variable, self.operand(operand)),
            Statement::Call(variable, callee, operands) => (variable, self.call(*callee, operands)),
            Statement::Apply(variable, primitive, operands) => {
                let form = self.operation(primitive_spelling(*primitive, *notation), operands);
                // `V <- V - 1` is the step that stops at 0.
                let by_one = [Operand::Variable(*variable), Operand::Constant(Value::number(1u8))];
                let is_like_step = *primitive == Primitive::Subtract && *operands == by_one;
                (variable, if is_like_step { format!("({form})") } else { form })
            }
            Statement::Branch(variable, target) => {
                return format!("IF {} != 0 GOTO {}", variables[*variable], labels[*target]);
            }
            Statement::Goto(target) => return format!("GOTO {}", labels[*target]),
            Statement::If { predicate, operands, answer, target } => {
                return format!("IF {} GOTO {}", self.test(*predicate, operands, *answer), labels[*target]);
            }
            Statement::Undefined(Gap::NoClause, _) => return "UNDEFINED".to_owned(),
            Statement::Undefined(Gap::NoEquation, operands) => {
                return self.operation(Spelling::Call("UNDEFINED"), operands);
            }
        };
        format!("{} <- {form}", variables[*variable])
    }

    fn test(&self, predicate: Predicate, operands: &[Operand], answer: bool) -> String {
        let spelling = predicate_spelling(predicate, self.function.notation);
        // `IF V != 0` is the pure statement, which takes only numbers.
        let is_unequal =
            predicate == Predicate::Equal && operands[1] != Operand::Constant(Value::number(0u8));
        match answer {
            true => self.operation(spelling, operands),
            false if is_unequal => self.operation(Spelling::Infix("!="), operands),
            false => format!("not {}", self.operation(spelling, operands)),
        }
    }

    fn operation(&self, spelling: Spelling, operands: &[Operand]) -> String {
        let operand = |index: usize| self.operand(&operands[index]);
        match spelling {
            Spelling::Infix(sign) => format!("{} {sign} {}", operand(0), operand(1)),
            Spelling::Suffix(sign) => format!("{}{sign}", operand(0)),
            Spelling::Call(name) => format!("{name}{}", self.bracketed((0..operands.len()).map(operand))),
            Spelling::TruthAsNumber(name) => {
                format!("truthtonumber[{}]", self.operation(Spelling::Call(name), operands))
            }
            Spelling::Bare => operand(0),
        }
    }

    fn call(&self, id: FunctionId, operands: &[Operand]) -> String {
        let callee = &self.program.functions[id];
        let mut arguments = Vec::new();
        // A program in S takes missing inputs as 0.
        let is_needed =
            |operand: &Operand| callee.arity.is_some() || *operand != Operand::Constant(Value::number(0u8));
        let given = operands.iter().rposition(is_needed).map_or(0, |last| last + 1);
        for (parameter, operand) in callee.parameters.iter().zip(&operands[..given]) {
            arguments.resize(parameter.position, "0".to_owned());
            arguments.push(self.operand(operand));
        }
        format!("{}{}", self.names.get(&id).unwrap_or(&callee.name), self.bracketed(arguments.into_iter()))
    }

    fn bracketed(&self, items: impl Iterator<Item = String>) -> String {
        let items = items.collect::<Vec<_>>().join(", ");
        if self.function.notation == Notation::Symbolic { format!("[{items}]") } else { format!("({items})") }
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Variable(variable) => self.function.variables[*variable].clone(),
            Operand::Constant(value) if value.as_number().is_some() => value.to_string(),
            Operand::Constant(value) => format!("\"{value}\""),
        }
    }
}
