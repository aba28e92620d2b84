//! Compiles every function of a program, for the JIT and for executables alike.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::thread;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::{Context, FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_module::{FuncId, Linkage, Module, ModuleReloc};
use murec_runtime::machine::site::Site;
use murec_runtime::native::Image;
use rustc_hash::FxHashMap;

use super::glue::{self, Glue};
use super::translate::Translator;
use super::{NativeError, Target};
use crate::ir::IrProgram;
use crate::ir::calls::Calls;

/// How much IR makes one more compiling thread worth its start.
const SIZE_FOR_A_THREAD: usize = 150;
/// Each function starts at a multiple of this.
pub const CACHE_LINE: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Kept,
    Dropped,
}

pub struct Compiled {
    /// Numbered as `glue` says.
    pub functions: Vec<MachineCode>,
    pub image: Image,
}

pub struct MachineCode {
    pub bytes: Vec<u8>,
    pub assembly: String,
    pub signature: Signature,
    /// In order, with the tail calls.
    pub calls: Vec<Call>,
    pub frame_bytes: usize,
}

#[derive(Clone)]
pub struct Call {
    pub relocation: ModuleReloc,
    /// Its convention, and the number of its parameters.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub callee: (CallConv, usize),
    /// Only a call of one of the program's own functions that comes back has one.
    pub site: Option<Site>,
}

/// How much time a function is worth.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Hasty,
    Plain,
    Full {
        /// Whether its frames may pile up under a collection, and so are worth clearing.
        clears_frame: bool,
    },
}

/// The functions of a program in a module.
pub struct Defined {
    /// Those of [`Image::returns`].
    pub functions: Vec<FuncId>,
    pub enter: FuncId,
}

pub fn compile(program: &IrProgram, target: &Target, listing: Listing) -> Result<Compiled, NativeError> {
    let isa = &*target.isa;
    let calls = Calls::of(program);
    let mut translator = Translator::new(program, &calls, isa);
    let equality = if calls.has_busy() { Effort::Full { clears_frame: false } } else { Effort::Plain };
    let shared = [
        (Glue::Equal, translator.equal(), equality),
        (Glue::Gate, glue::gate(program, isa), Effort::Plain),
        (Glue::Enter, translator.enter(), Effort::Plain),
    ];
    // The longest first, so that no thread is left alone with one.
    let mut order = Vec::from_iter(&program.functions);
    order.sort_by_cached_key(|(_, function)| (function.is_fallback, Reverse(function.size())));
    let own = order.into_iter().map(|(id, function)| {
        let effort = match (function.is_giant, calls.is_busy(id) && !function.is_fallback) {
            (true, _) => Effort::Hasty,
            (false, false) => Effort::Plain,
            (false, true) => {
                Effort::Full { clears_frame: translator.allocates(id) && calls.is_linear(id, function) }
            }
        };
        (id.as_u32(), translator.function(id), effort)
    });
    let all =
        own.chain(shared.map(|(glue, function, effort)| (glue.number(program) as u32, function, effort)));
    let size: usize = program.functions.values().map(|function| function.size()).sum();
    let functions = compile_on_threads(all, target, size / SIZE_FOR_A_THREAD, listing)?;
    let own = &functions[..program.functions.len()];
    let returns =
        |code: &MachineCode| code.calls.iter().filter_map(|call| Some((call.end(), call.site?))).collect();
    let image = Image {
        signature: program.signature.clone(),
        sites: program.sites.clone(),
        constants: translator.constants(),
        nests: program.nests.clone(),
        services: translator.into_services(),
        returns: own.iter().map(returns).collect(),
        largest_frame: own.iter().map(|function| function.frame_bytes).max().unwrap_or(0),
    };
    Ok(Compiled { functions, image })
}

fn compile_on_threads(
    functions: impl Iterator<Item = (u32, Function, Effort)> + Send,
    target: &Target,
    extra_threads: usize,
    listing: Listing,
) -> Result<Vec<MachineCode>, NativeError> {
    let waiting = Mutex::new(functions);
    let work = || {
        let mut context = Context::new();
        let next = || waiting.lock().expect("translation does not panic").next();
        let compile = |(number, function, effort)| {
            (number, machine_code(number, function, &mut context, target, effort, listing))
        };
        std::iter::from_fn(next).map(compile).collect::<Vec<_>>()
    };
    let spare_cores = || thread::available_parallelism().map_or(0, |cores| cores.get() - 1);
    let extra_threads = if extra_threads > 0 { extra_threads.min(spare_cores()) } else { 0 };
    let mut done = thread::scope(|scope| {
        // If no thread can be had, this one does all the work.
        let spawn = |_| thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (0..extra_threads).filter_map(spawn).collect();
        let mut done = work();
        done.extend(others.into_iter().flat_map(|other| other.join().expect("compiling does not panic")));
        done
    });
    done.sort_by_key(|(number, _)| *number);
    done.into_iter().map(|(_, code)| code).collect()
}

