//! Questions about which function or macro an instruction of an expansion belongs to.

use std::iter;

use crate::expand::{Expansion, FrameId, FrameKind};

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

/// The first instruction of the line that holds an instruction.
pub fn line_start(expansion: &Expansion, index: usize) -> Option<usize> {
    let frame = of_user(expansion, index);
    (0..=index).rev().find(|&other| expansion.origins[other].is_step && of_user(expansion, other) == frame)
}

/// Whether, seen from `level`, an instruction is inside a call or inside the macro `inner`.
pub fn is_hidden(expansion: &Expansion, index: usize, level: FrameId, inner: Option<FrameId>) -> bool {
    chain(expansion, expansion.origins[index].frame)
        .take_while(|&frame| chain(expansion, level).all(|around| around != frame))
        .any(|frame| Some(frame) == inner || expansion.frames[frame].kind == FrameKind::Function)
}
