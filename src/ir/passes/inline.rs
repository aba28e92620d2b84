//! Inlines small functions into code that repeats, callees first, and a small recursion into itself.

use cranelift_entity::EntitySet;

use super::splice;
use crate::ir::calls::Calls;
use crate::ir::{Function, FunctionId, IrProgram, flow, registers};

/// A function this small costs about as much as a call of it.
const TINY: usize = 10;
const SMALL: usize = 45;
/// For a function that is called from one place only, and so leaves no copy behind.
const SMALL_IF_ONLY_CALL: usize = 150;
/// Past this size, spilled registers cost more than calls.
const LARGEST_CALLER: usize = 220;
const SMALL_RECURSION: usize = 80;
const LARGEST_SELF_CALLER: usize = 160;
const LARGEST_LINEAR: usize = 140;
/// How many values the inlined levels of a recursion may keep between them.
const SPARE_REGISTERS: usize = 6;

pub fn run(program: &mut IrProgram) {
    let calls = Calls::of(program);
    let mut room = super::room_to_grow(program);
    for &id in calls.bottom_up.iter().filter(|&&id| calls.is_busy(id)) {
        let mut function = program.functions[id].clone();
        let mut size = function.size();
        let is_fallback = function.is_fallback;
        if function.is_giant || size > LARGEST_CALLER {
            continue;
        }
        let mut admit = |body: &Function, largest_body, largest_result| {
            let added = body.size();
            let fits = added <= largest_body && size + added <= largest_result && added <= room;
            if fits {
                (size, room) = (size + added, room - added);
            }
            fits
        };
        let IrProgram { functions, sites, .. } = program;
        splice::replace_calls(&mut function, sites, |callee| {
            let largest_body = match calls.callers[callee].len() {
                _ if callee == id || functions[callee].is_giant => 0,
                // Functions that call each other in turn can then become a loop.
                _ if is_fallback
                    && calls.are_mutual(id, callee)
                    && functions[callee].instructions().all(|each| each.callee().is_none()) =>
                {
                    SMALL
                }
                _ if is_fallback || functions[callee].is_fallback => 0,
                1 => SMALL_IF_ONLY_CALL,
                _ if functions[callee].calls().any(|(inner, _)| inner == callee) => TINY,
                _ => SMALL,
            };
            Some(&functions[callee]).filter(|body| admit(body, largest_body, LARGEST_CALLER))
        });
        let own_body = function.clone();
        let (levels, largest) = match saved_by_only_call(&function, id) {
            Some(saved) => ((SPARE_REGISTERS / saved.max(1)).max(1), LARGEST_LINEAR),
            None => (1, LARGEST_SELF_CALLER),
        };
        for _ in 0..if is_fallback { 0 } else { levels } {
            splice::replace_calls(&mut function, sites, |callee| {
                Some(&own_body).filter(|body| callee == id && admit(body, SMALL_RECURSION, largest))
            });
        }
        functions[id] = function;
    }
}

/// How many values are needed after the function's call of itself, if it usually makes just one. Such a
/// recursion grows by only one copy for each level that is inlined.
fn saved_by_only_call(function: &Function, id: FunctionId) -> Option<usize> {
    let usual = flow::usual_blocks(function);
    let mut calls = usual.iter().map(|block| &function.blocks[block]).flat_map(|block| {
        let positions = 0..block.instructions.len();
        positions
            .filter(|&index| block.instructions[index].callee() == Some(id))
            .map(move |index| (block, index))
    });
    let (block, index) = calls.next().filter(|_| calls.next().is_none())?;
    let live_in = flow::live_in(function);
    let mut live = EntitySet::new();
    live.extend(flow::live_at(&block.exit, &live_in));
    for later in block.instructions[index + 1..].iter().rev() {
        live.remove(later.result);
        live.extend(registers(&later.operands));
    }
    live.remove(block.instructions[index].result);
    Some(live.iter().count())
}
