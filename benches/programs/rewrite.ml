(* rewrite.rec for OCaml. *)
type symbol = Z | S | Add | Fib
type term = Variable of int | Apply of symbol * term list

exception Mismatch

let rec lookup (v : int) = function
  | (key, value) :: rest -> if key = v then value else lookup v rest
  | [] -> raise Not_found

let rec fit pattern term env =
  match (pattern, term) with
  | Variable v, _ -> (v, term) :: env
  | Apply (f, patterns), Apply (g, terms) when f = g -> fit_all patterns terms env
  | _ -> raise_notrace Mismatch

and fit_all patterns terms env =
  match (patterns, terms) with
  | p :: ps, t :: ts -> fit_all ps ts (fit p t env)
  | [], [] -> env
  | _ -> raise_notrace Mismatch

let rec build term env rules =
  match term with Apply (f, terms) -> reduce (Apply (f, builds terms env rules)) rules rules | Variable v -> lookup v env

and builds terms env rules = match terms with [] -> [] | term :: rest -> build term env rules :: builds rest env rules

and reduce term untried rules =
  match untried with
  | [] -> term
  | (pattern, result) :: rest -> (
      match fit pattern term [] with env -> build result env rules | exception Mismatch -> reduce term rest rules)

let zero = Apply (Z, [])
let next x = Apply (S, [ x ])
let add x y = Apply (Add, [ x; y ])
let fib x = Apply (Fib, [ x ])
let rec numeral n = if n = 0 then zero else next (numeral (n - 1))
let rec depth = function Apply (S, [ term ]) -> depth term + 1 | _ -> 0

let main n =
  let x = Variable 0 and y = Variable 1 in
  let sums = [ (add zero y, y); (add (next x) y, next (add x y)) ] in
  let fibs = [ (fib zero, zero); (fib (next zero), next zero); (fib (next (next x)), add (fib x) (fib (next x))) ] in
  depth (build (fib (numeral n)) [] (sums @ fibs))

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
