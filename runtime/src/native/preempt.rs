//! Stops compiled code from outside, so that its loops need not poll.
//!
//! Once time is up or the user has interrupted, a second thread sets a flag, which every service looks at,
//! and keeps signalling the computation's thread. A signal that finds the thread in compiled code ends the
//! computation there. The handler is installed only when a computation first has to be stopped.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{mem, ptr, thread};

use super::stack::Escape;
use crate::machine::limits::{Limit, Watch};

/// Ignored by default and seldom used, so one that arrives late does no harm.
const SIGNAL: c_int = libc::SIGURG;
const INTERVAL: Duration = Duration::from_millis(2);

/// What the watching thread and the signal handler share with a computation.
pub(super) struct Control {
    pub must_stop: AtomicBool,
    pub escape: Cell<*const Escape>,
    /// The addresses of the compiled code.
    pub code: Range<usize>,
}

thread_local! {
    static RUNNING: Cell<*const Control> = const { Cell::new(ptr::null()) };
}

/// The action that ours replaced.
static EARLIER: OnceLock<libc::sigaction> = OnceLock::new();

/// Does `job`, which runs the computation of `control`, and stops that once `watch` fails.
pub(super) fn watched<T>(watch: &Watch, control: &Control, job: impl FnOnce() -> T) -> Result<T, Limit> {
    if !watch.can_stop() {
        return Ok(job());
    }
    // SAFETY: `pthread_self` has no preconditions.
    let (computing, must_stop) = (unsafe { libc::pthread_self() }, &control.must_stop);
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        let keep_watch = move || {
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if watch.check().is_err() {
                    EARLIER.get_or_init(install_handler);
                    must_stop.store(true, Ordering::SeqCst);
                    // SAFETY: that thread owns this scope, so it is alive.
                    unsafe { libc::pthread_kill(computing, SIGNAL) };
                }
            }
        };
        let watcher = thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, keep_watch);
        watcher.map_err(|error| Limit::Size(format!("no thread could be started to keep time: {error}")))?;
        RUNNING.set(control);
        let result = with_signal_unblocked(job);
        RUNNING.set(ptr::null());
        Ok(result)
    })
}

fn with_signal_unblocked<T>(job: impl FnOnce() -> T) -> T {
    // SAFETY: a signal set is plain data, and these are initialised before they are read.
    unsafe {
        let [mut ours, mut before]: [libc::sigset_t; 2] = mem::zeroed();
        libc::sigemptyset(&mut ours);
        libc::sigaddset(&mut ours, SIGNAL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &ours, &mut before);
        let result = job();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut());
        result
    }
}

fn install_handler() -> libc::sigaction {
    // SAFETY: an action is plain data, and `handle` has the signature that SA_SIGINFO asks for. With
    // SA_NODEFER the signal is not blocked in the handler, so leaving that by a jump changes no mask.
    unsafe {
        let [mut ours, mut earlier]: [libc::sigaction; 2] = mem::zeroed();
        ours.sa_sigaction = (handle as *const ()).expose_provenance();
        ours.sa_flags = libc::SA_SIGINFO | libc::SA_NODEFER | libc::SA_RESTART;
        libc::sigaction(SIGNAL, &ours, &mut earlier);
        earlier
    }
}

unsafe extern "C" fn handle(signal: c_int, details: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: `RUNNING` is set only while its control lives, and the system passes a `ucontext_t`. Compiled
    // code holds no lock and owns nothing, so it can be left at any instruction. An earlier handler is
    // called as its flags say.
    unsafe {
        if let Some(control) = RUNNING.get().as_ref()
            && control.must_stop.load(Ordering::SeqCst)
        {
            if control.code.contains(&interrupted_address(&*context.cast())) {
                (*control.escape.get()).suspend(None);
            }
        } else if let Some(earlier) = EARLIER.get()
            && ![libc::SIG_DFL, libc::SIG_IGN].contains(&earlier.sa_sigaction)
        {
            let handler = ptr::with_exposed_provenance::<()>(earlier.sa_sigaction);
            if earlier.sa_flags & libc::SA_SIGINFO == 0 {
                mem::transmute::<*const (), extern "C" fn(c_int)>(handler)(signal);
            } else {
                type Detailed = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
                mem::transmute::<*const (), Detailed>(handler)(signal, details, context);
            }
        }
    }
}

fn interrupted_address(context: &libc::ucontext_t) -> usize {
    #[cfg(target_arch = "x86_64")]
    return context.uc_mcontext.gregs[libc::REG_RIP as usize] as usize;
    #[cfg(target_arch = "aarch64")]
    return context.uc_mcontext.pc as usize;
}
