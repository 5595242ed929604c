(* Type-directed partial evaluation: Figure 4 of Yang, "Encoding Types in ML-like Languages".
   A type is a pair of functions, which turn its values into syntax and back. *)

datatype Exp = VAR of string | LAM of string * Exp | APP of Exp * Exp

val Base = (fn v => v, fn e => e)

infixr 5 -->
fun (reifyDomain, reflectDomain) --> (reifyRange, reflectRange) =
  (fn f => let val x = Gensym.fresh "x" in LAM (x, reifyRange (f (reflectDomain (VAR x)))) end,
   fn e => fn v => reflectRange (APP (e, reifyDomain v)))

fun reify (toSyntax, _) value = toSyntax value

val identity = reify (Base --> Base) ((fn x => fn y => x y) (fn x => x) (fn x => x))
val constant = reify (Base --> Base --> Base) (fn x => fn y => x)

fun twice f = f o f
val four = reify ((Base --> Base) --> Base --> Base) (twice twice)
