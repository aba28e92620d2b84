//! Finds arguments that one row of patterns matches and no earlier row does (Maranget's usefulness).

use std::collections::BTreeSet;

use dashu_int::ops::Gcd;
use murec_runtime::UBig;
use murec_runtime::value::Value;

use crate::front::rec::term::{Definition, Local};
use crate::front::source::with_stack;
use crate::front::syntax::definition::Pattern;

/// How many patterns the search may look at for each equation. The problem is hard, so it may have to give up.
const EFFORT: usize = 5_000;
/// More equations than this earn no more effort.
const MAX_EQUATIONS: usize = 400;
/// The longest cycle of remainders that is tried.
const MAX_PERIOD: usize = 360;
static ANY: Pattern<Local> = Pattern::Any(None);

/// The values that an argument, or a part of one, ranges over.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Numbers,
    Values,
    /// What the patterns for an argument suggest: numbers, truth values, lists or names.
    Suggested,
    /// The rest of a list.
    Lists,
    /// Only what the patterns mention, as for the parts of `(IMPLIES p q)`.
    Mentioned,
}

/// One class of values that the patterns of a column cannot tell apart.
enum Case {
    Atom(Value),
    Pair,
    /// Whatever no pattern mentions.
    Other,
}

/// A row of patterns, the first last.
type Row<'a> = Vec<&'a Pattern<Local>>;

pub struct TooHard;

pub struct Search<'a> {
    definition: &'a Definition,
    domain: Domain,
    effort: usize,
}

/// Whether some equation is proved to match all arguments in the domain.
pub fn is_complete(definition: &Definition, domain: Domain) -> bool {
    let is_general =
        |patterns: &[Pattern<Local>]| patterns.iter().all(|pattern| matches!(pattern, Pattern::Any(_)));
    definition.equations.iter().any(|equation| is_general(&equation.patterns))
        || matches!(Search::new(definition, domain).reaching(definition.equations.len()), Ok(None))
}

