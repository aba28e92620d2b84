//! What is particular to built executables.

use std::fs;
use std::process::Command;

use super::Everywhere;
use crate::support::{Run, Scratch};

#[test]
fn an_executable_is_small_holds_no_compiler_and_runs_elsewhere() {
    let program = Everywhere::of_text("f.rec", "main(n) = n!");
    let elsewhere = Scratch::with(&[]);
    fs::rename(program.scratch.path("built"), elsewhere.path("moved")).unwrap();
    drop(program);
    let bytes = fs::read(elsewhere.path("moved")).unwrap();
    assert!(bytes.len() <= 3_000_000, "{} bytes", bytes.len());
    assert!(!bytes.windows(9).any(|word| word == b"cranelift"));
    let run = Run::of(Command::new(elsewhere.path("moved")).env_clear().arg("25"));
    assert_eq!(run.value(), "15511210043330985984000000");
}

#[test]
fn a_missing_c_compiler_is_explained() {
    let scratch = Scratch::with(&[("f.rec", "main(n) = n")]);
    let mut murec = Command::new(env!("CARGO_BIN_EXE_murec"));
    let run =
        Run::of(murec.current_dir(scratch.path("")).env_clear().env("PATH", "").args(["build", "f.rec"]));
    assert_eq!(run.code, 2);
    assert!(run.err.contains("`cc` was not found"), "{}", run.err);
    assert!(!scratch.path("f").exists());
}
