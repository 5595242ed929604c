(* An evaluator for higher-order abstract syntax that needs no tags and cannot go wrong:
   section 1 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors". *)

typecon (type) HOAS =
    {'a}. ('a) HOASlift of 'a
  | {'a, 'b}. ('a * 'b) HOAStup of 'a HOAS * 'b HOAS
  | {'a, 'b}. ('a -> 'b) HOASlam of 'a HOAS -> 'b HOAS
  | {'a, 'b}. ('b) HOASapp of ('a -> 'b) HOAS * 'a HOAS
  | {'a}. ('a) HOASfix of 'a HOAS -> 'a HOAS
  | {'a}. ('a) HOASif of bool HOAS * 'a HOAS * 'a HOAS

fun eval (HOASlift v) = v
  | eval (HOAStup (left, right)) = (eval left, eval right)
  | eval (HOASlam body) = (fn x => eval (body (HOASlift x)))
  | eval (HOASapp (function, argument)) = (eval function) (eval argument)
  | eval (itself as HOASfix body) = eval (body itself)
  | eval (HOASif (test, yes, no)) = if eval test then eval yes else eval no
withtype {'a}. 'a HOAS -> 'a

val apply = HOASlam (fn (x : (int -> int) HOAS) => HOASlam (fn (y : int HOAS) => HOASapp (x, y)))

fun binary operator (left, right) = HOASapp (HOASlift operator, HOAStup (left, right))

val factorial =
  HOASfix (fn again => HOASlam (fn n =>
    HOASif (binary (op =) (n, HOASlift 0),
            HOASlift 1,
            binary (op * ) (n, HOASapp (again, binary (op -) (n, HOASlift 1))))))

val result = eval apply (eval factorial) 5
