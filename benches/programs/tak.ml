(* tak.rec for OCaml. *)
let rec tak x y z = if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z
let argument index = int_of_string Sys.argv.(index)
let () = Printf.printf "%d\n" (tak (argument 1) (argument 2) (argument 3))
