//! The templates of one expansion, each made once.

use dashu_int::ops::BitTest;
use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;
use rustc_hash::FxHashMap;

use super::{Assembler, entry_first};
use crate::pure::MAX_INSTRUCTIONS;
use crate::pure::expand::flow::Convention;
use crate::pure::expand::lower::{Source, lower};
use crate::pure::expand::routine::Callee;
use crate::pure::expand::survey::{self, Coded};
use crate::pure::expand::template::{ItemKind, RESULT, Scope, TemplateId, Templates, too_long};
use crate::pure::expand::{FrameKind, MacroSet};
use crate::s::{self, FunctionId};

/// The macros that work on their caller's `Y` and `X`.
const IN_PLACE: [&str; 6] = ["clear", "move", "copy", "double", "push", "pop"];
/// How many of a constant's first bits are counted out before the doubling starts.
const COUNTED_BITS: usize = 3;
/// How many instructions double a number.
const DOUBLING_LENGTH: usize = 4;

#[derive(Default)]
pub struct Catalogue {
    pub templates: Templates,
    functions: FxHashMap<FunctionId, TemplateId>,
    macros: FxHashMap<(MacroSet, FunctionId), TemplateId>,
    names: FxHashMap<(MacroSet, &'static str), TemplateId>,
    constants: FxHashMap<UBig, TemplateId>,
}

impl Catalogue {
    /// The template of the whole program.
    pub fn program(
        &mut self,
        program: &s::MacroProgram,
        entry: FunctionId,
        macros: MacroSet,
    ) -> Result<TemplateId, Limit> {
        let groups = survey::groups(program, entry);
        let coded = &survey::coded_variables(program, entry, &groups);
        let source = Source { program, coded, macros, is_library: false };
        for group in &groups {
            let routines = group.members.iter().map(|&member| lower(source, member, &group.members));
            let routines = routines.collect::<Result<Vec<_>, _>>()?;
            for &called in &group.entries {
                let assembler = Assembler::new(self, source, convention(macros));
                let template = assembler.group(&entry_first(&routines, called), called == entry)?;
                self.functions.insert(called, template);
            }
        }
        Ok(self.functions[&entry])
    }

    pub(super) fn callee(&mut self, caller: Source, callee: Callee) -> Result<TemplateId, Limit> {
        match callee {
            Callee::Function(id) if caller.is_library => self.library_function(caller.macros, id),
            Callee::Function(id) => Ok(self.functions[&id]),
            Callee::Macro(name) => self.named(caller.macros, name),
        }
    }

    pub(super) fn named(&mut self, macros: MacroSet, name: &'static str) -> Result<TemplateId, Limit> {
        if let Some(&template) = self.names.get(&(macros, name)) {
            return Ok(template);
        }
        let (owner, id) = macros.find(name);
        let template = self.library_function(owner, id)?;
        self.names.insert((macros, name), template);
        Ok(template)
    }

    /// No function of a macro set is recursive.
    fn library_function(&mut self, macros: MacroSet, id: FunctionId) -> Result<TemplateId, Limit> {
        if let Some(&template) = self.macros.get(&(macros, id)) {
            return Ok(template);
        }
        let coded = &Coded::default();
        let source = library(macros, coded);
        let is_in_place = IN_PLACE.contains(&source.program.functions[id].name.as_str());
        let convention = if is_in_place { Convention::InPlace } else { convention(macros) };
        let template = Assembler::new(self, source, convention).group(&[&lower(source, id, &[])?], false)?;
        self.macros.insert((macros, id), template);
        Ok(template)
    }

    /// Adds a large number to its result, by doubling to and fro between two locals.
    pub(super) fn constant(&mut self, number: &UBig) -> Result<TemplateId, Limit> {
        if let Some(&template) = self.constants.get(number) {
            return Ok(template);
        }
        let doublings = number.bit_len() - COUNTED_BITS;
        if doublings > MAX_INSTRUCTIONS / DOUBLING_LENGTH {
            return Err(too_long());
        }
        let coded = &Coded::default();
        let mut assembler = Assembler::new(self, library(MacroSet::Lean, coded), Convention::InPlace);
        let (name, kind) = ("constant".into(), FrameKind::Library);
        assembler.template.scopes.push(Scope {
            name,
            kind,
            span: None,
            parent: 0,
            variables: Vec::new(),
            routine: None,
        });
        let (mut full, mut empty) = (assembler.fresh(), assembler.fresh());
        let start = u8::try_from(number >> doublings).expect("a few bits fit a byte");
        (0..start).for_each(|_| assembler.emit(ItemKind::Increment(full)));
        for bit in (0..doublings).rev() {
            let doubled = if bit == 0 { RESULT } else { empty };
            assembler.in_place("double", &[doubled, full])?;
            if number.bit(bit) {
                assembler.emit(ItemKind::Increment(doubled));
            }
            (full, empty) = (doubled, full);
        }
        let template = assembler.template;
        let template = self.templates.add(template)?;
        self.constants.insert(number.clone(), template);
        Ok(template)
    }
}

fn library(macros: MacroSet, coded: &Coded) -> Source<'_> {
    Source { program: macros.program(), coded, macros, is_library: true }
}

fn convention(macros: MacroSet) -> Convention {
    match macros {
        MacroSet::Lean => Convention::Lean,
        MacroSet::Book => Convention::Book,
    }
}
