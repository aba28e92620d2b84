//! Random `.s` programs: nests of counting loops, with jumps at random among them. Not all of them halt.

use super::case::Case;
use super::forms::{Generator, Kind, Scope, Signature};

/// Loops count these down, so they start small.
const COUNTERS: [&str; 4] = ["X1", "X2", "Z1", "Z2"];
const TOTALS: [&str; 3] = ["Y", "X3", "Z3"];
const INPUTS: [Kind; 3] = [Kind::Count, Kind::Count, Kind::Number];
/// Labels that stand anywhere, twice or nowhere.
const STRAY_LABELS: [&str; 3] = ["E1", "E2", "E3"];

const MACRO: &str = "\
MACRO add(From, To)
[A] IF From = 0 GOTO B
    From <- From - 1
    To <- To + 1
    Kept <- Kept + 1
    GOTO A
[B] From <- From + Kept
    Kept <- 0
END
";

/// Where a statement stands.
#[derive(Clone)]
struct Setting {
    is_pure: bool,
    /// The counters that no enclosing loop is using.
    free: Vec<&'static str>,
    scope: Scope,
}

#[derive(Clone, Copy)]
enum Statement {
    Increment,
    Decrement,
    Skip,
    Loop,
    Copy,
    Choice,
    StrayJump,
    StrayLabel,
    Assignment,
    Paste,
}

