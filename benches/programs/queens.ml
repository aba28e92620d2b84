(* queens.rec for OCaml. *)
let rec safe q d = function
  | [] -> true
  | other :: rest -> q <> other && q <> other + d && q + d <> other && safe q (d + 1) rest

let rec place n left board =
  if left = 0 then 1
  else
    let total = ref 0 in
    for q = 1 to n do
      if safe q 1 board then total := !total + place n (left - 1) (q :: board)
    done;
    !total

let main n = place n n []
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
