//! Traces the steps of an expansion back to the source lines and macros that it came from.

use std::collections::BTreeMap;
use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use murec_runtime::machine::place::{FileId, Sources, Span};
use murec_runtime::summaries::Int;
use rustc_hash::FxHashMap;

use crate::pure::expand::{Expansion, FrameId, FrameKind};

/// A file, and a line in it counted from 1.
pub type Line = (FileId, usize);

/// Some of an expansion's instructions, and their steps.
#[derive(Clone, Default)]
pub struct Share {
    pub steps: Int,
    pub instructions: usize,
    /// The first of those that were executed most often.
    pub busiest: Option<usize>,
}

/// One use of a function or macro, or one source line in such a use, with all that is pasted into it.
pub struct Node {
    pub what: What,
    /// Where it is written or used.
    pub line: Line,
    pub share: Share,
    /// Without the children's.
    own_steps: Int,
    pub children: Vec<usize>,
    parent: Option<usize>,
}

pub enum What {
    Line,
    Frame(Arc<str>, FrameKind),
}

/// All uses of one function or macro.
pub struct MacroShare {
    pub name: Arc<str>,
    pub kind: FrameKind,
    /// With all that is pasted into it.
    pub share: Share,
    /// Without that.
    pub own_steps: Int,
}

pub struct Shares<'a> {
    pub expansion: &'a Expansion,
    pub executions: &'a [Int],
    /// What came from each line itself, and not from a function that it calls.
    pub lines: BTreeMap<Line, Share>,
    /// The costliest first.
    pub macros: Vec<MacroShare>,
    /// The root is first, and a node comes after its parent.
    pub tree: Vec<Node>,
    sources: &'a Sources,
    texts: BTreeMap<FileId, Vec<&'a str>>,
}

impl<'a> Shares<'a> {
    pub fn new(expansion: &'a Expansion, sources: &'a Sources, executions: &'a [Int]) -> Shares<'a> {
        let (lines, texts) = (BTreeMap::new(), BTreeMap::new());
        let mut shares =
            Shares { expansion, executions, lines, macros: Vec::new(), tree: Vec::new(), sources, texts };
        shares.share_out();
        shares.macros = shares.macro_shares();
        shares
    }

    pub fn total(&self) -> &Share {
        &self.tree[0].share
    }

    pub fn line_of(&self, span: Span) -> Line {
        (span.file, self.sources.line(span))
    }

    pub fn file_name(&self, file: FileId) -> &str {
        &self.sources.file(file).name
    }

    /// Every line of every file that had a part in the expansion.
    pub fn all_lines(&self) -> impl Iterator<Item = Line> {
        self.texts.iter().flat_map(|(&file, lines)| (1..=lines.len()).map(move |number| (file, number)))
    }

    pub fn text(&self, (file, number): Line) -> &str {
        self.texts[&file].get(number - 1).copied().unwrap_or_default()
    }

    fn share_out(&mut self) {
        let expansion = self.expansion;
        let mut frame_nodes = SecondaryMap::<FrameId, usize>::new();
        let mut line_nodes = FxHashMap::default();
        // Within the user's own functions and macros, what is pasted in is grouped by source line.
        let mut node_within = |shares: &mut Shares, frame: FrameId, node: usize, line: Line| {
            if expansion.frames[frame].kind == FrameKind::Library {
                return node;
            }
            *line_nodes.entry((node, line)).or_insert_with(|| shares.add_node(What::Line, line, Some(node)))
        };
        for (id, frame) in &expansion.frames {
            let line = self.line_of(frame.span);
            let parent = frame.parent.map(|parent| node_within(self, parent, frame_nodes[parent], line));
            frame_nodes[id] = self.add_node(What::Frame(frame.name.clone(), frame.kind), line, parent);
        }
        for (index, (origin, steps)) in expansion.origins.iter().zip(self.executions).enumerate() {
            let line = self.line_of(origin.span);
            let node = node_within(self, origin.frame, frame_nodes[origin.frame], line);
            let share = Share { steps: steps.clone(), instructions: 1, busiest: Some(index) };
            self.tree[node].own_steps += steps;
            self.tree[node].share.add(&share, self.executions);
            self.lines.entry(line).or_default().add(&share, self.executions);
        }
        for index in (1..self.tree.len()).rev() {
            let (earlier, rest) = self.tree.split_at_mut(index);
            if let Some(parent) = rest[0].parent {
                earlier[parent].share.add(&rest[0].share, self.executions);
            }
        }
        let lines = self.lines.keys().chain(self.tree.iter().map(|node| &node.line));
        for &(file, _) in lines {
            self.texts.entry(file).or_insert_with(|| self.sources.file(file).text.lines().collect());
        }
    }

    fn add_node(&mut self, what: What, line: Line, parent: Option<usize>) -> usize {
        let index = self.tree.len();
        self.tree.push(Node {
            what,
            line,
            share: Share::default(),
            own_steps: Int::ZERO,
            children: Vec::new(),
            parent,
        });
        if let Some(parent) = parent {
            self.tree[parent].children.push(index);
        }
        index
    }

    fn macro_shares(&self) -> Vec<MacroShare> {
        let mut macros: Vec<MacroShare> = Vec::new();
        let mut indices = FxHashMap::default();
        // The uses of each macro that the walk is inside, so that one within another is not counted twice.
        let mut open_uses = Vec::new();
        enum Visit {
            Enter { node: usize, owner: usize },
            Leave(usize),
        }
        let mut visits = vec![Visit::Enter { node: 0, owner: 0 }];
        while let Some(visit) = visits.pop() {
            let (node, mut owner) = match visit {
                Visit::Enter { node, owner } => (&self.tree[node], owner),
                Visit::Leave(index) => {
                    open_uses[index] -= 1;
                    continue;
                }
            };
            if let What::Frame(name, kind) = &node.what {
                owner = *indices.entry((name, kind)).or_insert_with(|| {
                    let (share, own_steps) = Default::default();
                    macros.push(MacroShare { name: name.clone(), kind: *kind, share, own_steps });
                    open_uses.push(0);
                    macros.len() - 1
                });
                if open_uses[owner] == 0 {
                    macros[owner].share.add(&node.share, self.executions);
                }
                open_uses[owner] += 1;
                visits.push(Visit::Leave(owner));
            }
            macros[owner].own_steps += &node.own_steps;
            visits.extend(node.children.iter().rev().map(|&node| Visit::Enter { node, owner }));
        }
        macros.retain(|entry| entry.share.instructions > 0);
        macros.sort_by(|left, right| right.share.steps.cmp(&left.share.steps));
        macros
    }
}

impl Share {
    fn add(&mut self, other: &Share, executions: &[Int]) {
        self.steps += &other.steps;
        self.instructions += other.instructions;
        let rank = |index: usize| (&executions[index], std::cmp::Reverse(index));
        if other.busiest.is_some_and(|other| self.busiest.is_none_or(|own| rank(other) > rank(own))) {
            self.busiest = other.busiest;
        }
    }
}

impl MacroShare {
    pub fn kind_name(&self) -> &'static str {
        kind_name(self.kind)
    }
}

pub fn kind_name(kind: FrameKind) -> &'static str {
    match kind {
        FrameKind::Function => "function",
        FrameKind::Macro => "macro",
        FrameKind::Library => "library",
    }
}
