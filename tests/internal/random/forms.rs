//! Random forms and values, for both languages.
//!
//! Forms are made to order by kind, so that most computations get somewhere. A reckless program also asks
//! for operations that may be undefined, and is now and then handed the wrong kind.

use murec_runtime::UBig;

use super::choices::Choices;
use super::templates::{self, Templates};

/// The powers of two near which a machine word, a tagged word or a product of two changes its form.
const BOUNDARIES: [usize; 12] = [62, 63, 64, 61, 60, 31, 32, 30, 59, 126, 127, 128];
const CONSTANTS: [&str; 10] = ["10", "7", "8", "16", "255", "256", "1000", "48271", "65536", "1000000007"];
pub const NAMES: [&str; 7] = ["A", "B", "NIL", "T", "F", "PLUS", "AVERYLONGNAMEOFSEVERALWORDS9"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A number small enough to loop on.
    Count,
    /// A number within a few steps of the program's boundary.
    Near,
    Number,
    Truth,
    /// A list of numbers.
    List,
    Any,
}

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub is_numeric: bool,
    pub parameters: Vec<Kind>,
    /// Which parameter recursion makes progress on.
    pub measure: usize,
    pub result: Kind,
}

/// What a form may mention.
#[derive(Clone, Default)]
pub struct Scope {
    pub is_numeric: bool,
    pub variables: Vec<(String, Kind)>,
    /// Functions that never call back.
    pub helpers: Vec<Signature>,
    /// Functions that may call back, and so must be given one of `progress` as their measure.
    pub partners: Vec<Signature>,
    pub progress: Vec<String>,
}

pub struct Generator<'a> {
    pub choices: &'a mut Choices,
    /// Keeps numbers small enough for the pure expansion to count them out.
    pub is_tiny: bool,
    pub is_reckless: bool,
    /// The weight of a form of the wrong kind.
    confusion: usize,
    boundary: UBig,
    words_made: usize,
}

#[derive(Clone, Copy)]
enum Shape {
    Leaf,
    Operation,
    Call,
    Recursion,
    Conditional,
    Let,
    Bounded,
    WrongKind,
}

pub fn parameter(position: usize) -> String {
    format!("x{}", position + 1)
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Kind::Count | Kind::Near | Kind::Number)
    }
}

impl Scope {
    fn accepts(&self, wanted: Kind, given: Kind) -> bool {
        let is_number = given.is_number() || (self.is_numeric && given == Kind::Truth);
        wanted == given || wanted == Kind::Any || (wanted == Kind::Number && is_number)
    }

    fn callable<'a>(&self, functions: &'a [Signature], wanted: Kind) -> Vec<&'a Signature> {
        let takes_numbers = |callee: &Signature| callee.parameters.iter().all(|kind| kind.is_number());
        let fits = |callee: &&Signature| {
            self.accepts(wanted, callee.result) && (!self.is_numeric || takes_numbers(callee))
        };
        functions.iter().filter(fits).collect()
    }

    fn unchanged(&self, position: usize, wanted: Kind) -> Option<String> {
        let name = parameter(position);
        self.variables.contains(&(name.clone(), wanted)).then_some(name)
    }

    pub fn with(&self, variable: &str, kind: Kind) -> Scope {
        let mut scope = self.clone();
        scope.variables.push((variable.to_owned(), kind));
        scope
    }
}

