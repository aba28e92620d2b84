//! Puts one function together. It leaves out what no jump reaches and jumps to the next instruction, so that its
//! callers need not care, and at the end it names the variables and labels that the source did not.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use murec_runtime::machine::place::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::{is_pure_label, is_pure_variable, label_key, variable_key};
use super::{Function, Instruction, Label, Notation, Origin, Parameter, PasteId, Statement, Variable};

/// What a function shows of itself.
pub struct Signature {
    pub name: String,
    pub span: Span,
    pub notation: Notation,
    pub arity: Option<usize>,
}

pub struct Builder {
    instructions: Vec<Instruction>,
    variables: PrimaryMap<Variable, Name>,
    labels: PrimaryMap<Label, LabelUse>,
    variables_by_key: FxHashMap<String, Variable>,
    labels_by_key: FxHashMap<String, Label>,
    /// Each label with the index of its instruction, by rising index.
    places: Vec<(usize, Label)>,
    is_reachable: bool,
    /// The first instruction of the current line of an `.s` file.
    line_start: Option<usize>,
    is_line_a_step: bool,
    paste: Option<PasteId>,
    /// How many instructions the limit leaves for this function, and how many of them it has used.
    room: usize,
    used: usize,
}

enum Name {
    Written(String),
    /// To be named after this word, if that makes no confusion.
    Fresh(Option<String>),
}

struct LabelUse {
    written: Option<String>,
    jumps: usize,
}

impl Builder {
    pub fn new(room: usize) -> Builder {
        Builder {
            instructions: Vec::new(),
            variables: PrimaryMap::new(),
            labels: PrimaryMap::new(),
            variables_by_key: FxHashMap::default(),
            labels_by_key: FxHashMap::default(),
            places: Vec::new(),
            is_reachable: true,
            line_start: None,
            is_line_a_step: true,
            paste: None,
            room,
            used: 0,
        }
    }

    /// The variable that `word` names, in any of its spellings.
    pub fn variable(&mut self, word: &str) -> Variable {
        *self.variables_by_key.entry(variable_key(word)).or_insert_with_key(|key| {
            self.variables.push(Name::Written(if is_pure_variable(key) {
                key.clone()
            } else {
                word.to_owned()
            }))
        })
    }

    /// `X1` for position 0.
    pub fn input(&mut self, position: usize) -> Variable {
        self.variable(&format!("X{}", position + 1))
    }

    pub fn fresh_variable(&mut self, hint: Option<&str>) -> Variable {
        self.variables.push(Name::Fresh(hint.map(str::to_owned)))
    }

    /// The label that `word` names, in any of its spellings.
    pub fn label(&mut self, word: &str) -> Label {
        *self.labels_by_key.entry(label_key(word)).or_insert_with_key(|key| {
            let written = Some(if is_pure_label(key) { key.clone() } else { word.to_owned() });
            self.labels.push(LabelUse { written, jumps: 0 })
        })
    }

    pub fn fresh_label(&mut self) -> Label {
        self.labels.push(LabelUse { written: None, jumps: 0 })
    }

    pub fn is_jumped_to(&self, label: Label) -> bool {
        self.labels[label].jumps > 0
    }

    /// Whether the function has outgrown its room. It takes no more instructions then.
    pub fn is_full(&self) -> bool {
        self.used > self.room
    }

    /// Begins a line of an `.s` file, which is kept whether or not anything reaches it.
    pub fn begin_line(&mut self, paste: Option<PasteId>, is_step: bool) {
        self.is_line_a_step = is_step;
        (self.is_reachable, self.line_start, self.paste) = (true, Some(self.instructions.len()), paste);
    }

    pub fn emit(&mut self, statement: Statement, span: Span) {
        if !self.is_reachable || self.is_full() {
            return;
        }
        if let Some(target) = statement.target() {
            self.labels[target].jumps += 1;
        }
        self.is_reachable = statement.falls_through();
        self.used += statement.weight();
        let is_step =
            self.is_line_a_step && self.line_start.is_none_or(|start| start == self.instructions.len());
        let origin = Origin { span, paste: self.paste, is_step };
        self.instructions.push(Instruction { labels: Vec::new(), statement, origin });
    }

    /// Gives the next instruction a label that later ones may jump back to.
    pub fn mark(&mut self, label: Label) {
        self.places.push((self.instructions.len(), label));
        self.is_reachable |= self.is_jumped_to(label);
    }

    /// Gives the next instruction a label whose jumps have all been emitted.
    pub fn place(&mut self, label: Label) {
        self.fall_into(label);
        if self.is_jumped_to(label) {
            self.mark(label);
        }
    }

