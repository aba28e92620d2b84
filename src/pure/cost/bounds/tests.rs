//! The bounds against exact counts.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use fastrand::Rng;
use murec_runtime::machine::limits::Limits;
use murec_runtime::value::Value;

use super::*;
use crate::front::load::load;
use crate::front::source::Input;
use crate::pure::cost::{News, Steps, measure};
use crate::pure::expand::{MacroSet, expand};

/// By how many millionths the bounds' logarithms differ, if the program halts within `steps`.
fn width(universal: &Universal, name: &str, text: &str, inputs: &[u32], steps: u32) -> Option<u64> {
    let loaded = load(&Input::new(name, text)).unwrap();
    let program = expand(&loaded.program, loaded.entry(None).unwrap(), MacroSet::Lean).unwrap();
    let inputs: Vec<_> = inputs.iter().copied().map(Value::number).collect();
    let watch = Watch::start(&Limits { max_steps: Some(steps.into()), ..Limits::default() });
    let direct = measure(&program, &loaded.sources, &inputs, &watch, &mut |_| ());
    direct.measurement.answer.as_ref()?;
    let (run, _) = universal.measure(&program, &direct, true, Watch::never(), &mut |_| ());
    let Steps::Exact(exact) = run.steps else { panic!("no exact count of {text}") };
    let product = program.program.product(WRITTEN_BITS).unwrap();
    let Bounds { least, most, .. } = bounds(universal, &program, &direct, &product, Watch::never()).unwrap();
    let most = most.unwrap();
    assert!(least <= exact && exact <= most, "{text}");
    Some(u64::try_from(most.log10(6).1 - least.max(Int::ONE).log10(6).0).unwrap_or(u64::MAX))
}

#[test]
fn random_programs_cost_what_their_bounds_allow() {
    let (universal, mut random) = (Universal::new(2, MacroSet::Lean).unwrap(), Rng::with_seed(1));
    let mut halted = 0;
    for _ in 0..40 {
        let line = |_| {
            let (label, variable) =
                (["", "", "[A]", "[B]"][random.usize(..4)], ["Y", "X1", "X2", "Z"][random.usize(..4)]);
            match random.u8(..6) {
                0 | 1 => format!("{label} IF {variable} != 0 GOTO {}\n", ["A", "B"][random.usize(..2)]),
                kind => format!(
                    "{label} {variable} <- {variable}{}\n",
                    ["", " + 1", " - 1", " - 1"][kind as usize - 2]
                ),
            }
        };
        let text: String = (0..5).map(line).collect();
        let inputs = [random.u32(..4), random.u32(..400)];
        halted += width(&universal, "random.s", &text, &inputs, 40).into_iter().count();
    }
    assert!(halted > 20);
}

#[test]
fn bounds_are_close_while_the_state_is_below_the_number() {
    let universal = Universal::new(2, MacroSet::Lean).unwrap();
    let width = |name, text: &str, inputs: &[u32]| width(&universal, name, text, inputs, 10_000).unwrap();
    assert!(width("short.s", "Y <- X1 + X2", &[2, 3]) < 10);
    assert!(width("long.rec", "f(x, y) = x * y + x / y + (x -. y)", &[3, 2]) < 10_000);
    // X1 falls and rises again and again, so the sum of its increments is far more than its greatest value.
    let rounds =
        "[A] X1 <- X1 - 1\nX1 <- X1 + 1\nX1 <- X1 - 1\nX1 <- X1 + 1\nX2 <- X2 - 1\nIF X2 != 0 GOTO A";
    assert!(width("rounds.s", rounds, &[1, 100]) < 10_000);
}

#[test]
fn a_count_that_goes_on_tells_its_bounds_once() {
    let loaded = load(&Input::new("copy.s", include_str!("../../../../examples/copy.s"))).unwrap();
    let program = expand(&loaded.program, loaded.entry(None).unwrap(), MacroSet::Lean).unwrap();
    let direct = measure(&program, &loaded.sources, &[Value::number(3u8)], Watch::never(), &mut |_| ());
    let racing = || {
        static MINUTES: AtomicU64 = AtomicU64::new(0);
        Duration::from_mins(MINUTES.fetch_add(1, Ordering::Relaxed))
    };
    let watch = Watch::start(&Limits { clock: Some(racing), ..Limits::default() });
    let mut told = Vec::new();
    let mut listen = |news: News| {
        if let News::Bounds(known) = news {
            told.push(known.steps.clone());
        }
    };
    let (run, _) =
        Universal::new(1, MacroSet::Lean).unwrap().measure(&program, &direct, true, &watch, &mut listen);
    let (Steps::Exact(exact), [Steps::Between(least, most)]) = (&run.steps, &told[..]) else {
        panic!("{told:?}")
    };
    assert!(least <= exact && exact <= most);
}
