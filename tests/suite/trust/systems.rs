//! What must work on every system. `.ci/cross` runs these on another system's murec, by setting
//! `MUREC_EMULATED` to it, `MUREC_EMULATOR` to what runs it, and `MUREC_EMULATED_CC` to its `CC`.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use pretty_assertions::assert_eq;

use crate::support::{MUREC, Run, Scratch, interruptible, root};

const PROGRAM: &str = "\
main[DONE] <- 1
main[DEEP] <- length[upto[0, 1000000]] + depth[3000000]
main[TREES] <- churn[tree[12], 300]
main[FEW] <- churn[tree[5], 20]
main[LARGE] <- 3 ^ 200000 mod 1000003
main[FAULT] <- outer[A]
main[SPIN] <- spin[0]
main[RECURSE] <- recurse[0]
main[PAIRS] <- pairs[NIL]
upto[x, y] <- [x = y -> NIL, T -> cons[x, upto[x + 1, y]]]
length[xs] <- [atom[xs] -> 0, T -> 1 + length[cdr[xs]]]
depth[x] <- [x = 0 -> 0, T -> x -. depth[x - 1]]
tree[n] <- [n = 0 -> 2 ^ 70 + n, T -> cons[tree[n - 1], tree[n - 1]]]
mirror[t] <- [atom[t] -> t + 1, T -> cons[mirror[cdr[t]], mirror[car[t]]]]
total[t] <- [atom[t] -> t - 2 ^ 70, T -> total[car[t]] + total[cdr[t]]]
churn[t, n] <- [n = 0 -> total[t], T -> churn[mirror[t], n - 1]]
outer[x] <- list[inner[x, 3], x]
inner[x, n] <- [n = 0 -> car[x], T -> list[inner[x, n - 1], n]]
spin[x] <- spin[x]
recurse[x] <- x -. recurse[x]
pairs[xs] <- [xs = A -> xs, T -> pairs[cons[A, xs]]]
";

fn murec() -> PathBuf {
    env::var_os("MUREC_EMULATED").map_or(MUREC.into(), PathBuf::from)
}

fn is_windows() -> bool {
    murec().extension().is_some()
}

fn command(folder: &Path, executable: &Path, arguments: &[&str]) -> Command {
    let mut command = interruptible(Command::new("env"));
    command.args(env::var_os("MUREC_EMULATOR")).arg(executable).args(arguments);
    command.current_dir(folder).envs(env::var_os("MUREC_EMULATED_CC").map(|compiler| ("CC", compiler)));
    command
}

fn with_pipes(mut command: Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
}

/// Gives `test` a way to start the JIT, and then one to start an executable.
fn on_machine_code(test: impl Fn(&dyn Fn(&[&str]) -> Command)) {
    let scratch = Scratch::with(&[("p.rec", PROGRAM), ("é λ", "DONE")]);
    let folder = scratch.path("");
    test(&|arguments| command(&folder, &murec(), &[&["run", "p.rec"], arguments].concat()));
    Run::of(&mut command(&folder, &murec(), &["build", "p.rec"])).value();
    test(&|arguments| command(&folder, &scratch.path(if is_windows() { "p.exe" } else { "p" }), arguments));
}

#[test]
fn deep_recursion_and_the_collector_give_the_values() {
    on_machine_code(|start| {
        for (argument, value) in
            [("DEEP", "2500000"), ("TREES", "1228800"), ("LARGE", "296130"), ("@é λ", "1")]
        {
            assert_eq!(Run::of(&mut start(&[argument])).value(), value);
        }
        for period in ["1", "7"] {
            assert_eq!(Run::of(start(&["FEW"]).env("MUREC_GC_STRESS", period)).value(), "640");
        }
    });
}

#[test]
fn faults_and_limits_are_reported() {
    let interpreted =
        Scratch::with(&[("p.rec", PROGRAM)]).murec(&["run", "p.rec", "FAULT", "--backend", "interp"]);
    assert!(interpreted.err.contains("in outer"), "{interpreted:?}");
    on_machine_code(|start| {
        assert_eq!(Run::of(&mut start(&["FAULT"])), interpreted);
        let mut child = with_pipes(start(&["--inputs", "-", "-j2", "--timeout", "2", "--max-memory", "16M"]));
        child.stdin.take().unwrap().write_all(b"SPIN\r\nRECURSE\r\nPAIRS\r\nDONE\r\n").unwrap();
        let output = child.wait_with_output().unwrap();
        let expected = "stopped: the time limit of 2 s was reached\n\
                        stopped: the recursion is too deep for the memory limit of 8M\n\
                        stopped: the memory limit of 8M was reached\n1\n";
        assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stdout)), (Some(3), expected));
    });
}

fn interrupt(child: &Child) {
    // SAFETY: the process is this test's own child, and has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
}

