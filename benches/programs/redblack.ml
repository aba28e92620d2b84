(* redblack.rec for OCaml. *)
type colour = Red | Black
type tree = Empty | Node of colour * tree * int * tree

let balance colour left key right =
  match (colour, left, key, right) with
  | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
  | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
  | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
  | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
      Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (colour, left, key, right)

let rec add x = function
  | Empty -> Node (Red, Empty, x, Empty)
  | Node (colour, a, y, b) ->
      if x < y then balance colour (add x a) y b
      else if x > y then balance colour a y (add x b)
      else Node (colour, a, y, b)

let blacken = function Node (_, a, y, b) -> Node (Black, a, y, b) | Empty -> Empty

let rec fill n seed tree =
  if n = 0 then tree else fill (n - 1) (seed * 48271 mod 2147483647) (blacken (add (seed mod 300007) tree))

let rec holds x = function
  | Empty -> false
  | Node (_, a, y, b) -> if x < y then holds x a else if x > y then holds x b else true

let main n =
  let tree = fill n 1 Empty and total = ref 0 in
  for key = 0 to n - 1 do
    if holds key tree then incr total
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
