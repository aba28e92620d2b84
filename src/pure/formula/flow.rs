//! A function's flow graph: its loops, and the variables that can still matter at each instruction.

use cranelift_entity::{EntityRef, PrimaryMap};
use murec_runtime::summaries::{CounterProgram, Instruction};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::work::Work;
use crate::s::{self, Label, Statement, Variable};

pub struct Flow {
    pub statements: Vec<Statement>,
    /// Where each statement jumps to, if it does.
    pub targets: Vec<Option<usize>>,
    /// The position of each statement in the function, and that of the halt. An added head has that of the next.
    pub origins: Vec<usize>,
    pub variables: usize,
    pub result: Variable,
    /// The loop that each instruction is the head of.
    pub loops: Vec<Option<Loop>>,
    /// For each variable and each position, the halt too, whether its value can reach a test or the result.
    live: Vec<Vec<bool>>,
}

/// Instructions that can all reach each other. Its cycles that avoid the head are inner loops.
pub struct Loop {
    /// In order.
    pub members: Vec<usize>,
    pub has_exit: bool,
    pub is_innermost: bool,
}

impl Flow {
    pub fn of_function(function: &s::Function, work: &Work) -> Option<Flow> {
        let statements =
            function.instructions.iter().map(|instruction| instruction.statement.clone()).collect();
        Flow::new(statements, function.targets(), function.variables.len(), function.result, 0, work)
    }

    /// For the counters of a pure program, of which `result` is `Y`. `separate_heads` takes the depth.
    pub fn of_pure(program: &CounterProgram, result: u32, depth: usize, work: &Work) -> Option<Flow> {
        let variable = |index: u32| Variable::new(index as usize);
        let statements = program.instructions().iter().map(|instruction| match *instruction {
            Instruction::Increment(index) => Statement::Increment(variable(index)),
            Instruction::Decrement(index) => Statement::Decrement(variable(index)),
            Instruction::Skip => Statement::Skip(variable(result)),
            Instruction::JumpIfNonZero { variable: index, target } => {
                Statement::Branch(variable(index), Label::new(target as usize))
            }
            _ => unreachable!("pure S has four statements"),
        });
        let targets = (0..=program.instructions().len()).collect();
        Flow::new(statements.collect(), targets, program.variables(), variable(result), depth, work)
    }

    fn new(
        statements: Vec<Statement>,
        targets: PrimaryMap<Label, usize>,
        variables: usize,
        result: Variable,
        depth: usize,
        work: &Work,
    ) -> Option<Flow> {
        let length = statements.len();
        work.spend(length.saturating_mul(variables)).then_some(())?;
        let targets = statements.iter().map(|statement| Some(targets[statement.target()?])).collect();
        let (origins, loops, live) = ((0..=length).collect(), Vec::new(), Vec::new());
        let mut flow = Flow { statements, targets, origins, variables, result, loops, live };
        flow.find_gotos();
        flow.separate_heads(depth);
        flow.find_loops(work)?;
        flow.find_live();
        Some(flow)
    }

    fn successors(&self, position: usize) -> impl Iterator<Item = usize> {
        let statement = &self.statements[position];
        let next = statement.falls_through().then_some(position + 1);
        next.into_iter().chain(self.targets[position])
    }

    /// A test that can only follow an increment of its variable always jumps.
    fn find_gotos(&mut self) {
        let mut is_target = vec![false; self.statements.len() + 1];
        self.targets.iter().flatten().for_each(|&target| is_target[target] = true);
        for position in (1..self.statements.len()).filter(|&position| !is_target[position]) {
            if let Statement::Branch(variable, label) = self.statements[position]
                && self.statements[position - 1] == Statement::Increment(variable)
            {
                self.statements[position] = Statement::Goto(label);
            }
        }
    }

