(* One function that is indexed by a type, written three ways. It sums the integers in a value.
   The first two are from Yang, "Encoding Types in ML-like Languages". *)

val value = [(1, [2, 3]), (4, [])]

(* By interpretation: the type is the function, and serves no other. *)
local
  fun Int n = n
  fun Pair left right (a, b) = left a + right b
  fun List element = foldl (fn (item, total) => element item + total) 0
in
  val byInterpretation = List (Pair Int (List Int)) value
end

(* By embedding: the type serves every function, at the price of tagging the whole value. *)
local
  datatype U = INT of int | PAIR of U * U | LIST of U list
  val Int = INT
  fun Pair left right (a, b) = PAIR (left a, right b)
  fun List element = LIST o map element
  fun total (INT n) = n
    | total (PAIR (a, b)) = total a + total b
    | total (LIST items) = foldl (op +) 0 (map total items)
  fun sum embed = total o embed
in
  val byEmbedding = sum (List (Pair Int (List Int))) value
end

(* By a guarded datatype: the type serves every function, and the value is left as it is. *)
local
  typecon (type) TY =
      (int) Int
    | {'a, 'b}. ('a * 'b) Pair of 'a TY * 'b TY
    | {'a}. ('a list) List of 'a TY
  fun sum Int n = n
    | sum (Pair (left, right)) (a, b) = sum left a + sum right b
    | sum (List element) items = foldl (op +) 0 (map (sum element) items)
  withtype {'a}. 'a TY -> 'a -> int
in
  val byGuardedDatatype = sum (List (Pair (Int, List Int))) value
end
