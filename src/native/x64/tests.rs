//! What the tidied code looks like, and that it does the same.

mod random;

use iced_x86::{FlowControl, Instruction, Mnemonic, OpKind, Register};

use super::decode;
use crate::front::load::load;
use crate::front::source::Input;
use crate::native::compile::{Listing, compile};
use crate::native::{Cpu, Target};
use crate::tools::backend::Unit;

/// The instructions of each function of a program in which all repeat.
fn functions(text: &str) -> Vec<Vec<Instruction>> {
    let program = Unit::new(load(&Input::new("p.rec", text)).unwrap(), None).unwrap().optimised_ir(&[]);
    let compiled = compile(&program, &Target::new(Cpu::Any).unwrap(), Listing::Dropped).unwrap();
    let own = compiled.functions[..program.functions.len()].iter();
    own.map(|code| decode::instructions(code).unwrap().into_values().map(|each| each.0).collect()).collect()
}

const DERIVATIVE: &str = "\
d[X] <- 1
d[(PLUS a b)] <- list[PLUS, d[a], d[b]]
d[(TIMES a b)] <- list[PLUS, list[TIMES, d[a], b], list[TIMES, a, d[b]]]
d[_] <- 0";

#[test]
fn no_jump_touches_the_edge_of_a_window_and_near_ones_are_short() {
    let instructions = functions(DERIVATIVE).concat();
    let mut jumps = 0;
    for pair in instructions.windows(2).filter(|pair| pair[1].flow_control() != FlowControl::Next) {
        let [before, jump] = [pair[0], pair[1]];
        let is_fused =
            jump.is_jcc_short_or_near() && matches!(before.mnemonic(), Mnemonic::Cmp | Mnemonic::Test);
        let start = if is_fused { before.ip() } else { jump.ip() };
        assert_eq!(start / 32, jump.next_ip() / 32, "at {start:x}");
        assert!(!jump.is_jcc_near() || jump.near_branch_target().abs_diff(jump.ip()) > 64, "at {start:x}");
        jumps += 1;
    }
    assert!(jumps > 50, "{jumps}");
}

#[test]
fn the_header_is_read_through_its_own_register_and_the_stack_is_checked_at_once() {
    let instructions = functions(DERIVATIVE).concat();
    assert!(instructions.iter().all(|each| each.op1_register() != Register::R15));
    let checks_stack = |each: &Instruction| {
        (each.mnemonic(), each.op0_register(), each.memory_base())
            == (Mnemonic::Cmp, Register::RSP, Register::R15)
    };
    assert!(instructions.iter().any(checks_stack));
}

#[test]
fn a_recursion_down_a_list_leaves_no_word_of_its_frame_as_it_was() {
    let text = "f[NIL] <- NIL \n f[(x . rest)] <- let done = f[rest] in cons[done, cons[x, done]]";
    let recursion = &functions(text)[0];
    let opening = || recursion.iter().take_while(|each| each.flow_control() == FlowControl::Next);
    let bytes = opening().find(|each| each.mnemonic() == Mnemonic::Sub).unwrap().immediate(1);
    let stores =
        opening().filter(|each| each.op0_kind() == OpKind::Memory && each.memory_base() == Register::RSP);
    let mut offsets = Vec::from_iter(stores.map(Instruction::memory_displacement64));
    offsets.sort();
    assert!(bytes > 16);
    assert_eq!(offsets, Vec::from_iter((0..bytes).step_by(8)));
}
