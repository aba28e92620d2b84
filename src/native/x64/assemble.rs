//! Encodes a routine, with each jump as short as it can be and in a place where it is quick.
//!
//! Intel's processors from Skylake to Comet Lake do not cache the decoded form of a 32-byte window if a jump crosses
//! or ends at its edge. So the instructions before such a jump get prefixes that mean nothing.

use iced_x86::{Code, Encoder, Instruction, Mnemonic, OpKind, Register};

use super::line::{Line, Link};
use super::routine::Routine;
use crate::native::compile::{CACHE_LINE, MachineCode};

const WINDOW: usize = 32;
const PREFIX: u8 = 0x2E;
/// More prefixes slow some decoders down.
const MOST_PREFIXES: usize = 3;
const LONGEST_INSTRUCTION: usize = 15;
/// A loop of up to this many bytes is moved on by up to so many, if it then lies in fewer cache lines.
const LONGEST_PLACED_LOOP: usize = 3 * CACHE_LINE;
const LONGEST_GAP: usize = 27;
const SHORT_JUMP: usize = 2;
const CONSTANT_ALIGNMENT: usize = 16;
const NOPS: [&[u8]; 9] = [
    b"\x90",
    b"\x66\x90",
    b"\x0F\x1F\x00",
    b"\x0F\x1F\x40\x00",
    b"\x0F\x1F\x44\x00\x00",
    b"\x66\x0F\x1F\x44\x00\x00",
    b"\x0F\x1F\x80\x00\x00\x00\x00",
    b"\x0F\x1F\x84\x00\x00\x00\x00\x00",
    b"\x66\x0F\x1F\x84\x00\x00\x00\x00\x00",
];

/// Where a line goes: after a gap, with its prefixes.
#[derive(Clone, Copy, Default)]
struct Place {
    gap: usize,
    start: usize,
    prefixes: usize,
    length: usize,
}

/// Puts the routine in place of the code that it came from. That is unchanged if a line cannot be encoded.
pub fn assemble(routine: &Routine, code: &mut MachineCode) -> Option<()> {
    let (lines, mut encoder) = (&routine.lines, Encoder::new(64));
    let mut instructions: Vec<_> = lines.iter().map(|line| shortest(line.instruction)).collect();
    let measure = |(line, instruction): (&Line, &Instruction)| match line.link {
        _ if line.is_dropped() => Some(0),
        Link::Jump(_) => Some(SHORT_JUMP),
        _ => encoder.encode(instruction, instruction.ip()).ok(),
    };
    let mut lengths: Vec<_> = lines.iter().zip(&instructions).map(measure).collect::<Option<_>>()?;
    let places = loop {
        let (places, mut has_grown) = (lay_out(routine, &lengths), false);
        for (index, line) in lines.iter().enumerate() {
            if let Link::Jump(target) = line.link
                && lengths[index] == SHORT_JUMP
                && i8::try_from(places[target].start as isize - places[index].end() as isize).is_err()
            {
                (lengths[index], has_grown) = (if line.goes_on() { 6 } else { 5 }, true);
            }
        }
        if !has_grown {
            break places;
        }
    };

    let data =
        lines.iter().filter_map(|line| if let Link::Data(offset) = line.link { Some(offset) } else { None });
    let old_data = data.min().map(|first| first - first % CONSTANT_ALIGNMENT);
    let new_data = places.last()?.end().next_multiple_of(CONSTANT_ALIGNMENT);
    let (mut bytes, mut calls) = (Vec::new(), Vec::new());
    for ((line, instruction), place) in lines.iter().zip(&mut instructions).zip(&places) {
        fill(&mut bytes, place.start);
        bytes.resize(place.start + place.prefixes, PREFIX);
        match line.link {
            _ if line.is_dropped() => continue,
            Link::None => {}
            Link::Jump(target) => {
                if place.length == SHORT_JUMP {
                    instruction.as_short_branch()
                } else {
                    instruction.as_near_branch()
                }
                instruction.set_near_branch64(places[target].start as u64);
            }
            Link::Call(call) => {
                instruction.set_near_branch64(place.end() as u64);
                calls.push(code.calls[call].ending_at(place.end() as u32));
            }
            Link::Data(offset) => {
                instruction.set_memory_displacement64((offset - old_data? + new_data) as u64)
            }
        }
        let address = bytes.len() as u64;
        encoder.set_buffer(bytes);
        encoder.encode(instruction, address).ok().filter(|&length| length == place.length)?;
        bytes = encoder.take_buffer();
    }
    if let Some(old_data) = old_data {
        fill(&mut bytes, new_data);
        bytes.extend(&code.bytes[old_data..]);
    }
    (code.bytes, code.calls) = (bytes, calls);
    Some(())
}

