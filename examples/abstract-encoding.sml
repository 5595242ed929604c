(* Rejected: Figure 6 of Yang, "Encoding Types in ML-like Languages". A type is to be a function of
   the cases for Base and -->, but a λ-bound case has one type, and each --> needs another. *)

datatype Exp = VAR of string | LAM of string * Exp | APP of Exp * Exp

val Base = fn (base, arrow) => base

infixr 5 -->
fun domain --> range = fn (cases as (base, arrow)) => arrow (domain cases) (range cases)

fun arrow (reifyDomain, reflectDomain) (reifyRange, reflectRange) =
  (fn f => let val x = Gensym.fresh "x" in LAM (x, reifyRange (f (reflectDomain (VAR x)))) end,
   fn e => fn v => reflectRange (APP (e, reifyDomain v)))

fun reify ty = let val (toSyntax, _) = ty ((fn v => v, fn e => e), arrow) in toSyntax end

val constant = reify (Base --> (Base --> Base)) (fn x => fn y => x)
