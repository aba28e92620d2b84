//! Links an object with the runtime, by the system's C compiler.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{self, Path};
use std::process::Command;
use std::{env, fs};

use murec_runtime::host::system::LINKER;

use crate::native::NativeError;

static RUNTIME: &[u8] = include_bytes!(env!("MUREC_EMBEDDED_RUNTIME"));

/// The contents of the executable.
pub fn link(object: &[u8]) -> Result<Vec<u8>, NativeError> {
    let unusable = |error| NativeError(format!("cannot use a temporary folder: {error}"));
    let temporary = tempfile::tempdir().map_err(unusable)?;
    // An absolute path cannot be taken for an option.
    let folder = path::absolute(temporary.path()).map_err(unusable)?;
    let inputs = LINKER.inputs.map(|name| folder.join(name));
    fs::write(&inputs[0], object).and_then(|()| fs::write(&inputs[1], RUNTIME)).map_err(unusable)?;
    let output = folder.join("program").with_extension(env::consts::EXE_EXTENSION);
    let mut output_option = OsString::from(LINKER.output);
    output_option.push(&output);

    let mut complaint = String::new();
    for attempt in LINKER.attempts {
        let mut command = compiler()?;
        let name = command.get_program().display().to_string();
        match command.args(&inputs).arg(&output_option).args(*attempt).args(LINKER.flags).output() {
            Ok(linked) if linked.status.success() => return fs::read(output).map_err(unusable),
            Ok(failed) => {
                let said = String::from_utf8_lossy(&failed.stdout) + String::from_utf8_lossy(&failed.stderr);
                complaint = format!("`{name}` could not link the executable:\n{}", said.trim_end());
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(NativeError(format!(
                    "`{name}` was not found, and building needs a C compiler to link with\n  \
                     help: {}, or name one in the variable CC",
                    LINKER.advice
                )));
            }
            Err(error) => return Err(NativeError(format!("cannot run `{name}` to link: {error}"))),
        }
    }
    Err(NativeError(complaint))
}

/// As for `make`, `CC` may be a command with arguments. The path of a file needs no quotes.
fn compiler() -> Result<Command, NativeError> {
    let setting = env::var_os("CC").unwrap_or_default();
    let Some(text) = setting.to_str().filter(|_| !Path::new(&setting).is_file()) else {
        return Ok(Command::new(setting));
    };
    // Where a backslash separates folders, it escapes nothing.
    let words = shlex::split(&text.replace(path::MAIN_SEPARATOR, "/"));
    let words = words
        .ok_or_else(|| NativeError(format!("the variable CC ends inside a quote or an escape: {text}")))?;
    let Some((program, arguments)) = words.split_first() else { return Ok((LINKER.command)()) };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}
