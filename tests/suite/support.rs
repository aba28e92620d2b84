//! Runs the `murec` binary as a user would.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const MUREC: &str = env!("CARGO_BIN_EXE_murec");

/// What a finished process printed, and its exit code.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().expect("the command starts");
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        let code = output.status.code().unwrap_or_else(|| panic!("{command:?} ended with {}", output.status));
        Run { code, out: text(output.stdout), err: text(output.stderr) }
    }

    /// The output of a run that must have succeeded, without its last newline.
    #[track_caller]
    pub fn value(&self) -> &str {
        assert_eq!(self.code, 0, "{}", self.err);
        self.out.trim_end_matches('\n')
    }
}

/// Tests that were started in the background inherit an ignored SIGINT.
pub fn interruptible(mut command: Command) -> Command {
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    };
    command
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn murec_in(folder: &Path, arguments: &[&str]) -> Run {
    Run::of(Command::new(MUREC).current_dir(folder).args(arguments))
}

/// Runs `murec` in the project's top folder.
pub fn murec(arguments: &[&str]) -> Run {
    murec_in(root(), arguments)
}

/// The rows of a table of cases, whose path is relative to the project's top folder.
pub fn rows(table: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(root().join(table)).expect("the table exists");
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let rows: Vec<_> = lines.map(|line| line.split('\t').map(str::to_owned).collect()).collect();
    assert!(!rows.is_empty(), "{table} has no rows");
    rows
}

/// A folder for one test's files.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch(TempDir::new().expect("a temporary folder can be made"));
        for (name, text) in files {
            scratch.write(name, text);
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).expect("the file can be written");
    }

    pub fn murec(&self, arguments: &[&str]) -> Run {
        murec_in(self.0.path(), arguments)
    }
}
