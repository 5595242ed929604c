(* Typed code with de Bruijn indices, the cure for open code extrusion that section 4.2 of
   Xi, Chen and Chen, "Guarded Recursive Datatype Constructors", mentions.
   An ('env, 'a) CODE computes an 'a from free variables whose types 'env lists, innermost first. *)

typecon (type, type) INDEX =
    {'env, 'a}. ('a * 'env, 'a) Here
  | {'env, 'a, 'b}. ('b * 'env, 'a) There of ('env, 'a) INDEX

typecon (type, type) CODE =
    {'env, 'a}. ('env, 'a) Var of ('env, 'a) INDEX
  | {'env, 'a}. ('env, 'a) Lift of 'a
  | {'env, 'a, 'b}. ('env, 'a * 'b) Pair of ('env, 'a) CODE * ('env, 'b) CODE
  | {'env, 'a, 'b}. ('env, 'a -> 'b) Lam of ('a * 'env, 'b) CODE
  | {'env, 'a, 'b}. ('env, 'b) App of ('env, 'a -> 'b) CODE * ('env, 'a) CODE

fun lookup Here (value, _) = value
  | lookup (There index) (_, outer) = lookup index outer
withtype {'env, 'a}. ('env, 'a) INDEX -> 'env -> 'a

fun eval (Var index) env = lookup index env
  | eval (Lift value) _ = value
  | eval (Pair (left, right)) env = (eval left env, eval right env)
  | eval (Lam body) env = (fn x => eval body (x, env))
  | eval (App (function, argument)) env = eval function env (eval argument env)
withtype {'env, 'a}. ('env, 'a) CODE -> 'env -> 'a

(* Only code with no free variables can be run, so `run (Var Here)` is a type error. *)
fun run code = eval code ()
withtype {'a}. (unit, 'a) CODE -> 'a

fun power n x = if n = 0 then Lift 1 else App (Lift (op * ), Pair (x, power (n - 1) x))

val cube = run (Lam (power 3 (Var Here)))
val first = run (Lam (Lam (Var (There Here)))) 1 "second"
val result = cube 4
