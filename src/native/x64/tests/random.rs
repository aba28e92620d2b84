//! Random machine code, run before and after it is tidied. Cranelift's own code seldom tries the rarer conditions.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::isa::CallConv;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleReloc};
use fastrand::Rng;
use iced_x86::Register::{self, *};
use iced_x86::{Code, Encoder, IcedError, Instruction, MemoryOperand};

use crate::native::compile::{Call, MachineCode};
use crate::native::x64::tidy;
use crate::native::{Cpu, Target, glue};

const FUNCTIONS: u64 = 3_000;
const ARGUMENTS: [Register; 6] = [RDI, RSI, RDX, RCX, R8, R9];
const SCRATCH: [Register; 9] = [RAX, RDI, RSI, RDX, RCX, R8, R9, R10, R11];
/// The frame has words for values, then for the counters of loops, then for the saved registers.
const VALUES: usize = 4;
const DEEPEST: usize = 2;

#[derive(Default)]
struct Writer {
    rng: Rng,
    /// Each holds a value at every point. Few of them make for many clashes.
    registers: Vec<Register>,
    bytes: Vec<u8>,
    calls: Vec<Call>,
}

fn slot(index: usize) -> MemoryOperand {
    MemoryOperand::with_base_displ(RSP, 8 * index as i64)
}

impl Writer {
    fn put(&mut self, instruction: Result<Instruction, IcedError>) {
        let mut encoder = Encoder::new(64);
        encoder.encode(&instruction.unwrap(), 0).unwrap();
        self.bytes.extend(encoder.take_buffer());
    }

    /// Gives its end, for [`Writer::aim`].
    fn jump(&mut self, code: Code) -> usize {
        self.put(Instruction::with_branch(code, 0));
        self.bytes.len()
    }

