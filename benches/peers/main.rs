//! Times murec beside other compilers, and prints Markdown: `cargo bench --bench peers -- --help`.
//!
//! The output is the text of docs/performance.md from "Method" on. Every figure is of a whole process, and counts only
//! if that process printed the right value.

mod closed;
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
use measure::{Bench, SECONDS_FOR_RUNS};

#[derive(Parser)]
#[command(about = "Times murec beside Chez Scheme, OCaml, SBCL, C and CPython")]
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
    /// Take the best of this many runs, or of those that start within ten seconds
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Report user and system time, which a busy machine disturbs less than elapsed time
    #[arg(long)]
    cpu_time: bool,
    /// Start a program's contestants at once, and report their mean processor times. Under `taskset -c 0` they then
    /// share every slow spell of the machine
    #[arg(long)]
    together: bool,
    /// The binary to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_murec"), hide_default_value = true, value_name = "PATH")]
    murec: PathBuf,
    /// An earlier murec, whose start-up and compile times should not be exceeded
    #[arg(long, value_name = "PATH")]
    earlier: Option<PathBuf>,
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
    /// The recursions and loops of closed.tsv, on large numbers
    Closed,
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

fn section(title: &str, explanation: &str) {
    table::heading(title);
    println!("{explanation}\n");
}

fn describe_method(options: &Options) {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (kind, runs) = (if options.cpu_time { "processor" } else { "elapsed" }, options.runs);
    let times = match options.together {
        true => {
            format!("processor times of whole processes that are started together: the mean of {runs} runs")
        }
        false => format!(
            "{kind} times of whole processes: the best of {runs} runs, or of those\nthat start within {SECONDS_FOR_RUNS} s"
        ),
    };
    let method = format!(
        "Measured on {cores} cores of {model}. Times are {times}. Memory is the peak resident size. A run counts only if \
         it prints the right value."
    );
    section("Method", &method);
}

fn main() -> ExitCode {
    let mut options = Options::parse();
    if let Some(unknown) = options.programs.iter().find(|name| !programs::exists(name)) {
        eprintln!("error: benches/programs has no program {unknown}");
        return ExitCode::from(2);
    }
    describe_method(&options);
    options.without.extend(Contestant::introduce_peers(&options.without));
    let bench = Bench::new(options);
    for section in bench.options.sections() {
        match section {
            Section::Programs => programs::report(&bench, &programs::TWELVE),
            Section::Further => programs::report(&bench, &programs::FURTHER),
            Section::Closed => closed::report(&bench),
            Section::Startup => startup::report(&bench),
            Section::Compile => compile::report(&bench),
            Section::Scaling => scaling::report(&bench),
            Section::Interpreter => interpreter::report(&bench),
        }
    }
    if bench.has_failed() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
