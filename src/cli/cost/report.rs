//! The options and the output that `cost` and `universal` share.

use std::path::PathBuf;
use std::process;
use std::time::{Duration, Instant};

use murec_runtime::host::alarm::Alarm;
use murec_runtime::host::command::{Failure, conclude, print};
use murec_runtime::host::interrupts;
use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::machine::place::Sources;

use crate::api::files;
use crate::cli::options::LimitOptions;
use crate::tools::report::{self, Detail, Report};

/// How long a count has, after its limit, to stop by itself and add up how far it got.
const GRACE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct ReportOptions {
    /// Print JSON, with every line and macro
    #[arg(long)]
    pub json: bool,
    /// Also write a page with a flame graph of the cost, the source and its expansion
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// How many of the costliest lines and macros the tables show
    #[arg(long, value_name = "N", default_value_t = 15)]
    rows: usize,
    /// Print all digits of a long count, or its formula if they are too many
    #[arg(long)]
    full: bool,
}

impl ReportOptions {
    /// Refuses a page that would replace a source file.
    pub fn protect(&self, sources: &Sources) -> Result<(), Failure> {
        Ok(self.html.as_ref().map_or(Ok(()), |path| files::protect_sources(path, sources))?)
    }

    /// Makes a report under the limits, prints all that is known, and ends as the computation did.
    pub fn give(
        &self,
        limits: &LimitOptions,
        make: impl FnOnce(&Watch) -> Result<Report, Failure>,
    ) -> Result<(), Failure> {
        let watch =
            Watch::start(&Limits { interrupt: Some(interrupts::catch()), ..limits.limits() }.from_now());
        let (is_json, mut first_ring) = (self.json, None);
        let alarm = Alarm::set(&watch, move |limit| {
            if first_ring.get_or_insert_with(Instant::now).elapsed() >= GRACE {
                process::exit(conclude(Err(refuse(limit.into(), is_json))).into());
            }
        });
        let report = make(&watch);
        drop(alarm);
        let report = report.map_err(|failure| refuse(failure, is_json))?;
        let printed = match is_json {
            true => print(format_args!("{:#}\n", report.json())),
            false => print(report.text(Detail { rows: self.rows, is_full: self.full })),
        };
        if let Some(path) = &self.html {
            files::write(path, report.page().as_bytes())?;
        }
        report.stop().map_or(printed, |stop| Err(stop.clone().into()))
    }
}

/// A limit that comes before any report is an outcome too.
fn refuse(failure: Failure, is_json: bool) -> Failure {
    if is_json && failure.code == Failure::LIMIT {
        _ = print(format_args!("{:#}\n", report::refusal(failure.report.lines().next().unwrap_or_default())));
    }
    failure
}
