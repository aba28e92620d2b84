//! Equations, schemes and `use`.

use murec::{Backend, Limits, Program, Value};

use super::{check_rows, outcome};
use crate::support::Scratch;

#[test]
fn layout_is_free() {
    check_rows(
        Program::from_rec,
        &[
            ("f(x) = g(x) + 1 g(0) = 5 g(t') := t", "3", "3"),
            ("f[x]\n<-\nx\n=\nA\nor\nx = B", "B", "T"),
            ("f[x] <-\nx = A", "A", "T"),
            ("f(x) =\ng(x) = 1\ng(x) = x", "1", "1"),
            ("g(x) = 1; main(x) = x // the entry", "7", "7"),
            ("größe_1(ä) = ä + R(5, 3) + r(5)\nr(x) = 10", "1", "13"),
            ("f(x) = mod(x, 3) + not(x)\nmod(x, y) = x mod y\nnot(x) = 100", "5", "102"),
        ],
    );
}

#[test]
fn an_operator_is_redefined_only_in_symbolic_definitions() {
    let text = "main[x] <- list[x + 0, x + 2, plus[1, 2], double(4), 3!, ¬x]\n\
                m + 0 <- m\nm + n' <- cons[S, m + n]\nn! <- LOUD\n¬p <- NO\ndouble(x) = x + x";
    assert_eq!(outcome(Program::from_rec(text), "A"), "(A (S S . A) 3 8 LOUD NO)");
}

#[derive(Clone)]
enum Pattern {
    Any,
    Atom(&'static str),
    AtLeast(u64),
    Pair(Box<[Pattern; 2]>),
}

impl Pattern {
    const ATOMS: [&str; 5] = ["0", "1", "2", "A", "NIL"];

    fn random(random: &mut fastrand::Rng, depth: usize) -> Pattern {
        match random.usize(..if depth == 0 { 5 } else { 7 }) {
            0 | 1 => Pattern::Any,
            2 | 3 => Pattern::Atom(Pattern::ATOMS[random.usize(..5)]),
            4 => Pattern::AtLeast(random.u64(1..3)),
            _ => Pattern::Pair(Box::new([(); 2].map(|()| Pattern::random(random, depth - 1)))),
        }
    }

    fn text(&self, variables: &mut Vec<String>) -> String {
        let mut variable = || {
            variables.push(format!("v{}", variables.len()));
            variables[variables.len() - 1].clone()
        };
        match self {
            Pattern::Any => variable(),
            Pattern::Atom(atom) => atom.to_string(),
            Pattern::AtLeast(least) => format!("{} + {least}", variable()),
            Pattern::Pair(halves) => {
                format!("({} . {})", halves[0].text(variables), halves[1].text(variables))
            }
        }
    }

    fn bind(&self, value: &Value, bound: &mut Vec<Value>) -> Option<()> {
        match self {
            Pattern::Any => bound.push(value.clone()),
            Pattern::Atom(atom) => (value.to_string() == *atom).then_some(())?,
            Pattern::AtLeast(least) => bound.push(value.to_u64()?.checked_sub(*least)?.into()),
            Pattern::Pair(halves) => {
                let (car, cdr) = value.to_pair()?;
                halves[0].bind(&car, bound)?;
                halves[1].bind(&cdr, bound)?;
            }
        }
        Some(())
    }

    /// A value that is likely to match.
    fn instance(&self, random: &mut fastrand::Rng) -> Value {
        match self {
            Pattern::Pair(halves) => Value::pair(halves[0].instance(random), halves[1].instance(random)),
            Pattern::Atom(atom) if random.u8(..4) > 0 => atom.parse().unwrap(),
            Pattern::AtLeast(_) => random.u64(..4).into(),
            _ => Pattern::ATOMS[random.usize(..5)].parse().unwrap(),
        }
    }
}

#[test]
fn the_first_equation_that_matches_is_used() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let rows: Vec<[Pattern; 2]> = (0..random.usize(1..9))
            .map(|_| [2, 1].map(|depth| Pattern::random(&mut random, depth)))
            .collect();
        let equation = |(index, row): (usize, &[Pattern; 2])| {
            let mut variables = vec![index.to_string()];
            format!(
                "f[{}, {}] <- list[{}]\n",
                row[0].text(&mut variables),
                row[1].text(&mut variables),
                variables.join(", ")
            )
        };
        let text: String = rows.iter().enumerate().map(equation).collect();
        let compiled = Program::from_rec(&text).unwrap().compile(Backend::Interpreter).unwrap();
        for _ in 0..30 {
            let arguments =
                [0, 1].map(|position| rows[random.usize(..rows.len())][position].instance(&mut random));
            let expected = rows.iter().zip(0u64..).find_map(|(row, index)| {
                let mut bound = vec![Value::from(index)];
                row.iter()
                    .zip(&arguments)
                    .try_for_each(|(pattern, value)| pattern.bind(value, &mut bound))?;
                Some(Value::list(bound))
            });
            assert_eq!(compiled.run(&arguments, &Limits::new()).ok(), expected, "{text}on {arguments:?}");
        }
    }
}

