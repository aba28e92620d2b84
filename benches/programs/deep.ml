(* deep.rec for OCaml. *)
let rec upto n = if n = 0 then [] else n :: upto (n - 1)
let rec append x y = match x with [] -> y | first :: rest -> first :: append rest y
let rec length = function [] -> 0 | _ :: rest -> length rest + 1
let main n = length (append (upto n) (upto n))
let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
