(* collatz.rec for OCaml. *)
let rec steps x = if x = 1 then 0 else 1 + steps (if x mod 2 = 0 then x / 2 else (3 * x) + 1)
let rec digits x = if x = 0 then 0 else (x mod 10) + digits (x / 10)

let main n =
  let total = ref 0 in
  for x = 1 to n do
    total := !total + digits (steps x)
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
