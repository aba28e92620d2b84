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