impl Generator<'_> {
    pub fn new(choices: &mut Choices, is_tiny: bool) -> Generator<'_> {
        let is_reckless = choices.chance(35);
        let confusion = if is_reckless { choices.pick(&[2, 6, 30]) } else { 0 };
        let boundary = UBig::ONE << if is_tiny { 2 } else { choices.pick(&BOUNDARIES) };
        Generator { choices, is_tiny, is_reckless, confusion, boundary, words_made: 0 }
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.words_made += 1;
        format!("{stem}{}", self.words_made)
    }

    /// Makes something that the shrinker may drop or replace as a whole.
    pub fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.choices.start_part();
        let made = make(self);
        self.choices.end_part(start);
        made
    }

    /// Up to `most` things, each further one made with the chance `percent`.
    pub fn several<T>(
        &mut self,
        most: usize,
        percent: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..most).map_while(|_| self.part(|this| this.choices.chance(percent).then(|| make(this)))).collect()
    }

    pub fn dares(&mut self, percent: usize) -> bool {
        self.choices.chance(if self.is_reckless { percent } else { 0 })
    }

    /// A constant, written alike in a program and in an argument.
    pub fn value(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Count => self.choices.below(if self.is_tiny { 4 } else { 7 }).to_string(),
            Kind::Near => (&self.boundary + self.choices.below(7) - 3u8).to_string(),
            Kind::Number => match self.choices.below(if self.is_tiny { 1 } else { 8 }) {
                0..=2 => self.value(Kind::Count),
                3 => self.choices.below(2).to_string(),
                4 => self.choices.pick(&CONSTANTS).to_owned(),
                5 | 6 => self.value(Kind::Near),
                _ => {
                    ((UBig::ONE << self.choices.pick(&BOUNDARIES)) + self.choices.below(3) - 1u8).to_string()
                }
            },
            Kind::Truth => self.choices.pick(&["F", "T"]).to_owned(),
            Kind::List => format!("({})", self.several(5, 75, |this| this.value(Kind::Number)).join(" ")),
            Kind::Any => self.tree(if self.is_tiny { 1 } else { 3 }),
        }
    }

    fn tree(&mut self, depth: usize) -> String {
        self.part(|this| match this.choices.below(if depth == 0 { 2 } else { 6 }) {
            0 => this.value(Kind::Number),
            1 => this.choices.pick(&NAMES[..if this.is_tiny { 3 } else { NAMES.len() }]).to_owned(),
            2 => format!("(PLUS {} {})", this.tree(depth - 1), this.tree(depth - 1)),
            3 => this.value(Kind::List),
            _ => format!("({} . {})", this.tree(depth - 1), this.tree(depth - 1)),
        })
    }

    pub fn form(&mut self, scope: &Scope, kind: Kind, depth: usize) -> String {
        let when = |is_possible: bool, weight| if is_possible && depth > 0 { weight } else { 0 };
        let can_recur = !scope.progress.is_empty() && !scope.callable(&scope.partners, kind).is_empty();
        let shapes = [
            (20, Shape::Leaf),
            (when(kind != Kind::Near, 45), Shape::Operation),
            (when(!scope.callable(&scope.helpers, kind).is_empty(), 35), Shape::Call),
            (when(can_recur, 6), Shape::Recursion),
            (when(true, 9), Shape::Conditional),
            (when(true, 4), Shape::Let),
            (when(matches!(kind, Kind::Number | Kind::Truth), 6), Shape::Bounded),
            (if scope.is_numeric { 0 } else { self.confusion / depth.max(1) }, Shape::WrongKind),
        ];
        let depth = depth.saturating_sub(1);
        self.part(|this| match this.choices.weighted(&shapes) {
            Shape::Leaf => this.leaf(scope, kind),
            Shape::Operation => this.operation(scope, kind, depth),
            Shape::Call => {
                let callee = this.choices.pick(&scope.callable(&scope.helpers, kind));
                this.call(scope, callee, None, depth)
            }
            Shape::Recursion => this.recursion(scope, kind, depth),
            Shape::Conditional => {
                let risky = if this.is_reckless { templates::RISKY_CONDITIONALS } else { &[] };
                this.fill(&[templates::CONDITIONALS, risky], scope, kind, depth)
            }
            Shape::Let => this.binding(scope, kind, depth),
            Shape::Bounded => this.bounded(scope, kind, depth),
            Shape::WrongKind => {
                let other = this.choices.pick(&[Kind::Any, Kind::List, Kind::Truth]);
                this.form(scope, other, depth.min(1))
            }
        })
    }

    /// A call that makes progress, or a plain form where no partner gives this kind.
    pub fn recursion(&mut self, scope: &Scope, kind: Kind, depth: usize) -> String {
        let callees = scope.callable(&scope.partners, kind);
        if callees.is_empty() {
            return self.form(scope, kind, depth);
        }
        let (callee, progress) = (self.choices.pick(&callees), self.choices.pick(&scope.progress));
        self.call(scope, callee, Some(&progress), depth)
    }

    /// One of the templates with its holes filled, as a group.
    pub fn fill(&mut self, templates: &[Templates], scope: &Scope, kind: Kind, depth: usize) -> String {
        let template = self.choices.weighted(&templates.concat());
        let form = self.with_holes(template, |this, hole| match hole {
            "C" => this.form(scope, Kind::Count, depth),
            "N" => this.form(scope, Kind::Number, depth),
            "P" => this.form(scope, Kind::Truth, depth),
            "L" => this.form(scope, Kind::List, depth),
            "A" => this.form(scope, Kind::Any, depth),
            "K" => this.value(Kind::Number),
            "R" => this.recursion(scope, kind, depth),
            "S" => this.form(scope, kind, depth),
            _ => panic!("{template} has an unknown hole"),
        });
        format!("[{form}]")
    }

    /// `template` with what `fill` gives for each `$` and the letter after it.
    pub fn with_holes(&mut self, template: &str, mut fill: impl FnMut(&mut Self, &str) -> String) -> String {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| text + &fill(self, &piece[..1]) + &piece[1..])
    }

    fn leaf(&mut self, scope: &Scope, kind: Kind) -> String {
        let variables: Vec<_> =
            scope.variables.iter().filter(|(_, given)| scope.accepts(kind, *given)).collect();
        if variables.is_empty() || self.choices.chance(25) {
            return self.value(kind);
        }
        self.choices.pick(&variables).0.clone()
    }

    fn operation(&mut self, scope: &Scope, kind: Kind, depth: usize) -> String {
        use templates::*;
        let risky = |templates: Templates| if self.is_reckless { templates } else { &[] };
        let templates = match kind {
            Kind::Count | Kind::Near => vec![COUNTS],
            Kind::Number if scope.is_numeric => vec![NUMBERS, risky(RISKY_NUMBERS)],
            Kind::Number => {
                vec![
                    NUMBERS,
                    risky(RISKY_NUMBERS),
                    NUMBERS_OF_LISTS,
                    risky(RISKY_NUMBERS_OF_LISTS),
                    risky(IDENTITIES),
                ]
            }
            Kind::Truth => vec![TRUTHS, if scope.is_numeric { NUMERIC_TRUTHS } else { SYMBOLIC_TRUTHS }],
            Kind::List => vec![LISTS, risky(RISKY_LISTS)],
            Kind::Any => vec![VALUES, risky(RISKY_VALUES)],
        };
        self.fill(&templates, scope, kind, depth)
    }

    fn call(&mut self, scope: &Scope, callee: &Signature, progress: Option<&str>, depth: usize) -> String {
        let arguments = callee.parameters.iter().enumerate().map(|(position, &kind)| match progress {
            Some(progress) if position == callee.measure => progress.to_owned(),
            // Primitive recursion passes its other parameters on unchanged.
            Some(_) if self.choices.chance(40) => {
                scope.unchanged(position, kind).unwrap_or_else(|| self.value(kind))
            }
            _ => self.form(scope, kind, depth),
        });
        format!("{}[{}]", callee.name, arguments.collect::<Vec<_>>().join(", "))
    }

    fn binding(&mut self, scope: &Scope, kind: Kind, depth: usize) -> String {
        let (variable, bound) = (self.fresh("v"), self.kind(scope.is_numeric));
        let value = self.form(scope, bound, depth);
        format!("[let {variable} = {value} in {}]", self.form(&scope.with(&variable, bound), kind, depth))
    }

    fn bounded(&mut self, scope: &Scope, kind: Kind, depth: usize) -> String {
        let (operator, body_kind) = match kind {
            Kind::Truth => (self.choices.pick(&["forall", "exists"]), Kind::Truth),
            _ if self.choices.chance(30) => (self.choices.pick(&["min", "max"]), Kind::Truth),
            _ => (self.choices.pick(&["sum", "sum", "prod"]), Kind::Number),
        };
        let (variable, counter) =
            (self.fresh("t"), self.choices.pick(&[Kind::Count, Kind::Count, Kind::Near]));
        let lower = match counter == Kind::Near || self.choices.chance(30) {
            true => format!("{} {} ", self.leaf(scope, counter), self.choices.pick(&["<=", "<"])),
            false => String::new(),
        };
        let (relation, upper) = (self.choices.pick(&["<=", "<"]), self.form(scope, counter, depth));
        let body = self.form(&scope.with(&variable, counter), body_kind, depth);
        if operator == "min" && self.choices.chance(30) {
            return format!("[min {variable}: {variable} > 4 or {body}]");
        }
        format!("[{operator} {lower}{variable} {relation} {upper}: {body}]")
    }

    /// A kind for a variable.
    pub fn kind(&mut self, is_numeric: bool) -> Kind {
        let kinds = [Kind::Number, Kind::Number, Kind::Count, Kind::List, Kind::Any, Kind::Any, Kind::Truth];
        self.choices.pick(if is_numeric { &kinds[..3] } else { &kinds })
    }
}
