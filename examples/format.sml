(* printf in plain ML: section 3.3 of Yang, "Encoding Types in ML-like Languages".
   A field turns a printer for the rest of the format into a printer for itself and the rest. *)

fun LIT text rest = fn buffer => rest (buffer ^ text)
fun % show rest = fn buffer => fn value => rest (buffer ^ show value)

infix 5 ++
fun first ++ second = first o second

fun format fields = fields (fn buffer => buffer) ""

fun Int n = Int.toString n
fun Str (s : string) = s
fun Pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"
fun List element items = "[" ^ String.concatWith ", " (map element items) ^ "]"

val sentence = format (% Str ++ LIT " is " ++ % Int ++ LIT "-year old.") "Mickey" 80
val table = format (% (List (Pair Str (List Int)))) [("odd", [1, 3]), ("none", [])]
