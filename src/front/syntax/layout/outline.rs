//! What the layout needs of a syntax tree: where each construct lies, and which tokens stand in a column.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::machine::place::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::front::source::{Diagnostic, Language};
use crate::front::syntax::definition::{Item, ItemKind};
use crate::front::syntax::form::{Form, FormKind};
use crate::front::syntax::line::{Block, SFile, Statement};
use crate::front::syntax::token::is_blank;
use crate::front::syntax::{parse_rec, parse_s};

/// A column is given up if it would make a line longer than this.
const MAX_WIDTH: usize = 120;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Item,
    Constant,
    /// Whatever has its brackets right after a word.
    Call,
    Operation,
    Conditional,
    Let,
    Pair,
    /// `(x)_i`
    Element,
    /// `V++` or `V--`
    ShortStep,
    Other,
}

pub struct Node {
    pub shape: Shape,
    pub start: u32,
    pub end: u32,
}

/// Tokens that stand one below the other. Its place is counted from the start of the node around each.
struct Column {
    least: usize,
    /// A token that would stand further right than this is left out of the column.
    most: usize,
}

/// Where a token of a column stands before it is aligned.
pub struct Natural {
    pub offset: u32,
    pub place: usize,
    pub line_width: usize,
}

#[derive(Default)]
pub struct Outline {
    /// In the order of their starts, each before its parts.
    pub nodes: Vec<Node>,
    /// The column of each aligned token, by the token's offset.
    pub stops: FxHashMap<u32, usize>,
    columns: Vec<Column>,
}

impl Outline {
    pub fn of(text: &str, file: FileId, language: Language) -> Result<Outline, Vec<Diagnostic>> {
        let mut outline = Outline::default();
        let errors = if language == Language::Rec {
            let parsed = parse_rec(text, file);
            outline.items(&parsed.tree, text);
            parsed.errors
        } else {
            let parsed = parse_s(text, file);
            outline.s_file(&parsed.tree, text);
            parsed.errors
        };
        outline.nodes.sort_by_key(|node| node.start);
        if errors.is_empty() { Ok(outline) } else { Err(errors) }
    }

    /// Where each aligned token goes, given where it would stand by itself.
    pub fn align(&self, naturals: &[Natural]) -> FxHashMap<u32, usize> {
        let mut places: Vec<usize> = self.columns.iter().map(|column| column.least).collect();
        for natural in naturals {
            let column = self.stops[&natural.offset];
            if natural.place <= self.columns[column].most {
                places[column] = places[column].max(natural.place);
            }
        }
        for natural in naturals {
            let column = self.stops[&natural.offset];
            if places[column] > natural.place
                && natural.line_width + places[column] - natural.place > MAX_WIDTH
            {
                places[column] = self.columns[column].least;
            }
        }
        self.stops.iter().map(|(&offset, &column)| (offset, places[column])).collect()
    }

    fn node(&mut self, shape: Shape, span: Span) {
        self.nodes.push(Node { shape, start: span.start, end: span.end });
    }

    fn column(&mut self, least: usize, most: usize) -> usize {
        self.columns.push(Column { least, most });
        self.columns.len() - 1
    }

    fn items(&mut self, items: &[Item], text: &str) {
        let (mut function, mut column) = (None, 0);
        for item in items {
            self.node(
                if matches!(item.kind, ItemKind::Scheme(..)) { Shape::Call } else { Shape::Item },
                item.span,
            );
            match &item.kind {
                ItemKind::Equation(equation) => {
                    if function.replace(&equation.name.text) != Some(&equation.name.text) {
                        column = self.column(0, 56);
                    }
                    if starts_line(item.span, text) {
                        self.stop_after(equation.head, column, text);
                    }
                    self.form(&equation.body, text);
                }
                ItemKind::Assert(form) => self.form(form, text),
                _ => {}
            }
        }
    }

    fn s_file(&mut self, file: &SFile, text: &str) {
        let has_labels = file.main.lines.iter().any(|line| !line.labels.is_empty());
        self.block(&file.main, if has_labels { 4 } else { 0 }, text);
        file.functions.iter().chain(&file.macros).for_each(|block| self.block(block, 4, text));
    }

    fn block(&mut self, block: &Block, least: usize, text: &str) {
        let column = self.column(least, 14);
        for (statement, span) in
            block.lines.iter().filter_map(|line| Some((line.statement.as_ref()?, line.span)))
        {
            self.stops.insert(span.start, column);
            let is_short = !text[..span.end as usize].ends_with('1');
            match statement {
                Statement::Increment(_) | Statement::Decrement(_) if is_short => {
                    self.node(Shape::ShortStep, span)
                }
                Statement::Macro { .. } => self.node(Shape::Call, span),
                Statement::Assign(_, form) | Statement::If(form, _) => {
                    self.node(Shape::Other, span);
                    self.form(form, text);
                }
                _ => self.node(Shape::Other, span),
            }
        }
    }

    fn form(&mut self, form: &Form, text: &str) {
        let shape = match &form.kind {
            FormKind::Call(..) | FormKind::Lambda(_) | FormKind::Application(..) => Shape::Call,
            FormKind::Constant(_) => Shape::Constant,
            FormKind::Operation(..) => Shape::Operation,
            FormKind::Conditional(_) => Shape::Conditional,
            FormKind::Let(..) => Shape::Let,
            FormKind::Coding(Primitive::Pair, _) => Shape::Pair,
            FormKind::Coding(Primitive::At, _) => Shape::Element,
            _ => Shape::Other,
        };
        self.node(shape, form.span);
        if let FormKind::Conditional(clauses) = &form.kind
            && text[form.span.start as usize..].starts_with('[')
        {
            self.clauses(clauses, text);
        }
        form.kind.for_each_part(&mut |part| self.form(part, text));
    }

    /// Clauses that stand one a line get their arrows in a column.
    fn clauses(&mut self, clauses: &[(Option<Form>, Form)], text: &str) {
        let test = |(test, result): &(Option<Form>, Form)| {
            test.as_ref().map(|test| test.span).unwrap_or_else(|| {
                let start = text[..result.span.start as usize].rfind("else").unwrap_or_default() as u32;
                Span { start, end: start + "else".len() as u32, ..result.span }
            })
        };
        let is_table = clauses.iter().skip(1).all(|clause| starts_line(test(clause), text));
        let column = self.column(0, 40);
        for clause in clauses {
            self.node(Shape::Other, test(clause).to(clause.1.span));
            if is_table {
                self.stop_after(test(clause), column, text);
            }
        }
    }

    /// Puts the token after `span` in `column`, if both are on one line.
    fn stop_after(&mut self, span: Span, column: usize, text: &str) {
        let next = text[span.end as usize..].trim_start_matches(is_space);
        if !text[span.start as usize..span.end as usize].contains('\n') {
            self.stops.insert((text.len() - next.len()) as u32, column);
        }
    }
}

fn is_space(character: char) -> bool {
    is_blank(character) && character != '\n'
}

fn starts_line(span: Span, text: &str) -> bool {
    let before = text[..span.start as usize].trim_end_matches(is_space);
    before.is_empty() || before.ends_with('\n')
}
