//! Compiles every function of a program, for the JIT and for executables alike.

use std::sync::Mutex;
use std::thread;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Signature};
use cranelift_codegen::isa::TargetIsa;
use cranelift_module::{FuncId, Linkage, Module, ModuleReloc};
use murec_runtime::machine::site::Site;
use murec_runtime::native::Image;

use super::translate::Translator;
use super::{NativeError, Target, glue, placement};
use crate::ir::IrProgram;
use crate::ir::calls::Calls;

/// How much IR makes one more compiling thread worth its start.
const SIZE_FOR_A_THREAD: usize = 150;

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
    signature: Signature,
    /// Where in a cache line it should start.
    offset: usize,
    relocations: Vec<ModuleReloc>,
    returns: Vec<(u32, Site)>,
    frame_bytes: usize,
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
    let shared = [translator.equal(), glue::gate(program, isa), translator.enter()];
    let isa_for = |id| match (program.functions[id].is_giant, calls.is_busy(id)) {
        (true, _) => &*target.hasty_isa,
        (false, false) => &*target.plain_isa,
        (false, true) => isa,
    };
    let translated = program.functions.keys().map(|id| (translator.function(id), isa_for(id)));
    let all = translated.chain(shared.map(|function| (function, isa)));
    let size: usize = program.functions.values().map(|function| function.size()).sum();
    let mut functions = compile_on_threads(all, size / SIZE_FOR_A_THREAD, listing)?;
    let own = &mut functions[..program.functions.len()];
    let image = Image {
        signature: program.signature.clone(),
        sites: program.sites.clone(),
        constants: program.constants.clone(),
        nests: program.nests.clone(),
        services: translator.into_services(),
        returns: own.iter_mut().map(|function| std::mem::take(&mut function.returns)).collect(),
        largest_frame: own.iter().map(|function| function.frame_bytes).max().unwrap_or(0),
    };
    Ok(Compiled { functions, image })
}

fn compile_on_threads<'i>(
    functions: impl Iterator<Item = (Function, &'i dyn TargetIsa)> + Send,
    extra_threads: usize,
    listing: Listing,
) -> Result<Vec<MachineCode>, NativeError> {
    let waiting = Mutex::new((0..).zip(functions));
    let work = || {
        let mut context = Context::new();
        let next = || waiting.lock().expect("translation does not panic").next();
        let compile =
            |(number, (function, isa))| (number, machine_code(number, function, &mut context, isa, listing));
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
    isa: &dyn TargetIsa,
    listing: Listing,
) -> Result<MachineCode, NativeError> {
    context.clear();
    context.func = function;
    context.set_disasm(listing == Listing::Kept);
    let compiled = context.compile(isa, &mut ControlPlane::default());
    compiled.map_err(|error| NativeError::from_cranelift(format_args!("{:?}", error.inner)))?;
    let code = context.take_compiled_code().expect("it has just been compiled");
    let buffer = &code.buffer;

    // Only calls of the program's own functions are given a source location, which is their site.
    let places = buffer.get_srclocs_sorted();
    let with_site = |offset: u32| {
        let place = places.get(places.partition_point(|place| place.end < offset))?;
        (place.start < offset && !place.loc.is_default()).then(|| (offset, Site(place.loc.bits())))
    };
    let slots: u32 = context.func.sized_stack_slots.values().map(|slot| slot.size).sum();
    let frame_bytes = buffer.call_sites().filter_map(|call| call.frame_offset).fold(slots, u32::max);
    let relocation = |each| ModuleReloc::from_mach_reloc(each, &context.func, FuncId::from_u32(number));
    let loops = placement::short_loops(&code.bb_starts, &code.bb_edges, buffer.data().len());
    Ok(MachineCode {
        bytes: buffer.data().to_vec(),
        signature: context.func.signature.clone(),
        offset: placement::best_offset(&loops),
        relocations: buffer.relocs().iter().map(relocation).collect(),
        returns: buffer.call_sites().filter_map(|call| with_site(call.ret_addr)).collect(),
        frame_bytes: frame_bytes as usize,
        assembly: code.vcode.unwrap_or_default(),
    })
}

impl Compiled {
    /// Whether functions at these `addresses` start where in a cache line they should.
    pub fn is_placed(&self, addresses: &[usize]) -> bool {
        self.functions.iter().zip(addresses).all(|(code, address)| address % placement::LINE == code.offset)
    }

    /// Enough for the JIT, which may leave a function's size unused before it, and adds a veneer for each call on Arm.
    pub fn room(&self) -> usize {
        let room = |code: &MachineCode| code.bytes.len() + 2 * placement::LINE + 32 * code.relocations.len();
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
        // The modules lay functions out in order, so each is padded for the next to start at its offset.
        // Only speed depends on that, and `is_placed` checks it.
        let mut position = placement::LINE + self.functions[0].offset;
        let lead = module
            .declare_anonymous_function(&self.functions[0].signature)
            .map_err(NativeError::from_cranelift)?;
        let defined = module.define_function_bytes(lead, placement::LINE as u64, &vec![0; position], &[]);
        defined.map_err(NativeError::from_cranelift)?;
        for (index, (&id, code)) in functions.iter().zip(&self.functions).enumerate() {
            let next_offset = self.functions.get(index + 1).map_or(0, |next| next.offset);
            let padding = next_offset.wrapping_sub(position + code.bytes.len()) % placement::LINE;
            let bytes = [&code.bytes[..], &[0; placement::LINE][..padding]].concat();
            position += bytes.len();
            let defined = module.define_function_bytes(id, placement::STEP as u64, &bytes, &code.relocations);
            defined.map_err(NativeError::from_cranelift)?;
        }
        let enter = functions[functions.len() - 1];
        functions.truncate(program.functions.len());
        Ok(Defined { functions, enter })
    }
}