#[test]
fn control_c_ends_machine_code() {
    on_machine_code(|start| {
        let mut child = with_pipes(start(&["--inputs", "-", "--timeout", "30"]));
        child.stdin.take().unwrap().write_all(b"DONE\nSPIN\n").unwrap();
        let mut outcomes = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(outcomes.next().as_deref(), Some("1"));
        interrupt(&child);
        assert_eq!(outcomes.next(), None);
        let status = child.wait().unwrap();
        assert!(is_windows() || status.signal() == Some(libc::SIGINT), "{status}");
    });
}

#[test]
fn control_c_stops_a_count_which_says_so() {
    let scratch = Scratch::with(&[]);
    let mut command = command(&scratch.path(""), &murec(), &["cost", "-", "--timeout", "60"]);
    command.stderr(Stdio::piped());
    let mut child = with_pipes(command);
    // This is more than a pipe holds, so murec is reading by the time that it is written.
    let search = "f() = min t: (sum 1 <= d <= 2 * t: d * (d | 2 * t + 1)) = 2 * t + 1\n";
    child.stdin.take().unwrap().write_all((search.to_owned() + &"\n".repeat(100_000)).as_bytes()).unwrap();
    thread::sleep(Duration::from_secs(if env::var_os("MUREC_EMULATOR").is_some() { 5 } else { 1 }));
    interrupt(&child);
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(3) && said.contains("interrupted"), "{output:?}");
}

#[test]
fn every_command_says_what_it_says_here() {
    let session = "double[x] <- x + x\ndouble[21]\n:cost double 3\n";
    let message = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let editor = [
        r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#,
        r#"{"jsonrpc":"2.0","method":"initialized","params":{}}"#,
        r#"{"jsonrpc":"2.0","id":2,"method":"shutdown"}"#,
        r#"{"jsonrpc":"2.0","method":"exit"}"#,
    ];
    let editor = editor.map(message).concat();
    let nested = format!("f(x) = {}x{}", "(1 + ".repeat(900), ")".repeat(900));
    for (words, input, part) in [
        ("run factorial.rec 25", "", "15511210043330985984000000"),
        ("run factorial.rec 5 --backend pure", "", "120"),
        ("run - 1", &nested, "901"),
        ("run uses.rec 4", "", "24"),
        ("eval --use lists reverse[(A,B)]", "", "(B A)"),
        ("check factorial.rec", "", "primitive recursive"),
        ("test factorial.rec", "", "0 failed"),
        ("emit pure product.s", "", "GOTO"),
        ("cost product.s 3 4 --json --html page.html", "", "\"steps\""),
        ("universal 2 5", "", "steps"),
        ("encode copy.s --factored", "", "] - 1"),
        ("decode 199", "", "Y <- Y"),
        ("code (A,B)", "", "512705744081"),
        ("trace copy.s 2", "", "Y"),
        ("debug copy.s 2", "step\ncontinue\n", "2"),
        ("repl", session, "42"),
        ("fmt -", "f(x)=x+1", "f(x) = x + 1"),
        ("fmt untidy.rec", "", ""),
        ("build product.s -o product.s", "", "is a source file"),
        ("build uses.rec -o link.exe", "", "is a source file"),
        ("lsp", &editor, "capabilities"),
        ("completions powershell", "", "murec"),
    ] {
        let outcome = |start: &dyn Fn(&Path) -> Command| {
            let uses = "use \"factorial.rec\"\nmain(x) = factorial(x)";
            let scratch = Scratch::with(&[("input", input), ("untidy.rec", "f(x)=x+1"), ("uses.rec", uses)]);
            for name in ["factorial.rec", "product.s", "copy.s"] {
                fs::copy(root().join("examples").join(name), scratch.path(name)).unwrap();
            }
            fs::hard_link(scratch.path("uses.rec"), scratch.path("link.exe")).unwrap();
            let mut command = start(&scratch.path(""));
            let run =
                Run::of(command.args(words.split(' ')).stdin(fs::File::open(scratch.path("input")).unwrap()));
            (run, ["untidy.rec", "page.html"].map(|name| fs::read_to_string(scratch.path(name)).ok()))
        };
        let there = outcome(&|folder| command(folder, &murec(), &[]));
        assert!(there.0.out.contains(part) || there.0.err.contains(part), "{words}: {:?}", there.0);
        if murec() != Path::new(MUREC) {
            let here = outcome(&|folder| {
                let mut command = Command::new(MUREC);
                command.current_dir(folder);
                command
            });
            assert_eq!(there, here, "{words}");
        }
    }
    let compared =
        Run::of(&mut command(root(), &murec(), &["compare", "examples/derivative.rec", "--random", "10"]));
    assert!(compared.value().contains("agree"), "{compared:?}");
}
