(* Rejected: the unsafe Hope+C program in section 5 of Läufer and Odersky, "An Extension of ML with
   First-Class Abstract Types". The hidden type would leave its `let`, and 1 would be compared with
   true. Run with `--calculus exists`. *)

datatype T = K of 'a

fun f x = let val K z = x in z end

val result = f (K 1) = f (K true)
