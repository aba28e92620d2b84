//! `murec compare REFERENCE --against FOLDER`.

use std::convert::Infallible;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::{fs, io};

use murec_runtime::host::command::{describe_io_error, print};
use murec_runtime::host::jobs::map_in_order;
use murec_runtime::host::system::file_identity;

use super::sheet::Sheet;
use super::{Arguments, Failure};
use crate::api::files::{self, WriteError};
use crate::cli::emit::chosen_arity;
use crate::front::load;
use crate::front::source::Diagnostics;
use crate::tools::backend::Unit;
use crate::tools::compare::marking::{Grade, Mark, Options, Reference};

pub fn run(arguments: &Arguments, folder: &Path) -> Result<(), Failure> {
    let unit = arguments.program.load()?;
    let paths = answers(folder, arguments.csv.as_deref())?;
    let csv_file = arguments.csv.as_deref().filter(|&path| path != Path::new("-"));
    if let Some(path) = csv_file {
        files::protect_sources(path, unit.sources())?;
    }
    let arity = chosen_arity(unit.arity(), arguments.arity)?;
    let options = Options {
        arity,
        inputs: arguments.given_inputs(std::slice::from_ref(&unit), arity)?,
        samples: arguments.random.map(|count| count as usize),
        seed: arguments.seed,
        limits: arguments.limits.limits().shared_by(arguments.jobs.jobs),
    };
    let reference = Reference::new(unit.clone(), options).map_err(Failure::usage)?;

    let mark = |path: &PathBuf| {
        let mark = || match load_answer(arguments, path, &unit) {
            Ok(answer) => reference.mark(&answer),
            Err(mark) => *mark,
        };
        let failed = |_| Mark::new(Grade::Undecided, "murec itself failed on this file".to_owned());
        let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned();
        (name, panic::catch_unwind(AssertUnwindSafe(mark)).unwrap_or_else(failed))
    };
    let mut rows = Vec::new();
    let Ok(()) = map_in_order(arguments.jobs.jobs, paths.iter(), mark, |row| {
        rows.push(row);
        Ok::<_, Infallible>(())
    });

    let sheet = Sheet { reference: &reference, rows: &rows };
    let written = csv_file.map_or(Ok(()), |path| files::write(path, sheet.csv().as_bytes()));
    print(match arguments.csv {
        Some(_) if csv_file.is_none() => sheet.csv(),
        _ if arguments.json => sheet.json(),
        _ => sheet.text(),
    })?;
    written?;
    let has = |grade| rows.iter().any(|(_, mark)| mark.grade == grade);
    Failure::unless_zero(match () {
        _ if has(Grade::Differs) || has(Grade::DoesNotHalt) => Failure::DIFFERENCE,
        _ if has(Grade::Undecided) => Failure::LIMIT,
        _ if has(Grade::DoesNotRead) => Failure::USAGE,
        _ => 0,
    })
}

/// The files in the folder and below it, in order, without hidden ones and an earlier `output`.
fn answers(folder: &Path, output: Option<&Path>) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    gather(folder, &mut paths).map_err(|error| {
        Failure::usage(format!("cannot read {}: {}", folder.display(), describe_io_error(&error)))
    })?;
    if let Some((output, identity)) = output.and_then(|output| Some((output, file_identity(Some(output))?))) {
        let is_output = |path: &PathBuf| file_identity(Some(path)) == Some(identity);
        let is_sheet =
            |path: &PathBuf| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
        if paths.iter().any(|path| is_output(path) && !is_sheet(path)) {
            return Err(WriteError::Source(output.to_owned()).into());
        }
        paths.retain(|path| !is_output(path));
    }
    if paths.is_empty() {
        return Err(Failure::usage(format!("{} holds no file to mark", folder.display())));
    }
    paths.sort();
    Ok(paths)
}

/// A folder that cannot be listed, or a link to one, is left to get a row that says so.
fn gather(folder: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        if !is_hidden && (!entry.file_type()?.is_dir() || gather(&entry.path(), paths).is_err()) {
            paths.push(entry.path());
        }
    }
    Ok(())
}

/// A file of definitions that has no `main` starts from the one that is named as the reference's is, if any.
fn load_answer(arguments: &Arguments, path: &Path, reference: &Unit) -> Result<Unit, Box<Mark>> {
    if files::disk().is_stream(path) {
        return Err(Box::new(Mark::new(Grade::DoesNotRead, "it is not an ordinary file".to_owned())));
    }
    let load = || -> Result<Unit, Diagnostics> {
        let loaded = load::load(&files::read(path)?)?;
        let is_open = loaded.entry(None).map_or(true, |entry| {
            let function = &loaded.program.functions[entry];
            function.arity.is_some() && function.name != "main"
        });
        let namesake = is_open.then_some(reference.function().name.as_str());
        let shared = arguments.program.entry.entry.as_deref().or(namesake);
        let shared = shared.filter(|&name| loaded.entry(Some(name)).is_ok());
        Unit::new(loaded, arguments.against_entry.as_deref().or(shared))
    };
    load().map_err(|errors| Box::new(Mark::unread(&errors)))
}
