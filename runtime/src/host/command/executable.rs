//! The command line of a built executable. It is read by hand, to keep executables small and quick to start.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::sync::Arc;

use super::input::split_once;
use super::{
    Failure, conclude, parse_jobs, parse_seconds, parse_size, print, read_arguments, read_lines, run_alone,
    run_lines,
};
use crate::machine::limits::Limits;
use crate::machine::signature::Signature;
use crate::machine::stop::{Outcome, Runner};
use crate::value::Value;

const OPTIONS: &str = "\
An ARG is a value such as 7 or '(A B)', or @path for a file that holds one.

Options:
      --inputs <PATH>      Run each line of arguments in a file, and print one outcome a line
  -j, --jobs <N>           Run this many lines at once, or one on each core for 0
      --timeout <SECONDS>  Stop after this long
      --max-memory <SIZE>  Stop at this much memory, stack included, such as 512M
  -h, --help               Print help

Exit codes: 0 a value, 1 undefined, 2 wrong usage, 3 a limit was reached.
";

#[derive(Default)]
struct Request {
    words: Vec<OsString>,
    inputs: Option<PathBuf>,
    jobs: Option<usize>,
    limits: Limits,
    wants_help: bool,
}

/// Does what `arguments`, which do not include the executable's own name, ask for. Gives the exit code.
pub fn main(
    signature: Signature,
    arguments: Vec<OsString>,
    run: impl Fn(&[Value], &Limits) -> Outcome + Send + Sync + 'static,
) -> u8 {
    let Signature { name, arity, positions, .. } = signature;
    let runner: Runner = Arc::new(run);
    conclude(read_request(arguments).and_then(|request| match request.inputs {
        _ if request.wants_help => print(help(&name, arity)),
        None => {
            run_alone(&request.limits, |limits| Ok(runner(&read_arguments(&request.words, arity)?, limits)?))
        }
        Some(path) if request.words.is_empty() => {
            let lines = read_lines(&path, arity)?.read_at(positions);
            run_lines(&runner, lines, &request.limits, request.jobs.unwrap_or(1))
        }
        Some(_) => Err(Failure::usage("give either arguments or --inputs, not both")),
    }))
}

fn help(name: &str, arity: Option<usize>) -> String {
    let arguments = arity.map_or(" [ARG]...".to_owned(), |arity| " <ARG>".repeat(arity));
    format!("Usage: {name} [OPTIONS]{arguments}\n\n{OPTIONS}")
}

fn read_request(arguments: Vec<OsString>) -> Result<Request, Failure> {
    let mut request = Request::default();
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        let argument = match argument.to_str().and_then(|word| word.strip_prefix("-j")) {
            Some("") => "--jobs".into(),
            Some(count) => format!("--jobs={}", count.trim_start_matches('=')).into(),
            None => argument,
        };
        if !argument.as_encoded_bytes().starts_with(b"--") && argument != "-h" {
            request.words.push(argument);
            continue;
        }
        let (option, joined) = split_once(&argument, b'=').unzip();
        let option = option.unwrap_or(&argument).to_string_lossy();
        let mut value = || {
            let value = joined.map(OsStr::to_owned).or_else(|| arguments.next());
            value.ok_or_else(|| Failure::usage(format!("{option} needs a value")))
        };
        let invalid = |cause| Failure::usage(format!("invalid value for {option}: {cause}"));
        match &*option {
            "--" => request.words.extend(arguments.by_ref()),
            "-h" | "--help" => request.wants_help = true,
            "--inputs" => request.inputs = Some(value()?.into()),
            "--jobs" => request.jobs = Some(parse_jobs(&value()?.to_string_lossy()).map_err(invalid)?),
            "--timeout" => {
                request.limits.timeout = Some(parse_seconds(&value()?.to_string_lossy()).map_err(invalid)?);
            }
            "--max-memory" => {
                request.limits.max_memory = Some(parse_size(&value()?.to_string_lossy()).map_err(invalid)?);
            }
            _ => return Err(Failure::usage(format!("there is no option {option}; --help lists them"))),
        }
    }
    Ok(request)
}
