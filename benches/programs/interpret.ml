(* interpret.rec for OCaml. *)
type name = Plus | Difference | Greater | Fib | N
type value = Number of int | Truth of bool
type form = Constant of value | Variable of name | Cond of (form * form) list | Apply of name * form list

let rec find (key : name) = function
  | (name, found) :: rest -> if name = key then found else find key rest
  | [] -> raise Not_found

let rec bind names values =
  match (names, values) with
  | [], [] -> []
  | x :: xs, v :: vs -> (x, v) :: bind xs vs
  | _ -> invalid_arg "bind"

let rec call f args defs =
  match (f, args) with
  | Plus, [ Number a; Number b ] -> Number (a + b)
  | Difference, [ Number a; Number b ] -> Number (a - b)
  | Greater, [ Number a; Number b ] -> Truth (a > b)
  | _ ->
      let parameters, body = find f defs in
      value body (bind parameters args) defs

and value e env defs =
  match e with
  | Constant constant -> constant
  | Cond clauses -> choose clauses env defs
  | Apply (f, forms) -> call f (values forms env defs) defs
  | Variable name -> find name env

and values forms env defs = match forms with [] -> [] | e :: rest -> value e env defs :: values rest env defs

and choose clauses env defs =
  match clauses with
  | (p, e) :: rest -> (
      match value p env defs with Truth true -> value e env defs | _ -> choose rest env defs)
  | [] -> invalid_arg "choose"

let main n =
  let earlier by = Apply (Fib, [ Apply (Difference, [ Variable N; Constant (Number by) ]) ]) in
  let base = (Apply (Greater, [ Constant (Number 2); Variable N ]), Variable N) in
  let body = Cond [ base; (Constant (Truth true), Apply (Plus, [ earlier 1; earlier 2 ])) ] in
  match call Fib [ Number n ] [ (Fib, ([ N ], body)) ] with Number result -> result | Truth _ -> invalid_arg "main"

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
