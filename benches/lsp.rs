//! Times the language server's answers on files of 2,000 lines, as an editor sees them: `cargo bench --bench lsp`.
//!
//! `MUREC` may name the binary to measure.

#[path = "../tests/suite/lsp/client.rs"]
mod client;

use std::time::Instant;

use client::Client;

const ROUNDS: usize = 21;
const LINES: usize = 2_000;

/// Five lines, about `f{n}`, which calls the function before it.
fn definitions(n: usize) -> String {
    let before = if n == 0 { "dist".to_owned() } else { format!("f{}", n - 1) };
    format!(
        "# Function {n}.\nf{n}(x, 0) = x ∸ {n}\nf{n}(x, t + 1) = f{n}(x, t) + {before}(x, t) * (sum k <= x: k mod 3)\n\
         g{n}[x, y] ← [atom[x] → cons[f{n}[1, 2], y],\n  T → g{n}[cdr[x], append[reverse[car[x]], y]]]\n"
    )
}

/// Five lines, under the label `f{n}`.
fn instructions(n: usize) -> String {
    format!(
        "[f{n}] Z{n} ← X1 * {n} + Y\n  X1 ← X1 − 1\n  Y ← Y + Z{n}\n  IF Z{n} < 5 GOTO f{}\n  IF X1 ≠ 0 GOTO f{n}\n",
        n / 2
    )
}

fn main() {
    let folder = tempfile::TempDir::new().expect("a folder can be made");
    let mut client = Client::start(folder.path());
    let text = |part: fn(usize) -> String| (0..LINES / 5).map(part).collect::<String>();
    let files = [("long.rec", format!("use lists\n{}", text(definitions))), ("long.s", text(instructions))];
    println!("| median of {ROUNDS} (slowest), in ms | `.rec` | `.s` |\n|---|--:|--:|");
    let mut row = |title: &str, action: &dyn Fn(&mut Client, &str, &str)| {
        let cells = files.each_ref().map(|(name, text)| {
            assert_eq!(client.write(name, text).iter().find(|problem| problem["severity"] == 1), None);
            let mut times = [(); ROUNDS].map(|()| {
                let start = Instant::now();
                action(&mut client, name, text);
                start.elapsed().as_secs_f64() * 1000.0
            });
            times.sort_by(f64::total_cmp);
            format!("{:.1} ({:.1})", times[ROUNDS / 2], times[ROUNDS - 1])
        });
        println!("| {title} | {} |", cells.join(" | "));
    };
    row("from a change to its warnings", &|client, name, text| _ = client.write(name, text));
    row("from a change to its errors", &|client, name, text| {
        assert!(
            !client
                .write(name, &text.replacen(" * ", " * fx1(", 1).replace("Y + Z77", "Y + fx(Z77)"))
                .is_empty()
        );
    });
    for method in
        ["hover", "definition", "references", "completion", "documentSymbol", "formatting", "rename"]
    {
        row(method, &|client, name, _| {
            assert!(!client.at(method, name, "f|150", "other").unwrap().is_null())
        });
    }
}
