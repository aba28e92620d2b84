//! `murec cost --each`.

use pretty_assertions::assert_eq;
use serde_json::Value;

use super::on_file;

/// The counts are those published by int-y1/BBFractran and at wiki.bbchallenge.org.
#[test]
fn champions_take_their_published_steps() {
    let list = "\
# a comment

[5/6, 49/2, 3/5, 40/7] 107
[7/15, 4/3, 27/14, 5/2, 9/5]
[1/12, 9/10, 14/3, 11/2, 5/7, 3/11]
0+B_0+C_0+D_1-IE_1+F_0-GI_0-HC_0-E*_0+A
";
    let expected = "107\n31957632\n114613926700260640237968442298168949531348819453104518623702295\n9870";
    for jobs in ["", "--jobs 2"] {
        assert_eq!(on_file("cost --each", "list.txt", list, jobs).value(), expected);
    }
}

#[test]
fn each_line_has_its_own_outcome_and_limits() {
    let list = "0+B_0+C_1-AD_1+E_0-DA\n0+B_0-\n0-BF_1+C_1+D_0-EH_1+A_2+G_2+I_2-I*_0+J_1-IA\n0+B_0+*\n";
    let run = on_file("cost --each --timeout 1", "list.rm", list, "");
    let kinds: Vec<_> = run.out.lines().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!((run.code, kinds), (3, vec!["never halts", "error", "stopped", "2"]));
    assert!(run.out.contains("list.rm:2:7\n"), "{}", run.out);

    let run = on_file("cost --each --json", "list.rm", "\n0+A\n0+B_0+*", "");
    let lines: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((run.code, &lines[0]["outcome"], &lines[0]["line"]), (1, &"never halts".into(), &2.into()));
    assert_eq!((&lines[1]["machine_steps"], &lines[1]["value"]), (&"2".into(), &"2".into()));
}
