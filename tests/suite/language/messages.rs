//! Each file in `tests/messages` holds mistakes of one kind. What `check` says of it is a reviewed snapshot.

use crate::support::{murec_in, root};

#[test]
fn every_mistake_is_reported_with_its_place_and_cause() {
    let paths = std::fs::read_dir(root().join("tests/messages")).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| !path.to_string_lossy().contains(".snap")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let run = murec_in(&root().join("tests/messages"), &["check", name]);
        assert_eq!(run.code, if name.starts_with("slips") { 0 } else { 2 }, "{name}");
        insta::with_settings!({ snapshot_path => "../../messages", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, run.err);
        });
    }
}
