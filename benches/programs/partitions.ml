(* partitions.rec for OCaml. *)
let rec ways n k =
  if n = 0 then 1 else if k = 0 then 0 else if k > n then ways n n else ways (n - k) k + ways n (k - 1)

let main n = ways n n
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
