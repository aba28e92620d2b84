(* machine.rec for OCaml. *)
type instruction =
  | Push of int
  | Drop
  | Dup
  | Swap
  | Over
  | Plus
  | Minus
  | Times
  | Quotient
  | Mod
  | While of instruction list

let rec run code stack later =
  match (code, stack) with
  | Push x :: rest, _ -> run rest (x :: stack) later
  | Drop :: rest, _ :: below -> run rest below later
  | Dup :: rest, x :: _ -> run rest (x :: stack) later
  | Swap :: rest, x :: y :: below -> run rest (y :: x :: below) later
  | Over :: rest, _ :: y :: _ -> run rest (y :: stack) later
  | Plus :: rest, x :: y :: below -> run rest ((y + x) :: below) later
  | Minus :: rest, x :: y :: below -> run rest ((y - x) :: below) later
  | Times :: rest, x :: y :: below -> run rest ((y * x) :: below) later
  | Quotient :: rest, x :: y :: below -> run rest ((y / x) :: below) later
  | Mod :: rest, x :: y :: below -> run rest ((y mod x) :: below) later
  | While body :: rest, x :: _ -> if x = 0 then run rest stack later else run body stack (code :: later)
  | [], _ -> ( match later with next :: rest -> run next stack rest | [] -> List.hd stack)
  | _ -> invalid_arg "run"

let main n =
  run [ While [ Swap; Over; Dup; Times; Plus; Push 1000003; Mod; Swap; Push 1; Minus ]; Drop ] [ n; 0 ] []

let () = Printf.printf "%d\n" (main (int_of_string Sys.argv.(1)))
