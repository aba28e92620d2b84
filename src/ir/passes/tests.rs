//! What each pass does to the IR's text. Each test also shows that the text is otherwise without the pass.

use crate::front::load;
use crate::front::source::Input;
use crate::ir::{self, IrProgram};

fn built(name: &str, text: &str) -> IrProgram {
    let loaded = load::load(&Input::new(name, text)).unwrap_or_else(|errors| panic!("{errors}"));
    ir::build(&loaded.program, loaded.entry(None).unwrap())
}

fn optimised(name: &str, text: &str, disabled: &[&str]) -> String {
    let mut program = built(name, text);
    ir::optimise(&mut program, &disabled.iter().map(|&name| name.to_owned()).collect::<Vec<_>>());
    program.to_string()
}

/// How often `part` stands in the IR of `text`: without `pass`, and with it.
#[track_caller]
fn counts(pass: &str, also_disabled: &[&str], text: &str, part: &str) -> [usize; 2] {
    assert!(ir::pass_names().contains(&pass));
    let name = if text.contains("GOTO") { "test.s" } else { "test.rec" };
    let others: Vec<&str> = also_disabled.iter().copied().filter(|&other| other != pass).collect();
    [&[&[pass], &others[..]].concat(), &others].map(|disabled| {
        let ir = optimised(name, text, disabled);
        println!("without {disabled:?}:\n{ir}");
        ir.matches(part).count()
    })
}

const NO_COPIES: &[&str] = &["inline", "shortcut", "small-versions", "speculate", "rotate", "unroll"];

#[test]
fn the_builder_keeps_the_instructions_of_s() {
    let expected = "entry test@0(r0)\nb0:\n  r0 = require_number r0\n  r1 = 0\n  jump b1\n\
        b1:\n  r0 = monus r0, 1\n  r1 = add r1, 1\n  if is_non_zero r0 then b1 else b2\nb2:\n  return r1\n";
    let program = built("test.s", "[A] X <- X - 1\nY <- Y + 1\nIF X != 0 GOTO A");
    pretty_assertions::assert_eq!(program.to_string(), expected);
}

#[test]
fn the_verifier_finds_a_register_that_is_never_set() {
    let mut program = built("test.s", "Y <- Y + 1");
    program.functions[program.entry].blocks[ir::START].instructions.clear();
    assert_eq!(program.verify(), Err("in test@0: r0 may be read before it is written".into()));
}

#[test]
fn reuse_takes_a_car_once_and_never_remembers_a_call() {
    assert_eq!(counts("reuse", &[], "f[x] <- list[car[x], car[x], car[x]]", "car "), [3, 1]);
    assert_eq!(counts("reuse", &[], "f[x] <- cons[g[x], g[x]]\ng[x] <- x", "call g"), [2, 2]);
}

#[test]
fn dead_code_drops_an_unused_pair_but_not_a_car_that_may_be_undefined() {
    let text = "f[x] <- let a = cons[x, x], b = car[x] in OK";
    assert_eq!(counts("dead-code", &[], text, "cons "), [1, 0]);
    assert_eq!(counts("dead-code", &[], text, "car "), [1, 1]);
}

#[test]
fn fold_decides_tests_by_kind_and_range_across_calls() {
    let text = "f[x] <- g[x mod 10]\ng[n] <- [atom[n] and n < 10 -> SMALL, T -> LARGE]";
    assert_eq!(counts("fold", &["thread-jumps"], text, "LARGE"), [1, 0]);
}

#[test]
fn fold_keeps_a_test_that_may_be_undefined() {
    assert_eq!(counts("fold", &[], "f[x] <- [x >= 0 -> YES, T -> NO]", "greater_or_equal"), [1, 1]);
}

#[test]
fn thread_jumps_goes_from_a_predicate_straight_to_the_clause() {
    let text = "f[x] <- [leaf[x] -> x, T -> f[car[x]]]\nleaf[x] <- atom[x]";
    assert_eq!(counts("thread-jumps", &["rotate", "unroll"], text, "is_true"), [1, 0]);
}

