//! For work that cannot look at the watch itself, a thread that looks for it.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::machine::limits::{Limit, Watch};

/// How often it looks once the watch may fail.
const PERIOD: Duration = Duration::from_millis(4);
const STACK_BYTES: usize = 64 << 10;

/// Once it is dropped, its thread has ended.
pub struct Alarm(Option<(Sender<()>, JoinHandle<()>)>);

impl Alarm {
    /// Calls `ring` again and again, for as long as `watch` fails.
    pub fn set(watch: &Watch, mut ring: impl FnMut(Limit) + Send + 'static) -> Result<Alarm, Limit> {
        if !watch.can_stop() {
            return Ok(Alarm(None));
        }
        let (watch, (sender, dropped)) = (watch.clone(), mpsc::channel());
        let keep_watch = move || {
            while dropped.recv_timeout(watch.time_surely_left().max(PERIOD)) == Err(RecvTimeoutError::Timeout)
            {
                watch.check().unwrap_or_else(&mut ring);
            }
        };
        match thread::Builder::new().stack_size(STACK_BYTES).spawn(keep_watch) {
            Ok(thread) => Ok(Alarm(Some((sender, thread)))),
            Err(error) => Err(Limit::Size(format!("no thread could be started to keep time: {error}"))),
        }
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            // A panic there has been reported already.
            let _ = thread.join();
        }
    }
}
