//! Random programs, on which every way of running must agree. docs/testing.md tells how to run more of them.

mod arithmetic;
mod calls;
mod case;
mod choices;
mod definitions;
mod forms;
mod instructions;
mod machines;
mod records;
#[rustfmt::skip]
mod templates;
mod terms;

use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::process::Command;

use case::{Case, Difference, Extras, Tally};
use choices::{Choices, shrink};
use forms::Generator;

const QUICK_PROGRAMS: u64 = 250;
const AIMED_PROGRAMS: u64 = 400;
const QUICK_STRESSED_PROGRAMS: u64 = 60;
/// Linking takes far longer than all the other comparisons.
const PROGRAMS_PER_EXECUTABLE: u64 = 200;

type Generate = fn(&mut Choices) -> Case;

fn generate(choices: &mut Choices) -> Case {
    let (is_s, is_tiny) = (choices.chance(25), choices.chance(8));
    let mut generator = Generator::new(choices, is_tiny);
    if is_s { generator.s_case() } else { generator.rec_case() }
}

/// Checks a case, and takes a panic for one more kind of difference, so that it is shrunk too.
fn check(case: &Case, extras: Extras) -> Result<Tally, Difference> {
    panic::catch_unwind(AssertUnwindSafe(|| case.check(extras))).unwrap_or_else(|payload| {
        let message =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        let detail = format!("it panicked: {}", message.unwrap_or_default());
        Err(Difference { back_end: "some stage".to_owned(), detail })
    })
}

fn shrunk_report(generate: Generate, seed: u64, first: Difference, extras: Extras) -> String {
    let extras = Extras { executable: first.back_end.contains("executable"), ..extras };
    let same_difference =
        |case: &Case| check(case, extras).err().filter(|next| next.back_end == first.back_end);
    let case = shrink(seed, generate, Case::size, |case| same_difference(case).is_some());
    let detail = same_difference(&case).map_or(first.detail.clone(), |last| last.detail);
    format!(
        "seed {seed}: {} went wrong: {detail}\n{}: {:?}\n{}",
        first.back_end, case.file, case.inputs, case.text
    )
}

fn setting(name: &str) -> Option<u64> {
    env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Checks `count` programs, unless the environment asks for others.
fn compare(generate: Generate, count: u64, extras: impl Fn(u64) -> Extras) -> Tally {
    let first = setting("MUREC_SEED").unwrap_or(0);
    let mut tally = Tally::default();
    for seed in first..first + setting("MUREC_PROGRAMS").unwrap_or(count) {
        // If generated code crashes the process, the last of these lines tells where.
        println!("seed {seed}: so far {tally:?}");
        match check(&generate(&mut Choices::seeded(seed)), extras(seed)) {
            Ok(compared) => tally += compared,
            Err(difference) => panic!("{}", shrunk_report(generate, seed, difference, extras(seed))),
        }
    }
    println!("in all {tally:?}");
    assert!(tally.values > 4 * tally.left_out, "too many computations were left out");
    tally
}

/// Programs made for certain passes. Each of `passes` must change at least its share of them, in percent.
fn aim(generate: Generate, count: u64, passes: &'static [(&'static str, usize)]) {
    let tally = compare(generate, count, |_| Extras { executable: false, without_each_pass: false, passes });
    for (&(pass, share), changed) in passes.iter().zip(tally.changed) {
        assert!(100 * changed >= share * tally.programs, "{pass} changed only {changed} programs");
    }
}

#[test]
fn back_ends_agree_on_random_programs() {
    let programs_per_sweep = setting("MUREC_SWEEP").unwrap_or(1);
    let tally = compare(generate, QUICK_PROGRAMS, |seed| Extras {
        executable: seed.is_multiple_of(PROGRAMS_PER_EXECUTABLE),
        without_each_pass: seed.is_multiple_of(programs_per_sweep),
        passes: &[],
    });
    if setting("MUREC_PROGRAMS").is_none() {
        assert!(tally.undefined > 0 && tally.expansion_runs > 0 && tally.executables > 0);
    }
}

#[test]
fn back_ends_agree_on_random_arithmetic() {
    let passes = &[("closed-forms", 30), ("long-loops", 20), ("hoist", 5), ("unroll", 10)];
    aim(|choices| Generator::new(choices, false).arithmetic_case(), AIMED_PROGRAMS, passes);
}

#[test]
fn back_ends_agree_on_random_register_machines() {
    aim(|choices| Generator::new(choices, false).machine_case(), AIMED_PROGRAMS / 2, &[("long-loops", 20)]);
}

#[test]
fn back_ends_agree_on_random_terms() {
    aim(
        |choices| Generator::new(choices, false).terms_case(),
        AIMED_PROGRAMS / 2,
        &[("shapes", 50), ("unroll", 10), ("rotate", 10)],
    );
}

#[test]
fn back_ends_agree_on_random_calls() {
    aim(|choices| Generator::new(choices, false).calls_case(), AIMED_PROGRAMS / 10, &[("rotate", 50)]);
}

#[test]
fn back_ends_agree_on_random_records() {
    let passes = &[("sink", 50), (case::ROWS, 50)];
    aim(|choices| Generator::new(choices, false).records_case(), AIMED_PROGRAMS / 10, passes);
}

/// The stress mode belongs to a whole process, so this starts another.
fn under_stress(test: &str, period: u32) {
    let output = Command::new(env::current_exe().expect("the test binary has a path"))
        .args(["--exact", &format!("internal::random::{test}")])
        .env("MUREC_GC_STRESS", period.to_string())
        .env("MUREC_SEED", AIMED_PROGRAMS.to_string())
        .env("MUREC_PROGRAMS", QUICK_STRESSED_PROGRAMS.to_string())
        .env("MUREC_SWEEP", "10")
        .output()
        .expect("the test binary starts");
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(printed.contains("1 passed"), "{}\n{printed}", output.status);
}

#[test]
fn back_ends_agree_when_every_allocation_collects() {
    under_stress("back_ends_agree_on_random_programs", 1);
}

#[test]
fn back_ends_agree_when_survivors_are_moved_often() {
    under_stress("back_ends_agree_on_random_terms", 5);
    under_stress("back_ends_agree_on_random_records", 3);
}

#[test]
fn shrinking_leaves_little_but_the_culprit() {
    let has_culprit = |case: &Case| case.text.contains("dist[");
    let is_large = |case: &Case| has_culprit(case) && case.file.ends_with(".rec") && case.size() > 1000;
    let seed =
        (0..).find(|&seed| is_large(&generate(&mut Choices::seeded(seed)))).expect("some case is large");
    let case = shrink(seed, generate, Case::size, has_culprit);
    assert!(has_culprit(&case) && case.size() < 150, "{}", case.text);
}
