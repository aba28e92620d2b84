//! Inlines small functions into code that repeats, callees first, and a small recursion into itself.

use super::splice;
use crate::ir::calls::Calls;
use crate::ir::{Function, Program};

/// A function this small costs about as much as a call of it.
const TINY: usize = 10;
const SMALL: usize = 45;
/// For a function that is called from one place only, and so leaves no copy behind.
const SMALL_IF_ONLY_CALL: usize = 150;
/// Past this size, spilled registers cost more than calls.
const LARGEST_CALLER: usize = 220;
const LARGEST_SELF_CALLER: usize = 70;
const LARGEST_LINEAR: usize = 140;
/// Each level of a recursion that is inlined keeps a value or two in registers.
const LEVELS: usize = 5;

pub fn run(program: &mut Program) {
    let calls = Calls::of(program);
    let mut room = super::room_to_grow(program);
    for &id in calls.bottom_up.iter().filter(|&&id| calls.is_busy(id)) {
        let mut function = program.functions[id].clone();
        let mut size = function.size();
        if function.is_fallback || function.is_giant || size > LARGEST_CALLER {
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
        let Program { functions, sites, .. } = program;
        splice::replace_calls(&mut function, sites, |callee| {
            let largest_body = match calls.callers[callee].len() {
                _ if callee == id || functions[callee].is_fallback || functions[callee].is_giant => 0,
                1 => SMALL_IF_ONLY_CALL,
                _ if functions[callee].calls().any(|(inner, _)| inner == callee) => TINY,
                _ => SMALL,
            };
            Some(&functions[callee]).filter(|body| admit(body, largest_body, LARGEST_CALLER))
        });
        let own_body = function.clone();
        // With one call of itself, a recursion grows by only one copy for each level that is inlined.
        let is_linear = splice::usual_callees(&function).filter(|&callee| callee == id).count() == 1;
        let (levels, largest) = if is_linear { (LEVELS, LARGEST_LINEAR) } else { (1, LARGEST_SELF_CALLER) };
        for _ in 0..levels {
            splice::replace_calls(&mut function, sites, |callee| {
                Some(&own_body).filter(|body| callee == id && admit(body, SMALL, largest))
            });
        }
        functions[id] = function;
    }
}
