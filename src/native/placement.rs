//! Chooses where in a cache line each function starts. Cranelift does not align loops, and a short loop that
//! lies across one line more than it must can take half as long again.

use std::ops::Range;

pub const LINE: usize = 64;
/// Every function starts at a multiple of this.
pub const STEP: usize = 16;
const LONGEST_LOOP: usize = 3 * LINE;

/// The bytes from the target of each short backward jump to the end of its block. `edges` join the blocks
/// that begin at `starts`.
pub fn short_loops(starts: &[u32], edges: &[(u32, u32)], length: usize) -> Vec<Range<usize>> {
    let mut starts = starts.to_vec();
    starts.sort_unstable();
    let end_of = |start| {
        starts.get(starts.partition_point(|&other| other <= start)).map_or(length, |&end| end as usize)
    };
    let backward = edges.iter().filter(|(from, to)| to <= from);
    backward
        .map(|&(from, to)| to as usize..end_of(from))
        .filter(|bytes| bytes.len() <= LONGEST_LOOP)
        .collect()
}

/// The offset into a line at which a function's `loops` lie in the fewest lines. The shortest count most.
pub fn best_offset(loops: &[Range<usize>]) -> usize {
    let cost = |offset: &usize| -> usize {
        let lines =
            |bytes: &Range<usize>| (offset + bytes.end).div_ceil(LINE) - (offset + bytes.start) / LINE;
        loops.iter().map(|bytes| lines(bytes) * LONGEST_LOOP / bytes.len().max(STEP)).sum()
    };
    (0..LINE).step_by(STEP).min_by_key(cost).unwrap_or_default()
}

#[test]
fn a_loop_is_moved_off_the_end_of_a_line() {
    let loops = short_loops(&[0, 50, 70, 90, 400], &[(0, 50), (50, 70), (70, 50), (70, 90), (400, 0)], 500);
    assert_eq!((loops.len(), &loops[0]), (1, &(50..90)));
    assert_eq!((best_offset(&loops), best_offset(&[])), (16, 0));
}
