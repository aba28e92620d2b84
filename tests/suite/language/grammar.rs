//! The editor extension is whole. Its patterns are for Oniguruma, which only an editor has.

use serde_json::Value;

use crate::support::root;

fn read(path: &str) -> Value {
    let text = std::fs::read_to_string(root().join("editors/vscode").join(path)).unwrap();
    serde_json::from_str(&text).unwrap()
}

#[test]
fn each_language_has_its_grammar_and_configuration() {
    let contributes = &read("package.json")["contributes"];
    for (index, ending) in [".rec", ".s"].into_iter().enumerate() {
        let (language, entry) = (&contributes["languages"][index], &contributes["grammars"][index]);
        assert_eq!(language["extensions"][0], ending);
        assert_eq!(read(language["configuration"].as_str().unwrap())["comments"]["lineComment"], "#");
        assert_eq!(entry["language"], language["id"]);
        assert_eq!(read(entry["path"].as_str().unwrap())["scopeName"], entry["scopeName"]);
    }
}