impl<'a> Search<'a> {
    pub fn new(definition: &'a Definition, domain: Domain) -> Search<'a> {
        Search { definition, domain, effort: EFFORT * (definition.equations.len() + 1).min(MAX_EQUATIONS) }
    }

    /// Arguments that reach the equation at `index`; past the last one, arguments that none matches.
    pub fn reaching(&mut self, index: usize) -> Result<Option<Vec<String>>, TooHard> {
        let (equations, arity) = (&self.definition.equations, self.definition.arity.unwrap_or_default());
        self.spend(index * arity)?;
        let row = |index: usize| {
            equations
                .get(index)
                .map_or(vec![&ANY; arity], |equation| equation.patterns.iter().rev().collect())
        };
        let found =
            self.search(&(0..index).map(row).collect::<Vec<Row>>(), &row(index), &vec![self.domain; arity])?;
        Ok(found.map(|arguments| arguments.into_iter().rev().collect()))
    }

    fn spend(&mut self, work: usize) -> Result<(), TooHard> {
        self.effort = self.effort.checked_sub(work).ok_or(TooHard)?;
        Ok(())
    }

    fn search(
        &mut self,
        rows: &[Row<'a>],
        wanted: &Row<'a>,
        domains: &[Domain],
    ) -> Result<Option<Vec<String>>, TooHard> {
        let Some((&domain, later)) = domains.split_last() else { return Ok(rows.is_empty().then(Vec::new)) };
        let column: Vec<_> = rows.iter().chain([wanted]).filter_map(|row| row.last().copied()).collect();
        let (cases, rest) = cases(&column, domain)?;
        self.spend(column.len())?;
        for case in cases {
            let Some(wanted) = specialise(wanted, &case) else { continue };
            self.spend((rows.len() + 1) * domains.len())?;
            let rows: Vec<Row> = rows.iter().filter_map(|row| specialise(row, &case)).collect();
            let first = if domain == Domain::Values { domain } else { Domain::Mentioned };
            let domains = [later, &[rest, first][..if matches!(case, Case::Pair) { 2 } else { 0 }]].concat();
            if let Some(mut found) = with_stack(|| self.search(&rows, &wanted, &domains))? {
                let shown = match case {
                    Case::Atom(value) => value.to_string(),
                    Case::Other => "_".to_owned(),
                    Case::Pair => {
                        show_pair(&found.pop().unwrap_or_default(), &found.pop().unwrap_or_default())
                    }
                };
                found.push(shown);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// The cases of a column, and the domain of a pair's cdr.
fn cases(column: &[&Pattern<Local>], domain: Domain) -> Result<(Vec<Case>, Domain), TooHard> {
    let (mut numbers, mut names) = (BTreeSet::<UBig>::new(), BTreeSet::new());
    let (mut has_pair, mut is_list) = (false, domain == Domain::Lists);
    let is_open = matches!(domain, Domain::Numbers | Domain::Values | Domain::Suggested);
    let mut period = UBig::ONE;
    for pattern in column {
        match pattern {
            Pattern::Any(_) => {}
            Pattern::AtLeast(_, least) => numbers.extend([least.clone()]),
            Pattern::Multiple { factor, least, .. } => {
                numbers.insert(least.clone());
                period = Some(factor / factor.gcd(&period) * &period)
                    .filter(|period| *period <= MAX_PERIOD.into())
                    .ok_or(TooHard)?;
            }
            Pattern::Atom(value) => match value.as_number() {
                Some(number) => {
                    numbers.extend([number.clone()].into_iter().chain(is_open.then(|| number + 1u8)))
                }
                None => names.extend([value.clone()]),
            },
            Pattern::Pair(halves) => {
                has_pair = true;
                is_list |= domain == Domain::Suggested
                    && !matches!(halves[0], Pattern::Atom(_))
                    && is_open_ended(pattern);
            }
        }
    }
    if numbers.is_empty() && names.is_empty() && !has_pair {
        return Ok((vec![Case::Other], domain));
    }
    let truths = [true, false].map(Value::truth);
    let mut has_other = domain == Domain::Values;
    if domain == Domain::Suggested {
        is_list |= names.contains(&Value::nil()) && !has_pair;
        let is_truth = names.iter().all(|name| truths.contains(name));
        has_other = !is_truth && !has_pair && !is_list && numbers.is_empty();
        names.extend(truths.into_iter().filter(|_| is_truth && !names.is_empty()).collect::<Vec<_>>());
    }
    numbers.extend(Some(UBig::ZERO).filter(|_| is_open && !numbers.is_empty()));
    // Between two numbers that the patterns mention, only the remainder matters.
    let period = usize::try_from(period).map_err(|_| TooHard)?;
    let numbers: BTreeSet<UBig> =
        numbers.iter().flat_map(|first| (0..period).map(move |more| first + more)).collect();
    names.extend(is_list.then(Value::nil));
    let atoms = numbers
        .into_iter()
        .map(Value::number)
        .chain(names)
        .filter(|atom| domain != Domain::Numbers || atom.as_number().is_some());
    let mut cases: Vec<Case> = atoms.map(Case::Atom).collect();
    cases.extend(((has_pair || is_list) && domain != Domain::Numbers).then_some(Case::Pair));
    cases.extend((has_other || cases.is_empty()).then_some(Case::Other));
    let rest = match domain {
        Domain::Values => domain,
        _ if is_list => Domain::Lists,
        _ => Domain::Mentioned,
    };
    Ok((cases, rest))
}

fn is_open_ended(pattern: &Pattern<Local>) -> bool {
    match pattern {
        Pattern::Pair(halves) => is_open_ended(&halves[1]),
        _ => matches!(pattern, Pattern::Any(_)),
    }
}

/// What remains of `row` for arguments of this case, if it can match them.
fn specialise<'a>(row: &Row<'a>, case: &Case) -> Option<Row<'a>> {
    let (first, later) = row.split_last()?;
    let parts: &[&Pattern<Local>] = match (first, case) {
        (Pattern::Any(_), Case::Pair) => &[&ANY, &ANY],
        (Pattern::Pair(halves), Case::Pair) => &[&halves[1], &halves[0]],
        (Pattern::Any(_), _) => &[],
        (Pattern::Atom(value), Case::Atom(atom)) if value == atom => &[],
        (Pattern::AtLeast(_, least), Case::Atom(atom))
            if atom.as_number().is_some_and(|number| number >= least) =>
        {
            &[]
        }
        (Pattern::Multiple { factor, least, .. }, Case::Atom(atom))
            if atom
                .as_number()
                .is_some_and(|number| number >= least && number % factor == least % factor) =>
        {
            &[]
        }
        _ => return None,
    };
    Some([later, parts].concat())
}

fn show_pair(car: &str, cdr: &str) -> String {
    match cdr.strip_prefix('(') {
        Some(rest) => format!("({car} {rest}"),
        None if cdr == "NIL" => format!("({car})"),
        None => format!("({car} . {cdr})"),
    }
}
