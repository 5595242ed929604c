(* A type is interpreted as the function that is indexed by it: section 3 of Yang, "Encoding Types
   in ML-like Languages". Each function needs its own Int and List, so the two do not compose. *)

val Int = fn n => [n]
fun List element = fn items => foldr (op @) [] (map element items)
fun flatten ty value = ty value

val flat = flatten (List (List Int)) [[1, 2], [], [3], [4, 5]]

fun Int n = n
fun List element = rev o map element
fun super_reverse ty value = ty value

val reversed = super_reverse (List (List Int)) [[1, 2], [], [3], [4, 5]]