    /// Removes a last `GOTO` where falling through to `label` does as well.
    fn fall_into(&mut self, label: Label) {
        let Some(last) = self.instructions.len().checked_sub(1) else { return };
        let Statement::Goto(far) = self.instructions[last].statement else { return };
        if self.line_start.is_some_and(|start| last <= start) || self.is_full() {
            return;
        }
        if far != label {
            let is_labelled =
                self.places.iter().rev().find(|(index, _)| *index <= last).is_some_and(|at| at.0 == last);
            let before = last.checked_sub(1).map(|index| &mut self.instructions[index].statement);
            match before {
                Some(Statement::If { answer, target, .. }) if *target == label && !is_labelled => {
                    (*answer, *target) = (!*answer, far);
                }
                _ => return,
            }
        }
        self.instructions.pop();
        self.used -= 1;
        self.labels[label].jumps -= 1;
        self.places
            .iter_mut()
            .rev()
            .take_while(|(index, _)| *index > last)
            .for_each(|(index, _)| *index = last);
        self.is_reachable = true;
    }

    /// The function, whose parameters are the inputs at `positions`.
    pub fn finish(mut self, signature: Signature, positions: impl IntoIterator<Item = usize>) -> Function {
        let parameters =
            positions.into_iter().map(|position| Parameter { position, variable: self.input(position) });
        let parameters = parameters.collect();
        let result = self.variable("Y");
        self.instructions.shrink_to_fit();
        let labels = self.attach_labels();
        let Signature { name, span, notation, arity } = signature;
        let temporaries = self.variables.iter().filter(|(_, name)| matches!(name, Name::Fresh(None)));
        let temporaries = temporaries.map(|(variable, _)| variable).collect();
        let variables = name_variables(self.variables, self.variables_by_key.into_keys().collect());
        Function {
            name,
            span,
            notation,
            arity,
            parameters,
            result,
            variables,
            temporaries,
            labels,
            instructions: self.instructions,
        }
    }

    /// Keeps every written label, and one fresh label for each place that a fresh label's jumps go to.
    fn attach_labels(&mut self) -> PrimaryMap<Label, String> {
        let mut names = PrimaryMap::new();
        let mut renamed: SecondaryMap<Label, Option<Label>> = SecondaryMap::new();
        for (label, known) in &self.labels {
            renamed[label] = known.written.clone().map(|written| names.push(written));
        }
        let is_free = |name: &String| !self.labels_by_key.contains_key(name);
        let mut unused =
            (0..).map(|n| format!("{}{}", ["A", "B", "C", "D"][n % 4], n / 4 + 1)).filter(is_free);
        let mut shared = None;
        for &(index, label) in &self.places {
            let Some(instruction) = self.instructions.get_mut(index) else { break };
            if self.labels[label].written.is_some() {
                instruction.labels.extend(renamed[label]);
            } else if renamed[label].is_none() && self.labels[label].jumps > 0 {
                if shared.is_none_or(|(at, _)| at != index) {
                    shared = unused.next().map(|name| (index, names.push(name)));
                    instruction.labels.extend(shared.map(|(_, label)| label));
                }
                renamed[label] = shared.map(|(_, label)| label);
            }
        }
        let (mut exit, exit_name) = (None, (1..).map(|n| format!("E{n}")).find(is_free).unwrap_or_default());
        for instruction in &mut self.instructions {
            if let Statement::Branch(_, target) | Statement::Goto(target) | Statement::If { target, .. } =
                &mut instruction.statement
            {
                *target = renamed[*target]
                    .unwrap_or_else(|| *exit.get_or_insert_with(|| names.push(exit_name.clone())));
            }
        }
        names
    }
}

fn name_variables(
    variables: PrimaryMap<Variable, Name>,
    mut taken: FxHashSet<String>,
) -> PrimaryMap<Variable, String> {
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let name = |(_, name): (Variable, Name)| {
        let hint = match name {
            Name::Written(written) => return written,
            Name::Fresh(hint) => hint.filter(|hint| is_plain(hint)),
        };
        let stem = hint.as_deref().unwrap_or("Z");
        let count = counts.entry(stem.to_owned()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 && hint.is_some() { stem.to_owned() } else { format!("{stem}{count}") };
            if taken.insert(variable_key(&name)) {
                return name;
            }
        }
    };
    variables.into_iter().map(name).collect()
}

/// Whether `word`, with or without digits after it, reads as an ordinary local.
fn is_plain(word: &str) -> bool {
    const RESERVED: [&str; 18] = [
        "x", "y", "z", "if", "goto", "not", "and", "or", "mod", "let", "in", "then", "else", "sum", "prod",
        "min", "max", "end",
    ];
    let stem = word.trim_end_matches(|last: char| last.is_ascii_digit() || last == '_');
    stem.starts_with(|first: char| first.is_ascii_alphabetic())
        && stem.len() <= 40
        && stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !RESERVED.iter().any(|reserved| reserved.eq_ignore_ascii_case(stem))
}
