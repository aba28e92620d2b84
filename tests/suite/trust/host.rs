//! A host that compiles and drops programs through the library, on several threads, does not grow.

use std::process::Command;
use std::{env, fs, thread};

use murec::{Backend, Limits, Program, Value};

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
