//! Random search trees, whose nodes are lists of four or more. They are aimed at how pairs are made and laid out.

use super::case::Case;
use super::forms::Generator;

/// A node in place of `whole`, which is `(c a y b . _)`, with the subtrees `$L` and `$R`.
#[rustfmt::skip]
const NODES: [&str; 7] = [
    "list[mark[c], $L, y, $R, x]",
    "list[c, $L, y, $R]",
    "list[list[B, x, y, c], $L, y, $R]",
    "cons[B, cdr[list[c, $L, y, $R, y]]]",
    "first[list[B, $L, y, $R, c], cons[A, y]]",
    "second[cons[A, x], list[c, $L, y, $R]]",
    // The end of a list outlives its beginning.
    "let end = list[y, $R, x], note = list[c, end], left = first[$L, note] in cons[B, cons[left, end]]",
];

impl Generator<'_> {
    pub fn records_case(&mut self) -> Case {
        let mut node = |left, right| self.choices.pick(&NODES).replace("$L", left).replace("$R", right);
        let [smaller, larger, equal] = [node("put[x, a]", "b"), node("a", "put[x, b]"), node("b", "a")];
        let text = format!(
            "main[n, seed] <- let tree = grow[n, seed] in list[tree, total[tree]]\n\
             grow[0, _] <- NIL\n\
             grow[n', seed] <- second[cons[B, seed], put[seed mod 13, grow[n, [5 * seed + 3] mod 101]]]\n\
             put[x, NIL] <- list[A, NIL, x, NIL]\n\
             put[x, (c a y b . _)] <- [x < y -> [{smaller}], x > y -> [{larger}], T -> [{equal}]]\n\
             total[NIL] <- 1\n\
             total[(_ a y b . _)] <- [3 * total[a] + y + 5 * total[b]] mod 1009\n\
             mark[c] <- [c = A -> B, T -> A]\n\
             first[kept, (x . rest)] <- [atom[rest] -> kept, T -> first[kept, rest]]\n\
             second[pair, kept] <- first[kept, pair]\n"
        );
        let inputs = (0..6).map(|n| vec![(5 * n).to_string(), self.choices.below(100).to_string()]).collect();
        Case { file: "random.rec", text, inputs, is_tiny: false }
    }
}
