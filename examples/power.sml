(* The two staged power functions, written with the constructors of the prelude's HOAS:
   section 4.2 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors". *)

fun power1 n =
  if n = 0 then HOASlam (fn x => HOASlift 1)
  else HOASlam (fn (x : int HOAS) =>
    HOASapp (HOASlift *, HOAStup (x, HOASapp (power1 (n - 1), x))))
withtype int -> (int -> int) HOAS

val code1 = power1 2
val square1 : int -> int = compile (power1 2)

fun power2 n x =
  if n = 0 then HOASlift 1
  else HOASapp (HOASlift *, HOAStup (x, power2 (n - 1) x))
withtype int -> (int) HOAS -> (int) HOAS

val code2 = HOASlam (fn (x : int HOAS) => power2 2 x)
val square2 : int -> int = compile code2

val squares = map (fn n => (square1 n, square2 n)) [0, 3, ~7]
