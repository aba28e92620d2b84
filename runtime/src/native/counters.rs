//! Runs nests of counting loops by their summaries.

use rustc_hash::FxHashMap;

use super::Nest;
use crate::heap::Roots;
use crate::machine::site::Site;
use crate::machine::{Machine, Trouble};
use crate::summaries::{End, Runner, State, Until};
use crate::value::word::Word;

#[derive(Default)]
pub(super) struct Counters {
    /// By nest. A runner keeps the rules that it has learnt.
    runners: FxHashMap<usize, (Runner, State)>,
    /// Where the loop is, once one is proved never to halt.
    pub endless_loop: Option<Site>,
}

impl Counters {
    /// Does [`super::Service::Count`]. `variables` holds its operands before, and the variables after.
    pub fn run(
        &mut self,
        index: usize,
        nest: &Nest,
        variables: &mut Vec<Word>,
        machine: &mut Machine,
        roots: Roots,
    ) -> Result<Word, Trouble> {
        let prepare = || (Runner::new(nest.program.clone()), State::new(&nest.program));
        let (runner, state) = self.runners.entry(index).or_insert_with(prepare);
        state.position = variables.remove(0).as_small().expect("the start is an index") as usize;
        for (variable, word) in (0..).zip(variables.drain(..)) {
            match word.as_small() {
                Some(small) => state.set_word(variable, small),
                None => state.set(variable, machine.number(word).into_owned()),
            }
        }
        if let End::Endless { first, .. } = runner.run(state, Until::Halt, machine.watch())? {
            self.endless_loop = Some(nest.sites[first]);
            return Err(Trouble::endless("the loop that begins here is never left".into()));
        }
        let first = machine.heap.held.len();
        for variable in 0..nest.program.variables() as u32 {
            let word = match state.get_word(variable).and_then(Word::from_u64) {
                Some(small) => small,
                None => machine.number_word(state.get(variable), roots)?,
            };
            machine.heap.held.push(word);
        }
        variables.extend(machine.heap.held.drain(first..));
        Ok(Word::small((state.position - nest.program.instructions().len()) as u64))
    }
}
