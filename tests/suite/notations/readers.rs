//! Each notation's values and steps, in all its spellings.

use pretty_assertions::assert_eq;

use super::{on_file, value_and_steps, xml};

/// Rows of a text, its arguments, its value and its machine steps. The default back end must agree, with no warning.
#[track_caller]
fn check(name: &str, rows: &[(&str, &str, &str, &str)]) {
    for &(text, arguments, value, steps) in rows {
        assert_eq!(value_and_steps(name, text, arguments), (value.to_owned(), steps.to_owned()), "{text}");
        let run = on_file("run", name, text, arguments);
        assert_eq!((run.value(), &*run.err), (value, ""), "{text}");
    }
}

#[test]
fn urm() {
    check(
        "p.urm",
        &[
            ("T(1,2) J(2,3,6) S(1) S(3) J(1,1,2)", "4", "8", "18"),
            (
                "1: t(1, 2)\n2. j( 2, 3, 6 ) % done\nI3 S(1) # up\nI4: S(R3) // up\n5) J(1,1,2)\n6. HALT",
                "4",
                "8",
                "18",
            ),
            ("PROG twice:\nC 1 0\nJ 0 3 99\nS 1\nS 3\nJ 1 1 2\n;;", "4", "8", "18"),
            ("Z(2) Z(2) T(1,1) Z(1) J(1,2,0) S(1)", "7", "0", "5"),
            ("S(2) J(1,1,100000000000000000000000) S(1)", "7", "7", "2"),
            ("PROG one: S(1) ;; PROG two: S(1) S(1) ;;", "0 --entry two", "2", "2"),
            ("PROG one: S(1) ;; PROG two: S(1) S(1) ;;", "0", "1", "1"),
        ],
    );
}

#[test]
fn minsky() {
    check(
        "p.rm",
        &[
            ("L0: R1- -> L1, L3\nL1: R0+ -> L2\nL2: R0+ -> L0\nL3: HALT", "3", "6", "10"),
            ("r1⁻ → l1 l3\nR₀⁺ → L₂\nR0 + -> L0\nH", "3", "6", "10"),
            ("A: R1--> A1, done\nA1: R0+->Y\nY: R0+ -> A", "3", "6", "10"),
            ("top:\n  R1- -> (L1, L3)\nL1 R0+ -> L2\nL2 inc r0 top\nL3 HALT", "3", "6", "10"),
            ("0: 1 -> 1, 3\n1: 0 -> 2\n2: 0 -> 0", "3", "6", "10"),
            ("0: dec(r1), 1, h\n1: inc(r0), 2\n2: inc(r0), 0\nh: halt", "3", "6", "10"),
            ("L0: R1- -> L0, L1\nL1: R0+ -> L9", "5", "1", "7"),
            ("0+B_0-B*", "", "0", "3"),
            ("+0B_-0B*", "", "0", "3"),
            ("0+b _ 0+z 2", "", "2", "2"),
        ],
    );
    for (text, steps) in [
        ("0-DB_0+C_1-ED_1+A_1-B*", "24"),
        ("0+B_0+C_0+D_1-GE_1+F_0-EC_1-A*", "231"),
        ("0+B_0+C_0+D_1-IE_1+F_0-GI_0-HC_0-E*_0+A", "9870"),
    ] {
        assert_eq!(value_and_steps("p.reg", text, "").1, steps);
    }
}

#[test]
fn arguments_replace_the_registers_of_a_first_line() {
    let text = "(1, 10, 3, 4)\n0: inc(r0), 1\n1: dec(r1), 0, 3\n2: inc(r0), 3\n3: dec(r2), 2, h\nh: halt";
    check("p.rm", &[(text, "", "17", "16"), (text, "0", "14", "10"), (text, "1 0", "11", "4")]);
}

#[test]
fn loop_while_and_goto() {
    let monus = "x0 := x1 + 0; LOOP x2 DO x0 := x0 - 1 END";
    let rows = [
        (monus, "3 5", "0"),
        (monus, "5 3", "2"),
        ("X_0 = x₁; loop x0 begin x0 = x0 + 1 end", "4", "8"),
        ("LOOP x1 DO x1 := 0; x0 := x0 + 2; END;", "3", "6"),
        ("x0 := x1 - 5; x0 := x0 + (x1 -· 1) + (x1 ∸ 9) + x1 DIV 2 * 10 + x1 MOD 2 * 100", "3", "112"),
        ("y := 2; x := 3; z := 5; z1 := 7; max := 11\nLOOP max DO x0 := y * x * z * z1 + x1 END", "1", "211"),
        ("/* twice,\n and so on */ while (x1 != 0) {\n  x1--; x0 += 2 # /*\n}\nx0++ # */", "3", "7"),
        ("if (x1 > 2) { skip } else {\n  x0 := succ(succ(x1)); x0 -= 1 + x1; x2 := pred(x2)\n}", "2", "1"),
        ("WHILE x1 DO x1 := x1 - 2; x0 := x0 + 1 END", "5", "3"),
        ("while x0 * x0 <= x1 do begin\n  x0 := x0 + 1\nend", "10", "4"),
        ("WHILE x1 ≠ 0 DO\n  x1 := x1 - 1\n  x0 := x0 + 2\nOD", "2", "4"),
        ("IF x1 = x2 THEN x0 := 1 ELSE x0 := 2 END; IF x1 > x2 THEN x0 := x0 + 10 END IF", "4 3", "12"),
        ("IF x1 THEN BEGIN x0 := 1 END\nELSE BEGIN x0 := 2 END", "0", "2"),
        ("M1: IF x1 = 0 THEN GOTO M5; M2: x1 := x1 - 1; x0 := x0 + 2; GOTO M1; M5: HALT; x0 := 9", "2", "4"),
        ("1: IF x1 = 0 GOTO 4\n2: x0 := 7\n3: STOP\n4: x0 := 8", "1", "7"),
        ("IF x1 = 0 THEN GOTO A END; x0 := 5; A: x0 := x0 + 1", "0", "1"),
        ("IF x1 = 0 THEN GOTO A ELSE GOTO B END; A: x0 := 5; B: x0 := x0 + 1", "1", "1"),
        ("LOOP x1 DO x0 := x0 + 1; IF x0 = 3 THEN GOTO out END; x0 := 0; out: HALT", "9", "3"),
        ("LOOP x1 DO\n  IF x0 = 3 THEN GOTO out\nEND\nIF x1 = 2 THEN HALT END\nout: x0 := 4", "2", "0"),
    ];
    check("p.while", &rows.map(|(text, arguments, value)| (text, arguments, value, "none")));
}

