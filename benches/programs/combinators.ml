(* combinators.rec for OCaml. *)
type term = S | K | I | Next | Zero | Apply of term * term

let rec head = function Apply (f, x) -> step (head f) x | term -> term

and step f x =
  match f with
  | I -> head x
  | Apply (K, kept) -> head kept
  | Apply (Apply (S, f), g) -> head (Apply (Apply (f, x), Apply (g, x)))
  | _ -> Apply (f, x)

let successor = Apply (S, Apply (Apply (S, Apply (K, S)), K))
let rec numeral n = if n = 0 then Apply (K, I) else Apply (successor, numeral (n - 1))
let rec count term total = match head term with Apply (Next, rest) -> count rest (total + 1) | _ -> total

let main n rounds =
  let total = ref 0 in
  for _ = 1 to rounds do
    total := !total + count (Apply (Apply (Apply (numeral n, numeral 2), Next), Zero)) 0
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)) (int_of_string Sys.argv.(2)))
