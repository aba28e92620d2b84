//! A pure program in the form that the runtime runs.

use indexmap::IndexSet;
use murec_runtime::summaries::{self, Int, State};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{PureProgram, Statement, Variable};

/// Which of a counter program's variables each pure variable is.
#[derive(Clone, Debug)]
pub struct Counters(IndexSet<Variable, FxBuildHasher>);

impl PureProgram {
    /// The same instructions in the same order, with variables and labels resolved to indices. The `watched`
    /// variables get one even if no instruction mentions them.
    pub fn resolve(
        &self,
        watched: impl IntoIterator<Item = Variable>,
    ) -> (summaries::CounterProgram, Counters) {
        let halt = self.instructions.len() as u32;
        // Of two instructions with one label, the first is put in last.
        let labelled = self.instructions.iter().zip(0..halt).rev();
        let targets: FxHashMap<_, _> =
            labelled.filter_map(|(instruction, index)| Some((instruction.label?, index))).collect();
        let mut variables = IndexSet::from_iter([Variable::Y].into_iter().chain(watched));
        let instructions = self.instructions.iter().map(|instruction| {
            let variable = variables.insert_full(instruction.variable).0 as u32;
            match instruction.statement {
                Statement::Skip => summaries::Instruction::Skip,
                Statement::Increment => summaries::Instruction::Increment(variable),
                Statement::Decrement => summaries::Instruction::Decrement(variable),
                Statement::Branch(label) => {
                    let target = targets.get(&label).copied().unwrap_or(halt);
                    summaries::Instruction::JumpIfNonZero { variable, target }
                }
            }
        });
        let instructions = instructions.collect();
        (summaries::CounterProgram::new(instructions, variables.len()), Counters(variables))
    }
}

impl Counters {
    /// `None` for a variable that is neither mentioned nor watched.
    pub fn index(&self, variable: Variable) -> Option<u32> {
        self.0.get_index_of(&variable).map(|index| index as u32)
    }

    /// The first snapshot of `program` on these values of `X1, X2, ...`.
    pub fn start(&self, program: &summaries::CounterProgram, inputs: &[impl Clone + Into<Int>]) -> State {
        let mut state = State::new(program);
        for (position, input) in inputs.iter().enumerate() {
            if let Some(index) = self.index(Variable::input(position)) {
                state.put(index, input.clone().into());
            }
        }
        state
    }

    /// In the order of their indices.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.iter().copied()
    }

    pub fn number(&self, state: &State, variable: Variable) -> Int {
        self.index(variable).map(|index| state.value(index)).unwrap_or_default()
    }
}
