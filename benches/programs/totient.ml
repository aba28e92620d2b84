(* totient.rec for OCaml. *)
let rec gcd x y = if y = 0 then x else gcd y (x mod y)

let main n =
  let total = ref 0 in
  for x = 1 to n do
    for y = 1 to x do
      if gcd x y = 1 then incr total
    done
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
