(* triples.rec for OCaml. *)
let triples n =
  let total = ref 0 in
  for c = 1 to n do
    for b = 1 to c do
      for a = 1 to b do
        if (a * a) + (b * b) = c * c then incr total
      done
    done
  done;
  !total

let products n =
  let total = ref 0 in
  for a = 0 to n do
    for b = 0 to a do
      for c = 0 to n do
        for d = 0 to c do
          if a * b = c * d then incr total
        done
      done
    done
  done;
  !total

let main n = triples n + products (n / 7)
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
