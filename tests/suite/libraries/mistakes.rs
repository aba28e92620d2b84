//! Malformed input to a library is named, where the function has no answer for it.

use crate::support::Scratch;

#[test]
fn a_mistake_is_named() {
    let libraries = ["levin", "recursion", "models", "refutation", "hyperlisp", "fot"];
    let scratch = Scratch::with(&[]);
    let mut program = libraries.map(|library| format!("use {library}\n")).concat();
    let cases = [
        ("apply[((G (X) (H X))), (1)]", "(H IS NO FUNCTION OF 1 ARGUMENTS)"),
        ("apply[((G (X) Y)), (1)]", "(Y IS A VARIABLE WITHOUT A VALUE)"),
        ("apply[((G (X) X)), (1 2)]", "(G HAS THE WRONG NUMBER OF ARGUMENTS)"),
        ("apply[((G X)), (1)]", "((G X) IS NO DEFINITION)"),
        ("apply[(G (X) X), (1)]", "(G IS NO DEFINITION)"),
        ("eval[(COND (F 1)), NIL, NIL]", "(COND HAS NO TRUE TEST)"),
        ("complete[5, NIL]", "(5 IS NO LIST OF DEFINITIONS)"),
        ("self[((G () 1))]", "(G TAKES NO ARGUMENT)"),
        ("srun[((ADD Y)), NIL]", "((ADD Y) IS NO INSTRUCTION)"),
        ("findmodel[(NOT), 2]", "((NOT) IS NO FORMULA)"),
        ("herbrand[(FORALL X)]", "((FORALL X) IS NO FORMULA)"),
        ("mgu[((AND P Q))]", "(((AND P Q)) IS NO LIST OF LITERALS)"),
        ("hyperlisp[(SQ CAR 7), NIL]", "(7 IS NO FORM)"),
        ("hyperlisp[0, ((G X))]", "((G X) IS NO DEFINITION)"),
        ("fotproof[SA, (AXIOM 23)]", "((23) IS NO AXIOM WITH ITS WITNESSES)"),
        ("fotproof[SA, (IMPLYE (AXIOMID X))]", "((IMPLYE) DOES NOT APPLY TO ((EQ X X)))"),
        ("fotproof[bsa[], (AXIOM 15)]", "(NO SUCH AXIOM AS (EQ (QUOTE NIL) NIL))"),
    ];
    for (form, _) in cases {
        program.push_str(&format!("assert {form} = 0\n"));
    }
    scratch.write("wrong.rec", program);
    let run = scratch.murec(&["test", "wrong.rec", "--backend", "interp"]);
    let report = run.out + &run.err;
    for (form, sentence) in cases {
        assert!(report.contains(sentence), "{form} does not say {sentence}:\n{report}");
    }
}
