//! How often each instruction was executed. Only taken jumps are counted, since the rest follows from them.

use super::int::Int;
use super::program::CounterProgram;
use super::rule::Rule;

pub struct Profile {
    /// For each jump, the times that a single step took it.
    stepped: Vec<u64>,
    /// For each jump, the times that the included rules took it. Empty until there is one.
    included: Vec<Int>,
    /// For each jump, the times that it was taken in any other way.
    pub summarised: Vec<Int>,
    /// For each instruction, the runs that began there less the runs that ended there.
    begun: Vec<i64>,
}

impl Profile {
    pub fn new(program: &CounterProgram) -> Profile {
        let length = program.instructions().len();
        let (included, summarised) = (Vec::new(), vec![Int::ZERO; length]);
        Profile { stepped: vec![0; length], included, summarised, begun: vec![0; length] }
    }

    /// Notes each jump that a single step takes.
    #[inline]
    pub fn jump_counter(&mut self) -> impl FnMut(usize) {
        let stepped = &mut self.stepped[..];
        move |position| stepped[position] += 1
    }

    pub fn note_run(&mut self, start: usize, end: usize) {
        for (position, change) in [(start, 1), (end, -1)] {
            if let Some(begun) = self.begun.get_mut(position) {
                *begun += change;
            }
        }
    }

    pub fn include(&mut self, rule: &Rule) {
        self.included.resize(self.stepped.len(), Int::ZERO);
        rule.add_jumps(&mut self.included);
    }

    /// Takes out the times that a jump was taken, but for those of included rules.
    pub fn take(&mut self, position: usize) -> Int {
        std::mem::take(&mut self.summarised[position]) + &std::mem::take(&mut self.stepped[position]).into()
    }

    /// The memory that large counts take.
    pub fn bytes(&self) -> usize {
        Int::bytes(self.included.iter().chain(&self.summarised))
    }

    /// How often each instruction was executed, and how often it jumped, with the `rules` that are not yet included.
    pub fn tally<'r>(
        &self,
        program: &CounterProgram,
        rules: impl Iterator<Item = &'r Rule>,
    ) -> (Vec<Int>, Vec<Int>) {
        let mut taken = self.summarised.clone();
        for (taken, &stepped) in taken.iter_mut().zip(&self.stepped).filter(|both| *both.1 > 0) {
            *taken += &stepped.into();
        }
        taken.iter_mut().zip(&self.included).for_each(|(taken, included)| *taken += included);
        rules.for_each(|rule| rule.add_jumps(&mut taken));
        // At first, only the arrivals that do not come from the instruction before.
        let mut executions: Vec<Int> = self.begun.iter().copied().map(Int::Small).collect();
        for (instruction, taken) in program.instructions().iter().zip(&taken).filter(|both| !both.1.is_zero())
        {
            if let Some(arrivals) = instruction.target().and_then(|target| executions.get_mut(target)) {
                *arrivals += taken;
            }
        }
        for (position, taken) in taken.iter().enumerate() {
            if let [own, next, ..] = &mut executions[position..]
                && !own.is_zero()
            {
                *next += &(own.clone() - taken);
            }
        }
        (executions, taken)
    }
}