    /// Where several jumps go back to one instruction, the nearest close inner loops: one that has no other jump
    /// inside, and `depth` more. The loop around each gets a head of its own, which takes no step.
    fn separate_heads(&mut self, depth: usize) {
        let length = self.statements.len();
        let mut jumps_back = vec![Vec::new(); length + 1];
        for (position, target) in self.targets.iter().enumerate() {
            target
                .iter()
                .filter(|&&target| target <= position)
                .for_each(|&target| jumps_back[target].push(position));
        }
        let (mut starts, mut added) = (Vec::new(), 0);
        for (head, jumps) in jumps_back.iter_mut().enumerate() {
            let is_tight =
                jumps.first().is_some_and(|&jump| self.targets[head..jump].iter().all(Option::is_none));
            let most = depth + usize::from(is_tight);
            jumps.truncate(most.min(jumps.len().saturating_sub(1)));
            starts.push(head + added);
            added += jumps.len();
        }
        let statements =
            std::mem::take(&mut self.statements).into_iter().zip(std::mem::take(&mut self.targets));
        self.origins.clear();
        for (position, (statement, target)) in statements.enumerate() {
            for _ in &jumps_back[position] {
                self.statements.push(Statement::Goto(Label::new(0)));
                self.targets.push(Some(self.statements.len()));
            }
            self.statements.push(statement);
            self.targets.push(target.map(|head| {
                starts[head]
                    + jumps_back[head].iter().filter(|&&inner| position <= inner && head <= position).count()
            }));
            self.origins.resize(self.statements.len(), position);
        }
        self.origins.push(length);
    }

    /// Whether the statement is an added head.
    pub fn is_added(&self, position: usize) -> bool {
        self.origins[position] == self.origins[position + 1]
    }

    /// The head of a loop is its instruction that the program can reach soonest.
    fn find_loops(&mut self, work: &Work) -> Option<()> {
        let length = self.statements.len();
        self.loops.resize_with(length, || None);
        let mut reached = indexmap::IndexSet::from([0]);
        let mut next = 0;
        while let Some(&position) = reached.get_index(next) {
            next += 1;
            if position < length {
                reached.extend(self.successors(position));
            }
        }
        let mut waiting =
            vec![((0..length).filter(|position| reached.contains(position)).collect::<Vec<_>>(), None)];
        while let Some((region, outer)) = waiting.pop() {
            work.spend(20 * region.len()).then_some(())?;
            for members in self.cycles(&region) {
                let head = *members.iter().min_by_key(|member| reached.get_index_of(*member))?;
                let leaves = |&member: &usize| {
                    matches!(self.statements[member], Statement::Undefined(..))
                        || self.successors(member).any(|next| members.binary_search(&next).is_err())
                };
                let has_exit = members.iter().any(leaves);
                waiting
                    .push((members.iter().copied().filter(|&member| member != head).collect(), Some(head)));
                self.loops[head] = Some(Loop { members, has_exit, is_innermost: true });
                if let Some(Some(outer)) = outer.map(|outer: usize| &mut self.loops[outer]) {
                    outer.is_innermost = false;
                }
            }
        }
        Some(())
    }

    /// The largest sets of instructions in the region that can all reach each other within it.
    fn cycles(&self, region: &[usize]) -> Vec<Vec<usize>> {
        let edges = region.iter().zip(0u32..).flat_map(|(&position, source)| {
            let inside = self.successors(position).filter_map(|next| region.binary_search(&next).ok());
            inside.map(move |target| (source, target as u32))
        });
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let cyclic = kosaraju_scc(&graph)
            .into_iter()
            .filter(|all| all.len() > 1 || graph.contains_edge(all[0], all[0]));
        let members = cyclic.map(|mut nodes| {
            nodes.sort_unstable();
            nodes.iter().map(|node| region[node.index()]).collect()
        });
        members.collect()
    }

    fn find_live(&mut self) {
        let length = self.statements.len();
        let mut predecessors = vec![Vec::new(); length + 1];
        let mut uses = vec![Vec::new(); self.variables];
        uses[self.result.index()].push(length);
        for (position, statement) in self.statements.iter().enumerate() {
            self.successors(position).for_each(|next| predecessors[next].push(position));
            if !matches!(statement, Statement::Increment(_) | Statement::Decrement(_)) {
                statement.reads().for_each(|variable| uses[variable.index()].push(position));
            }
        }
        for (variable, mut waiting) in uses.into_iter().enumerate() {
            let keeps =
                |before: &&usize| self.statements[**before].destination() != Some(Variable::new(variable));
            let mut live = vec![false; length + 1];
            while let Some(position) = waiting.pop() {
                if !std::mem::replace(&mut live[position], true) {
                    waiting.extend(predecessors[position].iter().filter(keeps));
                }
            }
            self.live.push(live);
        }
    }

    pub fn is_live(&self, variable: usize, position: usize) -> bool {
        self.live[variable][position]
    }

    /// Whether the instructions with this head, or the whole function if there is none, hold the position.
    pub fn holds(&self, head: Option<usize>, position: usize) -> bool {
        match head.and_then(|head| self.loops[head].as_ref()) {
            Some(inside) => inside.members.binary_search(&position).is_ok(),
            None => position < self.statements.len(),
        }
    }
}
