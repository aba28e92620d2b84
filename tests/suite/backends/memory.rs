//! Deep recursion, proper tail calls and the reuse of memory.

use std::path::Path;

use super::Everywhere;

const LITTLE_MEMORY: &str = "--max-memory=16M";

#[test]
fn recursion_twenty_million_calls_deep_needs_no_setting() {
    Everywhere::of_file(Path::new("benches/programs/deep.rec"), "-").gives(&["10000000"], "20000000");
}

#[test]
fn values_on_a_deep_stack_survive_collections() {
    let text = "main[n] <- total[build[n]]
        build[n] <- [n = 0 -> NIL, T -> let own = list[n * 2^70] in list[build[n - 1], own]]
        total[NIL] <- 0
        total[(inner (own))] <- total[inner] + own / 2^70";
    Everywhere::of_text("f.rec", text).gives(&["300000"], "45000150000");
}

/// Each wave returns through sealed frames, puts young values in them, and goes down again. `wide` has arguments on
/// the stack.
#[test]
fn frames_that_run_again_after_a_collection_keep_their_young_values() {
    let text = "main[n] <- wave[n, 3]
        wave[0, _] <- 0
        wave[n', again] <- let before = list[n, 2^70], inner = wave[n, again] in
          [n mod 500 = 0 and again > 0 -> wide[cons[inner, before], 1, 2, 3, 4, 5, 6, again, list[n]], T -> inner + churn[before, 40]]
        wide[own, a, b, c, d, e, f, again, last] <- wave[700, again - 1] + car[own] + cadr[own] + car[last] + a + b + c + d + e + f
        churn[own, 0] <- car[own] + cadr[own] / 2^70
        churn[own, n'] <- churn[list[car[own], cadr[own]], n]";
    fn wave(n: u64, again: u64) -> u64 {
        (0..n)
            .map(|n| if n % 500 == 0 && again > 0 { wave(700, again - 1) + 2 * n + 21 } else { n + 1 })
            .sum()
    }
    let program = Everywhere::of_text("f.rec", text);
    program.gives(&["5000"], &wave(5000, 3).to_string());
    assert_eq!(program.murec("run", &["5000", "--disable-pass=inline"]).value(), wave(5000, 3).to_string());
}

#[test]
fn short_lived_pairs_and_numbers_are_reclaimed() {
    Everywhere::of_file(Path::new("benches/programs/derive.rec"), "-")
        .gives(&["2000", LITTLE_MEMORY], "2714000");
    let text = "main(n) = sum t < n: (2^80000 + t) mod 2";
    Everywhere::of_text("f.rec", text).gives(&["10000", LITTLE_MEMORY], "5000");
}

#[test]
fn tail_calls_and_primitive_recursion_take_no_stack() {
    let text = "main[n] <- list[ping[n], twice(n), mixed[n]]
        ping[n] <- [n = 0 -> DONE, T -> pong[n - 1, 1, 2, 3, 4, 5, 6, 7, 8]]
        pong[n, a, b, c, d, e, f, g, h] <- [a + b + c + d + e + f + g + h = 36 -> ping[n]]
        twice(0) = 0
        twice(t + 1) = twice(t) + 2
        mixed[n] <- [n = 0 -> 0, n < 5 -> 1 + mixed[n - 1], T -> other[n]]
        other[n] <- mixed[n - 1]";
    let program = Everywhere::of_text("f.rec", text);
    program.gives(&["3000000", LITTLE_MEMORY], "(DONE 6000000 4)");
    let without_loops = ["3000000", LITTLE_MEMORY, "--disable-pass=inline", "--disable-pass=tail-loops"];
    assert_eq!(program.murec("run", &without_loops).value(), "(DONE 6000000 4)");
}

#[test]
fn endless_recursion_stops_at_the_memory_limit() {
    for text in
        ["f[n] <- f[n + 1] + 1", "f[n] <- cons[n, f[n]]", "f[n] <- car[f[n]]", "f[n] <- f[cons[n, n]]"]
    {
        for run in Everywhere::of_text("f.rec", text).run(&["0", LITTLE_MEMORY]) {
            assert_eq!(run.code, 3, "{text}");
            assert!(run.err.contains("memory limit of 16M"), "{text}: {}", run.err);
        }
    }
}
