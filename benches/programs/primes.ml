(* primes.rec for OCaml. *)
let root x =
  let rec next t = if t > x then 0 else if (t + 1) * (t + 1) > x then t else next (t + 1) in
  next 0

let prime x =
  x > 1
  &&
  let top = root x in
  let rec next d = d > top || (x mod d <> 0 && next (d + 1)) in
  next 2

let main x =
  let total = ref 0 in
  for t = 0 to x do
    if prime t then incr total
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