/// The memory limit of `outcome` is too small for a recursion two million calls deep.
#[test]
fn primitive_recursion_needs_no_stack() {
    for text in [
        "f(0) = 0  f(t + 1) = f(t) + 1",
        "f(t') = s(f(t))  f(0) = 0",
        "f(0) = 0  f(x) = one(x) + f(x - 1)  one(x) = x / x",
        "f(x) = if x > 0 then 1 + f(p(x)) else 0",
        "f(0) = 0  f(t + 1) = if 2 | t then f(t) else f(t) + 2",
        "f(0) = 0  f(t + 1) = a(0, 0) + f(t)  a(0, n) = n + 1  a(m', 0) = a(m, 1)  a(m', n') = a(m, a(m', n))",
        "f[0] <- 0  f[n'] <- one[n] + f[n]  one[x] <- [x * x >= 0 -> 1, T -> 0]",
        "f[n] <- [n = 0 -> 0, T -> f[n⁻]']",
        "f = rec(0, comp(s, u(2, 2)))",
    ] {
        assert_eq!(outcome(Program::from_rec(text), "2000000"), "2000000", "{text}");
    }
}

#[test]
fn equations_keep_their_top_down_meaning() {
    let cause = |text: &str, argument: &str| {
        let compiled = Program::from_rec(text).unwrap().compile(Backend::Interpreter).unwrap();
        compiled.run(&[argument.parse().unwrap()], &Limits::new()).unwrap_err().to_string()
    };
    assert!(cause("f(0) = 0 - 1  f(t + 1) = (2 - t) + f(t)", "9").contains("2 - 8"));
    assert!(cause("f(0) = 0  f(t + 1) = f(t) + (2 - t)", "9").contains("2 - 3"));
    assert!(cause("f[n] <- [n = 0 -> car[B], T -> cons[n, f[n⁻]]]", "A").contains("A is not a number"));
    assert!(cause("f[0] <- car[B]  f[n'] <- cons[n, f[n]]", "A").contains("no equation"));
    check_rows(
        Program::from_rec,
        &[
            ("f(0) = min t: 0  f(t + 1) = t > 2 or f(t)", "9", "1"),
            ("f(0) = 0 - 1  f(t + 1) = sum u < t -. 5: f(t)", "3", "0"),
            ("f(0, a) = a  f(t + 1, a) = f(t, a + t) * 2", "3, 1", "32"),
            ("f[n] <- [n = 0 -> list[n], T -> cons[n, f[n - 1]]]", "3", "(3 2 1 0)"),
        ],
    );
}

#[test]
fn schemes_infer_their_arities() {
    check_rows(
        Program::from_rec,
        &[
            ("f = comp(g, u(2, 2), u(1, 2))  g = difference", "2, 7", "5"),
            ("f = rec(n, comp(rec(u(1, 1), comp(s, u(2, 3))), u(2, 3), u(3, 3)))", "6, 7", "42"),
            ("f = rec(1, comp(times, comp(s, u(1, 2)), u(2, 2)))", "5", "120"),
            ("f = rec(u(2, 2), plus)", "100, 1, 2", "204"),
            ("f = mu(comp(greater, u(2, 2), u(1, 2)))", "4", "5"),
            ("f = mu(Prime)", "", "2"),
        ],
    );
}

#[test]
fn use_brings_in_files_and_libraries() {
    let scratch = Scratch::with(&[
        (
            "main.rec",
            "use \"sub/a.rec\"\nuse \"sub/b.rec\"\nuse lists\nmain[] <- list[a[], b[], both[], shared[], length[(A)], 1 + 1]\nboth[] <- OWN",
        ),
        ("clash.rec", "use \"sub/a.rec\"\nuse \"sub/b.rec\"\nmain[] <- both[]"),
        ("hidden.rec", "use \"sub/b.rec\"\nmain[] <- private[]"),
    ]);
    std::fs::create_dir(scratch.path("sub")).unwrap();
    scratch.write(
        "sub/a.rec",
        "use \"twice.s\"\nuse \"c.rec\"\nexport a, both, shared\na[] <- twice[half[9], 1000]\nboth[] <- A",
    );
    scratch.write("sub/b.rec", "use \"../sub/c.rec\"\nexport b, both,\n  shared\nb[] <- private[]\nboth[] <- B\nprivate[] <- 1 + 1\nm + n <- SUM");
    scratch.write("sub/c.rec", "shared[] <- C");
    scratch.write("sub/twice.s", "Y <- 2 * X + X3\nFUNCTION half\nY <- X / 2\nEND");
    assert_eq!(scratch.murec(&["run", "main.rec"]).value(), "(8 SUM OWN C 1 2)");
    assert!(
        scratch
            .murec(&["run", "clash.rec"])
            .err
            .contains("`both` is given both by `sub/a.rec` and by `sub/b.rec`")
    );
    assert!(scratch.murec(&["run", "hidden.rec"]).err.contains("there is no function `private`"));
    assert_eq!(
        scratch.murec(&["eval", "list[twice[4], shared[]]", "sub/twice.s", "sub/c.rec"]).value(),
        "(8 C)"
    );
}