fn machine_code(
    number: u32,
    function: Function,
    context: &mut Context,
    target: &Target,
    effort: Effort,
    listing: Listing,
) -> Result<MachineCode, NativeError> {
    let isa = match effort {
        Effort::Hasty => &*target.hasty_isa,
        Effort::Plain => &*target.plain_isa,
        Effort::Full { .. } => &*target.isa,
    };
    context.clear();
    context.func = function;
    context.set_disasm(listing == Listing::Kept);
    let compiled = context.compile(isa, &mut ControlPlane::default());
    compiled.map_err(|error| NativeError::from_cranelift(format_args!("{:?}", error.inner)))?;
    let code = context.take_compiled_code().expect("it has just been compiled");
    let buffer = &code.buffer;

    // Only calls of the program's own functions are given a source location, which is their site.
    let places = buffer.get_srclocs_sorted();
    let site_at = |offset: u32| {
        let place = places.get(places.partition_point(|place| place.end <= offset))?;
        (place.start <= offset && !place.loc.is_default()).then(|| Site(place.loc.bits()))
    };
    let dfg = &context.func.dfg;
    let signatures: FxHashMap<_, _> =
        dfg.ext_funcs.values().map(|callee| (&callee.name, &dfg.signatures[callee.signature])).collect();
    let call = |relocation: &FinalizedMachReloc| {
        let FinalizedRelocTarget::ExternalName(name) = &relocation.target else {
            unreachable!("the code refers only to functions")
        };
        Call {
            relocation: ModuleReloc::from_mach_reloc(relocation, &context.func, FuncId::from_u32(number)),
            callee: (signatures[name].call_conv, signatures[name].params.len()),
            site: site_at(relocation.offset),
        }
    };
    let slots: u32 = context.func.sized_stack_slots.values().map(|slot| slot.size).sum();
    let frame_bytes = buffer.call_sites().filter_map(|call| call.frame_offset).fold(slots, u32::max);
    let code = MachineCode {
        bytes: buffer.data().to_vec(),
        signature: context.func.signature.clone(),
        calls: buffer.relocs().iter().map(call).collect(),
        frame_bytes: frame_bytes as usize,
        assembly: code.vcode.unwrap_or_default(),
    };
    #[cfg(target_arch = "x86_64")]
    let code = super::x64::finish(code, effort, listing);
    Ok(code)
}

impl Call {
    /// What is relocated is the last four bytes of the instruction, on both architectures.
    const RELOCATED_BYTES: u32 = 4;

    /// The offset that it returns to.
    pub fn end(&self) -> u32 {
        self.relocation.offset + Call::RELOCATED_BYTES
    }

    #[cfg(target_arch = "x86_64")]
    pub fn ending_at(&self, end: u32) -> Call {
        let mut moved = self.clone();
        moved.relocation.offset = end - Call::RELOCATED_BYTES;
        moved
    }
}

impl Compiled {
    /// Enough for the JIT, which may leave a function's size unused before it, and adds a veneer for each call on Arm.
    pub fn room(&self) -> usize {
        let room = |code: &MachineCode| code.bytes.len() + 2 * CACHE_LINE + 32 * code.calls.len();
        2 * self.functions.iter().map(room).sum::<usize>()
    }

    /// `module` must be empty, so that it numbers the functions as their calls do.
    pub fn define_in(&self, module: &mut impl Module, program: &IrProgram) -> Result<Defined, NativeError> {
        let names = program.functions.keys().map(|id| program.name(id).replace('@', "."));
        let names = names.chain(glue::NAMES.map(String::from));
        let declare = |(name, code): (String, &MachineCode)| {
            let name = name.replace(|letter: char| !letter.is_alphanumeric() && letter != '.', "_");
            module
                .declare_function(&name, Linkage::Local, &code.signature)
                .map_err(NativeError::from_cranelift)
        };
        let mut functions = names.zip(&self.functions).map(declare).collect::<Result<Vec<_>, _>>()?;
        if !functions.iter().map(|id| id.as_u32() as usize).eq(0..functions.len()) {
            return Err(NativeError::from_cranelift("the functions were not numbered in order"));
        }
        for (&id, code) in functions.iter().zip(&self.functions) {
            let relocations: Vec<_> = code.calls.iter().map(|call| call.relocation.clone()).collect();
            let defined = module.define_function_bytes(id, CACHE_LINE as u64, &code.bytes, &relocations);
            defined.map_err(NativeError::from_cranelift)?;
        }
        let enter = functions[functions.len() - 1];
        functions.truncate(program.functions.len());
        Ok(Defined { functions, enter })
    }
}
