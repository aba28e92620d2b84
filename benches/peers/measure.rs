//! Runs a process, checks what it printed, and takes its time and peak memory.
//!
//! Linux starts a child's peak memory at its parent's, so this process keeps large texts in files.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use tempfile::TempDir;

use crate::Options;

const SHOWN_BYTES: u64 = 300;
/// A command that has run for this long in all is not run again.
pub const SECONDS_FOR_RUNS: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub megabytes: f64,
}

struct Running {
    started: Instant,
    process: u32,
    output: PathBuf,
}

pub struct Bench {
    pub options: Options,
    scratch: TempDir,
    has_failed: Cell<bool>,
}

impl Bench {
    pub fn new(options: Options) -> Bench {
        let scratch = TempDir::new().expect("a temporary folder can be made");
        Bench { options, scratch, has_failed: Cell::new(false) }
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed.get()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        fs::write(&path, text).expect("a temporary file can be written");
        path
    }

    pub fn murec(&self) -> Command {
        Command::new(&self.options.murec)
    }

    /// The output of a command that prepares a measurement.
    pub fn prepare(&self, command: &mut Command) -> Option<String> {
        let output = command.stderr(Stdio::inherit()).output().and_then(|output| {
            require_success(output.status)?;
            String::from_utf8(output.stdout).map_err(io::Error::other)
        });
        self.note_failure(command, output)
    }

    /// A file that holds what a program with this value prints.
    pub fn expecting(&self, value: &str) -> PathBuf {
        self.write("expected", &format!("{value}\n"))
    }

    /// The best run of a command that must print `value`.
    pub fn measure(&self, command: Command, value: &str) -> Option<Usage> {
        self.race([((), command)], &self.expecting(value), self.options.runs).remove(&())
    }

    /// The best run of each command, which must print what the file `expected` holds. They take turns, so that
    /// a slow spell of the machine falls on all alike.
    pub fn race<K: Ord>(
        &self,
        commands: impl IntoIterator<Item = (K, Command)>,
        expected: &Path,
        runs: u32,
    ) -> BTreeMap<K, Usage> {
        // One that has failed has no usages.
        let mut entrants: Vec<_> =
            commands.into_iter().map(|(key, command)| (key, command, Some(Vec::new()))).collect();
        let together = self.options.together;
        for _ in 0..runs {
            let at_once = if together { entrants.len() } else { 1 };
            let has_time = |usages: &[Usage]| together || total_seconds(usages) < SECONDS_FOR_RUNS;
            let mut due: Vec<_> =
                entrants.iter_mut().filter(|entrant| entrant.2.as_deref().is_some_and(has_time)).collect();
            for group in due.chunks_mut(at_once.max(1)) {
                let started: Vec<_> = group
                    .iter_mut()
                    .enumerate()
                    .map(|(index, entrant)| self.start(&mut entrant.1, index))
                    .collect();
                for ((_, command, usages), started) in group.iter_mut().zip(started) {
                    let usage =
                        self.note_failure(command, started.and_then(|run| self.finish(run, expected)));
                    *usages =
                        usages.take().zip(usage).map(|(earlier, usage)| [earlier, vec![usage]].concat());
                }
            }
            // The first to run pays for memory that the system has to fetch back.
            entrants.reverse();
        }
        let summary = |usages: Vec<Usage>| {
            let best = *usages.iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds))?;
            Some(if together {
                Usage { seconds: total_seconds(&usages) / usages.len() as f64, ..best }
            } else {
                best
            })
        };
        entrants.into_iter().filter_map(|(key, _, usages)| Some((key, summary(usages?)?))).collect()
    }

    fn start(&self, command: &mut Command, index: usize) -> io::Result<Running> {
        let output = self.path(&format!("output{index}"));
        command.stdin(Stdio::null()).stdout(File::create(&output)?);
        Ok(Running { started: Instant::now(), process: command.spawn()?.id(), output })
    }

    fn finish(&self, Running { started, process, output }: Running, expected: &Path) -> io::Result<Usage> {
        let (status, resources) = wait(process)?;
        let elapsed = started.elapsed().as_secs_f64();
        require_success(status)?;
        if !same_contents(&output, expected)? {
            let message = format!("printed {:?}, not {:?}", opening(&output)?, opening(expected)?);
            return Err(io::Error::other(message));
        }
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        let busy = seconds(resources.ru_utime) + seconds(resources.ru_stime);
        let megabytes = resources.ru_maxrss as f64 * 1024.0 / 1e6;
        Ok(Usage {
            seconds: if self.options.cpu_time || self.options.together { busy } else { elapsed },
            megabytes,
        })
    }

    fn note_failure<T>(&self, command: &Command, result: io::Result<T>) -> Option<T> {
        let note = |error: &io::Error| {
            eprintln!("error: {command:?}: {error}");
            self.has_failed.set(true);
        };
        result.inspect_err(note).ok()
    }
}

fn total_seconds(usages: &[Usage]) -> f64 {
    usages.iter().map(|usage| usage.seconds).sum()
}

fn wait(child: u32) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, and `wait4` writes only through the two pointers.
    let (reaped, resources) = unsafe {
        let mut resources = std::mem::zeroed();
        (libc::wait4(child as libc::pid_t, &mut status, 0, &mut resources), resources)
    };
    if reaped < 0 { Err(io::Error::last_os_error()) } else { Ok((ExitStatus::from_raw(status), resources)) }
}

fn require_success(status: ExitStatus) -> io::Result<()> {
    if status.success() { Ok(()) } else { Err(io::Error::other(format!("ended with {status}"))) }
}

fn same_contents(first: &Path, second: &Path) -> io::Result<bool> {
    let bytes = |path| File::open(path).map(|file| BufReader::new(file).bytes().map(Result::ok));
    Ok(bytes(first)?.eq(bytes(second)?))
}

fn opening(path: &Path) -> io::Result<String> {
    io::read_to_string(File::open(path)?.take(SHOWN_BYTES))
}
