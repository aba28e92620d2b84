//! Tidies the x86-64 code that Cranelift has made, a function at a time.
//!
//! That code has many needless moves and only long jumps, and on many of Intel's processors a loop is far slower
//! if one of its jumps touches a 32-byte boundary. So the code is `decode`d into a `routine` of `line`s, which loses
//! its `copies`, has values `rename`d to other registers, may clear its `frame`, gets `shorter`, and is `assemble`d again.

mod assemble;
mod copies;
mod decode;
mod frame;
mod line;
mod rename;
mod routine;
mod shorter;
#[cfg(test)]
mod tests;

use std::fmt::Write;

use iced_x86::{Decoder, DecoderOptions, Encoder, FastFormatter};

use super::compile::{Effort, Listing, MachineCode};
use line::Link;

pub fn build_tables() {
    std::hint::black_box((Decoder::new(64, &[], DecoderOptions::NONE), Encoder::new(64)));
}

pub fn finish(mut code: MachineCode, effort: Effort, wanted: Listing) -> MachineCode {
    if let Effort::Full { clears_frame } = effort {
        tidy(&mut code, clears_frame);
    }
    if let Some(listing) = (wanted == Listing::Kept).then(|| listing(&code)).flatten() {
        code.assembly = listing;
    }
    code
}

/// Leaves the code as it is if it holds anything that is not understood here.
fn tidy(code: &mut MachineCode, clears_frame: bool) {
    let Some(mut routine) = decode::routine(code) else { return };
    for _ in 0..2 {
        copies::propagate(&mut routine);
        routine.drop_dead_lines();
        rename::coalesce(&mut routine);
    }
    rename::spare_saved_registers(&mut routine);
    if clears_frame {
        frame::clear(&mut routine);
    }
    shorter::fold_loads(&mut routine);
    shorter::straighten_jumps(&mut routine);
    let assembled = assemble::assemble(&routine, code);
    debug_assert!(assembled.is_some(), "the tidied code cannot be encoded");
}

/// The code as it will run.
fn listing(code: &MachineCode) -> Option<String> {
    let (mut formatter, mut listing) = (FastFormatter::new(), String::new());
    formatter.options_mut().set_space_after_operand_separator(true);
    formatter.options_mut().set_use_hex_prefix(true);
    for (instruction, link) in decode::instructions(code)?.into_values() {
        let mut text = String::new();
        formatter.format(&instruction, &mut text);
        let mnemonic = text.split(' ').next()?;
        let text = match link {
            Link::Jump(target) => format!("{mnemonic} {target:x}"),
            Link::Call(call) => format!("{mnemonic} {}", code.calls[call].relocation.name),
            Link::None | Link::Data(_) => text,
        };
        let _ = writeln!(listing, "{:6x}  {text}", instruction.ip());
    }
    Some(listing)
}
