(* search.rec for OCaml. *)
type letter = A | B | C

let rec agree (xs : letter list) ys n =
  n = 0 || match (xs, ys) with x :: xs, y :: ys -> x = y && agree xs ys (n - 1) | _ -> false

let rec square word rest n =
  match rest with [] -> false | _ :: further -> n <= 6 && (agree word rest n || square word further (n + 1))

let keep word words = if square word (List.tl word) 1 then words else word :: words

let rec extend = function
  | [] -> []
  | word :: rest -> keep (A :: word) (keep (B :: word) (keep (C :: word) (extend rest)))

let rec level n = if n = 0 then [ [] ] else extend (level (n - 1))
let main n = List.length (level n)
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
