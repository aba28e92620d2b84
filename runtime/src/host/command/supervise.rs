//! The hard stop behind the cooperative one.
//!
//! A computation polls its limits, but one multiplication or conversion of a huge number does not.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use crate::machine::limits::{Limit, Limits, Watch};

/// How long a computation has to stop by itself, and so to say how far it got.
pub const GRACE: Duration = Duration::from_millis(250);
const WATCH_PERIOD: Duration = Duration::from_millis(20);
/// As large as a main thread's usually is.
const STACK_BYTES: usize = 8 << 20;

/// Does `job`, but returns soon after the timeout or an interrupt whatever the job is doing.
///
/// A job that is left behind ends on its own thread, at its next poll.
pub fn supervise<T: Send + 'static>(
    limits: &Limits,
    job: impl FnOnce(&Limits) -> T + Send + 'static,
) -> Result<T, Limit> {
    let watch = Watch::start(limits);
    if !watch.can_stop() {
        return Ok(job(limits));
    }
    let (sender, receiver) = mpsc::channel();
    let limits = limits.clone();
    let worker = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(job(&limits))))
        .map_err(|error| Limit::Size(format!("the system allows no thread for the computation: {error}")))?;
    loop {
        let reached = watch.check().err();
        match (receiver.recv_timeout(if reached.is_some() { GRACE } else { WATCH_PERIOD }), reached) {
            (Ok(result), _) => return Ok(result),
            (Err(RecvTimeoutError::Timeout), None) => {}
            (Err(RecvTimeoutError::Timeout), Some(limit)) => return Err(limit),
            (Err(RecvTimeoutError::Disconnected), _) => {
                panic::resume_unwind(worker.join().expect_err("a job that sends nothing has panicked"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_never_polls_is_left_behind() {
        let timeout = Duration::from_millis(1);
        let limits = Limits { timeout: Some(timeout), ..Limits::default() };
        let (_never_used, blocked) = mpsc::channel::<()>();
        assert_eq!(supervise(&limits, move |_| blocked.recv()), Err(Limit::Time(timeout)));
    }

    #[test]
    fn a_job_within_its_limits_gives_its_result() {
        let limits = Limits { timeout: Some(Duration::MAX), ..Limits::default() };
        assert_eq!(supervise(&limits, |limits| limits.timeout), Ok(Some(Duration::MAX)));
    }
}
