//! Questions about which function or macro an instruction of an expansion belongs to.

use std::iter;

use murec_runtime::machine::place::{Sources, Span};

use crate::pure::expand::{Expansion, Frame, FrameId, FrameKind};

/// The frame of the entry.
pub fn root() -> FrameId {
    FrameId::from_u32(0)
}

/// `frame` and the frames around it, without those of the macro set.
pub fn chain(expansion: &Expansion, frame: FrameId) -> impl Iterator<Item = FrameId> {
    let all = iter::successors(Some(frame), |&frame| expansion.frames[frame].parent);
    all.filter(|&frame| expansion.frames[frame].kind != FrameKind::Library)
}

/// The innermost of the user's own functions and macros that holds an instruction.
pub fn of_user(expansion: &Expansion, index: usize) -> FrameId {
    chain(expansion, expansion.origins[index].frame).next().unwrap_or(root())
}

pub fn contains(expansion: &Expansion, frame: FrameId, index: usize) -> bool {
    index < expansion.origins.len()
        && chain(expansion, expansion.origins[index].frame).any(|other| other == frame)
}

/// The first instruction of the line that holds an instruction.
pub fn line_start(expansion: &Expansion, index: usize) -> Option<usize> {
    let frame = of_user(expansion, index);
    (0..=index).rev().find(|&other| expansion.origins[other].is_step && of_user(expansion, other) == frame)
}

/// The source text of an instruction as seen from `level`: its own, or the use of the frame that holds it.
pub fn seen_from(expansion: &Expansion, index: usize, level: FrameId) -> Option<Span> {
    let mut span = expansion.origins[index].span;
    for frame in chain(expansion, expansion.origins[index].frame) {
        if frame == level {
            return Some(span);
        }
        span = expansion.frames[frame].span;
    }
    None
}

/// Whether an instruction begins both `frame` and the line that uses it. So it is with every `MACRO`, and with a
/// call whose arguments need no work.
pub fn opens_line(expansion: &Expansion, sources: &Sources, index: usize, frame: FrameId) -> bool {
    let Frame { parent: Some(parent), span, .. } = expansion.frames[frame] else { return false };
    let before = index.checked_sub(1).and_then(|before| seen_from(expansion, before, parent));
    before.is_none_or(|before| (before.file, sources.line(before)) != (span.file, sources.line(span)))
}

/// Whether, seen from `level`, an instruction is inside a call, or inside the frame `inner`.
pub fn is_hidden(
    expansion: &Expansion,
    sources: &Sources,
    index: usize,
    (level, inner): (FrameId, Option<FrameId>),
) -> bool {
    let is_under_way = |frame| {
        expansion.frames[frame].kind == FrameKind::Function && !opens_line(expansion, sources, index, frame)
    };
    chain(expansion, expansion.origins[index].frame)
        .take_while(|&frame| chain(expansion, level).all(|around| around != frame))
        .any(|frame| Some(frame) == inner || is_under_way(frame))
}
