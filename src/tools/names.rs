//! The names by which a program's author knows the variables of its expansion.

use rustc_hash::FxHashMap;

use crate::front::load::Loaded;
use crate::pure::expand::{Binding, Expansion};
use crate::s::spelling::subscript;
use crate::s::{FunctionId, Legend};

/// Gives each function's variables their own names, and the order in which they are shown.
pub fn with_own_names(mut expansion: Expansion, loaded: &Loaded) -> Expansion {
    for frame in expansion.frames.values_mut() {
        let function = frame.function();
        match function.and_then(|function| loaded.program.legends[function].as_deref()) {
            Some(legend) => name_registers(&mut frame.variables, legend),
            None => {
                sort_for_display(&mut frame.variables);
                function.into_iter().for_each(|own| name_parameters(&mut frame.variables, own, loaded));
            }
        }
    }
    expansion
}

/// The inputs, the result, and then the locals.
pub fn sort_for_display(bindings: &mut [Binding]) {
    bindings.sort_by_key(|Binding { name, .. }| {
        (subscript(name, "X").unwrap_or(usize::MAX), &**name != "Y", subscript(name, "Z"))
    });
}

/// Keeps just the machine's own registers.
fn name_registers(bindings: &mut Vec<Binding>, legend: &Legend) {
    let by_name: FxHashMap<_, _> =
        bindings.drain(..).map(|binding| (binding.name.clone(), binding)).collect();
    for (name, own) in &legend.registers {
        if let Some(mut binding) = by_name.get(name.as_str()).cloned() {
            binding.name = own.as_str().into();
            bindings.push(binding);
        }
    }
}

/// Gives the inputs of a `.rec` function the names that its equations use.
fn name_parameters(bindings: &mut [Binding], function: FunctionId, loaded: &Loaded) {
    for binding in bindings {
        let position = subscript(&binding.name, "X").map(|subscript| subscript - 1);
        if let Some(name) = position.and_then(|position| loaded.parameter_name(function, position)) {
            binding.name = name.into();
        }
    }
}
