//! Forms as they are written.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Form {
    pub kind: FormKind,
    pub span: Span,
    /// The depth of the tree, which the parser bounds so that later stages may recurse on it.
    pub(super) height: u32,
}

#[derive(Debug)]
pub enum FormKind {
    Constant(Value),
    /// A variable, a name, or a function that is passed.
    Word(Word),
    Group(Box<Form>),
    Call(Word, Vec<Form>),
    Operation(Operator, Vec<Form>),
    /// `<x, y>`, `[a1, ..., an]` or `(x)_i`.
    Coding(Primitive, Vec<Form>),
    /// Each clause's test, which `else` leaves out, and its result.
    Conditional(Vec<(Option<Form>, Form)>),
    Let(Vec<(Word, Form)>, Box<Form>),
    Bounded(Box<Bounded<Word, Form>>),
    Lambda(Box<Lambda>),
    /// A lambda applied in place.
    Application(Box<Lambda>, Vec<Form>),
}

#[derive(Debug)]
pub struct Lambda {
    /// The `f` of `label[f; lambda[...]]`.
    pub label: Option<Word>,
    pub parameters: Vec<Word>,
    pub body: Form,
    /// Up to the end of the parameters.
    pub head: Span,
}

/// A bounded operator, or `min` with no bound.
#[derive(Clone, Debug)]
pub struct Bounded<Counter, Part> {
    pub operator: Quantifier,
    pub counter: Counter,
    pub from: Option<Bound<Part>>,
    pub to: Option<Bound<Part>>,
    pub body: Part,
}

#[derive(Clone, Debug)]
pub struct Bound<Part> {
    pub value: Part,
    pub is_left_out: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Sum,
    Product,
    ForAll,
    Exists,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Or,
    And,
    Not,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Divides,
    Add,
    Subtract,
    Monus,
    Multiply,
    Quotient,
    Remainder,
    Power,
    Successor,
    Predecessor,
    Factorial,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Suffix,
}

impl Operator {
    /// Its usual spelling, which is also the name of a function that redefines it.
    pub fn sign(self) -> &'static str {
        self.row().0
    }

    pub fn level(self) -> Level {
        self.row().1
    }

    fn row(self) -> (&'static str, Level) {
        match self {
            Operator::Or => ("∨", Level::Or),
            Operator::And => ("∧", Level::And),
            Operator::Not => ("¬", Level::Not),
            Operator::Equal => ("=", Level::Comparison),
            Operator::NotEqual => ("!=", Level::Comparison),
            Operator::Less => ("<", Level::Comparison),
            Operator::LessOrEqual => ("<=", Level::Comparison),
            Operator::Greater => (">", Level::Comparison),
            Operator::GreaterOrEqual => (">=", Level::Comparison),
            Operator::Divides => ("|", Level::Comparison),
            Operator::Add => ("+", Level::Sum),
            Operator::Subtract => ("-", Level::Sum),
            Operator::Monus => ("-.", Level::Sum),
            Operator::Multiply => ("*", Level::Product),
            Operator::Quotient => ("/", Level::Product),
            Operator::Remainder => ("%", Level::Product),
            Operator::Power => ("^", Level::Power),
            Operator::Successor => ("'", Level::Suffix),
            Operator::Predecessor => ("⁻", Level::Suffix),
            Operator::Factorial => ("!", Level::Suffix),
        }
    }
}

impl Word {
    /// Whether `.rec` reads it as a variable, where no bracket follows.
    pub fn is_variable(&self) -> bool {
        is_variable(&self.text)
    }
}

pub(super) fn is_variable(word: &str) -> bool {
    !word.starts_with(char::is_uppercase)
}

/// Whether `word` is capitals and digits, beginning with a capital.
pub fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_uppercase())
        && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
}

impl<Counter, Part> Bounded<Counter, Part> {
    /// The bounds that it has, in the order of their evaluation.
    pub fn bounds(&self) -> impl Iterator<Item = &Part> {
        self.from.iter().chain(&self.to).map(|bound| &bound.value)
    }
}

impl Form {
    pub fn new(kind: FormKind, span: Span) -> Form {
        let mut height = 0;
        kind.for_each_part(&mut |part| height = height.max(part.height + 1));
        Form { kind, span, height }
    }

    /// Visits each variable of a form in S, and says whether the form binds it there.
    pub fn for_each_variable_mut(&mut self, visit: &mut dyn FnMut(&mut Word, bool)) {
        let parts: Vec<&mut Form> = match &mut self.kind {
            FormKind::Word(word) => return visit(word, false),
            FormKind::Constant(_) | FormKind::Lambda(_) | FormKind::Application(..) => return,
            FormKind::Group(inner) => vec![inner],
            FormKind::Call(_, parts) | FormKind::Operation(_, parts) | FormKind::Coding(_, parts) => {
                parts.iter_mut().collect()
            }
            FormKind::Conditional(clauses) => {
                clauses.iter_mut().flat_map(|(test, result)| test.iter_mut().chain([result])).collect()
            }
            FormKind::Let(bindings, body) => {
                bindings.iter_mut().for_each(|(word, _)| visit(word, true));
                bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).collect()
            }
            FormKind::Bounded(bounded) => {
                let Bounded { counter, from, to, body, .. } = &mut **bounded;
                visit(counter, true);
                from.iter_mut().chain(to).map(|bound| &mut bound.value).chain([body]).collect()
            }
        };
        parts.into_iter().for_each(|part| part.for_each_variable_mut(visit));
    }

    /// The form without the brackets that only group it.
    pub fn ungrouped(&self) -> &Form {
        match &self.kind {
            FormKind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }
}

impl FormKind {
    pub fn for_each_part<'a>(&'a self, visit: &mut impl FnMut(&'a Form)) {
        match self {
            FormKind::Constant(_) | FormKind::Word(_) => {}
            FormKind::Group(inner) => visit(inner),
            FormKind::Call(_, parts) | FormKind::Operation(_, parts) | FormKind::Coding(_, parts) => {
                parts.iter().for_each(visit);
            }
            FormKind::Conditional(clauses) => {
                clauses.iter().flat_map(|(test, result)| test.iter().chain([result])).for_each(visit);
            }
            FormKind::Let(bindings, body) => {
                bindings.iter().map(|(_, value)| value).chain([&**body]).for_each(visit);
            }
            FormKind::Bounded(bounded) => bounded.bounds().chain([&bounded.body]).for_each(visit),
            FormKind::Lambda(lambda) => visit(&lambda.body),
            FormKind::Application(lambda, parts) => parts.iter().chain([&lambda.body]).for_each(visit),
        }
    }
}