/// Fewer bytes for the same work.
fn shortest(instruction: Instruction) -> Instruction {
    let register = instruction.op0_register();
    let shorter = match instruction.mnemonic() {
        _ if !register.is_gpr64() || instruction.op0_kind() != OpKind::Register => return instruction,
        Mnemonic::Test if instruction.try_immediate(1).is_ok_and(|mask| mask < 0x80) => {
            // The high bytes of the first four registers are numbered after their low ones.
            let low_byte =
                Register::AL + (register.number() + if register.number() < 4 { 0 } else { 4 }) as u32;
            Instruction::with2(Code::Test_rm8_imm8, low_byte, instruction.immediate(1) as u32)
        }
        Mnemonic::Xor
            if instruction.op1_kind() == OpKind::Register && instruction.op1_register() == register =>
        {
            Instruction::with2(Code::Xor_r32_rm32, register.full_register32(), register.full_register32())
        }
        _ => return instruction,
    };
    shorter.unwrap_or(instruction)
}

fn lay_out(routine: &Routine, lengths: &[usize]) -> Vec<Place> {
    let (lines, mut places) = (&routine.lines, Vec::<Place>::with_capacity(lengths.len()));
    for (index, line) in lines.iter().enumerate() {
        let start = places.last().map_or(0, Place::end);
        let gap = gap_before_loop(routine, lengths, index, start);
        places.push(Place { gap, start: start + gap, prefixes: 0, length: lengths[index] });
        if line.is_straight() {
            continue;
        }
        // A test and the conditional jump after it are decoded as one.
        let is_fused =
            |&before: &usize| line.instruction.is_jcc_short_or_near() && is_fusible(&lines[before]);
        let first = (0..index).rfind(|&before| lengths[before] > 0).filter(is_fused).unwrap_or(index);
        let (start, end) = (places[first].start, places[index].end());
        if start / WINDOW != end / WINDOW {
            push_on(lines, &mut places, first, start.next_multiple_of(WINDOW) - start);
        }
    }
    places
}

/// Moves the places from `first` on by so many bytes. Only straight lines before it move too.
fn push_on(lines: &[Line], places: &mut [Place], first: usize, mut bytes: usize) {
    let mut earliest = first;
    while bytes > 0 && earliest > 0 && lines[earliest - 1].is_straight() && places[earliest].gap == 0 {
        earliest -= 1;
        let place = &mut places[earliest];
        if place.length > 0 {
            place.prefixes = bytes.min(MOST_PREFIXES).min(LONGEST_INSTRUCTION - place.length);
            bytes -= place.prefixes;
        }
    }
    places[earliest].gap += bytes;
    for index in earliest..places.len() {
        places[index].start =
            index.checked_sub(1).map_or(0, |before| places[before].end()) + places[index].gap;
    }
}

fn gap_before_loop(routine: &Routine, lengths: &[usize], head: usize, start: usize) -> usize {
    let ends = routine.sources[head].iter().map(|&source| source as usize);
    let near_ends = ends.filter(|end| (head..head + LONGEST_PLACED_LOOP).contains(end));
    let sizes = near_ends.map(|end| lengths[head..=end].iter().sum::<usize>());
    let Some(size) = sizes.filter(|&size| size <= LONGEST_PLACED_LOOP).min() else { return 0 };
    let gap = start.next_multiple_of(CACHE_LINE) - start;
    let gains = (start % CACHE_LINE + size).div_ceil(CACHE_LINE) > size.div_ceil(CACHE_LINE);
    if gains && gap <= LONGEST_GAP { gap } else { 0 }
}

fn is_fusible(line: &Line) -> bool {
    use Mnemonic::*;
    matches!(line.instruction.mnemonic(), Cmp | Test | Add | Sub | And)
}

/// With instructions that do nothing.
fn fill(bytes: &mut Vec<u8>, end: usize) {
    while bytes.len() < end {
        bytes.extend(NOPS[(end - bytes.len()).min(NOPS.len()) - 1]);
    }
}

impl Place {
    fn end(&self) -> usize {
        self.start + self.prefixes + self.length
    }
}
