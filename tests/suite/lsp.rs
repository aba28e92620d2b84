//! The language server, over its protocol. `.ci/editors` tries it with Neovim too.

mod client;

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{Scratch, root};
use client::Client;

fn editing(files: &[(&str, &str)]) -> (Client, Scratch) {
    let scratch = Scratch::with(files);
    let mut client = Client::start(&scratch.path(""));
    client.write(files[0].0, files[0].1);
    (client, scratch)
}

/// Such as `0:4-7`.
fn range(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

/// Such as `f.rec 0:4-7`.
fn place(location: &Value) -> String {
    format!("{} {}", location["uri"].as_str().unwrap().rsplit('/').next().unwrap(), range(&location["range"]))
}

fn each(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap().iter().map(show).collect()
}

fn field(name: &'static str) -> impl Fn(&Value) -> String {
    move |item| item[name].as_str().unwrap().to_owned()
}

fn edited(text: &str, edits: &Value) -> String {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    for edit in edits.as_array().unwrap().iter().rev() {
        let replaced = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(replaced, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

/// The text of a lone file after a renaming, or the refusal.
fn renamed(name: &str, text: &str, around: &str, new_name: &str) -> String {
    let (mut client, _scratch) = editing(&[(name, text)]);
    let answer = client.at("rename", name, around, new_name);
    answer.map_or_else(|refusal| refusal, |edit| edited(text, &edit["changes"][client.uri(name)]))
}

#[test]
fn errors_are_placed_in_utf_16_and_their_hints_mend_them() {
    let (mut client, _scratch) = editing(&[("my f.rec", "")]);
    let text = "double(x) = x + x\r\nf(𝑥) ← 𝑥 ∸ doubel(𝑥)\r\n";
    let problems = client.write("my f.rec", text);
    assert_eq!(problems.iter().map(|one| range(&one["range"])).collect::<Vec<_>>(), ["1:13-19"]);
    assert!(problems[0]["message"].as_str().unwrap().ends_with("help: did you mean `double`?"));
    let fixes = client.at("codeAction", "my f.rec", "dou|bel", "").unwrap();
    assert_eq!(each(&fixes, field("title")), ["Change to `double`"]);
    let mended = edited(text, &fixes[0]["edit"]["changes"][client.uri("my f.rec")]);
    assert_eq!(mended, text.replace("doubel", "double"));
    assert_eq!(client.write("my f.rec", &mended), [Value::Null; 0]);
    assert_eq!(client.write("my f.rec", "f(x) = 1\nf(0) = 2")[0]["severity"], 2);
}

#[test]
fn a_file_hears_of_unsaved_changes_to_one_that_it_uses() {
    let (mut client, _scratch) = editing(&[("f.rec", "use \"g.rec\"\nf(x) = g(x)"), ("g.rec", "g(x) = x")]);
    client.write("g.rec", "g(x) = y");
    let problems = client.problems("f.rec");
    assert_eq!((problems.len(), &problems[0]["range"]["start"]["line"]), (1, &json!(0)));
    assert_eq!(place(&problems[0]["relatedInformation"][0]["location"]), "g.rec 0:7-8");
    client.tell("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("g.rec") } }));
    assert_eq!(client.problems("f.rec"), [Value::Null; 0]);
}

#[test]
fn hovering_shows_the_definition_the_class_and_the_comment() {
    let text = "# Not this.\n\n# 2 * x\nf(0) = 0\nf(t + 1) = f(t) + 2\ng(x) = min t: f(t) > Lt(x)\n";
    let (mut client, _scratch) = editing(&[("f.rec", text)]);
    let mut hover = |around| field("value")(&client.at("hover", "f.rec", around, "").unwrap()["contents"]);
    assert_eq!(
        hover(": |f(t)"),
        "```murec\nf(0) = 0\nf(t + 1) = f(t) + 2\n```\n\n\
         Primitive recursive: recursion on argument 1, run as a counting loop.\n\n2 \\* x"
    );
    assert!(hover("g|(x)").contains("General recursive: "));
    assert!(hover("L|t").contains("The length of the sequence"));
}

#[test]
fn definitions_are_found_across_files_and_in_spite_of_errors() {
    let text =
        "use \"g.rec\"\nuse \"copy.s\"\nuse lists\nbroken(x) = g(x) + * 1\nf[x] <- reverse[g[copy[x]]]";
    let (mut client, _scratch) = editing(&[("f.rec", text), ("g.rec", "\ng(x) = x"), ("copy.s", "Y <- X")]);
    let mut definition = |around| client.at("definition", "f.rec", around, "").unwrap();
    assert_eq!(place(&definition("[|g[")), "g.rec 1:0-1");
    assert_eq!(place(&definition("= |g(")), "g.rec 1:0-1");
    assert_eq!(place(&definition("[co|py")), "copy.s 0:0-0");
    assert_eq!(place(&definition("\"g.|rec")), "g.rec 0:0-0");
    assert_eq!(place(&definition("copy[|x")), "f.rec 4:2-3");
    let bundled = definition("rev|erse");
    let copy = fs::read_to_string(bundled["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
    let line = bundled["range"]["start"]["line"].as_u64().unwrap() as usize;
    assert!(copy.lines().nth(line).unwrap().starts_with("reverse["));
}

const PROGRAM: &str = "\
MACRO jump(V, L)
[A] IF V != 0 GOTO L
END
[A] Z ← Z + 1
    what is this
    jump(z1, b)
    GOTO a1
[B] Y <- Y + Z_1
";

#[test]
fn labels_macros_and_variables_are_known_in_any_spelling() {
    let (mut client, _scratch) = editing(&[("p.s", PROGRAM)]);
    let mut references =
        |around| each(&client.at("references", "p.s", around, "").unwrap(), |at| range(&at["range"]));
    assert_eq!(references("GOTO |a1"), ["3:1-2", "6:9-11"]);
    assert_eq!(references("z1, |b"), ["5:13-14", "7:1-2"]);
    assert_eq!(references("|z1"), ["3:4-5", "3:8-9", "5:9-11", "7:13-16"]);
    assert_eq!(references("GOTO |L"), ["0:14-15", "1:19-20"]);
    assert_eq!(place(&client.at("definition", "p.s", "|jump(z1", "").unwrap()), "p.s 0:6-10");
    let outline = client.at("documentSymbol", "p.s", "|", "").unwrap();
    assert_eq!(each(&outline, field("name")), ["jump", "A", "B"]);
    assert_eq!(each(&outline[0]["children"], field("name")), ["A"]);
}

#[test]
fn a_renaming_reaches_files_that_are_not_open() {
    let user = "use \"g.rec\"\nY <- g(X)";
    let (mut client, _scratch) =
        editing(&[("g.rec", "g(0) = 0\ng(t') = g(t)"), ("p.s", user), ("h.rec", "g(x) = 1")]);
    let references = client.at("references", "g.rec", "|g(0)", "").unwrap();
    assert_eq!(each(&references, place), ["g.rec 0:0-1", "g.rec 1:0-1", "g.rec 1:8-9", "p.s 1:5-6"]);
    let changes = &client.at("rename", "g.rec", "|g(0)", "zero").unwrap()["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 2);
    assert_eq!(edited(user, &changes[client.uri("p.s")]), "use \"g.rec\"\nY <- zero(X)");
    let found = client.ask("workspace/symbol", json!({ "query": "G" })).unwrap();
    assert_eq!(each(&found, |symbol| place(&symbol["location"])), ["g.rec 0:0-1", "h.rec 0:0-1"]);
}

#[test]
fn a_renaming_keeps_the_meaning_or_is_refused() {
    let text = "use lists\nf(x) = x + sum x <= x: x\ng(x, y) = s(f(x)) + y\nh[x] <- reverse[x]";
    assert_eq!(
        renamed("f.rec", text, "f(|x", "k"),
        text.replace("(x) = x + sum x <= x", "(k) = k + sum x <= k")
    );
    for (around, name) in [("g(|x", "y"), ("|f(x)", "s"), ("|f(x)", "g"), ("g(|x", "NIL"), ("g(|x", "in")] {
        assert!(renamed("f.rec", text, around, name).contains("would change the meaning"), "{around} {name}");
    }
    assert_eq!(renamed("f.rec", text, "|f(x)", "a b"), "`a b` is not a word");
    assert_eq!(renamed("f.rec", text, "|s(f", "t"), "`s` is built in");
    assert_eq!(renamed("f.rec", text, "|reverse", "t"), "`reverse` belongs to a bundled library");
    assert_eq!(renamed("p.s", PROGRAM, "|Y", "W"), "`Y` is an input or the result");
    assert_eq!(renamed("p.s", PROGRAM, "|z1", "x2"), "`x2` is an input or the result");
    assert!(renamed("p.s", PROGRAM, "|a1", "B1").contains("would change the meaning"));
    let expected = PROGRAM.replace("[A] Z", "[again] Z").replace("a1", "again");
    assert_eq!(renamed("p.s", PROGRAM, "|a1", "again"), expected);
}

#[test]
fn completion_offers_what_fits_the_place() {
    let (mut client, _scratch) =
        editing(&[("f.rec", "use lists\ng(other) = 1 # c\nf(first, second) = fi + ")]);
    client.write("p.s", PROGRAM);
    let mut words = |name, around| each(&client.at("completion", name, around, "").unwrap(), field("label"));
    let offered = words("f.rec", "fi| +");
    assert_eq!(offered[..4], ["first", "second", "g", "f"]);
    assert!(["reverse", "cons", "forall"].iter().all(|word| offered.iter().any(|other| other == word)));
    assert!(words("f.rec", "use li|").contains(&"logic".to_owned()));
    assert_eq!(words("f.rec", "# c|"), [""; 0]);
    assert_eq!(words("p.s", "GOTO a|1"), ["A", "B", "E"]);
}

#[test]
fn formatting_changes_only_the_lines_that_need_it() {
    let text = "f(x) = x\r\ng(x)=x∸1\r\n";
    let (mut client, _scratch) = editing(&[("f.rec", text)]);
    assert_eq!(
        edited(text, &client.at("formatting", "f.rec", "|", "").unwrap()),
        "f(x) = x\r\ng(x) = x ∸ 1\r\n"
    );
    client.write("f.rec", "f(x) = (");
    assert_eq!(client.at("formatting", "f.rec", "|", ""), Ok(Value::Null));
}

#[test]
fn every_example_is_served_while_it_is_being_typed() {
    let (mut client, _scratch) = editing(&[("f.rec", "")]);
    for path in fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        let (name, Ok(text)) = (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path))
        else {
            continue;
        };
        for cut in (1..=5).map(|fifths| text.floor_char_boundary(text.len() * fifths / 5)) {
            client.write(name, &text[..cut]);
            let end = format!("{}|", text[..cut].split('|').next().unwrap());
            for method in ["hover", "completion", "documentHighlight", "documentSymbol", "formatting"] {
                client.at(method, name, &end, "").unwrap();
            }
        }
    }
}

#[test]
fn a_wrong_request_gets_an_error_and_the_server_goes_on() {
    let (mut client, _scratch) = editing(&[("f.rec", "f(x) = x")]);
    assert_eq!(client.ask("murec/none", json!({})), Err("no method murec/none".to_owned()));
    assert!(client.ask("textDocument/hover", json!({ "position": 1 })).is_err());
    let far =
        |uri| json!({ "textDocument": { "uri": uri }, "position": { "line": 99, "character": u32::MAX } });
    assert!(
        client.ask("textDocument/hover", far(client.uri("none.rec"))).unwrap_err().contains("no such file")
    );
    assert_eq!(
        place(&client.ask("textDocument/definition", far(client.uri("f.rec"))).unwrap()),
        "f.rec 0:2-3"
    );
}
