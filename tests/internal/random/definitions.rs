//! Random `.rec` programs. Functions that may call each other share a way of making progress, so all halt.

use super::case::Case;
use super::forms::{Generator, Kind, NAMES, Scope, Signature, parameter};
use super::templates;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// There is no recursion.
    None,
    CountByPatterns,
    CountByTest,
    /// A number of any size loses digits.
    Divide,
    /// A number walks across the program's boundary.
    Climb,
    Descend,
    ListByPatterns,
    ListByTest,
    TreeByPatterns,
    TreeByTest,
}

/// Functions that may call each other.
struct Group {
    progress: Progress,
    functions: Vec<Signature>,
}

impl Progress {
    fn measure(self) -> Kind {
        match self {
            Progress::CountByPatterns | Progress::CountByTest => Kind::Count,
            Progress::None | Progress::Divide => Kind::Number,
            Progress::Climb | Progress::Descend => Kind::Near,
            Progress::ListByPatterns | Progress::ListByTest => Kind::List,
            Progress::TreeByPatterns | Progress::TreeByTest => Kind::Any,
        }
    }
}

impl Generator<'_> {
    /// Helpers come first, and the last function is the entry.
    pub fn rec_case(&mut self) -> Case {
        let mut helpers = Vec::new();
        let mut texts = self.several(if self.is_tiny { 1 } else { 3 }, 50, |this| this.group(&mut helpers));
        texts.push(self.group(&mut helpers));
        // The first definition of a file is its entry.
        let entry = helpers.last().expect("a group has a function");
        let text = texts.into_iter().flatten().rev().collect();
        Case { file: "random.rec", text, inputs: self.inputs(&entry.parameters), is_tiny: self.is_tiny }
    }

    pub fn inputs(&mut self, parameters: &[Kind]) -> Vec<Vec<String>> {
        let input = |this: &mut Self| parameters.iter().map(|&kind| this.argument(kind)).collect();
        let mut inputs = self.several(5, 95, input);
        inputs.push(input(self));
        inputs
    }

    fn argument(&mut self, kind: Kind) -> String {
        match kind {
            _ if self.dares(8) => self.value(Kind::Any),
            // Long enough for a loop to be summarised, or to run through its unrolled copies.
            Kind::Count if !self.is_tiny && self.choices.chance(10) => self.choices.below(60).to_string(),
            _ => self.value(kind),
        }
    }

    /// The text of each function of a new group, which then joins `helpers`.
    fn group(&mut self, helpers: &mut Vec<Signature>) -> Vec<String> {
        let progress = self.choices.weighted(&[
            (5, Progress::None),
            (5, Progress::CountByPatterns),
            (3, Progress::CountByTest),
            (1, Progress::Divide),
            (1, Progress::Climb),
            (1, Progress::Descend),
            (3, Progress::ListByPatterns),
            (2, Progress::ListByTest),
            (2, Progress::TreeByPatterns),
            (1, Progress::TreeByTest),
        ]);
        let mut functions = vec![self.signature(progress)];
        if progress != Progress::None {
            functions.extend(self.several(2, 20, |this| this.signature(progress)));
        }
        let group = Group { progress, functions };
        let texts =
            group.functions.iter().map(|function| self.definition(function, &group, helpers)).collect();
        helpers.extend(group.functions);
        texts
    }

    fn signature(&mut self, progress: Progress) -> Signature {
        let is_numeric = progress.measure().is_number() && self.choices.chance(45);
        // A few functions have more arguments than there are registers for.
        let further = if self.choices.chance(3) { 90 } else { 55 };
        let mut parameters = self.several(9, further, |this| this.kind(is_numeric));
        let measure = self.choices.below(parameters.len() + 1);
        parameters.insert(measure, progress.measure());
        let results =
            [Kind::Number, Kind::Number, Kind::Number, Kind::List, Kind::Any, Kind::Any, Kind::Truth];
        let result = if is_numeric { Kind::Number } else { self.choices.pick(&results) };
        Signature { name: self.fresh("f"), is_numeric, parameters, measure, result }
    }

    fn definition(&mut self, function: &Signature, group: &Group, helpers: &[Signature]) -> String {
        let variables = function.parameters.iter().enumerate().map(|(at, &kind)| (parameter(at), kind));
        let scope = Scope {
            is_numeric: function.is_numeric,
            variables: variables.collect(),
            helpers: helpers.to_vec(),
            partners: group.functions.clone(),
            progress: Vec::new(),
        };
        let x = &parameter(function.measure);
        let (test, progress) = match group.progress {
            Progress::None => return equation(function, x, &self.body(&scope, function.result)),
            Progress::CountByPatterns | Progress::ListByPatterns | Progress::TreeByPatterns => {
                return self.equations(function, &scope);
            }
            Progress::CountByTest => {
                (self.choices.pick(&["# = 0", "# < 2"]).to_owned(), &["[# - 1]", "#⁻", "[# -. 2]"][..])
            }
            Progress::Divide => ("# = 0".to_owned(), &["[# / 4294967296]", "[# / 1000003]"][..]),
            Progress::Climb => (format!("# > {}", self.value(Kind::Near)), &["[# + 1]", "#'", "[# + 2]"][..]),
            Progress::Descend => (format!("# <= {}", self.value(Kind::Near)), &["[# - 1]", "#⁻"][..]),
            Progress::ListByTest => ("null[#]".to_owned(), &["cdr[#]"][..]),
            Progress::TreeByTest => ("atom[#]".to_owned(), &["car[#]", "cdr[#]"][..]),
        };
        let base = self.body(&scope, function.result);
        let mut scope =
            Scope { progress: progress.iter().map(|form| form.replace('#', x)).collect(), ..scope };
        if group.progress == Progress::ListByTest {
            scope = scope.with(&format!("car[{x}]"), Kind::Number);
        }
        let step = self.body(&scope, function.result);
        equation(function, x, &format!("[{} -> {base}, T -> {step}]", test.replace('#', x)))
    }

    fn equations(&mut self, function: &Signature, scope: &Scope) -> String {
        let measure = function.parameters[function.measure];
        let usual = match measure {
            Kind::Count if self.choices.chance(25) => &["0", "1", "$c + 2"][..],
            Kind::Count => &["0", self.choices.pick(&["$c + 1", "$c'"])],
            Kind::List => &["NIL", "($n . $l)"],
            _ => &["($a . $a)", "$x"],
        };
        let mut patterns =
            self.several(3, if measure == Kind::Any { 60 } else { 20 }, |this| match measure {
                Kind::Count => this.choices.pick(&["1", "3", "$c + 3"]).to_owned(),
                Kind::List => {
                    this.choices.pick(&["($n)", "(0 . $l)", "($n $n . $l)", "(_ 1 . _)"]).to_owned()
                }
                _ => this.pattern(2),
            });
        patterns.extend(usual.iter().map(|&pattern| pattern.to_owned()));
        if patterns.len() > 1 && self.dares(15) {
            patterns.remove(self.choices.below(patterns.len()));
        }
        let special = self.several(2, 20, |this| this.special_case(function, scope));
        special
            .into_iter()
            .chain(patterns.iter().map(|pattern| self.matching(function, scope, pattern)))
            .collect()
    }

    /// An equation that has constants for some of its parameters.
    fn special_case(&mut self, function: &Signature, scope: &Scope) -> String {
        let mut scope = Scope { variables: Vec::new(), ..scope.clone() };
        let patterns = function.parameters.iter().enumerate().map(|(at, &kind)| {
            if at == function.measure || self.choices.chance(40) {
                return self.value(kind);
            }
            scope.variables.push((parameter(at), kind));
            parameter(at)
        });
        let patterns: Vec<_> = patterns.collect();
        head(function, &patterns) + &self.body(&scope, function.result) + "\n"
    }

    fn pattern(&mut self, depth: usize) -> String {
        let item =
            |this: &mut Self| if this.choices.chance(35) { this.pattern(depth - 1) } else { "$a".into() };
        match self.choices.below(if depth == 0 { 2 } else { 5 }) {
            0 => self.value(Kind::Number),
            1 => self.choices.pick(&NAMES).to_owned(),
            2 => format!("(PLUS {} {})", item(self), item(self)),
            3 => format!("({} {})", item(self), item(self)),
            _ => format!("({} . {})", item(self), item(self)),
        }
    }

    /// An equation for a pattern whose holes become variables. `$c`, `$l` and `$a` are a smaller count, list
    /// or value; `$n` is a number, and `$x` is the whole argument.
    fn matching(&mut self, function: &Signature, scope: &Scope, pattern: &str) -> String {
        let mut scope = scope.clone();
        scope.variables.remove(function.measure);
        let mut pieces = pattern.split('$');
        let mut pattern = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (hole, rest) = piece.split_at(1);
            let variable = self.fresh("v");
            let (kind, is_smaller) = match hole {
                "c" => (Kind::Count, true),
                "l" => (Kind::List, true),
                "a" => (Kind::Any, true),
                "n" => (Kind::Number, false),
                _ => (Kind::Any, false),
            };
            pattern = pattern + &variable + rest;
            scope = scope.with(&variable, kind);
            scope.progress.extend(is_smaller.then_some(variable));
        }
        equation(function, &pattern, &self.body(&scope, function.result))
    }

    fn body(&mut self, scope: &Scope, kind: Kind) -> String {
        if scope.progress.is_empty() {
            let depth = self.choices.below(if self.is_tiny { 3 } else { 4 });
            return self.form(scope, kind, depth);
        }
        let steps = match kind {
            Kind::Count | Kind::Near | Kind::Number => templates::NUMBER_STEPS,
            Kind::Truth => templates::TRUTH_STEPS,
            Kind::List => templates::LIST_STEPS,
            Kind::Any => templates::VALUE_STEPS,
        };
        let depth = self.choices.weighted(&[(2, 0), (5, 1), (usize::from(!self.is_tiny), 2)]);
        self.part(|this| this.fill(&[templates::STEPS, steps], scope, kind, depth))
    }
}

fn equation(function: &Signature, measure: &str, body: &str) -> String {
    let pattern = |at| if at == function.measure { measure.to_owned() } else { parameter(at) };
    head(function, &(0..function.parameters.len()).map(pattern).collect::<Vec<_>>()) + body + "\n"
}

fn head(function: &Signature, patterns: &[String]) -> String {
    let (name, patterns) = (&function.name, patterns.join(", "));
    if function.is_numeric { format!("{name}({patterns}) = ") } else { format!("{name}[{patterns}] <- ") }
}
