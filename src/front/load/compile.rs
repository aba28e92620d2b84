//! The front end's stages, in order.

use std::path::Path;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use murec_runtime::machine::place::{FileId, Sources};
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::{File, Files};
use super::{Assertion, Loaded};
use crate::front::notations::Syntax;
use crate::front::rec::{self, Class, Definitions, Exports, Import, Programs, Recursion, Resolver, Scope};
use crate::front::s_file::{self, Body, MacroId, MacroNames, Macros};
use crate::front::source::limits::MAX_INSTRUCTIONS;
use crate::front::source::{Diagnostic, Diagnostics, Input, Language, with_stack};
use crate::front::syntax::definition::{Item, ItemKind};
use crate::front::syntax::form::{FormKind, Level, Word};
use crate::front::syntax::line::{Block, SFile};
use crate::front::syntax::parse_form;
use crate::s::spelling::as_word;
use crate::s::{self, FunctionId, Notation, Paste, PasteId};

/// All that the front end learns of some files before it lowers them. Errors do not discard it.
pub struct Analysis {
    pub sources: Arc<Sources>,
    /// Each after those that it uses.
    pub files: Vec<File>,
    /// The errors, and the warnings once they are asked for.
    pub diagnostics: Vec<Diagnostic>,
    /// The index of the last input.
    pub(super) root: Option<usize>,
    pub(super) definitions: Definitions,
    pub(super) scope: Arc<Scope>,
    pub(super) default_entry: Option<FunctionId>,
    /// The functions written in S, and the uses of macros in them.
    pub(super) programs: Programs,
    pub(super) pastes: PrimaryMap<PasteId, Paste>,
    pub(super) classes: SecondaryMap<FunctionId, Class>,
    /// How many more instructions the limit allows.
    room: usize,
    assertions: Vec<Assertion>,
    language: Language,
    file_name: String,
}

/// What a file defines, and what it gives to the files that use it.
#[derive(Default)]
struct Module {
    scope: Arc<Scope>,
    exports: Arc<Exports>,
    macros: MacroNames,
    own_macros: Vec<MacroId>,
    /// Of an `.s` file: its main program, then its `FUNCTION`s.
    programs: Vec<FunctionId>,
    entry: Option<FunctionId>,
    is_bundled: bool,
}

#[derive(Default)]
struct Compiler {
    definitions: Definitions,
    macros: Macros,
    modules: Vec<Module>,
    assertions: Vec<Assertion>,
    errors: Vec<Diagnostic>,
}

pub fn compile(inputs: &[Input], form: Option<(&str, Notation)>) -> Analysis {
    with_stack(|| {
        let mut files = Files::default();
        let roots: Vec<usize> = inputs.iter().map(|input| files.add(input)).collect();
        let Files { files, mut sources, errors, .. } = files;
        let mut compiler = Compiler { errors, ..Compiler::default() };

        let mut scope: Option<Arc<Scope>> = None;
        for (position, &root) in roots.iter().enumerate() {
            let is_new = root >= compiler.modules.len();
            for (index, file) in files.iter().enumerate().take(root + 1).skip(compiler.modules.len()) {
                let outer = scope.clone().filter(|_| index == root);
                compiler.module(
                    file,
                    &sources.file(file.id).name,
                    outer,
                    index == root && position + 1 == roots.len(),
                );
            }
            let own = compiler.modules[root].scope.clone();
            scope = Some(if is_new { own } else { Arc::new(Scope { outer: scope, ..Scope::clone(&own) }) });
            if matches!(files[root].syntax, Syntax::S(_)) && (form.is_some() || position + 1 < roots.len()) {
                let own = Exports::clone(&compiler.modules[root].exports);
                scope = Some(Arc::new(Scope { own, outer: scope, ..Scope::default() }));
            }
        }
        let scope = scope.unwrap_or_default();
        let mut default_entry = roots.last().and_then(|&root| compiler.modules[root].entry);
        if let Some((text, notation)) = form {
            let Input { name, text, .. } = Input::new("<form>", text);
            let id = sources.add(name, text);
            let parsed = parse_form(&sources.file(id).text, id, notation);
            compiler.errors.extend(parsed.errors);
            let mut resolver =
                Resolver::new(&mut compiler.definitions, &scope, Language::Rec, &mut compiler.errors);
            default_entry = parsed.tree.map(|form| resolver.define_form("form", &form, notation));
        }

        rec::convert_closures(&mut compiler.definitions, &mut compiler.errors);
        let bodies = compiler.resolve_programs(&files);
        let (root, mut room, mut pastes) = (roots.last().copied(), MAX_INSTRUCTIONS, PrimaryMap::new());
        let programs = compiler.paste(&bodies, &mut pastes, &mut room);
        let Compiler { mut definitions, assertions, errors, .. } = compiler;
        let is_s = form.is_none() && root.is_some_and(|root| matches!(files[root].syntax, Syntax::S(_)));
        Analysis {
            classes: rec::analyse(&mut definitions, &programs),
            sources: Arc::new(sources),
            files,
            diagnostics: errors,
            root,
            definitions,
            scope,
            default_entry,
            programs,
            pastes,
            room,
            assertions,
            language: if is_s { Language::S } else { Language::Rec },
            file_name: inputs.last().map_or("the text", |input| &input.name).to_owned(),
        }
    })
}

