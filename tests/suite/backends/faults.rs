//! An undefined computation names its cause and place, whatever the passes have done to it.

use pretty_assertions::assert_eq;

use super::Everywhere;

#[test]
fn a_fault_shows_its_cause_its_place_and_its_calls() {
    let program = Everywhere::of_text("f.rec", "main[x] <- cons[deep[x], x]\ndeep[x] <- list[deep[car[x]]]");
    let report = "undefined: car of the atom B\n --> f.rec:2:22\n  |\n2 | deep[x] <- list[deep[car[x]]]\n  \
        |                      ^^^^^^\n  in deep at f.rec:2:22\n  in deep at f.rec:2:17 (3 calls)\n  \
        in main at f.rec:1:17\n";
    for run in program.run(&["(((B)))"]) {
        assert_eq!(run.err, report);
    }
}

/// A fault shows twelve calls, so among these depths some have a seal within sight.
#[test]
fn a_fault_shows_the_calls_that_a_collection_has_sealed() {
    let text = "down[n, l, bad] <- [n = 0 -> l, T -> let r = down[n - 1, cons[n, l], bad] in [n = bad -> car[n], T -> r]]";
    let program = Everywhere::of_text("f.rec", text);
    for bad in (90_000..90_256).step_by(8) {
        let run = program.murec("run", &["100000", "NIL", &bad.to_string(), "--disable-pass=inline"]);
        assert!(run.err.ends_with("  in down at f.rec:1:46 (11 calls)\n"), "{}", run.err);
    }
}

#[test]
fn a_fault_shows_no_tail_call_and_every_call_under_one() {
    // Only `build` makes pairs, and both it and `walk` are too large to be inlined.
    let cases = |name| (90..130).map(move |n| format!("x = {n} -> {name}[x, l] * {name}[x - 1, l], "));
    let [build, walk] = ["build", "walk"].map(|name| cases(name).collect::<String>());
    let text = format!(
        "main[n] <- 1 + build[n, NIL]\nwalk[x, l] <- [car[l] = 0 -> 1, {walk}T -> walk[x, cdr[l]]]\n\
         build[x, l] <- [x = 0 -> walk[car[l], l], {build}T -> build[x - 1, cons[x, l]]]"
    );
    for run in Everywhere::of_text("f.rec", &text).run(&["3"]) {
        assert!(run.err.ends_with("^\n  in walk at f.rec:2:16\n  in main at f.rec:1:16\n"), "{}", run.err);
    }
}

#[test]
fn each_cause_is_named() {
    let text = "main[0, x] <- cdr[x]\nmain[1, x] <- 2 - x\nmain[2, x] <- [x -> YES]\nmain[3, x] <- 7 / x
        main[4, x] <- x < 1\nmain[5, x] <- index[x]\nmain[6, x] <- x * x";
    let program = Everywhere::of_text("f.rec", text);
    let long_list = format!("({})", "A ".repeat(100));
    for (arguments, cause) in [
        (["0", "7"], "cdr of the atom 7"),
        (["1", "5"], "2 - 5 is below 0"),
        (["1", &"9".repeat(100)], "2 - (a number of 333 bits) is below 0"),
        (["2", "F"], "no clause was true"),
        (["2", "NIL"], "the test gave NIL, which is neither T nor F"),
        (["3", "0"], "7 / 0 divides by 0"),
        (["4", "(A . B)"], "(A . B) is not a number"),
        (["5", "3"], "3 is not a name"),
        (["6", &long_list], "(A A A A A A A A A A A A ... is not a number"),
        (["7", "(A)"], "no equation of main matches 7, (A)"),
    ] {
        assert_eq!(program.fault(&arguments).lines().next().unwrap(), format!("undefined: {cause}"));
    }
}

#[test]
fn a_sum_made_a_loop_still_faults_at_its_innermost_addition() {
    let program = Everywhere::of_text("f.rec", "total[x] <- [null[x] -> 0, T -> car[x] + total[cdr[x]]]");
    program.gives(&["(1 4611686018427387903 100000000000000000000 2)"], "104611686018427387906");
    assert!(program.fault(&["(1 A 2 B 3)"]).starts_with("undefined: B is not a number"));
    assert!(program.fault(&["(1 A 2 . C)"]).starts_with("undefined: car of the atom C"));
}

#[test]
fn native_code_names_a_counting_loop_that_never_halts() {
    let program = Everywhere::of_text("f.s", "Y <- Y + 1\n[A] X <- X + 1\nIF X != 0 GOTO A");
    for run in program.run_native(&[]) {
        assert_eq!(run.code, 1);
        assert!(run.err.starts_with("never halts: ") && run.err.contains("f.s:2:"), "{}", run.err);
    }
}