#[test]
fn tail_loops_leaves_no_call_even_of_a_mutual_pair() {
    let text = "even[x] <- [null[x] -> T, T -> odd[cdr[x]]]\nodd[x] <- [null[x] -> F, T -> even[cdr[x]]]";
    assert!(matches!(counts("tail-loops", &[], text, "call "), [(1..), 0]));
}

#[test]
fn tail_cons_builds_a_list_in_a_loop() {
    let text = "twice[x] <- [null[x] -> NIL, T -> cons[car[x], cons[car[x], twice[cdr[x]]]]]";
    assert_eq!(counts("tail-cons", NO_COPIES, text, "call "), [1, 0]);
}

#[test]
fn tail_cons_counts_the_depth_only_of_a_recursion_that_may_be_endless() {
    let endless = "from[n] <- cons[n, from[n + 1]]";
    let merge = "m[a, b] <- [car[a] < car[b] -> cons[car[a], m[cdr[a], b]], T -> cons[car[b], m[a, cdr[b]]]]";
    assert_eq!(counts("tail-cons", NO_COPIES, endless, "deepen"), [0, 1]);
    assert_eq!(counts("tail-cons", NO_COPIES, merge, "deepen"), [0, 0]);
}

#[test]
fn accumulate_counts_in_a_loop() {
    let text = "length[x] <- [null[x] -> 0, T -> length[cdr[x]] + 1]";
    // The call stays, for a total that is not small.
    assert_eq!(counts("accumulate", NO_COPIES, text, "if small_sum"), [0, 1]);
    assert_eq!(counts("accumulate", NO_COPIES, text, "jump b1"), [0, 2]);
    assert_eq!(counts("accumulate", NO_COPIES, text, "deepen"), [0, 0]);
}

#[test]
fn accumulate_counts_the_depth_of_a_recursion_that_may_be_endless() {
    let text = "up[i, n] <- [i = n -> 0, T -> 1 + up[i + 1, n]]";
    assert_eq!(counts("accumulate", NO_COPIES, text, "deepen"), [0, 1]);
}

#[test]
fn accumulate_leaves_a_sum_that_may_meet_a_name() {
    let text = "f[x] <- [atom[x] -> x, T -> 1 + f[cdr[x]]]";
    assert_eq!(counts("accumulate", NO_COPIES, text, "call "), [1, 1]);
}

#[test]
fn small_versions_is_for_parameters_used_only_as_numbers() {
    let numeric = "f[n] <- [n < 2 -> n, T -> cons[f[n - 1], f[n - 2]]]";
    let mixed = "f[e] <- [atom[e] -> e + 1, T -> cons[f[car[e]], f[cdr[e]]]]";
    assert_eq!(counts("small-versions", &["inline"], numeric, "function f/small"), [0, 1]);
    assert_eq!(counts("small-versions", &["inline"], mixed, "function f/small"), [0, 0]);
}

#[test]
fn inline_takes_a_helper_into_a_loop() {
    let text = "f[x] <- [null[x] -> x, T -> f[second[x]]]\nsecond[x] <- cadr[x]";
    assert_eq!(counts("inline", &["shortcut"], text, "second"), [2, 0]);
}

#[test]
fn shortcut_tests_for_the_base_case_before_each_call() {
    let text = "f[x] <- [atom[x] -> x, T -> list[f[car[x]], f[cdr[x]]]]";
    assert_eq!(counts("shortcut", &["inline"], text, "is_atom"), [1, 3]);
}

#[test]
fn speculate_guards_each_calculation_and_keeps_a_general_copy() {
    let text = "f[x, total] <- [null[x] -> total, T -> f[cdr[x], total * 10 + car[x]]]";
    for (part, expected) in [("if small_product", [0, 1]), ("if small_sum", [0, 1]), ("= multiply", [1, 1])] {
        assert_eq!(counts("speculate", NO_COPIES, text, part), expected);
    }
}

#[test]
fn inline_goes_deeper_where_a_recursion_keeps_less() {
    let keeps_one = "f[x] <- [atom[x] -> x, T -> cons[f[car[x]], x]]";
    let keeps_four = "f[x, a, b, c] <- [atom[x] -> x, T -> list[f[car[x], a, b, c], x, a, b, c]]";
    assert_eq!(counts("inline", &["shortcut"], keeps_one, "is_atom"), [1, 7]);
    assert_eq!(counts("inline", &["shortcut"], keeps_four, "is_atom"), [1, 2]);
}

