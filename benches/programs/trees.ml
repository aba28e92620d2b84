(* trees.rec for OCaml. *)
type tree = Leaf of int | Node of tree * tree

let rec tree depth label =
  if depth = 0 then Leaf label else Node (tree (depth - 1) (2 * label), tree (depth - 1) ((2 * label) + 1))

let rec total = function Leaf label -> label | Node (left, right) -> total left + total right

let main depth rounds =
  let old = tree depth 1 and churn = ref 0 in
  for k = 0 to rounds - 1 do
    churn := !churn + total (tree 14 k)
  done;
  !churn + total old

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)) (int_of_string Sys.argv.(2)))
