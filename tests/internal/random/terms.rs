//! Random programs that build terms and take them apart again, aimed at shapes and at patterns.
//!
//! `make` builds a term, `turn` rewrites it, and `weigh` gives a number for it. Few names and lengths are used, so
//! that terms of different shapes are often alike.

use super::case::Case;
use super::forms::{Generator, Kind};
use super::templates::Templates;

#[rustfmt::skip]
const NAMES: [&str; 17] = [
    "A", "B", "C", "D", "E", "G", "H", "I", "J", "K", "X1", "NIL", "PLUS", "MINUS", "TIMES", "DIFFERENCE",
    "AVERYLONGNAMEOFSEVERALWORDS9",
];
/// `$E` is a part that has been taken out or built, `$H` a name, `$N` a number, and `$T` a term.
#[rustfmt::skip]
const TERMS: Templates = &[
    (8, "$E"), (2, "$N"), (2, "$H"), (6, "list[$H, $T]"), (6, "list[$H, $T, $T]"), (2, "cons[$H, $T]"), (3, "cons[$N, $E]"),
    (1, "cons[$T, cons[$H, $E]]"), (2, "($H 1)"), (1, "($H ($H 2 3) $H)"), (1, "[$E = $T -> $T, T -> $T]"),
    (1, "[atom[$E] -> $T, T -> $T]"),
];
#[rustfmt::skip]
const PATTERNS: Templates = &[
    (5, "($H a)"), (5, "($H a b)"), (2, "($H . a)"), (2, "($H ($H a) b)"), (2, "($H a ($H . b))"), (1, "($H 1 a)"), (1, "(a $H . b)"),
    (2, "(a . b)"), (1, "$H"),
];
#[rustfmt::skip]
const WEIGHTS: Templates = &[
    (6, "$E + $N"), (3, "3 * $E + $E"), (2, "[num[whole] -> whole + 1, T -> $E]"), (1, "[whole = ($H 1) -> 5, T -> $E]"),
    (1, "[atom[whole] -> 7, car[whole] = $H -> $E, atom[cdr[whole]] -> 9, T -> $N]"),
    (2, "[atom[whole] -> 7, [atom[cdr[whole]] -> car[whole], T -> B] = B -> [car[whole] = B -> 11, T -> 12], T -> $E]"),
];
/// How many calls lie between `late` and its last case, of which the facts then learn after all else.
const LATENESS: usize = 8;

impl Generator<'_> {
    pub fn terms_case(&mut self) -> Case {
        let seed = self.choices.pick(&["n", "n", "late0[n]", "late0[n]", "given"]);
        // Equal terms need not have one shape.
        let twin = self.filled(TERMS, &["n"], 1);
        let names = NAMES.map(|name| format!("{name} ({name} 1)")).join(" ");
        let codes =
            if self.choices.chance(20) { format!("codes[cons[given, ({names})]]") } else { "0".into() };
        let mut text = format!(
            "main[n, given] <- let t = make[n mod 5, {seed}], u = turn[t] in\n  \
             list[weigh[t, t], weigh[u, u], t = u, u, walk[{twin}, 1], walk[t, n], {twin} = {twin}, {codes}]\n"
        );
        text += &format!("make[0, s] <- {}\n", self.filled(TERMS, &["s"], 1));
        let parts = ["make[n, s]", "make[n -. 1, s]", "s"];
        let cases = self.several(3, 75, |this| {
            format!("n mod 3 = {} -> {}, ", this.choices.below(3), this.filled(TERMS, &parts, 2))
        });
        text += &format!("make[n', s] <- [{}T -> {}]\n", cases.concat(), self.filled(TERMS, &parts, 2));
        text += &self.by_patterns("turn[#]", TERMS, &["turn[#]", "turn[#]", "#"], "turn[other] <- other");
        let last = self.choices.pick(&[
            "weigh[_, _] <- 1",
            "weigh[x, _] <- [num[x] -> x, T -> 2]",
            "weigh[x, _] <- x",
        ]);
        text += &self.by_patterns("weigh[#, whole]", WEIGHTS, &["weigh[#, #]"], last);
        text += "walk[e, h] <- [atom[e] -> [3 * h + 1] mod 1009, T -> walk[cdr[e], h + walk[car[e], h]]]\n";
        text += "late0[n] <- [n < 4 -> 1, T -> late1[n]]\n";
        text.extend((1..LATENESS).map(|link| format!("late{link}[n] <- late{}[n]\n", link + 1)));
        text += &format!("late{LATENESS}[n] <- {}\n", self.filled(TERMS, &["n"], 1));
        text += "codes[NIL] <- NIL\ncodes[(x . rest)] <- cons[code[x], codes[rest]]\n";
        text += &(self.by_names("code[#]", 100) + "code[_] <- 99\n");
        let inputs = (0..10).map(|n| vec![n.to_string(), self.value(Kind::Any)]).collect();
        Case { file: "random.rec", text, inputs, is_tiny: false }
    }

    /// In `head`, `#` is a pattern. In `uses`, it is one of the pattern's variables.
    fn by_patterns(&mut self, head: &str, bodies: Templates, uses: &[&str], last: &str) -> String {
        let equation = |this: &mut Self| {
            let pattern = this.filled(PATTERNS, &[], 1);
            let variables = ["a", "b"].into_iter().filter(|variable| pattern.contains(variable));
            let parts: Vec<_> =
                variables.flat_map(|variable| uses.iter().map(|form| form.replace('#', variable))).collect();
            let parts: Vec<_> = parts.iter().map(String::as_str).collect();
            format!("{} <- {}\n", head.replace('#', &pattern), this.filled(bodies, &parts, 2))
        };
        self.several(12, 85, equation).concat() + &self.by_names(head, 15) + last + "\n"
    }

    /// With the chance `percent`, enough equations for a binary search.
    fn by_names(&mut self, head: &str, percent: usize) -> String {
        let count = if self.choices.chance(percent) { NAMES.len() } else { 0 };
        let form = self.choices.pick(&["#", "(# . _)"]);
        (0..count)
            .map(|index| format!("{} <- {index}\n", head.replace('#', &form.replace('#', NAMES[index]))))
            .collect()
    }

    pub fn filled(&mut self, templates: Templates, parts: &[&str], depth: usize) -> String {
        let template = self.choices.weighted(if depth == 0 { &templates[..3] } else { templates });
        self.with_holes(template, |this, hole| match hole {
            "H" => {
                let count = this.choices.pick(&[2, 2, NAMES.len()]);
                this.choices.pick(&NAMES[..count]).to_owned()
            }
            "T" => this.part(|this| this.filled(templates, parts, depth - 1)),
            "E" if !parts.is_empty() => this.choices.pick(parts).to_owned(),
            _ => this.value(Kind::Number),
        })
    }
}
