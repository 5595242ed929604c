(* Run-time type passing: section 1 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors".
   A value of type 'a TY describes the type 'a, and matching it tells the clause what 'a is. *)

typecon (type) TY =
    (int) TYint
  | {'a, 'b}. ('a * 'b) TYtup of 'a TY * 'b TY
  | {'a, 'b}. ('a -> 'b) TYfun of 'a TY * 'b TY
  | {'a}. ('a TY) TYtyp of 'a TY

fun val2string TYint n = int2string n
  | val2string (TYtup (left, right)) (a, b) =
      "(" ^ val2string left a ^ ", " ^ val2string right b ^ ")"
  | val2string (TYfun _) _ = "[a function value]"
  | val2string (TYtyp _) _ = "[a type value]"
withtype {'a}. 'a TY -> 'a -> string

val binary = TYfun (TYtup (TYint, TYint), TYint)

val numbers = val2string (TYtup (TYint, TYtup (TYint, TYint))) (1, (~2, 3))
val opaque = val2string (TYtup (binary, TYtyp TYint)) (op +, TYint)
