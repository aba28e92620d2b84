//! Random arithmetic in the textbook's manner, aimed at closed forms, long loops and the bounds of loops.
//!
//! Each function is a recursion or a loop whose steps are short, and call only the functions before it.

use super::case::Case;
use super::forms::{Generator, Kind};
use super::templates::Templates;

/// In these, `#` is the function's name. `$B` is a form in x and y, `$X` in x alone, `$T` in x and t, and `$S` in x,
/// t and the previous value y. `$K` is a small number, and `$Q` compares.
#[rustfmt::skip]
const DEFINITIONS: Templates = &[
    (8, "#(x, 0) = $X\n#(x, t + 1) = let y = #(x, t) in $S"),
    (3, "#(0, x) = $X\n#(t + 1, x) = let y = #(t, x) in $S"),
    (3, "#(y, 0) = y\n#(y, t + 1) = let x = $K in #($S, t)"),
    (2, "#(0, y) = y\n#(x, 0) = $X\n#(x + 1, t + 1) = #(x, t) + $T"),
    (2, "#(x, y) = if y < $K + 1 then $B else let t = y in $T + #(x + $K, y - 1 -. $K)"),
    (2, "#(x, y) = if x > y then $B else #(x + 1 + $K, y)"),
    (1, "#(x, y) = if y <= x or x = 0 then $B else #(x, y - x) + $K"),
    (1, "#(x, 0) = $X\n#(x, t + 1) = let y = #(x + $K, t) in $S"),
    (1, "#(x, y) = #_(x, $K, $X, y)\n#_(x, y, z, 0) = y + 3 * z\n#_(x, y, z, t + 1) = #_(x, $S, y, t)"),
    (1, "#(x, y) = #_(x, $K, $X, y)\n#_(x, y, z, 0) = y + 3 * z\n#_(x, y, z, t + 1) = #_(x, $T, y, t)"),
    (4, "#(x, y) = sum t <= y: $T"),
    (2, "#(x, y) = sum x < t < y: $T"),
    (2, "#(x, y) = sum t < y: $T $Q $T"),
    (2, "#(x, y) = min t <= y: $T $Q $T"),
    (1, "#(x, y) = max t <= y: $T $Q $T"),
    (2, "#(x, y) = sum t <= y: sum x <= t: $T"),
    (2, "#(x, y) = sum x <= t <= x + y: t * t * $T $Q t * x"),
    (2, "#(x, y) = sum x < t < x + y: t * t + t * x * $K"),
    (3, "#(x, y) = $B"),
    (1, "#[x, y] <- [y = 0 -> x, T -> #[x + $K, y - 1]]"),
];
/// `$F` is a smaller form, and `$G` an earlier function.
#[rustfmt::skip]
const FORMS: Templates = &[
    (10, "$F + $F"), (4, "$F + 1"), (5, "$F * $F"), (5, "$F -. $F"), (3, "$F -. 1"), (1, "$F - $K"), (1, "dist($F, $F)"),
    (1, "$F / $K"), (1, "$F mod $K"), (1, "$F / $F"), (1, "R($F, $F)"), (1, "$F ^ $K"), (1, "$K | $F"),
    (3, "if $F $Q $F then $F else $F"), (8, "$G($F, $F)"),
];
#[rustfmt::skip]
const STEPS: Templates = &[
    (8, "y + $T"), (4, "y + 1"), (4, "y -. $T"), (3, "y -. 1"), (4, "$G(y, $T)"), (2, "$G($T, y)"), (3, "$T"), (3, "$F"),
    (2, "if y $Q $T then y + $K else $F"),
];

impl Generator<'_> {
    pub fn arithmetic_case(&mut self) -> Case {
        let mut names = Vec::new();
        let mut define = |this: &mut Self| {
            let name = this.fresh("f");
            let text = this.spelt(DEFINITIONS, &[], &names, 1).replace("#_", "#with").replace('#', &name);
            names.push(name);
            text + "\n"
        };
        let mut texts = self.several(3, 55, &mut define);
        texts.push(define(self));
        let input = |this: &mut Self| {
            let size = this.choices.pick(&[3, 8, 8, 40]);
            let first = if this.choices.chance(25) {
                this.value(Kind::Near)
            } else {
                this.choices.below(size).to_string()
            };
            vec![first, this.choices.below(size).to_string()]
        };
        let mut inputs = self.several(15, 97, input);
        inputs.push(input(self));
        Case { file: "random.rec", text: texts.into_iter().rev().collect(), inputs, is_tiny: false }
    }

    fn spelt(
        &mut self,
        templates: Templates,
        variables: &[&str],
        earlier: &[String],
        depth: usize,
    ) -> String {
        let template = self.choices.weighted(templates);
        self.with_holes(template, |this, hole| match hole {
            "K" => this.choices.pick(&["1", "2", "3", "0", "7"]).to_owned(),
            "Q" => this.choices.pick(&["<", "<=", "=", ">", ">=", "!="]).to_owned(),
            "G" if earlier.is_empty() => "plus".to_owned(),
            "G" => this.choices.pick(earlier),
            "S" => format!("({})", this.spelt(STEPS, &["y", "t", "x"], earlier, depth)),
            "X" => this.term(&["x"], earlier, depth),
            "B" => this.term(&["x", "y"], earlier, depth),
            "T" => this.term(&["t", "x"], earlier, depth),
            _ => this.term(variables, earlier, depth),
        })
    }

    fn term(&mut self, variables: &[&str], earlier: &[String], depth: usize) -> String {
        self.part(|this| match this.choices.weighted(&[(4, 0), (1, 1), (5 * depth, 2)]) {
            0 => this.choices.pick(variables).to_owned(),
            1 => this.choices.below(4).to_string(),
            _ => {
                let depth = depth - usize::from(!this.choices.chance(15));
                format!("({})", this.spelt(FORMS, variables, earlier, depth))
            }
        })
    }
}
