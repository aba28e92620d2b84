//! Real programs give their outcomes when every allocation collects and checks the heap.

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;

use super::{back_ends, run_on};
use crate::support::{Scratch, root, rows};

const STRESS: &str = "export MUREC_GC_STRESS=1";
/// With collections this far apart, most survivors are moved.
const MOVING_STRESS: &str = "export MUREC_GC_STRESS=23";
const LIBRARIES: [&str; 9] =
    ["lists", "levin", "propositional", "logic", "prolog", "davis", "hyperlisp", "formal", "environments"];

#[test]
fn conformance_cases() {
    let mut programs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in rows("tests/conformance/cases.tsv") {
        programs.entry((row[0].clone(), row[1].clone())).or_default().push(row);
    }
    let scratch = Scratch::with(&[]);
    for ((file, entry), cases) in programs {
        let path = root().join("tests/conformance").join(file);
        let options = if entry == "-" { vec![] } else { vec!["--entry", &entry] };
        for back_end in back_ends(&scratch, path.to_str().unwrap(), &options) {
            for case in &cases {
                let arguments: Vec<_> = case[3..].iter().map(String::as_str).collect();
                let run = run_on(&scratch, STRESS, &back_end, &arguments);
                let outcome = if run.code == 1 { "undefined" } else { run.value() };
                assert_eq!(outcome, case[2], "{back_end:?} {case:?}");
            }
        }
    }
}

#[test]
fn library_examples() {
    let scratch = Scratch::with(&[]);
    for library in LIBRARIES {
        let path = root().join(format!("examples/{library}.rec"));
        let back_ends = back_ends(&scratch, path.to_str().unwrap(), &[]);
        let usual = run_on(&scratch, "", &back_ends[0], &[]);
        for (back_end, stress) in back_ends.iter().flat_map(|each| [(each, STRESS), (each, MOVING_STRESS)]) {
            assert_eq!(
                run_on(&scratch, stress, back_end, &[]).value(),
                usual.value(),
                "{back_end:?} {stress}"
            );
        }
    }
}