impl Analysis {
    /// The program, if there is no error.
    pub(super) fn lower(self, recursion: Recursion) -> Result<Loaded, Diagnostics> {
        let Analysis { sources, diagnostics, definitions, mut programs, pastes, mut room, .. } = self;
        if !diagnostics.is_empty() {
            return Err(Diagnostics::new(sources, diagnostics));
        }
        let function = |id| match programs[id].take() {
            Some(program) => Ok(program),
            None => admit(rec::lower(&definitions, id, recursion, room), &mut room),
        };
        let functions = with_stack(|| definitions.functions.keys().map(function).collect::<Result<_, _>>());
        let functions = functions.map_err(|error| Diagnostics::new(sources.clone(), vec![*error]))?;
        let legends =
            definitions.functions.iter().map(|(id, definition)| (id, definition.legend.clone())).collect();
        let Analysis { assertions, scope, default_entry, language, file_name, .. } = self;
        Ok(Loaded {
            program: s::MacroProgram { functions, pastes, legends },
            sources,
            language,
            assertions,
            definitions: Arc::new(definitions),
            scope,
            default_entry,
            file_name,
        })
    }
}

impl Compiler {
    /// Declares what a file defines, and resolves it if it is `.rec`.
    fn module(&mut self, file: &File, name: &str, outer: Option<Arc<Scope>>, wants_assertions: bool) {
        let has_gaps = file.uses.iter().any(|(_, used)| used.is_none());
        let used = file.uses.iter().filter_map(|(word, used)| Some((word, &self.modules[(*used)?])));
        let import = |(word, module): (&Word, &Module)| Import {
            source: word.text.clone(),
            exports: module.exports.clone(),
            is_bundled: module.is_bundled,
        };
        let imports = used.clone().map(import).collect();
        let scope =
            Scope { own: Exports::default(), imports, outer, has_gaps, is_closed: file.machine.is_some() };
        let module = match &file.syntax {
            Syntax::Rec(items) => self.rec_module(items, scope, wants_assertions),
            Syntax::S(syntax) => {
                let macros = used.flat_map(|(_, module)| {
                    module.macros.iter().filter(|(_, (id, _))| module.own_macros.binary_search(id).is_ok())
                });
                let macros = macros.map(|(name, found)| (name.clone(), found.clone())).collect();
                let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
                self.s_module(file, syntax, &as_word(stem.trim_matches(['<', '>'])), scope, macros)
            }
        };
        self.modules.push(Module { is_bundled: file.is_bundled, ..module });
    }

    fn rec_module(&mut self, items: &[Item], mut scope: Scope, wants_assertions: bool) -> Module {
        let mut declared = rec::declare(items, &mut self.definitions, &mut self.errors);
        scope.own = std::mem::take(&mut declared.names);
        let mut resolver = Resolver::new(&mut self.definitions, &scope, Language::Rec, &mut self.errors);
        resolver.define(&declared);
        let mut listed: Option<Exports> = None;
        for item in items {
            match &item.kind {
                ItemKind::Assert(form) if wants_assertions => {
                    let mut define = |form| resolver.define_form("assert", form, Notation::Symbolic);
                    let sides = match &form.ungrouped().kind {
                        FormKind::Operation(operator, sides) if operator.level() == Level::Comparison => {
                            Some([define(&sides[0]), define(&sides[1])])
                        }
                        _ => None,
                    };
                    self.assertions.push(Assertion { span: form.span, form: define(form), sides });
                }
                ItemKind::Export(words) => {
                    let found =
                        words.iter().filter_map(|word| Some((word.text.clone(), resolver.exported(word)?)));
                    listed.get_or_insert_default().extend(found);
                }
                _ => {}
            }
        }
        // A redefined operator keeps its meaning to its own file.
        let words = scope
            .own
            .iter()
            .filter(|(name, _)| name.contains(|letter: char| letter.is_alphabetic() || letter == '_'));
        let exports = listed.unwrap_or_else(|| words.map(|(name, id)| (name.clone(), *id)).collect());
        let entry = scope.own.get("main").or(scope.own.values().next()).copied();
        Module { scope: Arc::new(scope), exports: Arc::new(exports), entry, ..Module::default() }
    }