impl Generator<'_> {
    pub fn s_case(&mut self) -> Case {
        let is_pure = self.choices.chance(55);
        let kinds = COUNTERS
            .map(|name| (name, Kind::Count))
            .into_iter()
            .chain(TOTALS.map(|name| (name, Kind::Number)));
        let variables = kinds.map(|(name, kind)| (name.to_owned(), kind)).collect();
        let scope = Scope { is_numeric: true, variables, ..Scope::default() };
        let mut setting = Setting { is_pure, free: COUNTERS.to_vec(), scope };
        let functions = self.several(if is_pure { 0 } else { 2 }, 30, |this| this.function(&mut setting));
        let mut text = functions.concat() + &self.block(&setting, 3);
        // Otherwise a wrong total or counter would seldom reach the result.
        text += &if is_pure {
            self.drain("Z3", "Y")
        } else {
            "Y <- Y + 3 * X3 + 5 * Z3 + 7 * X1 + 11 * Z1\n".into()
        };
        if text.contains("add(") {
            text.insert_str(0, MACRO);
        }
        let arity = self.choices.weighted(&[(12, 3), (1, 1), (1, 4)]);
        let parameters: Vec<_> = INPUTS.into_iter().cycle().take(arity).collect();
        Case { file: "random.s", text, inputs: self.inputs(&parameters), is_tiny: self.is_tiny || is_pure }
    }

    /// A `FUNCTION`, which later statements may call. It may begin by calling itself.
    fn function(&mut self, setting: &mut Setting) -> String {
        let name = self.fresh("f");
        let mut text = format!("FUNCTION {name}\n");
        if self.choices.chance(40) {
            let total = self.form(&setting.scope, Kind::Number, 1);
            text += &format!("IF X1 = 0 GOTO base\nY <- {name}(X1 - 1, X2, {total})\n[base]\n");
        }
        text += &self.block(setting, 1);
        let parameters = INPUTS.to_vec();
        setting.scope.helpers.push(Signature {
            name,
            is_numeric: true,
            parameters,
            measure: 0,
            result: Kind::Number,
        });
        text + "END\n"
    }

    fn block(&mut self, setting: &Setting, depth: usize) -> String {
        let statement = |this: &mut Self| this.part(|this| this.statement(setting, depth));
        statement(self) + &self.several(4, 55, statement).concat()
    }

    fn statement(&mut self, setting: &Setting, depth: usize) -> String {
        let nested = |weight| if depth > 0 { weight } else { 0 };
        let macro_s = |weight| if setting.is_pure { 0 } else { weight };
        let statement = self.choices.weighted(&[
            (14, Statement::Increment),
            (5, Statement::Decrement),
            (1, Statement::Skip),
            (nested(8 * depth), Statement::Loop),
            (6, Statement::Copy),
            (nested(4), Statement::Choice),
            (1, Statement::StrayJump),
            (1, Statement::StrayLabel),
            (macro_s(12), Statement::Assignment),
            (macro_s(3), Statement::Paste),
        ]);
        let variable = self.variable(setting);
        match statement {
            Statement::Increment => increment(variable),
            Statement::Decrement => decrement(variable),
            Statement::Skip => format!("{variable} <- {variable}\n"),
            Statement::Loop => self.counting_loop(setting, depth),
            Statement::Copy => self.copy(variable),
            Statement::Choice => {
                let (test, past) = (self.test(setting), self.fresh("A"));
                format!("IF {test} GOTO {past}\n{}[{past}] Y <- Y\n", self.block(setting, depth - 1))
            }
            Statement::StrayJump => {
                format!("IF {} GOTO {}\n", self.test(setting), self.choices.pick(&STRAY_LABELS))
            }
            Statement::StrayLabel => {
                format!("[{}] {}", self.choices.pick(&STRAY_LABELS), decrement(variable))
            }
            Statement::Assignment => {
                let kind = if TOTALS.contains(&variable) { Kind::Number } else { Kind::Count };
                let depth = self.choices.below(3);
                format!("{variable} <- {}\n", self.form(&setting.scope, kind, depth))
            }
            Statement::Paste => {
                format!("add({}, {})\n", self.choices.pick(&COUNTERS), self.choices.pick(&TOTALS))
            }
        }
    }

    /// A variable to change. Now and then it is the counter of an enclosing loop.
    fn variable(&mut self, setting: &Setting) -> &'static str {
        let group = self.choices.weighted(&[(12, &TOTALS[..]), (7, &setting.free), (1, &COUNTERS)]);
        self.choices.pick(group)
    }

    fn test(&mut self, setting: &Setting) -> String {
        if !setting.is_pure && self.choices.chance(50) {
            return self.form(&setting.scope, Kind::Truth, 1);
        }
        format!("{} != 0", self.choices.pick(&[&COUNTERS[..], &TOTALS].concat()))
    }

    fn counting_loop(&mut self, setting: &Setting, depth: usize) -> String {
        let mut inner = setting.clone();
        let counter = inner.free.remove(self.choices.below(setting.free.len()));
        let body = self.block(&inner, depth - 1);
        let stride = decrement(counter).repeat(self.choices.weighted(&[(8, 1), (2, 2), (1, 3)]));
        let top = self.fresh("A");
        match self.choices.below(if setting.is_pure { 3 } else { 4 }) {
            0 => format!("[{top}] {stride}{body}IF {counter} != 0 GOTO {top}\n"),
            1 => self.while_loop(counter, &(stride + &body)),
            // Restoring the counter lets an enclosing loop run this one again.
            2 => {
                let kept = format!("Z{}", 5 + depth);
                self.while_loop(counter, &(stride + &body + &increment(&kept))) + &self.drain(&kept, counter)
            }
            _ => {
                let (index, past) = (self.fresh("index"), self.fresh("A"));
                let test = format!("[{top}] IF {index} >= {counter} GOTO {past}\n");
                format!("{index} <- 0\n{test}{body}{}GOTO {top}\n[{past}] Y <- Y\n", increment(&index))
            }
        }
    }

    /// Adds a counter to `target`, and restores it.
    fn copy(&mut self, target: &str) -> String {
        let source =
            self.choices.pick(&COUNTERS.into_iter().filter(|&source| source != target).collect::<Vec<_>>());
        let round = decrement(source) + &increment(target) + &increment("Z5");
        self.while_loop(source, &round) + &self.drain("Z5", source)
    }

    fn drain(&mut self, source: &str, target: &str) -> String {
        self.while_loop(source, &(decrement(source) + &increment(target)))
    }

    /// Tests before the first round, with `GOTO` expanded as Davis does it. `round` starts with no label.
    fn while_loop(&mut self, counter: &str, round: &str) -> String {
        let (top, test) = (self.fresh("A"), self.fresh("A"));
        let goto_test = increment("Z4") + &format!("IF Z4 != 0 GOTO {test}\n");
        format!("{goto_test}[{top}] {round}[{test}] IF {counter} != 0 GOTO {top}\n")
    }
}

fn increment(variable: &str) -> String {
    format!("{variable} <- {variable} + 1\n")
}

fn decrement(variable: &str) -> String {
    format!("{variable} <- {variable} - 1\n")
}
