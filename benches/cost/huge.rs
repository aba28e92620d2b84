//! Counts that cannot be written out, and loops that only a summary can finish.

use std::fs;

use murec_runtime::UBig;
use serde_json::Value;

use super::table::{Targets, figure, head, heading, row};
use super::{murec, report};

const COUNTLESS: &str = "1000000000000000000000000000000";
/// The most by which the common logarithms of two bounds should differ.
const WIDEST_BOUNDS: f64 = 0.01;

/// A common logarithm, as a power of ten or a tower.
fn magnitude(logarithm: &Value) -> String {
    let logarithm = logarithm.as_str().expect("a logarithm is a string");
    match logarithm.split('.').next().unwrap_or_default() {
        whole if whole.len() <= 13 => format!("10^{}", &logarithm[..whole.len() + 3]),
        whole => format!("10^({}.{}·10^{})", &whole[..1], &whole[1..3], whole.len() - 1),
    }
}

fn width(bounds: &Value) -> f64 {
    let millionths = |side: usize| bounds[side].as_str()?.replace('.', "").parse::<UBig>().ok();
    let [least, most] = [0, 1].map(|side| millionths(side).expect("a bound is a decimal"));
    (most - least).to_f64().value() / 1e6
}

/// Prints the row of a command that must give `value`, and gives its report.
fn case(targets: &mut Targets, arguments: &[&str], value: Option<&str>, most_seconds: f64) -> Value {
    let (report, seconds) = report(arguments);
    let words = arguments.iter().map(|&word| match word {
        COUNTLESS => "10^30",
        _ => word.rsplit(['/', '\\']).next().unwrap_or(word),
    });
    let name = format!("`{}`", Vec::from_iter(words).join(" "));
    assert_eq!(report["value"].as_str(), value, "{name}");
    let (known, logarithm) = match (report.get("steps_log10"), report.get("steps_log10_bounds")) {
        (Some(logarithm), _) => ("exactly", logarithm),
        (None, Some(bounds)) => {
            targets.at_most(WIDEST_BOUNDS, format!("gap between the bounds of {name}"), Some(width(bounds)));
            ("between bounds", &bounds[0])
        }
        (None, None) => ("at least", &report["steps_at_least_log10"]),
    };
    row(&name, [magnitude(logarithm), known.to_owned(), figure(Some(seconds))]);
    targets.at_most(most_seconds, format!("seconds for {name}"), Some(seconds));
    report
}

pub fn costs(targets: &mut Targets) {
    heading("Counts that cannot be written out");
    head("command", ["steps", "known", "seconds"]);
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::write(&path, text).expect("the file can be written");
        path.to_str().expect("the path is UTF-8").to_owned()
    };
    let mut exact = |arguments: &[&str], value, seconds| {
        assert_eq!(case(targets, arguments, value, seconds)["exact"], true, "{arguments:?}");
    };
    let cases = fs::read_to_string("tests/conformance/huge.tsv").expect("the cases exist");
    for line in cases.lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<_> = line.split('\t').collect();
        let file = format!("tests/conformance/{}", fields[0]);
        exact(&[&["universal", &file], &fields[4..]].concat(), Some(fields[1]), 2.0);
    }
    exact(&["cost", &write("power.s", "Y <- 2 ^ X\n"), COUNTLESS], None, 1.0);
    exact(&["universal", "examples/ackermann.rec", "1", "1"], Some("3"), 10.0);
    exact(&["universal", &write("U1.s", &murec(&["universal", "--emit", "s"]).0), "1", "3"], Some("1"), 60.0);
    let factorial = ["universal", "examples/factorial.rec"];
    case(targets, &[&factorial[..], &["10"]].concat(), Some("3628800"), 10.0);
    case(targets, &["universal", "examples/ackermann.rec", "2", "3"], Some("9"), 10.0);
    case(targets, &[&factorial[..], &["3", "--macros", "book"]].concat(), Some("6"), 1.0);
    targets.at_most(2000.0, "megabytes for the largest of all these", peak_megabytes());
}

pub fn machines(targets: &mut Targets) {
    let [x, y] = ["123456789012345678901234567890", "987654321098765432109876543210"];
    let product =
        [x, y].map(|factor| factor.parse::<UBig>().expect("it is a number")).iter().product::<UBig>();
    for ending in ["s", "urm", "rm", "loop", "xml"] {
        let (report, seconds) = report(&["cost", &format!("examples/product.{ending}"), x, y]);
        assert_eq!(report["value"], product.to_string(), "{ending}");
        targets.at_most(0.1, format!("seconds for `cost product.{ending}` on 30 digits"), Some(seconds));
    }
}

/// Of any process that the benchmark has run.
#[cfg(target_os = "linux")]
fn peak_megabytes() -> Option<f64> {
    // SAFETY: `rusage` holds only integers, and `getrusage` writes only through the pointer.
    let (status, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), usage)
    };
    (status == 0).then(|| usage.ru_maxrss as f64 * 1024.0 / 1e6)
}

#[cfg(not(target_os = "linux"))]
fn peak_megabytes() -> Option<f64> {
    None
}
