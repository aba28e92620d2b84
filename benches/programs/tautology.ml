(* tautology.rec for OCaml. *)
type formula =
  | Variable of int
  | Not of formula
  | And of formula * formula
  | Or of formula * formula
  | Implies of formula * formula

let rec chain n =
  if n = 0 then Implies (Variable 0, Variable 0) else And (Or (Not (Variable (n - 1)), Variable n), chain (n - 1))

let rec lookup (v : int) = function
  | (key, truth) :: rest -> if key = v then truth else lookup v rest
  | [] -> raise Not_found

let rec holds f world =
  match f with
  | Not p -> not (holds p world)
  | And (p, q) -> holds p world && holds q world
  | Or (p, q) -> holds p world || holds q world
  | Implies (p, q) -> (not (holds p world)) || holds q world
  | Variable v -> lookup v world

let rec valid f unset world =
  if unset = 0 then holds f world
  else
    let v = unset - 1 in
    valid f v ((v, true) :: world) && valid f v ((v, false) :: world)

let main n = valid (Implies (chain n, Implies (Variable 0, Variable n))) (n + 1) []
let () = print_endline (if main (int_of_string Sys.argv.(1)) then "T" else "F")
