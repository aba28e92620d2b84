//! The stated limits on source text. Each is far above real use, and refuses before time or memory suffer.

/// The size of one source file.
pub const MAX_FILE_BYTES: usize = 32 << 20;
/// How many words and signs one file may hold.
pub const MAX_TOKENS: usize = 4_000_000;
/// How many forms one file may hold, counting each part of a form or pattern and each line and label of S.
/// A constant is one form.
pub const MAX_FORMS: usize = 1_500_000;
/// The length of a number or name.
pub const MAX_LITERAL: usize = 1_000_000;
/// How deeply forms and patterns may nest. Constants may nest without limit. A browser's stack is small and cannot grow.
pub const MAX_NESTING: usize = if cfg!(target_family = "wasm") { 200 } else { 2_000 };
/// How long a chain of `use`s may be.
pub const MAX_USE_DEPTH: usize = 100;
/// How long a chain of `MACRO`s, each used by the one before, may be.
pub const MAX_MACRO_DEPTH: usize = 200;
/// How many instructions of macro S a program may have, with its `MACRO`s pasted and its forms taken apart.
/// An instruction with many operands, or with a large constant, counts as several.
pub const MAX_INSTRUCTIONS: usize = 1_000_000;
/// A pure program of this many instructions, as murec prints it, is within all of these limits.
pub const SURELY_READABLE_INSTRUCTIONS: usize = 250_000;
/// The largest `i` in `Xi`, `Zi` and the labels `Ai` to `Ei`.
pub const MAX_SUBSCRIPT: usize = 10_000_000;
/// How many arguments a function may take.
pub const MAX_ARITY: usize = 1_000;
/// How many errors and warnings are shown in one run.
pub const MAX_SHOWN: usize = 50;
/// How many errors and warnings are kept, and listed as JSON.
pub const MAX_KEPT: usize = 1_000;
