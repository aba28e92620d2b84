//! The ways to run a program.

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;

use crate::measure::Bench;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Contestant {
    Jit,
    Executable,
    Interp,
    Chez,
    Sbcl,
    C,
    Python,
}

/// A program's path without its ending, which each contestant supplies.
pub fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(name)
}

impl Contestant {
    pub fn title(self) -> &'static str {
        match self {
            Contestant::Jit => "JIT",
            Contestant::Executable => "executable",
            Contestant::Interp => "interpreter",
            Contestant::Chez => "Chez",
            Contestant::Sbcl => "SBCL",
            Contestant::C => "C",
            Contestant::Python => "CPython",
        }
    }

    fn ending(self) -> &'static str {
        match self {
            Contestant::Jit | Contestant::Executable | Contestant::Interp => "rec",
            Contestant::Chez => "ss",
            Contestant::Sbcl => "lisp",
            Contestant::C => "c",
            Contestant::Python => "py",
        }
    }

    /// The command that a peer needs, and Debian's package for it.
    fn tool(self) -> Option<(&'static str, &'static str)> {
        match self {
            Contestant::Jit | Contestant::Executable | Contestant::Interp => None,
            Contestant::Chez => Some(("scheme", "chezscheme")),
            Contestant::Sbcl => Some(("sbcl", "sbcl")),
            Contestant::C => Some(("gcc", "gcc")),
            Contestant::Python => Some(("python3", "python3")),
        }
    }

    /// Those of `wanted` that can take part. Prints the peers' versions, and how to install a missing one.
    pub fn present(bench: &Bench, wanted: &[Contestant]) -> Vec<Contestant> {
        let mut present = Vec::new();
        let mut notes = Vec::new();
        for &contestant in wanted.iter().filter(|contestant| !bench.options.without.contains(contestant)) {
            if let Some((tool, package)) = contestant.tool() {
                let title = contestant.title();
                let Some(version) = version(tool) else {
                    notes.push(format!("{title} is missing: `sudo apt-get install {package}` installs it."));
                    continue;
                };
                notes.push(format!("{title} is `{tool}` {version}."));
            }
            present.push(contestant);
        }
        println!("{}\n", notes.join(" "));
        present
    }

    /// The command that runs this contestant's version of `program`, if it has one. C and murec's
    /// executables are built here, outside the measurement.
    pub fn command(self, bench: &Bench, program: &Path) -> Option<Command> {
        let source = Some(program.with_extension(self.ending())).filter(|source| source.exists())?;
        let start = |mut command: Command, options: &[&str]| {
            command.args(options).arg(&source);
            command
        };
        let build = |mut compiler: Command| {
            let executable = bench.path("executable");
            bench.prepare(compiler.arg("-o").arg(&executable)).map(|_| Command::new(executable))
        };
        let tool = self.tool().map_or_else(|| bench.murec(), |(tool, _)| Command::new(tool));
        match self {
            Contestant::Jit => Some(start(tool, &["run"])),
            Contestant::Executable => build(start(tool, &["build"])),
            Contestant::Interp => Some(start(tool, &["run", "--backend", "interp"])),
            Contestant::Chez => Some(start(tool, &["--optimize-level", "2", "--script"])),
            Contestant::Sbcl => {
                Some(start(tool, &["--control-stack-size", "2GB", "--dynamic-space-size", "4GB", "--script"]))
            }
            Contestant::C => build(start(tool, &["-O2"])),
            Contestant::Python => Some(start(tool, &[])),
        }
    }
}

fn version(tool: &str) -> Option<String> {
    let output = Command::new(tool).arg("--version").output().ok()?;
    let text = String::from_utf8([output.stdout, output.stderr].concat()).ok()?;
    Some(text.lines().next()?.rsplit(' ').next()?.to_owned())
}
