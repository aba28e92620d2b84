//! Random programs whose values outlive calls, in branches, loops and searches among names. They are aimed at the frame.

use super::case::Case;
use super::forms::Generator;
use super::templates::Templates;

/// `$E` is a variable, and `$T` a number made of such.
#[rustfmt::skip]
const NUMBERS: Templates = &[
    (6, "$E"), (2, "[$E + 2 * $E]"), (4, "mix[$E, $E]"), (4, "[$T + 3 * $T]"), (4, "mix[$T, $T]"),
    (3, "[$T < $T -> $T, T -> $T]"), (3, "[[$T < $E -> 1, T -> 2] + $T]"), (2, "[sum i <= $E mod 3: i + $T]"),
    (2, "chase[$E mod 4, $T]"), (2, "[let v = $T, w = mix[v, $E] in v + w + $T]"),
];
/// Enough for a binary search.
const NAMES: [&str; 9] = ["A", "B", "C", "D", "E", "G", "H", "I", "J"];

impl Generator<'_> {
    pub fn calls_case(&mut self) -> Case {
        let mut number = |variables: &[&str], depth| self.filled(NUMBERS, variables, depth);
        let (given, all) = (["a", "b", "c"], ["a", "b", "c", "p", "q"]);
        let mut text = format!(
            "main[n, a] <- cons[gather[n], round[n mod 4, a, a + 1, n, ({})]]\n\
             round[0, a, b, c, _] <- list[a, b, c]\n",
            NAMES.map(|name| format!("{name} K")).join(" ")
        );
        text += &format!(
            "round[n', a, b, c, names] <- let name = nth[a mod 18, names], p = {}, q = {} in\n",
            number(&given, 2),
            number(&all[..4], 2)
        );
        let clauses = NAMES.map(|name| format!("name = {name} -> {}, ", number(&all, 0))).concat();
        let [second, third] = [2, 1].map(|depth| number(&all, depth));
        // A search must keep the first of two tests for one name, and end before other tests and other work.
        let last = self
            .choices
            .pick(&["n = 1 -> p + 1, T -> q", "T -> let z = [p + q] mod 7 in [name = K -> z, T -> z + 9]"]);
        text += &format!("  round[n, [{clauses}name = A -> p, {last}], {second}, {third}, names]\n");
        // Its sums pass the limit of a word at one depth or another.
        let terms =
            self.several(18, 80, |this| format!(" + {}", this.choices.pick(&["x", "y", "1"]))).concat();
        text += &format!("gather[0] <- {}\n", 1u64 << (48 + self.choices.below(8)));
        text += &format!("gather[k'] <- let x = gather[k], y = gather[k -. 1] in x + y{terms} + 1\n");
        text += "nth[k, (x . rest)] <- [k = 0 -> x, T -> nth[k - 1, rest]]\n";
        text += "chase[k, x] <- [k = 0 -> x, T -> chase[k - 1, mix[x, k]]]\n";
        text += "mix[x, y] <- [x < 50 -> [7 * x + y] mod 1009, T -> [mix[x / 50, y + 1] * 3 + x] mod 1009]\n";
        let inputs = (0..12).map(|n| vec![n.to_string(), self.choices.below(200).to_string()]).collect();
        Case { file: "random.rec", text, inputs, is_tiny: false }
    }
}
