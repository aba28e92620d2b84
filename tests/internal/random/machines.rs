//! Random programs in the manner of the URM, whose loops climb until two registers meet.
//!
//! They are aimed at closed forms and long loops, on flow graphs that no definition gives.

use super::case::Case;
use super::forms::{Generator, Kind};
use super::templates::Templates;

/// In these, `#` is a name of the statement's own. `$B` is a block, `$V` a total, `$R` any register, `$X` an input
/// that is never changed, `$K` a small number, and `$Q` compares. `$S` is a block of the first few, which have
/// none, and `$I` is the same in every round.
#[rustfmt::skip]
const STATEMENTS: Templates = &[
    (8, "Y <- Y + 1"), (3, "$V <- $V + $K"), (2, "$V <- $R + $X"), (2, "$V <- $V -. $K"), (1, "$V <- $R / 2"),
    (1, "$V <- $R mod 3"), (1, "$V <- $R * $X"), (1, "Y <- Y - $X"),
    (8, "i# <- 0\n[A#] IF i# = $X GOTO B#\n$B\ni# <- i# + 1\nGOTO A#\n[B#] Y <- Y"),
    (4, "i# <- $K\n[A#] IF i# >= $X GOTO B#\ni# <- i# + 1\nY <- Y + i#\n$B\nGOTO A#\n[B#] Y <- Y + i#"),
    (4, "i# <- $K\n[A#] $B\ni# <- i# + 1\nIF i# < $X GOTO A#\nY <- Y + i#"),
    (2, "i# <- $X\n[A#] IF $V $Q $R GOTO B#\n$B\ni# <- i# - 1\nIF i# != 0 GOTO A#\n[B#] Y <- Y + i#"),
    (2, "i# <- 0\nIF $R $Q $R GOTO B#\n[A#] $B\n[B#] i# <- i# + 1\nIF i# < $X GOTO A#"),
    (3, "i# <- 0\n[A#] $S\nY <- Y + Z2\nZ2 <- $I\nY <- Y + Z2\ni# <- i# + 1\nIF i# < $X GOTO A#"),
    (2, "i# <- 0\n[A#] Y <- Y + (i# + $K - $X)\nj# <- $I\nY <- Y + j#\ni# <- i# + 1\nIF i# < $X GOTO A#"),
    (2, "i# <- 0\nj# <- $X + 9\n[A#] $S\nj# <- j# -. $K\ni# <- i# + 1\nIF i# < j# GOTO A#\nY <- Y + i#"),
    (3, "IF $R $Q $R GOTO A#\n$B\n[A#] Y <- Y"),
];
const SIMPLE_STATEMENTS: usize = 8;

impl Generator<'_> {
    pub fn machine_case(&mut self) -> Case {
        let text = format!("Z1 <- X3\n{}\nY <- Y + 3 * Z1 + 5 * Z2\n", self.statements(3));
        let input = |this: &mut Self| {
            let [size, kind] = [this.choices.pick(&[4, 12, 30]), this.choices.below(3)];
            let total = this.value([Kind::Count, Kind::Near, Kind::Number][kind]);
            vec![this.choices.below(size).to_string(), this.choices.below(size).to_string(), total]
        };
        let inputs = (0..8).map(|_| input(self)).collect();
        Case { file: "random.s", text, inputs, is_tiny: false }
    }

    fn statements(&mut self, depth: usize) -> String {
        let statement = |this: &mut Self| {
            let templates = if depth == 0 { &STATEMENTS[..SIMPLE_STATEMENTS] } else { STATEMENTS };
            let template = this.choices.weighted(templates).replace('#', &this.fresh(""));
            this.with_holes(&template, |this, hole| match hole {
                "B" => this.statements(depth - 1),
                "S" => this.statements(0),
                "I" => this.choices.pick(&["X1 + X2", "X1 * X2", "X1 / X2", "X1 - X2", "X2 - 9"]).to_owned(),
                "V" => this.choices.pick(&["Y", "Z1", "Z2"]).to_owned(),
                "R" => this.choices.pick(&["Y", "Z1", "Z2", "X1", "X2"]).to_owned(),
                "X" => this.choices.pick(&["X1", "X2"]).to_owned(),
                "Q" => this.choices.pick(&["=", "<", ">=", "!="]).to_owned(),
                _ => this.choices.pick(&["1", "0", "2", "5"]).to_owned(),
            })
        };
        let mut statements = self.several(2, 45, statement);
        statements.push(self.part(statement));
        statements.join("\n")
    }
}
