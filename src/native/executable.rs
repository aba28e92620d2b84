//! Writes compiled code to an object file, and links it with the runtime.

mod link;

use cranelift_codegen::Context;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::isa::TargetIsa;
use cranelift_module::{DataDescription, DataId, Linkage, Module, ModuleError};
use cranelift_object::{ObjectBuilder, ObjectModule};
use murec_runtime::machine::place::Sources;
use murec_runtime::native::MAIN_SYMBOL;

use super::compile::{self, Defined, Listing};
use super::{Cpu, NativeError, Target, glue};
use crate::ir::IrProgram;
use link::link;

/// The contents of a linked executable.
pub fn build_executable(program: &IrProgram, sources: &Sources, cpu: Cpu) -> Result<Vec<u8>, NativeError> {
    link(&object_file(program, sources, &Target::for_object(cpu, target_lexicon::HOST)?)?)
}

fn object_file(program: &IrProgram, sources: &Sources, target: &Target) -> Result<Vec<u8>, NativeError> {
    let compiled = compile::compile(program, target, Listing::Dropped)?;
    let builder =
        ObjectBuilder::new(target.isa.clone(), "program", cranelift_module::default_libcall_names());
    let mut module = ObjectModule::new(builder.map_err(NativeError::from_cranelift)?);
    let defined = compiled.define_in(&mut module, program)?;
    define_main(&mut module, &*target.isa, &defined, compiled.image.pack(sources))
        .map_err(NativeError::from_cranelift)?;
    module.finish().emit().map_err(NativeError::from_cranelift)
}

/// `main` passes its arguments, the image and the code to the runtime.
fn define_main(
    module: &mut ObjectModule,
    isa: &dyn TargetIsa,
    defined: &Defined,
    image: Vec<u8>,
) -> Result<(), Box<ModuleError>> {
    let image_length = image.len() as i64;
    let mut packed = DataDescription::new();
    packed.define(image.into());
    let mut addresses = DataDescription::new();
    addresses.define(vec![0; 8 * defined.functions.len()].into());
    addresses.set_align(8);
    for (index, &id) in (0..).zip(&defined.functions) {
        let function = module.declare_func_in_data(id, &mut addresses);
        addresses.write_function_addr(8 * index, function);
    }
    let data = [define_data(module, &packed)?, define_data(module, &addresses)?];

    let signature = |parameters| glue::signature(isa.default_call_conv(), parameters, 1);
    let runtime_main = module.declare_function(MAIN_SYMBOL, Linkage::Import, &signature(6))?;
    let main = module.declare_function("main", Linkage::Export, &signature(2))?;
    let function = glue::define(isa, main.as_u32() as usize, signature(2), |builder, arguments| {
        let [image, addresses] = data.map(|id| {
            let symbol = module.declare_data_in_func(id, builder.func);
            builder.ins().symbol_value(I64, symbol)
        });
        let length = builder.ins().iconst(I64, image_length);
        let enter = module.declare_func_in_func(defined.enter, builder.func);
        let enter = builder.ins().func_addr(I64, enter);
        let callee = glue::import(builder.func, runtime_main.as_u32() as usize, signature(6));
        let call = builder.ins().call(callee, &[arguments[0], arguments[1], image, length, enter, addresses]);
        let code = builder.inst_results(call)[0];
        builder.ins().return_(&[code]);
    });
    Ok(module.define_function(main, &mut Context::for_function(function))?)
}

fn define_data(module: &mut ObjectModule, data: &DataDescription) -> Result<DataId, Box<ModuleError>> {
    let id = module.declare_anonymous_data(false, false)?;
    module.define_data(id, data)?;
    Ok(id)
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::{env, fs};

    use super::*;
    use crate::front::load::load;
    use crate::front::source::Input;
    use crate::tools::backend::Unit;

    /// `.ci/cross` names a folder in `MUREC_OBJECTS`, and links what no murec on Linux would make.
    #[test]
    fn an_object_is_made_for_each_system() {
        let text =
            "main[x] <- [atom[x] -> 2 ^ 70, x = (A B) -> main[A], T -> cons[main[cdr[x]], main[car[x]]]]";
        let unit = Unit::new(load(&Input::new("p.rec", text)).unwrap(), None).unwrap();
        let systems: [(&str, &[u8]); 3] = [
            ("unknown-linux-gnu", b"\x7fELF"),
            ("apple-darwin", &0xFEED_FACF_u32.to_le_bytes()),
            ("pc-windows-msvc", &0x8664_u16.to_le_bytes()),
        ];
        for (system, magic) in systems.into_iter().take(if cfg!(target_arch = "x86_64") { 3 } else { 2 }) {
            let triple = format!("{}-{system}", env::consts::ARCH);
            let target = Target::for_object(Cpu::Any, triple.parse().unwrap()).unwrap();
            let object = object_file(&unit.optimised_ir(&[]), unit.sources(), &target).unwrap();
            assert!(object.starts_with(magic), "{triple}");
            if let Some(folder) = env::var_os("MUREC_OBJECTS") {
                fs::write(Path::new(&folder).join(triple + ".o"), object).unwrap();
            }
        }
    }
}
