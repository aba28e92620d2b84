//! The operations of random forms, each with its weight. The risky ones may be undefined.
//!
//! A hole stands for a form: `$C` a count, `$N` a number, `$P` a predicate, `$L` a list, `$A` any value, `$K` a
//! constant number, `$S` the same kind as is being made, and `$R` a recursive call of that kind.

pub type Templates = &'static [(usize, &'static str)];

pub const COUNTS: Templates = &[(3, "$N mod 5"), (2, "$C -. $C"), (1, "$C / 2"), (1, "dist[$C, $C]")];
pub const NUMBERS: Templates = &[
    (30, "$N + $N"), (18, "$N * $N"), (12, "$N -. $N"), (6, "[$N]'"), (6, "$N + $K"), (6, "$N * $K"),
    (7, "$N / [$K + 1]"), (7, "$N mod [$K + 1]"), (3, "$N / 2"), (3, "$N mod 2"), (3, "$N / [$N]'"),
    (3, "$N mod [$N]'"), (2, "$N ^ $C"), (1, "2 ^ [$N mod 70]"), (1, "[$N mod 23]!"), (2, "dist[$N, $N]"),
    (1, "p[$N]"), (1, "alpha[$N]"), (1, "R[$N, $N]"), (1, "pair[$C, $N]"), (1, "l[$N]"), (1, "r[$N]"),
    (1, "plus[$N, $N, $N]"), (1, "at[godel[$C, $C], $C]"), (1, "nthprime[$C]"),
];
pub const RISKY_NUMBERS: Templates =
    &[(6, "$N - $N"), (3, "$N - $K"), (3, "[$N]⁻"), (3, "$N / $N"), (3, "$N mod $N")];
pub const NUMBERS_OF_LISTS: Templates = &[(3, "car[cons[$N, $A]]"), (1, "index[enum[$N]]")];
pub const RISKY_NUMBERS_OF_LISTS: Templates = &[(8, "car[$L]"), (2, "cadr[$L]"), (1, "index[$A]")];
/// Simplifying any of these away would lose its fault.
pub const IDENTITIES: Templates = &[
    (2, "$A + 0"), (1, "0 + $A"), (1, "$A - 0"), (1, "0 -. $A"), (2, "$A * 1"), (1, "0 * $A"), (1, "$A / 1"),
    (1, "$A mod 1"), (1, "$A ^ 0"), (1, "$A >= 0 -> $N"),
];
pub const TRUTHS: Templates = &[
    (6, "$N < $N"), (4, "$N <= $N"), (3, "$N > $N"), (3, "$N >= $N"), (5, "$N = $N"), (3, "$N != $N"),
    (3, "$N < $K"), (3, "$N > $K"), (3, "$N = $K"), (3, "$N | $N"), (2, "$K | $N"), (4, "$P and $P"),
    (4, "$P or $P"), (3, "not $P"), (1, "Prime[$N mod 100]"),
];
pub const NUMERIC_TRUTHS: Templates = &[(6, "$N")];
pub const SYMBOLIC_TRUTHS: Templates = &[
    (5, "atom[$A]"), (4, "null[$L]"), (2, "num[$A]"), (2, "name[$A]"), (6, "$A = $A"), (2, "$L != $L"),
];
pub const LISTS: Templates = &[(8, "cons[$N, $L]"), (3, "list[$N, $N]"), (1, "cdr[cons[$A, $L]]")];
pub const RISKY_LISTS: Templates = &[(5, "cdr[$L]"), (1, "cddr[$L]")];
pub const VALUES: Templates = &[
    (12, "cons[$A, $A]"), (3, "list[$A, $A, $A]"), (3, "list[PLUS, $A, $N]"), (6, "$N"), (3, "$L"), (3, "$P"),
    (1, "enum[$N]"), (1, "explode[concat[A, enum[$C]]]"),
];
pub const RISKY_VALUES: Templates =
    &[(5, "car[$A]"), (5, "cdr[$A]"), (2, "cadr[$A]"), (1, "explode[$A]"), (1, "concat[$A, $A]")];
pub const CONDITIONALS: Templates =
    &[(4, "$P -> $S, T -> $S"), (2, "if $P then $S else $S"), (1, "$P -> $S, $P -> $S, else -> $S")];
pub const RISKY_CONDITIONALS: Templates = &[(2, "$P -> $S, $P -> $S")];

/// The steps of a recursion, in the shapes that passes look for.
pub const STEPS: Templates = &[
    (8, "$R"), (5, "$P -> $R, T -> $R"), (3, "$P -> $S, T -> $R"), (2, "$P -> $R, T -> $S"), (4, "$S"),
];
pub const NUMBER_STEPS: Templates = &[
    (8, "$N + $R"), (8, "$R + $N"), (3, "$R'"), (4, "$R * $N"), (3, "$N * $R"), (5, "$R + $R"), (2, "$R -. $N"),
    (2, "$K * $R + $N"), (4, "$P -> $N + $R, T -> $R"), (2, "$P -> $R + $N, T -> $N * $R"),
];
pub const TRUTH_STEPS: Templates = &[(6, "$P and $R"), (6, "$P or $R"), (3, "not $R"), (3, "$R and $R")];
pub const LIST_STEPS: Templates = &[
    (16, "cons[$N, $R]"), (8, "$P -> cons[$N, $R], T -> $R"), (4, "cons[$N, cons[$N, $R]]"),
    (4, "$P -> cons[$N, $R], T -> cons[$N, $R]"),
];
pub const VALUE_STEPS: Templates = &[
    (10, "cons[$A, $R]"), (8, "cons[$R, $R]"), (5, "cons[$R, $A]"), (4, "list[PLUS, $R, $R]"), (3, "list[$A, $R]"),
    (4, "$P -> cons[$A, $R], T -> $R"),
];
