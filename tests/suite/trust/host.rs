//! The library is a good guest: it does not grow, leaves nothing running, and takes no signal.

use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use murec::{Backend, ErrorKind, Limits, Program, Value};

use crate::support::Run;

const THREADS: u64 = 4;
const WARM_UP: u64 = 400;
/// Room for the allocator's drift. One page lost for each program would pass it within 600 programs.
const SLACK_KILOBYTES: u64 = 2400;
const IS_ALONE: &str = "MUREC_HOST_IS_ALONE";

#[test]
fn a_thousand_programs() {
    alone("trust::host::a_thousand_programs", || does_not_grow(1000));
}

#[test]
#[ignore = "slow"]
fn ten_thousand_programs() {
    alone("trust::host::ten_thousand_programs", || does_not_grow(10_000));
}

#[test]
fn a_timeout_needs_no_signal_and_leaves_no_thread() {
    alone("trust::host::a_timeout_needs_no_signal_and_leaves_no_thread", || {
        let status = |field: &str| {
            let status = fs::read_to_string("/proc/self/status").unwrap();
            status.lines().find(|line| line.starts_with(field)).unwrap().to_owned()
        };
        let spin = Program::from_rec("spin[x] <- spin[x]").unwrap().compile(Backend::Jit).unwrap();
        let limits = Limits::new().timeout(Duration::from_millis(20));
        let stop = || assert_eq!(spin.run(&[1.into()], &limits).unwrap_err().kind(), ErrorKind::Limit);
        let (caught, threads) = (status("SigCgt"), status("Threads"));
        stop();
        assert_eq!(status("SigCgt"), caught);
        // SAFETY: ignoring a signal installs no code, and the alarm only ends a test that hangs.
        unsafe {
            libc::signal(libc::SIGURG, libc::SIG_IGN);
            libc::alarm(60);
        }
        stop();
        // The alarm's thread ends when it next looks.
        while status("Threads") != threads {
            thread::sleep(Duration::from_millis(1));
        }
    });
}

/// In quadratic time this would take days, and with recursion it would overflow the stack.
#[test]
fn values_are_built_and_walked_a_pair_at_a_time() {
    const LENGTH: u64 = 500_000;
    let list = (0..LENGTH).rfold(Value::list([]), |rest, item| Value::pair(item.into(), rest));
    let same = Program::from_rec("same[x] <- x").unwrap().compile(Backend::Interpreter).unwrap();
    let mut rest = same.run(std::slice::from_ref(&list), &Limits::new()).unwrap();
    assert!(rest == list && list == Value::list((0..LENGTH).map(Value::from)));
    let mut nested = Value::from(0);
    for item in 0..LENGTH {
        let (first, next) = rest.to_pair().unwrap();
        assert_eq!(first.to_u64(), Some(item));
        (rest, nested) = (next, Value::pair(nested, first));
    }
    assert_eq!(
        std::iter::successors(Some(nested), |inner| Some(inner.to_pair()?.0)).count() as u64,
        LENGTH + 1
    );
}

/// Does the test `name` in a process of its own, where no other test's memory is counted.
fn alone(name: &str, test: impl FnOnce()) {
    if env::var_os(IS_ALONE).is_some() {
        return test();
    }
    let mut command = Command::new(env::current_exe().unwrap());
    let run = Run::of(command.args(["--exact", name, "--include-ignored"]).env(IS_ALONE, "1"));
    assert!(run.out.contains("1 passed"), "{}", run.out);
}

fn does_not_grow(programs: u64) {
    compile_and_drop(WARM_UP);
    let (memory, mappings) = footprint();
    compile_and_drop(programs);
    let (later_memory, later_mappings) = footprint();
    assert!(later_memory <= memory + SLACK_KILOBYTES, "{memory} kB became {later_memory} kB");
    assert!(later_mappings <= mappings + 20, "{mappings} mappings became {later_mappings}");
}

/// Each program has names and a large number of its own, so a table that kept them would show.
fn compile_and_drop(programs: u64) {
    let one = |index: u64| {
        let name = format!("{}{programs}X{index}", "LONG".repeat(100));
        let number = format!("{}{index}", "9".repeat(1000));
        let text = format!("f[x] <- list[{name}, x + {index}, {number}]");
        let compiled = Program::from_rec(&text).unwrap().compile(Backend::Jit).unwrap();
        let value = compiled.run(&[Value::from(1)], &Limits::new()).unwrap();
        assert_eq!(value.to_string(), format!("({name} {} {number})", index + 1));
    };
    thread::scope(|scope| {
        for first in 0..THREADS {
            scope.spawn(move || (first..programs).step_by(THREADS as usize).for_each(one));
        }
    });
}

/// Resident kilobytes, and the number of mappings.
fn footprint() -> (u64, usize) {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    (
        resident.unwrap().trim().parse().unwrap(),
        fs::read_to_string("/proc/self/maps").unwrap().lines().count(),
    )
}