#[test]
fn counting_cuts_out_a_loop_beside_other_work() {
    let text = "Z <- X * X\n[A] Z <- Z - 1\nY <- Y + X\nIF Z != 0 GOTO A";
    assert_eq!(counts("counting", &["closed-forms"], text, "count nest 0"), [0, 1]);
    assert_eq!(counts("counting", &[NO_COPIES, &["closed-forms"]].concat(), text, "monus"), [1, 0]);
}

const ADD: &str = "add(x, 0) = x\nadd(x, t + 1) = add(x, t) + 1";

#[test]
fn closed_forms_compose_into_plain_arithmetic() {
    let text = format!("times(0, y) = 0\ntimes(t + 1, y) = add(times(t, y), y)\n{ADD}");
    let expected = "entry times@0(r0, r1)\nb0:\n  r0 = require_number r0\n  r1 = require_number r1\n  \
        r2 = multiply r0, r1\n  return r2\n";
    pretty_assertions::assert_eq!(optimised("test.rec", &text, &[]), expected);
}

#[test]
fn closed_forms_leave_a_fault_to_the_function_as_written() {
    let text = "down(x, 0) = x\ndown(x, t + 1) = down(x, t) - 1";
    assert_eq!(counts("closed-forms", NO_COPIES, text, "tail call down"), [0, 1]);
}

#[test]
fn long_loops_are_only_those_of_arithmetic() {
    assert_eq!(counts("long-loops", NO_COPIES, "f(x) = sum t <= x: t mod 2", "summarise"), [0, 1]);
    assert_eq!(counts("long-loops", NO_COPIES, "f[x, y] <- sum t <= x: car[y]", "summarise"), [0, 0]);
}

#[test]
fn shapes_spare_a_pattern_all_tests_but_that_of_its_name() {
    let text = "f[n] <- size[make[n]]\nmake[0] <- list[LEAF]\nmake[n'] <- list[NODE, make[n], make[n]]\n\
        size[(NODE a b)] <- size[a] + size[b]\nsize[(LEAF)] <- 1";
    assert!(matches!(counts("shapes", NO_COPIES, text, "is_atom"), [(3..), 0]));
}

#[test]
fn hoist_multiplies_before_the_loop() {
    let text = "f(x, y) = min t: t * t > x * y";
    let first_blocks = |disabled: &[&str]| optimised("test.rec", text, &[NO_COPIES, disabled].concat());
    let is_early = |ir: String| ir.split("b1:").next().is_some_and(|start| start.contains("multiply"));
    assert_eq!([first_blocks(&["hoist"]), first_blocks(&[])].map(is_early), [false, true]);
}

#[test]
fn speculate_keeps_counters_narrow_so_that_their_products_need_no_guard() {
    let text = "f(n) = sum a <= n: sum b <= a: a * a = b * b + 9";
    // The inner counter stays below the outer one.
    assert_eq!(counts("speculate", &[], text, "if narrow"), [0, 1]);
    assert_eq!(counts("speculate", &[], text, "if small_product"), [0, 0]);
}

#[test]
fn speculate_tests_the_result_of_a_call_in_place_of_its_sums() {
    let text = "f[x] <- [atom[x] -> 1, T -> let a = f[car[x]], b = f[cdr[x]] in a + b + a + b + 1]";
    let others = ["inline", "shortcut", "accumulate"];
    assert_eq!(counts("speculate", &others, text, "if summable"), [0, 2]);
    assert_eq!(counts("speculate", &others, text, "if small_sum"), [0, 0]);
}

#[test]
fn rotate_lets_the_facts_decide_a_first_test() {
    let text = "f[x] <- last[x, cons[x, x]]\nlast[y, x] <- [atom[x] -> y, T -> last[car[x], cdr[x]]]";
    let begins_with_test =
        |disabled: &[&str]| optimised("test.rec", text, disabled).contains("b1:\n  if is_atom");
    assert_eq!([begins_with_test(&["unroll", "rotate"]), begins_with_test(&["unroll"])], [true, false]);
}

