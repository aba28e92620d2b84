//! What is left of a program once all that cannot steer it is taken out.

use indexmap::IndexSet;
use murec_runtime::summaries::{CounterProgram, Instruction};

use super::cells::Track;

/// The instructions that can be reached from one of them, over the variables that they test.
pub struct Flow {
    /// `None` where the computation ends.
    effects: Vec<Option<Effect>>,
    is_head: Vec<bool>,
    /// The program's own index of each variable.
    pub variables: IndexSet<u32>,
}

#[derive(Clone, Copy)]
enum Effect {
    Increment(usize),
    Decrement(usize),
    Branch(usize, usize),
    Goto(usize),
}

impl Flow {
    /// A computation also ends at each of `faults`. There is no flow for a program with more than pure S in it.
    pub fn new(program: &CounterProgram, start: usize, faults: &[usize]) -> Option<Flow> {
        let mut instructions = program.instructions().to_vec();
        let mut is_target = vec![false; instructions.len()];
        let mut is_head = is_target.clone();
        is_target.get_mut(start).map(|mark| *mark = true)?;
        for (position, instruction) in instructions.iter().enumerate() {
            if let Instruction::JumpIfNonZero { target, .. } | Instruction::Goto(target) = *instruction
                && let Some(mark) = is_target.get_mut(target as usize)
            {
                *mark = true;
                is_head[target as usize] |= target as usize <= position;
            }
        }
        // The expansion of `GOTO` tests a variable that it has just raised.
        for position in 1..instructions.len() {
            if let Instruction::JumpIfNonZero { variable, target } = instructions[position]
                && instructions[position - 1] == Instruction::Increment(variable)
                && !is_target[position]
            {
                instructions[position] = Instruction::Goto(target);
            }
        }

        let mut is_open = vec![true; instructions.len()];
        faults.iter().for_each(|&fault| is_open[fault] = false);
        let (mut reached, mut waiting, mut variables) = (Vec::new(), vec![start], IndexSet::new());
        while let Some(position) = waiting.pop() {
            if is_open.get_mut(position).is_some_and(std::mem::take) {
                reached.push(position);
                match instructions[position] {
                    Instruction::Goto(target) => waiting.push(target as usize),
                    Instruction::JumpIfNonZero { variable, target } => {
                        variables.insert(variable);
                        waiting.extend([position + 1, target as usize]);
                    }
                    _ => waiting.push(position + 1),
                }
            }
        }
        variables.sort_unstable();

        let mut effects = vec![None; instructions.len()];
        for position in reached {
            let index = |variable: u32| variables.get_index_of(&variable);
            let effect = match instructions[position] {
                Instruction::Increment(variable) => index(variable).map(Effect::Increment),
                Instruction::Decrement(variable) => index(variable).map(Effect::Decrement),
                Instruction::JumpIfNonZero { variable, target } => {
                    index(variable).map(|variable| Effect::Branch(variable, target as usize))
                }
                Instruction::Goto(target) => Some(Effect::Goto(target as usize)),
                Instruction::Skip => None,
                _ => return None,
            };
            effects[position] = effect.or(Some(Effect::Goto(position + 1)));
        }
        Some(Flow { effects, is_head, variables })
    }

    pub fn ends_at(&self, position: usize) -> bool {
        self.effects.get(position).is_none_or(Option::is_none)
    }

    /// Whether it ends there with a value.
    pub fn halts_at(&self, position: usize) -> bool {
        position >= self.effects.len()
    }

    /// Every cycle passes a head.
    pub fn is_head(&self, position: usize) -> bool {
        self.is_head[position]
    }

    /// The variable whose being 0 matters at this instruction.
    pub fn tested_at(&self, position: usize) -> Option<usize> {
        match self.effects[position]? {
            Effect::Decrement(variable) | Effect::Branch(variable, _) => Some(variable),
            Effect::Increment(_) | Effect::Goto(_) => None,
        }
    }

    pub fn successors(&self, position: usize) -> Vec<usize> {
        match self.effects.get(position).copied().flatten() {
            None => Vec::new(),
            Some(Effect::Branch(_, target)) => vec![position + 1, target],
            Some(Effect::Goto(target)) => vec![target],
            Some(_) => vec![position + 1],
        }
    }

    /// Takes one step with each variable at its least value, and gives the next position.
    pub fn step(&self, position: usize, tracks: &mut [Track]) -> usize {
        match self.effects[position].expect("the computation has not ended") {
            Effect::Increment(variable) => tracks[variable].change += 1,
            Effect::Decrement(variable) => tracks[variable].change -= i64::from(tracks[variable].now() > 0),
            Effect::Branch(variable, _) if tracks[variable].now() == 0 => {}
            Effect::Branch(_, target) | Effect::Goto(target) => return target,
        }
        position + 1
    }
}
