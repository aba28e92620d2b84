//! Random programs, on which every way of running must agree. docs/testing.md tells how to run more of them.

mod case;
mod choices;
mod definitions;
mod forms;
mod instructions;
#[rustfmt::skip]
mod templates;

use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::process::Command;

use case::{Case, Difference, Extras, Tally};
use choices::{Choices, shrink};
use forms::Generator;

const QUICK_PROGRAMS: u64 = 250;
const QUICK_STRESSED_PROGRAMS: u64 = 60;
/// Linking takes far longer than all the other comparisons.
const PROGRAMS_PER_EXECUTABLE: u64 = 200;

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

fn shrunk_report(seed: u64, first: Difference, extras: Extras) -> String {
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

#[test]
fn back_ends_agree_on_random_programs() {
    let first = setting("MUREC_SEED").unwrap_or(0);
    let count = setting("MUREC_PROGRAMS").unwrap_or(QUICK_PROGRAMS);
    let programs_per_sweep = setting("MUREC_SWEEP").unwrap_or(1);
    let mut tally = Tally::default();
    for seed in first..first + count {
        // If generated code crashes the process, the last of these lines tells where.
        println!("seed {seed}: so far {tally:?}");
        let extras = Extras {
            executable: seed.is_multiple_of(PROGRAMS_PER_EXECUTABLE),
            without_each_pass: seed.is_multiple_of(programs_per_sweep),
        };
        match check(&generate(&mut Choices::seeded(seed)), extras) {
            Ok(compared) => tally += compared,
            Err(difference) => panic!("{}", shrunk_report(seed, difference, extras)),
        }
    }
    println!("in all {tally:?}");
    if count >= QUICK_PROGRAMS {
        assert!(tally.values > 4 * tally.left_out, "too many computations were left out");
        assert!(tally.undefined > 0 && tally.expansion_runs > 0 && tally.executables > 0);
    }
}

/// The stress mode belongs to a whole process, so this starts another.
#[test]
fn back_ends_agree_when_every_allocation_collects() {
    let output = Command::new(env::current_exe().expect("the test binary has a path"))
        .args(["--exact", "differential::back_ends_agree_on_random_programs"])
        .env("MUREC_GC_STRESS", "1")
        .env("MUREC_SEED", QUICK_PROGRAMS.to_string())
        .env("MUREC_PROGRAMS", QUICK_STRESSED_PROGRAMS.to_string())
        .output()
        .expect("the test binary starts");
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(printed.contains("1 passed"), "{}\n{printed}", output.status);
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
