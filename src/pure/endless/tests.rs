use std::fmt::Write;

use fastrand::Rng;
use murec_runtime::machine::limits::Limits;
use murec_runtime::summaries::State;
use pretty_assertions::assert_eq;

use super::hull::Hull;
use super::lattice::Lattice;
use super::region::Image;
use super::vector::Vector;
use super::*;
use crate::front::load::load;
use crate::front::source::Input;
use crate::pure::expand::{MacroSet, expand};

struct Computation {
    sources: std::sync::Arc<Sources>,
    expansion: Expansion,
    program: CounterProgram,
    counters: Counters,
    inputs: Vec<UBig>,
    state: State,
}

impl Computation {
    fn after(steps: u64, name: &str, text: &str, inputs: Vec<UBig>) -> Computation {
        let loaded = load(&Input::new(name, text)).unwrap();
        let expansion = expand(&loaded.program, loaded.entry(None).unwrap(), MacroSet::Lean).unwrap();
        let (program, counters) = expansion.resolve();
        let mut state = counters.start(&program, &inputs);
        program.step(&mut state, steps);
        Computation { sources: loaded.sources, expansion, program, counters, inputs, state }
    }

    fn proof(&self) -> Option<String> {
        let search = Search::new(&self.expansion, &self.sources, &self.counters, &self.inputs);
        let values = |variable| Some(self.state.get(variable));
        let watch = Watch::start(&Limits::default());
        Some(search.finish(&self.program, self.state.position, &values, &watch)?.cause)
    }
}

fn proof(name: &str, text: &str, inputs: &[u128]) -> Option<String> {
    Computation::after(1000, name, text, inputs.iter().map(|&input| input.into()).collect()).proof()
}

#[track_caller]
fn assert_finds(truth: &str, text: &str, inputs: &[u128]) {
    let proof = proof("f.s", text, inputs).expect("there is a proof");
    assert_eq!(proof.split_once("finds that ").map(|(_, found)| found), Some(truth), "{proof}");
}

#[test]
fn signs_inequalities_and_residues_are_each_told() {
    assert_finds("X1 ≥ 2 and X1 is even", "[A] IF X = 0 GOTO E\nX <- X * 2\nGOTO A", &[1]);
    assert_finds("X1 > X2", "[A] IF X1 = X2 GOTO E\nX1 <- X1 * 3\nX2 <- X2 + 1\nGOTO A", &[2, 1]);
    let parity = "[A] IF X1 = X2 GOTO E\nX1 <- X1 + 2\nX2 <- X2 * 3\nGOTO A";
    assert_finds("the difference X1 − X2 leaves 3 when divided by 4", parity, &[1_000_000, 1]);
}

#[test]
fn huge_values_keep_their_order_and_their_residues() {
    let chase = "[A] IF X1 = X2 GOTO E\nX1 <- X1 + 2\nX2 <- X2 + 1\nGOTO A";
    let huge = 10u128.pow(30);
    assert!(proof("f.s", chase, &[huge + 1, huge]).is_some());
    assert_eq!(proof("f.s", chase, &[huge, huge + 1]), None);
    assert_eq!(proof("f.s", chase, &[huge, 2 * huge]), None);
    let by_twos = "[A] IF X = 1 GOTO E\nX <- X - 1\nX <- X - 1\nGOTO A";
    assert!(proof("f.s", by_twos, &[huge]).is_some());
    assert_eq!(proof("f.s", by_twos, &[huge + 1]), None);
}

#[test]
fn a_computation_that_will_be_undefined_is_not_called_endless() {
    assert_eq!(proof("f.rec", "f(x) = f(x - 2)", &[1_000_001]), None);
    assert!(proof("f.rec", "f(x) = f(x + x)", &[1]).is_some());
}

/// Loops that move one variable into others, with tests and jumps between them.
fn random_text(random: &mut Rng) -> String {
    let blocks = random.u8(2..7);
    let mut text = String::new();
    for block in 1..=blocks {
        let [from, to, other] = [(); 3].map(|()| format!("X{}", random.u8(1..4)));
        let target = if random.u8(..4) == 0 { "E".into() } else { format!("A{}", random.u8(1..=blocks)) };
        let _ = match random.u8(..6) {
            0 => writeln!(text, "[A{block}] IF {from} != 0 GOTO {target}"),
            1 => writeln!(text, "[A{block}] IF {from} = 0 GOTO {target}"),
            2 => writeln!(text, "[A{block}] {from} <- {from} - 1\n{to} <- {to} + 1"),
            3 => writeln!(text, "[A{block}] IF {from} = {to} GOTO {target}"),
            _ => {
                let down = format!("{from} <- {from} - 1\n").repeat(random.usize(1..3));
                let up = format!("{to} <- {to} + 1\n").repeat(random.usize(1..4));
                let also = format!("{other} <- {other} {} 1", if random.bool() { '+' } else { '-' });
                writeln!(text, "[A{block}] {down}{up}{also}\nIF {from} != 0 GOTO A{block}")
            }
        };
    }
    text + "IF X1 != 0 GOTO A1"
}

fn holds(image: &Image, point: &Vector) -> bool {
    let hull = Hull::around(&image.generators, &mut Budget(usize::MAX)).unwrap();
    let is_new = image.lattice.clone().absorb(&Lattice::new(point.clone(), []).unwrap()).unwrap();
    !is_new && hull.holds(std::slice::from_ref(point)).unwrap()
}

#[test]
fn the_literal_stepper_never_leaves_a_proofs_set() {
    let (mut proofs, mut halting) = (0, 0);
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let text = random_text(random);
        let inputs =
            (0..3).map(|_| UBig::from(random.u32(..6) + random.u32(..5) / 4 * random.u32(..200_000)));
        let inputs: Vec<UBig> = inputs.collect();
        let Computation { program, mut state, .. } =
            Computation::after(random.u64(..40), "f.s", &text, inputs);
        let Some(flow) = Flow::new(&program, state.position, &[]) else { continue };
        let values = (0..program.variables() as u32).map(|variable| state.get(variable)).collect();
        let start = Snapshot { position: state.position, values }.image(&flow).unwrap();
        let method = METHODS[random.usize(..METHODS.len())];
        let Ok(set) = Invariant::find(&flow, state.position, &start, method, &mut Budget(300_000)) else {
            program.step(&mut state, 10_000);
            halting += usize::from(program.has_halted(&state));
            continue;
        };
        proofs += 1;
        let all = Vec::from_iter(0..flow.variables.len());
        let mut arrivals = Vec::new();
        for passage in set.passages(&mut Budget(usize::MAX)).unwrap() {
            passage.walk(|_, to, tracks| {
                arrivals.extend(flow.is_head(to).then(|| (to, passage.values(tracks, &all).unwrap())));
            });
        }
        for _ in 0..30 {
            let most = 1 << random.u32(..13);
            program.step(&mut state, random.u64(1..=most));
            while !program.has_halted(&state) && !flow.is_head(state.position) {
                program.step(&mut state, 1);
            }
            assert!(!program.has_halted(&state), "seed {seed} halts:\n{text}");
            let values = flow.variables.iter().map(|&variable| i64::try_from(state.get(variable)).unwrap());
            let point: Vector = [1].into_iter().chain(values).collect();
            let is_inside =
                arrivals.iter().any(|(head, image)| *head == state.position && holds(image, &point));
            assert!(is_inside, "seed {seed} comes to {point:?} at {}:\n{text}", state.position);
        }
    }
    assert!(proofs > 300 && halting > 100, "{proofs} proofs, and {halting} programs that halt");
}
