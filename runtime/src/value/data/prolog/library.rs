//! What a Prolog text may call without defining it.

/// Clauses that a program gets if it calls their predicate and does not define it. None calls another
/// entry, which the program may have defined otherwise.
pub(super) const LIBRARY: [(&str, usize, &str); 16] = [
    ("member", 2, "member(X, [X|_]). member(X, [_|L]) :- member(X, L)."),
    ("memberchk", 2, "memberchk(X, [X|_]) :- !. memberchk(X, [_|L]) :- memberchk(X, L)."),
    ("append", 3, "append([], L, L). append([X|L], M, [X|N]) :- append(L, M, N)."),
    ("select", 3, "select(X, [X|L], L). select(X, [Y|L], [Y|M]) :- select(X, L, M)."),
    ("last", 2, "last([X], X). last([_|L], X) :- last(L, X)."),
    ("is_list", 1, "is_list(L) :- nonvar(L), (L = [] ; L = [_|M], is_list(M))."),
    ("sum_list", 2, "sum_list([], 0). sum_list([X|L], N) :- sum_list(L, M), N is M + X."),
    ("maplist", 2, "maplist(_, []). maplist(P, [X|L]) :- call(P, X), maplist(P, L)."),
    ("maplist", 3, "maplist(_, [], []). maplist(P, [X|L], [Y|M]) :- call(P, X, Y), maplist(P, L, M)."),
    ("between", 3, "between(L, M, L) :- L =< M. between(L, M, X) :- L < M, N is L + 1, between(N, M, X)."),
    ("numlist", 3, "numlist(M, M, [M]) :- !. numlist(L, M, [L|X]) :- L < M, N is L + 1, numlist(N, M, X)."),
    (
        "length",
        2,
        "length([], 0).
         length([_|L], N) :- (var(N) -> length(L, M), N is M + 1 ; N > 0, M is N - 1, length(L, M)).",
    ),
    (
        "nth0",
        3,
        "nth0(0, [X|_], X).
         nth0(N, [_|L], X) :- (var(N) -> nth0(M, L, X), N is M + 1 ; N > 0, M is N - 1, nth0(M, L, X)).",
    ),
    (
        "nth1",
        3,
        "nth1(1, [X|_], X).
         nth1(N, [_|L], X) :- (var(N) -> nth1(M, L, X), N is M + 1 ; N > 1, M is N - 1, nth1(M, L, X)).",
    ),
    // The last argument keeps the two lists in step, so that either may be the unknown one.
    (
        "reverse",
        2,
        "reverse(L, M) :- '$reverse'(L, [], M, M).
         '$reverse'([], M, M, []). '$reverse'([X|L], N, M, [_|Y]) :- '$reverse'(L, [X|N], M, Y).",
    ),
    (
        "permutation",
        2,
        "permutation(L, M) :- '$as_long'(L, M), '$permute'(L, M).
         '$as_long'([], []). '$as_long'([_|L], [_|M]) :- '$as_long'(L, M).
         '$permute'([], []). '$permute'(L, [X|M]) :- '$pick'(X, L, N), '$permute'(N, M).
         '$pick'(X, [X|L], L). '$pick'(X, [Y|L], [Y|M]) :- '$pick'(X, L, M).",
    ),
];

/// These succeed and print nothing, which leaves a program's answers as they are.
pub(super) const OUTPUT: [(&str, usize, &str); 7] = [
    ("nl", 0, "nl."),
    ("tab", 1, "tab(_)."),
    ("write", 1, "write(_)."),
    ("writeln", 1, "writeln(_)."),
    ("print", 1, "print(_)."),
    ("format", 1, "format(_)."),
    ("format", 2, "format(_, _)."),
];

/// Predicates of other Prologs. To let them fail like any without clauses would give wrong answers.
pub(super) const MISSING: &str = "=.. @< @> @=< @>= *-> : abolish aggregate_all arg assert asserta assertz \
    atom_chars atom_codes atom_concat atom_length bagof callable catch clause compare copy_term delete dif \
    exclude flatten float foldl functor ground halt ignore include intersection keysort list_to_set maplist \
    max_list min_list msort name nextto number_codes op partition phrase plus predsort read repeat retract \
    retractall setof sort subset subtract succ sumlist throw union unify_with_occurs_check writeq";
