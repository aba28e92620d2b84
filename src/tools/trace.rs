//! A computation written out: the snapshots of an S program, or the calls of a `.rec` one.

mod calls;
mod snapshots;

use murec_runtime::machine::limits::Limit;

pub use calls::trace_calls;
pub use snapshots::snapshot_table;

/// How many characters of each value are shown.
const SHOWN: usize = 200;

fn too_long(lines: usize) -> Limit {
    Limit::Size(format!("the trace is cut at {lines} lines; --lines allows more"))
}
