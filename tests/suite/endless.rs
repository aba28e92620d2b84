//! Computations that have a way out and never take it.

use pretty_assertions::assert_eq;

use crate::support::{Run, Scratch, murec};

#[track_caller]
fn cause(run: &Run) -> &str {
    assert_eq!(run.code, 1, "{}{}", run.out, run.err);
    run.err.lines().find_map(|line| line.strip_prefix("never halts: ")).expect(&run.err)
}

#[test]
fn a_loop_that_doubles_is_proved_endless_with_a_reason() {
    let file = "tests/faults/endless_doubling.s";
    for command in [&["run", "--backend", "pure"][..], &["cost"], &["cost", "--macros", "book"]] {
        for input in ["1", "1000000000000000000000000000001"] {
            let run = murec(&[command, &[file, input, "--timeout", "60"]].concat());
            let reason =
                "the only way out of the loop is `IF X != 0 GOTO B` on line 2, but from some round on";
            assert!(cause(&run).starts_with(reason), "{}", run.err);
        }
    }
    assert_eq!(murec(&["run", file, "0", "--backend", "pure"]).value(), "0");
}

#[test]
fn a_reason_is_given_in_the_notations_own_words() {
    let scratch = Scratch::with(&[
        ("a.urm", "S(1) J(1,2,9) T(1,3) Z(4) S(1) S(4) J(3,4,2) J(1,1,5)"),
        ("a.while", "x0 := x1; WHILE x0 != 0 DO LOOP x0 DO x0 := x0 + 1 END END"),
        ("a.rec", "f(x, y) = if x = y then 0 else f(3 * x, y + 1)"),
        ("a.fractran", "[5/18, 28/15, 3/7, 45/2]"),
    ]);
    for (arguments, words) in [
        (&["a.urm", "3", "1"][..], "`J(1,2,9)` on line 1"),
        (&["a.while", "3"], "x0 ≥"),
        (&["a.rec", "2", "1"], "x > y"),
        (&["a.fractran"], "p7 ≥ 1"),
    ] {
        let run = scratch.murec(&[&["cost", "--timeout", "60"], arguments].concat());
        assert!(cause(&run).contains(words), "{}", run.err);
    }
}

#[test]
fn a_loop_that_leaves_after_many_doublings_is_not_called_endless() {
    let text = "[A] IF X2 = 0 GOTO E\nX1 <- X1 * 3\nX2 <- X2 - 1\nIF X1 != 0 GOTO A\n[B] GOTO B";
    let scratch = Scratch::with(&[("a.s", text)]);
    assert_eq!(scratch.murec(&["run", "a.s", "1", "20000", "--backend", "pure"]).value(), "0");
}

#[cfg(unix)]
#[test]
fn a_plain_run_looks_for_a_proof_only_on_a_terminal() {
    let arguments = ["run", "tests/faults/endless_doubling.s", "1"];
    let mut command = std::process::Command::new(crate::support::MUREC);
    command.current_dir(crate::support::root()).args(arguments);
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000)).unwrap();
    assert_eq!(murec(&[&arguments[..], &["--timeout", "4"]].concat()).code, 3);
    terminal.exp_string("the only way out of the loop").unwrap();
    let status = terminal.process.wait().unwrap();
    assert!(matches!(status, rexpect::process::wait::WaitStatus::Exited(_, 1)), "{status:?}");
}
