(* Sorts a list by quicksort, as the paper's OCaml benchmark does, and prints a checksum.
   It declares the primitives that it needs, which spares building the standard library. *)
external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( * ) : int -> int -> int = "%mulint"
external ( mod ) : int -> int -> int = "%modint"
external ( < ) : 'a -> 'a -> bool = "%lessthan"
external format_int : string -> int -> string = "caml_format_int"
external length : string -> int = "%string_length"

type channel
external open_descriptor : int -> channel = "caml_ml_open_descriptor_out"
external output : channel -> string -> int -> int -> unit = "caml_ml_output"
external flush : channel -> unit = "caml_ml_flush"

let rec numbers count seed list =
  if count < 1 then list else numbers (count - 1) (seed * 16807 mod 2147483647) (seed :: list)

let rec partition pivot below above = function
  | [] -> (below, above)
  | x :: rest when x < pivot -> partition pivot (x :: below) above rest
  | x :: rest -> partition pivot below (x :: above) rest

(* The sorted list, in front of [tail]. *)
let rec sort tail = function
  | [] -> tail
  | pivot :: rest ->
      let below, above = partition pivot [] [] rest in
      sort (pivot :: sort tail above) below

let rec checksum sum = function
  | [] -> sum
  | x :: rest -> checksum ((sum * 31 + x) mod 1000000007) rest

let () =
  let stdout = open_descriptor 1 in
  let line = format_int "%d" (checksum 0 (sort [] (numbers 30000 1 []))) in
  output stdout line 0 (length line);
  output stdout "\n" 0 1;
  flush stdout
