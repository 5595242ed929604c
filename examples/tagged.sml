(* Functions on tagged values, and the encodings of types that make them safe to call:
   sections 4.3 and 4.3.1 of Yang, "Encoding Types in ML-like Languages". *)

datatype tagIntList = INT of int | LST of tagIntList list

fun flattenTg (INT n) = [n]
  | flattenTg (LST items) = foldr (op @) [] (map flattenTg items)
fun super_reverseTg (INT n) = INT n
  | super_reverseTg (LST items) = LST (rev (map super_reverseTg items))

val backwards = flattenTg (super_reverseTg (LST [LST [INT 1, INT 2], LST [INT 3]]))

(* `reflect` has the index only in its result, so it needs the type's syntax as well as the tags. *)

datatype Exp = VAR of string | LAM of string * Exp | APP of Exp * Exp
datatype 'base tagBaseFunc = BASE of 'base | FUNC of 'base tagBaseFunc -> 'base tagBaseFunc
datatype typeExpF = tBASE | tFUNC of typeExpF * typeExpF

exception WrongTag

val Base = (BASE, fn BASE x => x | _ => raise WrongTag, tBASE)

infixr 5 -->
fun (embed1, project1, ty1) --> (embed2, project2, ty2) =
  (fn f => FUNC (embed2 o f o project1),
   fn FUNC f => project2 o f o embed1 | _ => raise WrongTag,
   tFUNC (ty1, ty2))

fun reifyTg (tBASE, BASE code) = code
  | reifyTg (tFUNC (domain, range), FUNC f) =
      let val x = Gensym.fresh "x" in LAM (x, reifyTg (range, f (reflectTg (domain, VAR x)))) end
  | reifyTg _ = raise WrongTag
and reflectTg (tBASE, code) = BASE code
  | reflectTg (tFUNC (domain, range), code) =
      FUNC (fn value => reflectTg (range, APP (code, reifyTg (domain, value))))

fun reify (embed, _, ty) value = reifyTg (ty, embed value)

val constant = reify (Base --> Base --> Base) (fn x => fn y => x)
