//! For work that cannot look at the watch itself, a thread that looks for it.
//!
//! One thread serves all alarms, so a short computation does not pay for starting one. It ends when none is set.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{process, thread};

use crate::machine::limits::{Limit, Watch};

const PERIOD: Duration = Duration::from_millis(4);
const STACK_BYTES: usize = 64 << 10;

type Ring = Box<dyn FnMut(Limit) + Send>;

struct Alarms {
    set: BTreeMap<u64, (Watch, Ring)>,
    count: u64,
    /// The process whose thread is looking. A child of `fork` has no such thread.
    watched_in: Option<u32>,
}

static ALARMS: Mutex<Alarms> = Mutex::new(Alarms { set: BTreeMap::new(), count: 0, watched_in: None });

/// Once it is dropped, it is not ringing and will not ring.
pub struct Alarm(Option<u64>);

impl Alarm {
    /// Calls `ring` again and again, for as long as `watch` fails.
    pub fn set(watch: &Watch, ring: impl FnMut(Limit) + Send + 'static) -> Result<Alarm, Limit> {
        if !watch.can_stop() {
            return Ok(Alarm(None));
        }
        let (mut alarms, process) = (alarms(), Some(process::id()));
        if alarms.watched_in != process {
            let started = thread::Builder::new().stack_size(STACK_BYTES).spawn(keep_watch);
            started
                .map_err(|error| Limit::Size(format!("no thread could be started to keep time: {error}")))?;
            alarms.watched_in = process;
        }
        alarms.count += 1;
        let number = alarms.count;
        alarms.set.insert(number, (watch.clone(), Box::new(ring)));
        Ok(Alarm(Some(number)))
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some(number) = self.0 {
            alarms().set.remove(&number);
        }
    }
}

fn keep_watch() {
    loop {
        thread::sleep(PERIOD);
        let mut alarms = alarms();
        if alarms.set.is_empty() {
            alarms.watched_in = None;
            return;
        }
        for (watch, ring) in alarms.set.values_mut() {
            watch.check().unwrap_or_else(ring);
        }
    }
}

fn alarms() -> MutexGuard<'static, Alarms> {
    ALARMS.lock().unwrap_or_else(PoisonError::into_inner)
}
