(* permutations.rec for OCaml. *)
let rec upto n = if n = 0 then [] else upto (n - 1) @ [ n ]
let rec reverse = function [] -> [] | x :: xs -> reverse xs @ [ x ]
let rec prefix x = function [] -> [] | xs :: rest -> (x :: xs) :: prefix x rest
let rec insertions x = function [] -> [ [ x ] ] | y :: ys -> (x :: y :: ys) :: prefix y (insertions x ys)
let rec spread x = function [] -> [] | order :: rest -> insertions x order @ spread x rest
let rec orders = function [] -> [ [] ] | x :: xs -> spread x (orders xs)
let rec deranged xs place = match xs with [] -> true | x :: rest -> x <> place && deranged rest (place + 1)

let rec count orders first =
  match orders with
  | [] -> 0
  | order :: rest ->
      if List.hd order < List.hd (reverse order) && deranged order first then 1 + count rest first
      else count rest first

let main n rounds =
  let total = ref 0 in
  for k = 0 to rounds - 1 do
    total := !total + count (orders (upto n)) (k mod 2)
  done;
  !total

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)) (int_of_string Sys.argv.(2)))
