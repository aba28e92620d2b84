//! Prints results that come in quick succession with one write, which would take longer than each of them does.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::failure::{Failure, print_bytes};

/// A result that comes this soon after a write is held.
const PAUSE: Duration = Duration::from_millis(1);
/// If no other comes, it is written after this long.
const LONGEST_HOLD: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 64 << 10;

struct Held {
    bytes: Vec<u8>,
    written_at: Option<Instant>,
    /// Of the first write that failed. None is tried after it.
    failure: Option<Failure>,
}

static HELD: Mutex<Held> = Mutex::new(Held { bytes: Vec::new(), written_at: None, failure: None });

pub struct Spool<'s> {
    /// The thread that ends a hold. Without one, nothing is held.
    timer: Option<&'s Thread>,
}

/// All that `work` prints has been written when this returns.
pub fn with_spool(work: impl FnOnce(&Spool) -> Result<(), Failure>) -> Result<(), Failure> {
    let has_ended = &AtomicBool::new(false);
    let end_holds = || {
        while !has_ended.load(Ordering::Acquire) {
            thread::park_timeout(LONGEST_HOLD);
            held().write();
        }
    };
    let result = thread::scope(|scope| {
        let timer = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, end_holds).ok();
        let spool = Spool { timer: timer.as_ref().map(|timer| timer.thread()) };
        let _ends = EndsTimer(&spool, has_ended);
        work(&spool)
    });
    let mut held = held();
    held.write();
    result.and(held.failure.take().map_or(Ok(()), Err))
}

impl Spool<'_> {
    /// `is_awaited` tells that whoever gives the input may give no more until they have this line.
    pub fn print_line(&self, line: &str, is_awaited: bool) -> Result<(), Failure> {
        let mut held = held();
        held.bytes.extend(line.as_bytes());
        held.bytes.push(b'\n');
        if is_awaited || self.timer.is_none() || held.written_at.is_none_or(|time| time.elapsed() >= PAUSE) {
            held.write();
        }
        held.failure.clone().map_or(Ok(()), Err)
    }
}

/// For a process that must end at once. It does not allocate, once a result has been printed.
pub(super) fn write_what_is_held() {
    if let Ok(mut held) = HELD.try_lock() {
        held.write();
    }
}

impl Held {
    fn write(&mut self) {
        if !self.bytes.is_empty() && self.failure.is_none() {
            self.failure = print_bytes(&self.bytes).err();
            self.written_at = Some(Instant::now());
        }
        self.bytes.clear();
    }
}

fn held() -> MutexGuard<'static, Held> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Also on a panic, which would otherwise wait for the timer for ever.
struct EndsTimer<'e>(&'e Spool<'e>, &'e AtomicBool);

impl Drop for EndsTimer<'_> {
    fn drop(&mut self) {
        self.1.store(true, Ordering::Release);
        self.0.timer.inspect(|timer| timer.unpark());
    }
}
