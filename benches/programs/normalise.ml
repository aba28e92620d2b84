(* normalise.rec for OCaml. *)
type term = Variable of int | Lambda of term | Apply of term * term
type value = Level of int | Closure of term * value list | Stuck of value * value

let rec applications n = if n = 0 then Variable 0 else Apply (Variable 1, applications (n - 1))
let numeral n = Lambda (Lambda (applications n))

let rec value term env =
  match term with
  | Lambda body -> Closure (body, env)
  | Apply (f, x) -> applied (value f env) (value x env)
  | Variable place -> List.nth env place

and applied f x = match f with Closure (body, env) -> value body (x :: env) | _ -> Stuck (f, x)

let rec quoted v depth =
  match v with
  | Closure (body, env) -> Lambda (quoted (value body (Level depth :: env)) (depth + 1))
  | Stuck (f, x) -> Apply (quoted f depth, quoted x depth)
  | Level level -> Variable (depth - level - 1)

let rec size = function Lambda body -> 1 + size body | Apply (f, x) -> 1 + size f + size x | Variable _ -> 1

let main n rounds =
  let total = ref 0 in
  for _ = 1 to rounds do
    total := !total + size (quoted (value (Apply (numeral n, numeral 3)) []) 0)
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)) (int_of_string Sys.argv.(2)))
