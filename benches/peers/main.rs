//! Times murec beside other compilers, and prints Markdown: `cargo bench --bench peers -- --help`.
//!
//! Every figure is of a whole process, and counts only if that process printed the right value.

mod compile;
mod contestant;
mod interpreter;
mod measure;
mod programs;
mod scaling;
mod startup;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use contestant::Contestant;
use measure::Bench;

#[derive(Parser)]
#[command(about = "Times murec beside Chez Scheme, SBCL, C and CPython")]
struct Options {
    /// Programs of benches/programs to run, in place of everything
    programs: Vec<String>,
    /// Sections to run, in place of everything
    #[arg(long, value_delimiter = ',', value_name = "SECTIONS")]
    only: Vec<Section>,
    /// Leave these out
    #[arg(long, value_delimiter = ',', value_name = "CONTESTANTS")]
    without: Vec<Contestant>,
    /// Also run the programs on the reference interpreter, which is slow
    #[arg(long)]
    interp: bool,
    /// Scale from the usual sizes to ten times them, not from a tenth up to them (needs 16 GiB)
    #[arg(long)]
    large: bool,
    /// Take the best of this many runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Report user and system time, which a busy machine disturbs less than elapsed time
    #[arg(long)]
    cpu_time: bool,
    /// The binary to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_murec"), hide_default_value = true, value_name = "PATH")]
    murec: PathBuf,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// The twelve programs of cases.tsv
    Programs,
    /// The programs of further.tsv
    Further,
    /// Start-up time, and the size of an executable
    Startup,
    /// Compile time of very large programs
    Compile,
    /// Time and memory at ten times the size
    Scaling,
    /// The reference interpreter beside CPython
    Interpreter,
}

impl Options {
    fn sections(&self) -> &[Section] {
        match (self.only.as_slice(), self.programs.as_slice()) {
            ([], []) => Section::value_variants(),
            ([], _) => &[Section::Programs, Section::Further],
            (only, _) => only,
        }
    }
}

fn main() -> ExitCode {
    let options = Options::parse();
    if let Some(unknown) = options.programs.iter().find(|name| !programs::exists(name)) {
        eprintln!("error: benches/programs has no program {unknown}");
        return ExitCode::from(2);
    }
    let bench = Bench::new(options);
    for section in bench.options.sections() {
        match section {
            Section::Programs => programs::report(&bench, &programs::TWELVE),
            Section::Further => programs::report(&bench, &programs::FURTHER),
            Section::Startup => startup::report(&bench),
            Section::Compile => compile::report(&bench),
            Section::Scaling => scaling::report(&bench),
            Section::Interpreter => interpreter::report(&bench),
        }
    }
    if bench.has_failed() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
