(* derive.rec for OCaml. *)
type term = Number of int | X | A | B | Plus of term * term | Times of term * term

let term k = Plus (Times (Number k, Times (X, X)), Times (Plus (X, A), Times (X, Plus (B, X))))

let rec d = function
  | X -> Number 1
  | Plus (a, b) -> Plus (d a, d b)
  | Times (a, b) -> Plus (Times (d a, b), Times (a, d b))
  | Number _ | A | B -> Number 0

(* As a list, an operation has two more atoms: its name and NIL. *)
let rec size = function Plus (a, b) | Times (a, b) -> 2 + size a + size b | Number _ | X | A | B -> 1

let main n =
  let total = ref 0 in
  for k = 0 to n - 1 do
    total := !total + size (d (d (d (d (term k)))))
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
