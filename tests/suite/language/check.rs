//! `murec check`: the classes of functions, and its JSON.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::Scratch;

#[test]
fn each_function_is_classed_with_its_reason() {
    let text = "\
add(x, 0) = x  add(x, t') = add(x, t)'
fib[n] <- [n < 2 -> n, T -> fib[n - 1] + fib[n - 2]]
size[x] <- [atom[x] -> 1, T -> size[car[x]] + size[cdr[x]]]
bits(x) = if x = 0 then 0 else bits(x / 2) + 1
primes(x) = sum t <= x: Prime(t)
ack(0, n) = n + 1  ack(m', 0) = ack(m, 1)  ack(m', n') = ack(m, ack(m', n))
stuck(x) = stuck(x -. 1)
root(x) = min t: t * t >= x
user(x) = 1 + root(x)
ping[x] <- pong[x]  pong[x] <- ping[x]
";
    let expected = "\
add     primitive recursive  recursion on argument 2, run as a counting loop
fib     primitive recursive  recursion on argument 1
size    primitive recursive  recursion on argument 1
bits    primitive recursive  recursion on argument 1
primes  primitive recursive  no recursion of its own
ack     general recursive    `ack(m', n)` does not make argument 1 smaller (line 6)
stuck   general recursive    `stuck(x -. 1)` makes no argument plainly smaller (line 7)
root    general recursive    `min t: t * t >= x` searches without a bound (line 8)
user    general recursive    `root(x)` calls `root`, which is general recursive (line 9)
ping    general recursive    `pong[x]` calls `pong`, which calls back (line 10)
pong    general recursive    `ping[x]` calls `ping`, which calls back (line 10)
";
    let run = Scratch::with(&[("a.rec", text)]).murec(&["check", "a.rec"]);
    assert_eq!((run.code, &*run.out, &*run.err), (0, expected, ""));
}

#[test]
fn json_holds_functions_warnings_and_errors() {
    let scratch = Scratch::with(&[("a.s", "[A] IF Z != 0 GOTO A"), ("b.rec", "f[xs] <- xz")]);
    let check = |name| {
        let run = scratch.murec(&["check", "--json", name]);
        (run.code, serde_json::from_str::<Value>(&run.out).unwrap())
    };
    let (code, report) = check("a.s");
    assert_eq!((code, &report["errors"], &report["warnings"][0]["line"]), (0, &json!([]), &json!(1)));
    assert_eq!(report["functions"][0]["class"], "general recursive");
    let error = json!({
        "severity": "error",
        "message": "there is no variable `xz` here",
        "file": "b.rec",
        "line": 1,
        "column": 10,
        "help": "did you mean `xs`?",
    });
    assert_eq!(check("b.rec"), (2, json!({ "functions": [], "errors": [error], "warnings": [] })));
}

#[test]
fn a_function_that_may_be_undefined_is_not_primitive_recursive() {
    let class = |name, text| {
        let run = Scratch::with(&[(name, text)]).murec(&["check", "--json", name]);
        serde_json::from_str::<Value>(run.value()).unwrap()["functions"][0]["class"].clone()
    };
    for (name, text) in [
        ("a.rec", "f(x, y) = x - y"),
        ("a.rec", "f(x) = x⁻"),
        ("a.rec", "f(x) = if x > 0 then x - 2 else 0"),
        ("a.rec", "f(x, y) = if x < y then x - y else 0"),
        ("a.rec", "f(0) = 1  f(n) = f(n - 2)"),
        ("a.rec", "f[x, y] <- x / y"),
        ("a.rec", "f(t + 1) = t"),
        ("a.rec", "f(2*t) = t  f(4*t + 1) = t"),
        ("a.rec", "f(x) = [x = 0 -> 1, x > 1 -> 2]"),
        ("a.rec", "f[x] <- car[x]"),
        ("a.rec", "f(x) = 1 + g(x)  g(x) = h(x)  h(x) = x - 1"),
        ("a.s", "Y <- X1 - X2"),
        ("a.s", "IF X1 > X2 GOTO E\nY <- X1 - X2"),
    ] {
        assert_eq!(class(name, text), "general recursive", "{text}");
    }
    for (name, text) in [
        ("a.rec", "f(x, y) = x -. y + x / y"),
        ("a.rec", "f(x, y) = [x >= y -> x - y, x < y -> y - x - 1]"),
        ("a.rec", "f(0) = 0  f(1) = 1  f(n) = f(n - 1) + f(n - 2)"),
        ("a.rec", "f[n] <- [n = 0 -> 1, n = 1 -> 1, T -> f[n - 2] + (n + 3 - 5)]"),
        ("a.rec", "f[x, y] <- [y != 0 and x mod y = 0 -> x / y, T -> x / 2]"),
        ("a.rec", "f(n) = sum t <= n: n - t"),
        ("a.rec", "f(0) = 0  f(2*t) = f(t)  f(2*t + 1) = f(t) + 1"),
        ("a.rec", "f[x, y] <- [null[x] -> y, not null[x] -> cons[car[x], f[cdr[x], y]]]"),
        ("a.s", "IF X1 < X2 GOTO E\nY <- X1 - X2"),
        ("a.s", "IF X != 0 GOTO A\nGOTO E\n[A] Y <- X - 1"),
    ] {
        assert_eq!(class(name, text), "primitive recursive", "{text}");
    }
}

#[test]
fn an_operator_that_does_not_reach_a_numeric_definition_is_pointed_out() {
    let run = Scratch::with(&[("a.rec", "f(x) = x!\n0! = 2\n(x + 1)! = x!")]).murec(&["check", "a.rec"]);
    assert!(run.code == 0 && run.err.contains("this is the built-in `!`"), "{}", run.err);
}