    fn s_module(
        &mut self,
        file: &File,
        syntax: &SFile,
        name: &str,
        mut scope: Scope,
        macros: MacroNames,
    ) -> Module {
        let mut module = Module { macros, ..Module::default() };
        let mut seen = FxHashMap::default();
        let mut check_new = |block: &Block, key: (bool, String)| {
            let name = &block.head.as_ref()?.name;
            let error = Diagnostic::error(name.span, format!("`{}` is defined twice", name.text));
            Some(error.note(seen.insert(key, name.span)?, "it is first defined here"))
        };
        for block in syntax.programs() {
            let id = self.definitions.functions.push(s_file::declare(block, name, file.start()));
            module.programs.push(id);
            if let Some(head) = &block.head {
                self.errors.extend(check_new(block, (false, head.name.text.clone())));
                scope.own.insert(head.name.text.clone(), id);
            }
        }
        for (block, head) in syntax.macros.iter().filter_map(|block| Some((block, block.head.as_ref()?))) {
            let (id, key) = (self.macros.push(Body::default()), head.name.text.to_uppercase());
            self.errors.extend(check_new(block, (true, key.clone())));
            module.macros.insert(key, (id, s_file::arity(block)));
            module.own_macros.push(id);
        }
        let mut exports = scope.own.clone();
        if !syntax.main.lines.is_empty() || !exports.contains_key(name) {
            exports.insert(name.to_owned(), module.programs[0]);
        }
        Module {
            scope: Arc::new(scope),
            exports: Arc::new(exports),
            entry: Some(module.programs[0]),
            ..module
        }
    }

    /// Resolves the `.s` files. They come last, as they must know which functions take functions.
    fn resolve_programs(&mut self, files: &[File]) -> Vec<(FunctionId, Body)> {
        let mut bodies = Vec::new();
        for (file, module) in files.iter().zip(&self.modules) {
            let Syntax::S(syntax) = &file.syntax else { continue };
            let mut resolver =
                Resolver::new(&mut self.definitions, &module.scope, Language::S, &mut self.errors);
            for (block, &id) in syntax.macros.iter().zip(&module.own_macros) {
                self.macros[id] = s_file::resolve(block, Some(id), &module.macros, &mut resolver);
            }
            for (block, &id) in syntax.programs().zip(&module.programs) {
                bodies.push((id, s_file::resolve(block, None, &module.macros, &mut resolver)));
            }
        }
        bodies
    }

    /// The programs in S, but for those of a file with an error.
    fn paste(
        &mut self,
        bodies: &[(FunctionId, Body)],
        pastes: &mut PrimaryMap<PasteId, Paste>,
        room: &mut usize,
    ) -> Programs {
        let (definitions, mut programs) = (&mut self.definitions, Programs::new());
        let faulty: FxHashSet<FileId> =
            self.errors.iter().filter_map(|error| Some(error.span?.file)).collect();
        let pasted = s_file::check_macros(&self.macros, bodies.iter().map(|(_, body)| body)).and_then(|()| {
            for (id, body) in
                bodies.iter().filter(|(id, _)| !faulty.contains(&definitions.functions[*id].span.file))
            {
                programs[*id] =
                    Some(admit(s_file::paste(definitions, (*id, body), &self.macros, pastes, *room), room)?);
            }
            Ok(())
        });
        self.errors.extend(pasted.err().map(|error| *error));
        bodies.iter().for_each(|(id, _)| definitions.functions[*id].is_faulty = programs[*id].is_none());
        programs
    }
}

fn admit(function: s::Function, room: &mut usize) -> Result<s::Function, Box<Diagnostic>> {
    let weight = function.instructions.iter().map(|instruction| instruction.statement.weight()).sum();
    *room = room.checked_sub(weight).ok_or_else(|| {
        let message = format!(
            "with `{}`, the program passes the limit of {MAX_INSTRUCTIONS} instructions",
            function.name
        );
        Diagnostic::error(function.span, message).at_limit()
    })?;
    Ok(function)
}