    fn aim(&mut self, end: usize, target: usize) {
        self.bytes[end - 4..end].copy_from_slice(&(target as i32 - end as i32).to_le_bytes());
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn register(&mut self) -> Register {
        self.pick(&self.registers.clone())
    }

    /// An instruction that leaves the flags alone.
    fn quiet(&mut self) {
        let (to, from, place) = (self.register(), self.register(), slot(self.rng.usize(..VALUES)));
        let instruction = match self.rng.u8(..9) {
            0 => Instruction::with2(Code::Mov_r32_imm32, to.full_register32(), self.rng.u32(..3)),
            1 => Instruction::with2(Code::Mov_r64_rm64, to, place),
            2 => Instruction::with2(Code::Mov_rm64_r64, place, from),
            3 => {
                Instruction::with2(Code::Lea_r64_m, to, MemoryOperand::with_base_index(from, self.register()))
            }
            4 => Instruction::with2(Code::Mov_rm32_r32, to.full_register32(), from.full_register32()),
            _ => Instruction::with2(Code::Mov_rm64_r64, to, from),
        };
        self.put(instruction);
    }

    /// An instruction that sets the flags, often on what has just been loaded, and then some that keep them.
    fn calculation(&mut self) {
        let (to, from, constant) = (self.register(), self.register(), self.pick(&[1, 3, -2, 0x80, 0x1000]));
        if self.rng.bool() {
            let (loaded, base, index) = (self.pick(&[to, from]), self.register(), self.rng.usize(..VALUES));
            let is_indirect = base != loaded && self.rng.bool();
            if is_indirect {
                self.put(Instruction::with2(Code::Lea_r64_m, base, slot(index)));
            }
            let place = if is_indirect { MemoryOperand::with_base(base) } else { slot(index) };
            self.put(Instruction::with2(Code::Mov_r64_rm64, loaded, place));
            if is_indirect {
                // No address may reach the result.
                self.put(Instruction::with2(Code::Mov_r32_imm32, base.full_register32(), 5));
            }
            (0..self.rng.u8(..2)).for_each(|_| self.quiet());
        }
        let on_registers = [Code::Add_rm64_r64, Code::Sub_rm64_r64, Code::Xor_rm64_r64, Code::Cmp_rm64_r64];
        let on_constants =
            [Code::Add_rm64_imm32, Code::Sub_rm64_imm32, Code::Cmp_rm64_imm32, Code::Test_rm64_imm32];
        let instruction = match self.rng.u8(..3) {
            0 => Instruction::with2(self.pick(&on_constants), to, constant),
            _ => Instruction::with2(self.pick(&on_registers), to, from),
        };
        self.put(instruction);
        (0..self.rng.u8(..2)).for_each(|_| self.quiet());
    }

    fn call(&mut self) {
        for argument in
            ARGUMENTS.into_iter().filter(|argument| !self.registers.contains(argument)).collect::<Vec<_>>()
        {
            let from = self.register();
            self.put(Instruction::with2(Code::Mov_rm64_r64, argument, from));
        }
        let end = self.jump(Code::Call_rel32_64);
        let name = FuncId::from_u32(0).into();
        let relocation = ModuleReloc { offset: end as u32 - 4, kind: Reloc::X86CallPCRel4, name, addend: -4 };
        self.calls.push(Call { relocation, callee: (CallConv::Tail, ARGUMENTS.len()), site: Option::None });
        for register in self.registers.clone().into_iter().filter(|register| SCRATCH.contains(register)) {
            self.put(Instruction::with2(Code::Mov_rm64_r64, register, RAX));
        }
    }

    fn statements(&mut self, depth: usize) {
        for _ in 0..self.rng.u8(..7) {
            let (to, from) = (self.register(), self.register());
            match self.rng.u8(..if depth < DEEPEST { 13 } else { 10 }) {
                0 | 1 => self.calculation(),
                2 => {
                    self.calculation();
                    self.put(Instruction::with2(Code::Cmovb_r64_rm64, to, from));
                }
                3 if self.registers.contains(&RCX) => self.put(Instruction::with2(Code::Shl_rm64_CL, to, CL)),
                4 if [RAX, RDX].iter().all(|fixed| self.registers.contains(fixed)) => {
                    self.put(Instruction::with1(Code::Mul_rm64, from))
                }
                5 => self.call(),
                10 | 11 => self.conditional(depth + 1),
                12 => self.repetition(depth),
                _ => self.quiet(),
            }
        }
    }

    fn repetition(&mut self, depth: usize) {
        // These start equal, and a change in the last takes some rounds to reach the first.
        let chain = Vec::from_iter((0..self.rng.u8(..5)).map(|_| self.register()));
        for register in &chain {
            self.put(Instruction::with2(Code::Mov_r32_imm32, register.full_register32(), 2));
        }
        self.put(Instruction::with2(Code::Mov_rm64_imm32, slot(VALUES + depth), 5));
        let head = self.bytes.len();
        chain.windows(2).for_each(|pair| self.put(Instruction::with2(Code::Mov_rm64_r64, pair[0], pair[1])));
        self.statements(depth + 1);
        self.put(Instruction::with2(Code::Sub_rm64_imm8, slot(VALUES + depth), 1));
        let back = self.jump(Code::Jne_rel32_64);
        self.aim(back, head);
    }

    fn conditional(&mut self, depth: usize) {
        self.calculation();
        let condition =
            self.pick(&[Code::Jb_rel32_64, Code::Je_rel32_64, Code::Jl_rel32_64, Code::Jns_rel32_64]);
        let to_other = self.jump(condition);
        self.statements(depth);
        let to_end = self.jump(Code::Jmp_rel32_64);
        self.aim(to_other, self.bytes.len());
        self.statements(depth);
        self.aim(to_end, self.bytes.len());
    }

    /// Gives a mixture of these, and changes every scratch register.
    fn give(&mut self, mixed: &[Register]) {
        self.put(Instruction::with2(Code::Mov_rm64_imm32, slot(VALUES), 1));
        for &register in mixed {
            self.put(Instruction::with2(Code::Rol_rm64_imm8, slot(VALUES), 7));
            self.put(Instruction::with2(Code::Add_rm64_r64, slot(VALUES), register));
        }
        for register in SCRATCH {
            self.put(Instruction::with2(
                Code::Mov_r64_rm64,
                register,
                slot(VALUES + usize::from(register != RAX)),
            ));
        }
    }

    fn function(mut self, body: impl FnOnce(&mut Writer)) -> MachineCode {
        let saved = Vec::from_iter(
            self.registers.iter().copied().filter(|each| !SCRATCH.contains(each)).zip(VALUES + DEEPEST..),
        );
        self.put(Instruction::with1(Code::Push_r64, RBP));
        self.put(Instruction::with2(Code::Mov_rm64_r64, RBP, RSP));
        self.put(Instruction::with2(Code::Sub_rm64_imm8, RSP, 96));
        saved.iter().for_each(|&(register, index)| {
            self.put(Instruction::with2(Code::Mov_rm64_r64, slot(index), register))
        });
        for (index, argument) in ARGUMENTS.into_iter().enumerate() {
            self.put(Instruction::with2(Code::Mov_rm64_r64, slot(index), argument));
        }
        for (register, index) in self.registers.clone().into_iter().zip((0..VALUES).cycle()) {
            self.put(Instruction::with2(Code::Mov_r64_rm64, register, slot(index)));
        }
        body(&mut self);
        saved.iter().for_each(|&(register, index)| {
            self.put(Instruction::with2(Code::Mov_r64_rm64, register, slot(index)))
        });
        self.put(Instruction::with2(Code::Mov_rm64_r64, RSP, RBP));
        self.put(Instruction::with1(Code::Pop_r64, RBP));
        self.put(Ok(Instruction::with(Code::Retnq)));
        let (Writer { bytes, calls, .. }, signature) =
            (self, glue::signature(CallConv::Tail, ARGUMENTS.len(), 1));
        MachineCode { bytes, assembly: String::new(), signature, calls, frame_bytes: 0 }
    }
}

fn random_function(seed: u64) -> MachineCode {
    let (mut rng, mut registers) = (Rng::with_seed(seed), [&SCRATCH[..], &[RBX, R12, R13, R14]].concat());
    rng.shuffle(&mut registers);
    registers.truncate(rng.usize(3..10));
    Writer { rng, registers, ..Writer::default() }.function(|writer| {
        (0..3).for_each(|_| writer.statements(0));
        let mixed = [(); 3].map(|()| writer.register());
        writer.give(&mixed);
    })
}

#[test]
fn random_code_gives_the_same_when_it_is_tidied() {
    let builder =
        JITBuilder::with_isa(Target::new(Cpu::Any).unwrap().isa, cranelift_module::default_libcall_names());
    let mut module = JITModule::new(builder);
    let mut define = |code: &MachineCode| {
        let id = module.declare_anonymous_function(&code.signature).unwrap();
        let relocations = Vec::from_iter(code.calls.iter().map(|call| call.relocation.clone()));
        module.define_function_bytes(id, 16, &code.bytes, &relocations).unwrap();
        id
    };
    define(&Writer::default().function(|callee| callee.give(&ARGUMENTS)));
    let mut saved_bytes = 0;
    let both = |seed| {
        let mut code = random_function(seed);
        let (before, length) = (define(&code), code.bytes.len());
        tidy(&mut code, seed % 2 == 0);
        saved_bytes += length as i64 - code.bytes.len() as i64;
        [before, define(&code)]
    };
    let pairs = Vec::from_iter((0..FUNCTIONS).map(both));
    assert!(saved_bytes > 30 * FUNCTIONS as i64, "{saved_bytes}");
    module.finalize_definitions().unwrap();
    type Function = extern "sysv64" fn(i64, i64, i64, i64, i64, i64) -> i64;
    for (seed, pair) in (0..).zip(pairs) {
        // SAFETY: with up to six words in and one out, the `tail` convention is System V's.
        let pair = pair.map(|id| unsafe {
            std::mem::transmute::<*const u8, Function>(module.get_finalized_function(id))
        });
        let mut rng = Rng::with_seed(seed);
        for _ in 0..8 {
            let [a, b, c, d, e, f] = [(); 6].map(|()| rng.i64(..) >> rng.u8(..64));
            let [before, after] = pair.map(|function| function(a, b, c, d, e, f));
            assert_eq!(before, after, "seed {seed}");
        }
    }
}
