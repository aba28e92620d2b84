//! The ways to run a program.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;

use crate::measure::Bench;
use crate::table;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Contestant {
    Jit,
    Executable,
    Interp,
    Earlier,
    Chez,
    Ocaml,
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
            Contestant::Earlier => "earlier JIT",
            Contestant::Ocaml => "OCaml",
            Contestant::Sbcl => "SBCL",
            Contestant::C => "C",
            Contestant::Python => "CPython",
        }
    }

    fn ending(self) -> &'static str {
        match self {
            Contestant::Jit | Contestant::Executable | Contestant::Interp | Contestant::Earlier => "rec",
            Contestant::Ocaml => "ml",
            Contestant::Chez => "ss",
            Contestant::Sbcl => "lisp",
            Contestant::C => "c",
            Contestant::Python => "py",
        }
    }

    /// The command that a peer needs, and Debian's package for it.
    fn tool(self) -> Option<(&'static str, &'static str)> {
        match self {
            Contestant::Jit | Contestant::Executable | Contestant::Interp | Contestant::Earlier => None,
            Contestant::Ocaml => Some(("ocamlopt", "ocaml-nox")),
            Contestant::Chez => Some(("scheme", "chezscheme")),
            Contestant::Sbcl => Some(("sbcl", "sbcl")),
            Contestant::C => Some(("gcc", "gcc")),
            Contestant::Python => Some(("python3", "python3")),
        }
    }

    /// What comes between the command and the source.
    fn options(self) -> &'static str {
        match self {
            Contestant::Jit | Contestant::Earlier => "run",
            Contestant::Executable => "build",
            Contestant::Interp => "run --backend interp",
            Contestant::Chez => "--optimize-level 2 --script",
            Contestant::Ocaml => "-unsafe -inline 100",
            Contestant::Sbcl => "--control-stack-size 2GB --dynamic-space-size 4GB --script",
            Contestant::C => "-O2",
            Contestant::Python => "",
        }
    }

    /// Prints the peers' versions, and how to install a missing one. Gives those that are missing.
    pub fn introduce_peers(without: &[Contestant]) -> Vec<Contestant> {
        println!("| peer | version | command |\n|---|---|---|");
        let is_missing = |contestant: &Contestant| {
            let Some((tool, package)) = contestant.tool() else { return false };
            let version = version(tool);
            let advice = format!("missing: `sudo apt-get install {package}` installs it");
            let command = format!("`{}`", [tool, contestant.options()].join(" ").trim_end());
            table::row(contestant.title(), [version.clone().unwrap_or(advice), command]);
            version.is_none()
        };
        Contestant::value_variants()
            .iter()
            .copied()
            .filter(|each| !without.contains(each))
            .filter(is_missing)
            .collect()
    }

    /// The commands that run `program` on `arguments`, for those of `contestants` that take part and have it.
    pub fn commands(
        bench: &Bench,
        contestants: &[Contestant],
        program: &Path,
        arguments: &str,
    ) -> Vec<(Contestant, Command)> {
        let command = |&contestant: &Contestant| {
            let mut command = contestant.command(bench, program)?;
            command.args(arguments.split_whitespace());
            Some((contestant, command))
        };
        contestants.iter().filter(|each| !bench.options.without.contains(each)).filter_map(command).collect()
    }

    /// Executables are built here, outside the measurement.
    pub fn command(self, bench: &Bench, program: &Path) -> Option<Command> {
        let mut source = Some(program.with_extension(self.ending())).filter(|source| source.exists())?;
        if self == Contestant::Ocaml {
            // The compiler leaves its files beside the source.
            source = bench.write("program.ml", &fs::read_to_string(&source).ok()?);
        }
        let mut command = match self.tool() {
            Some((tool, _)) => Command::new(tool),
            None if self == Contestant::Earlier => Command::new(bench.options.earlier.as_ref()?),
            None => bench.murec(),
        };
        command.args(self.options().split_whitespace()).arg(source);
        if !matches!(self, Contestant::Executable | Contestant::Ocaml | Contestant::C) {
            return Some(command);
        }
        let executable = bench.path(self.title());
        bench.prepare(command.arg("-o").arg(&executable))?;
        let command = Command::new(executable);
        Some(if self == Contestant::Ocaml { with_deep_stack(command) } else { command })
    }
}

/// OCaml 4 recurs on the system's stack.
fn with_deep_stack(mut command: Command) -> Command {
    let raise = || {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: both calls use only `limit`.
        unsafe {
            libc::getrlimit(libc::RLIMIT_STACK, &mut limit);
            limit.rlim_cur = limit.rlim_max.min(4 << 30);
            libc::setrlimit(libc::RLIMIT_STACK, &limit);
        }
        Ok(())
    };
    // SAFETY: `raise` makes two system calls, and allocates nothing.
    unsafe { command.pre_exec(raise) };
    command
}

fn version(tool: &str) -> Option<String> {
    let output = Command::new(tool).arg("--version").output().ok()?;
    let text = String::from_utf8([output.stdout, output.stderr].concat()).ok()?;
    Some(text.lines().next()?.rsplit(' ').next()?.to_owned())
}
