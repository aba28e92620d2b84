//! Davis's universal program, loaded and expanded as any other program is.

use std::sync::Arc;

use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;
use murec_runtime::machine::place::Sources;
use murec_runtime::value::Value;

use crate::front::load;
use crate::front::source::Input;
use crate::pure::expand::{self, Expansion, MacroSet};

/// U_n.
pub struct Universal {
    pub expansion: Expansion,
    pub sources: Arc<Sources>,
    arity: usize,
}

impl Universal {
    pub fn new(arity: usize, macros: MacroSet) -> Result<Universal, Limit> {
        let input = Input::new(format!("U{arity}.s"), expand::universal(arity)?);
        let loaded = load::load(&input).and_then(|loaded| Ok((loaded.entry(None)?, loaded)));
        let (entry, loaded) =
            loaded.unwrap_or_else(|error| panic!("the universal program is wrong: {error}"));
        let expansion = expand::expand(&loaded.program, entry, macros)?;
        Ok(Universal { expansion, sources: loaded.sources, arity })
    }

    /// The arguments that make it run program `number` on `inputs`, of which there are at most n.
    pub fn arguments(&self, mut inputs: Vec<UBig>, number: UBig) -> Vec<Value> {
        inputs.resize(self.arity, UBig::ZERO);
        inputs.into_iter().chain([number]).map(Value::number).collect()
    }
}
