(* sort.rec for OCaml. *)
let rec numbers n seed = if n = 0 then [] else seed :: numbers (n - 1) (seed * 48271 mod 2147483647)

let rec merge (a : int list) b =
  match (a, b) with
  | [], rest | rest, [] -> rest
  | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys

let rec sort = function ([] | [ _ ]) as xs -> xs | xs -> split xs [] []
and split xs a b = match xs with [] -> merge (sort a) (sort b) | x :: rest -> split rest (x :: b) a

let main n = List.fold_left (fun h x -> ((h * 31) + x) mod 1000000007) 0 (sort (numbers n 1))
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