#[test]
fn unroll_doubles_a_short_round_that_makes_no_call() {
    let text = "last[y, x] <- [atom[x] -> y, T -> last[car[x], cdr[x]]]";
    assert_eq!(counts("unroll", NO_COPIES, text, "cdr "), [1, 2]);
}

#[test]
fn unroll_gives_each_cell_of_a_term_its_own_round() {
    let text = "f[n] <- size[make[n]]\nmake[0] <- LEAF\nmake[n'] <- list[NODE, make[n], make[n]]\n\
        size[e] <- [atom[e] -> 1, T -> size[car[e]] + size[cdr[e]]]";
    // One more is in the twin that `accumulate` makes.
    assert_eq!(counts("unroll", NO_COPIES, text, "car "), [1 + 1, 3 + 1]);
}

const PAIR_AND_CALL: &str =
    "f[x] <- [atom[x] -> x, T -> g[cons[A, x], f[cdr[x]]]]\ng[p, q] <- [p = q -> p, T -> q]";

#[test]
fn sink_makes_a_pair_after_a_call_that_does_not_need_it() {
    let is_late = |ir: String| ir.find("cons A") > ir.find("= call f");
    let with = |disabled: &[&str]| optimised("test.rec", PAIR_AND_CALL, &[NO_COPIES, disabled].concat());
    assert_eq!([with(&["sink"]), with(&[])].map(is_late), [false, true]);
}

#[test]
fn sink_stops_at_a_call_that_sets_the_pair_or_its_half() {
    for sets_half in [false, true] {
        let mut program = built("test.rec", PAIR_AND_CALL);
        let mut blocks = program.functions[program.entry].blocks.values_mut();
        let block = blocks.find(|block| block.instructions.iter().any(ir::Instruction::is_cons)).unwrap();
        let cons = block.instructions.iter().find(|each| each.is_cons()).unwrap().clone();
        let call = block.instructions.iter_mut().find(|each| each.callee().is_some()).unwrap();
        call.result = if sets_half { cons.operands[1].register().unwrap() } else { cons.result };
        let before = program.to_string();
        super::sink::run(&mut program);
        assert_eq!(program.to_string(), before);
    }
}

#[test]
fn a_test_of_a_value_tells_of_its_copy() {
    let text = "f[x] <- let y = x in [atom[x] -> [atom[y] -> YES, T -> NEVER], T -> NO]";
    assert_eq!(counts("fold", &["reuse", "thread-jumps"], text, "NEVER"), [1, 0]);
}

#[test]
fn rows_are_for_short_lists_that_are_not_read_among_others() {
    let longest = |text: &str| {
        let mut program = built("test.rec", text);
        ir::optimise(&mut program, &[]);
        ir::facts::longest_row(&program)
    };
    let tree = |node: &str, read: &str| {
        longest(&format!(
            "main[x] <- let t = tree[x] in cons[t, depth[{read}]]\n\
             tree[NIL] <- NIL\ntree[(x . rest)] <- let t = tree[rest] in {node}\n\
             depth[t] <- [atom[t] -> 0, T -> 2 * depth[cadr[t]]]"
        ))
    };
    assert_eq!(tree("list[x, t]", "t"), 2);
    assert_eq!(tree("list[x, t, t, 1, 2, 3, 4]", "t"), 6);
    assert_eq!(tree("[atom[t] -> list[x, t, t], T -> cons[x, cdr[t]]]", "t"), 3);
    assert_eq!(tree("list[x, t]", "[car[x] -> x, T -> t]"), 0);
    // Each `(1)` would keep the whole of the one before.
    assert_eq!(tree("[atom[t] -> list[x, 1], T -> list[cdr[t], 1]]", "t"), 0);
}

#[test]
fn accumulate_leaves_the_rare_calls_on_cdrs_to_a_twin() {
    let text = "main[n] <- size[tree[n]]\ntree[0] <- A\ntree[n'] <- list[B, tree[n], tree[n]]
        size[e] <- [atom[e] -> 1, T -> size[car[e]] + size[cdr[e]]]";
    assert_eq!(counts("accumulate", NO_COPIES, text, "function size"), [1, 2]);
}