#[test]
fn s_as_xml() {
    let next = [("", "ASSIGNMENT", "y", "assignedVariable=x1"), ("", "INCREASE", "y", "")];
    let every = [
        ("", "NEUTRAL", "y", ""),
        ("", "CONSTANT_ASSIGNMENT", "z1", "constantValue=2"),
        ("L1", "DECREASE", "z1", ""),
        ("", "JUMP_NOT_ZERO", "z1", "JNZLabel=L1"),
        ("", "ZERO_VARIABLE", "x2", ""),
        ("", "JUMP_ZERO", "x2", "JZLabel=L2"),
        ("", "GOTO_LABEL", "", "gotoLabel=EXIT"),
        ("L2", "JUMP_EQUAL_CONSTANT", "x1", "JEConstantLabel=EXIT constantValue=9"),
        ("", "JUMP_EQUAL_VARIABLE", "x1", "JEVariableLabel=EXIT variableName=x2"),
        ("", "QUOTE", "y", "functionName=p functionArguments=(P,(none))"),
        ("", "JUMP_EQUAL_FUNCTION", "y", "JEFunctionLabel=L3 functionName=p functionArguments=x1"),
        ("", "GOTO_LABEL", "", "gotoLabel=EXIT"),
        ("L3", "INCREASE", "y", ""),
    ];
    let (next_alone, every) =
        (xml(&next, &[]), xml(&every, &[("p", &next), ("none", &[("", "ZERO_VARIABLE", "y", "")])]));
    // 2 + 2 * (1 + 2) + 1 + 2 + 2 + 2, then 5 + (1 + 5 + 5), 6 + 5 and 1.
    check("p.xml", &[(&next_alone, "5", "6", "5"), (&every, "1 7", "3", "43"), (&every, "9", "0", "13")]);
}

#[test]
fn fractran() {
    let large = "1000000007 * 1000000009";
    check(
        "p.fractran",
        &[
            ("[5/6, 1/2, 1/3]", "1944", "125", "5"),
            ("5/6 1/2\n1/3 # the least", "1944", "125", "5"),
            ("(5/(2*3), 1/2, 1/3) is a remark", "1944", "125", "5"),
            ("5 % 2*3, 1 % 2 /* or */ 1 % 3", "1944", "125", "5"),
            ("{6/4}", "2", "3", "1"),
            ("[3/2]", "", "3", "1"),
            ("[3/2]", "44", "99", "2"),
            ("[]", "7", "7", "0"),
            ("[5/2^3*3², 7/2^2]", "288", "35", "2"),
            ("[5/2^3*3², 7/2^2]", "24", "42", "1"),
            ("[3^300/2, 5/3^299]", "2", "15", "2"),
            (&format!("[{large}/2, 3/1000000016000000063]"), "2", "3", "2"),
            ("[3/1000000016000000063, 5/1000000007]", "1000000009", "1000000009", "0"),
        ],
    );
    assert_eq!(value_and_steps("p.fractran", "[5/6, 49/2, 3/5, 40/7]", "").1, "107");
}

/// A plain interpreter is the reference for the tests that put a register back.
#[test]
fn random_fractran_programs_agree_with_plain_arithmetic() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut list, mut expected) = (String::new(), String::new());
    while expected.lines().count() < 150 {
        let mut part = || [2u128, 3, 5].map(|prime| prime.pow(random.u32(0..4))).iter().product::<u128>();
        let fractions: Vec<(u128, u128)> = (0..3).map(|_| (part(), part())).collect();
        let step = |&state: &u128| {
            let (above, below) = fractions.iter().find(|(above, below)| state * above % below == 0)?;
            Some(state * above / below)
        };
        let states: Vec<u128> =
            std::iter::successors(Some(27_000), step).take_while(|&state| state < 1 << 90).take(60).collect();
        if step(states.last().unwrap()).is_none() {
            list += &(fractions.iter().map(|(above, below)| format!("{above}/{below} ")).collect::<String>()
                + "\n");
            expected += &format!("{}\n", states.len() - 1);
        }
    }
    assert_eq!(on_file("cost --each", "list.fractran", &list, "27000").out, expected);
}
