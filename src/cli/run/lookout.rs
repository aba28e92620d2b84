//! While a person waits for a run, a second thread looks for a proof that it never halts.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{process, thread};

use murec_runtime::host::command::conclude;
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::stop::{Outcome, Stop};
use murec_runtime::value::Value;

use crate::pure::expand::MacroSet;
use crate::tools::backend::Unit;

const WAIT: Duration = Duration::from_secs(3);
const SEARCH: Duration = Duration::from_secs(10);
const MOST_MEMORY: usize = 256 << 20;

/// The outcome of `run`, unless the proof comes first. That ends the process, because a run that can be
/// interrupted does its huge arithmetic in slower pieces.
pub fn beside(unit: &Unit, arguments: &[Value], limits: &Limits, run: impl FnOnce() -> Outcome) -> Outcome {
    let is_over = Arc::new(AtomicBool::new(false));
    let own = Limits {
        timeout: Some(SEARCH),
        max_memory: Some(MOST_MEMORY.min(limits.memory() / 4)),
        interrupt: Some(Arc::clone(&is_over)),
        ..Limits::default()
    };
    let (running, ended) = mpsc::channel::<()>();
    let search = move || {
        if ended.recv_timeout(WAIT) == Err(mpsc::RecvTimeoutError::Timeout)
            && let Ok(expansion) = unit.expansion(MacroSet::Lean)
            && let Err(proof @ Stop::Endless(_)) = expansion.run(unit.sources(), arguments, &own)
        {
            process::exit(conclude(Err(proof.into())).into());
        }
    };
    thread::scope(|scope| {
        // Where no thread can be had, the run goes on without the search.
        let _ = thread::Builder::new().spawn_scoped(scope, search);
        let outcome = run();
        is_over.store(true, Ordering::Relaxed);
        drop(running);
        outcome
    })
}
