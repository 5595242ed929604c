(* The functions of power.sml with the sugar of Figure 10: `e quotes, ^e splices, and <t> is code. *)

fun power1 n =
  if n = 0 then `(fn x => 1)
  else `(fn x => x * ^(power1 (n - 1)) x)
withtype int -> <int -> int>

val code1 = power1 2
val square1 = compile `(fn x => ^(power1 2) x)

fun power2 n x =
  if n = 0 then `1 else `(^x * ^(power2 (n - 1) x))

val code2 = `(fn x => ^(power2 2 `x))
val square2 = compile `(fn x => ^(power2 2 `x))

val squares = map (fn n => (square1 n, square2 n)) [0, 3, ~7]
