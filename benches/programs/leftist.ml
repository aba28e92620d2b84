(* leftist.rec for OCaml. *)
type heap = Empty | Node of int * int * heap * heap

let rank = function Empty -> 0 | Node (rank, _, _, _) -> rank
let node x a b = if rank a >= rank b then Node (rank b + 1, x, a, b) else Node (rank a + 1, x, b, a)

let rec meld one other =
  match (one, other) with
  | Empty, heap | heap, Empty -> heap
  | Node (_, x, a, b), Node (_, y, c, d) -> if x <= y then node x a (meld b other) else node y c (meld d one)

let rec fill n seed heap =
  if n = 0 then heap else fill (n - 1) (seed * 48271 mod 2147483647) (meld (Node (1, seed, Empty, Empty)) heap)

let rec drain heap h =
  match heap with Empty -> h | Node (_, x, a, b) -> drain (meld a b) (((h * 31) + x) mod 1000000007)

let main n = drain (fill n 1 Empty) 0
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
