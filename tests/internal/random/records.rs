//! Random search trees, whose nodes are lists of four to seven. They are aimed at how pairs are made, and at rows.

use super::case::Case;
use super::forms::Generator;
use super::templates::Templates;

/// A node in place of `(c a y b . more)`, with the subtrees `$L` and `$R`. `$M` is as many items as `more` has.
#[rustfmt::skip]
const NODES: Templates = &[
    (6, "list[mark[c], $L, y, $R$M]"),
    (4, "cons[c, cons[$L, cons[y, cons[$R, more]]]]"),
    (4, "list[list[B, x, y], $L, y, $R$M]"),
    (4, "cons[B, cdr[first[list[c, $L, y, $R$M], cons[A, y]]]]"),
    (4, "second[cons[A, x], list[c, $L, y, $R$M]]"),
    // The end of a list outlives its beginning.
    (3, "let end = list[y, $R$M], note = list[c, end], left = [car[note] = C -> NIL, T -> $L] in cons[B, cons[left, end]]"),
    (2, "list[cddr[first[list[c, a, y, b$M], cons[A, y]]], $L, y, $R$M]"),
    (1, "list[cdr[first[list[c, a, y, b$M], cons[A, y]]], $L, y, $R$M]"),
    (1, "list[c, $L, y, $R, x$M]"),
];
/// What reads a value that may be a row or not, or rows of several lengths.
#[rustfmt::skip]
const READS: Templates = &[
    (3, "[atom[either] -> 0, T -> list[car[either], cadr[either], cddr[either] = cddr[given], null[cddr[cddr[either]]]]]"),
    (3, "items[short[seed mod 7], 1]"),
    (1, "items[[seed mod 3 = 0 -> copy[short[n mod 7]], T -> short[seed mod 7]], 1]"),
    (2, "short[4 + n mod 2] = [seed mod 3 = 0 -> tree, T -> 2^70 + n]"),
    (1, "[seed mod 5 = 0 -> tree + 1, T -> 0]"),
];

impl Generator<'_> {
    pub fn records_case(&mut self) -> Case {
        let more = self.choices.below(4);
        let [items, constants] =
            [[", x", ", 2^70 + x", ", A"], [" 5", " (A 1)", " A"]].map(|all| all[..more].concat());
        let mut node = |left, right| {
            self.choices.weighted(NODES).replace("$L", left).replace("$R", right).replace("$M", &items)
        };
        let [smaller, larger, equal] = [node("put[x, a]", "b"), node("a", "put[x, b]"), node("b", "a")];
        let root = format!("(A NIL 6 (B NIL 9 NIL{constants}){constants})");
        let (start, reads) =
            (self.choices.pick(&["NIL", &root]), [(); 2].map(|()| self.choices.weighted(READS)).join(", "));
        let text = format!(
            "main[n, seed, given] <- let tree = grow[n, seed], either = [seed mod 2 = 0 -> tree, T -> given] in\n  \
               list[tree, total[tree], tree = given, tree = grow[n, seed], {reads}]\n\
             grow[0, _] <- {start}\n\
             grow[n', seed] <- second[cons[B, seed], put[seed mod 13, grow[n, [5 * seed + 3] mod 101]]]\n\
             put[x, NIL] <- list[A, NIL, x, NIL{items}]\n\
             put[x, (c a y b . more)] <- [x < y -> [{smaller}], x > y -> [{larger}], T -> [{equal}]]\n\
             total[NIL] <- 1\n\
             total[(_ a y b . _)] <- [3 * total[a] + y + 5 * total[b]] mod 1009\n\
             mark[c] <- [c = A -> B, T -> A]\n\
             first[kept, (x . rest)] <- [atom[rest] -> kept, T -> first[kept, rest]]\n\
             second[pair, kept] <- first[kept, pair]\n\
             short[n] <- [n = 0 -> (7), n = 1 -> list[n, 2], n = 2 -> (1 2 3), n = 3 -> list[n, 2, 3, 4],\n  \
               n = 4 -> cons[n, (2 3 4 5)], n = 5 -> list[n, 2, 3, 4, 5, 6], T -> list[n]]\n\
             items[NIL, h] <- h\n\
             items[(x . rest), h] <- items[rest, 7 * h + x]\n\
             copy[NIL] <- NIL\n\
             copy[(x . rest)] <- cons[x, copy[rest]]\n"
        );
        let input = |n: usize| vec![(5 * n).to_string(), self.choices.below(100).to_string(), root.clone()];
        Case { file: "random.rec", text, inputs: (0..6).map(input).collect(), is_tiny: false }
    }
}
