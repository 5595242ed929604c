(* A type is encoded by its embedding into a universal type, the projection back, and its syntax:
   sections 4.3 and 4.4 of Yang, "Encoding Types in ML-like Languages". All functions share it. *)

datatype U = INT of int | STR of string | LST of U list | PR of U * U | FUN of U -> U
datatype ty = tINT | tSTR | tLST of ty | tPR of ty * ty | tFUN of ty * ty

exception Projection

val Int = (INT, fn INT n => n | _ => raise Projection, tINT)
val Str = (STR, fn STR s => s | _ => raise Projection, tSTR)

fun List (embed, project, ty) =
  (LST o map embed, fn LST items => map project items | _ => raise Projection, tLST ty)

infix 6 **
fun (embed1, project1, ty1) ** (embed2, project2, ty2) =
  (fn (a, b) => PR (embed1 a, embed2 b),
   fn PR (a, b) => (project1 a, project2 b) | _ => raise Projection,
   tPR (ty1, ty2))

infixr 5 -->
fun (embed1, project1, ty1) --> (embed2, project2, ty2) =
  (fn f => FUN (embed2 o f o project1),
   fn FUN f => project2 o f o embed1 | _ => raise Projection,
   tFUN (ty1, ty2))

fun embed (function, _, _ : ty) = function
fun project (_, function, _ : ty) = function

local
  fun integers (INT n) = [n]
    | integers (LST items) = List.concat (map integers items)
    | integers _ = []
  fun mirror (LST items) = LST (rev (map mirror items))
    | mirror other = other
in
  fun flatten ty = integers o embed ty
  fun super_reverse ty = project ty o mirror o embed ty
end

fun backwards ty = flatten ty o super_reverse ty
val composed = backwards (List (List Int)) [[1, 2], [], [3], [4, 5]]

exception nonSubtype of ty * ty

local
  fun convert base (tFUN (a, b)) (tFUN (c, d)) (FUN f) = FUN (convert base b d o f o convert base c a)
    | convert base (tLST a) (tLST b) (LST items) = LST (map (convert base a b) items)
    | convert base (tPR (a, b)) (tPR (c, d)) (PR (x, y)) = PR (convert base a c x, convert base b d y)
    | convert base from to value =
        if from = to then value
        else case List.find (fn (a, b, _) => a = from andalso b = to) base of
               SOME (_, _, coercion) => coercion value
             | NONE => raise nonSubtype (from, to)
in
  fun coerce base (embed, _, from) (_, project, to) = project o convert base from to o embed
end

val intToString = (tINT, tSTR, fn n => STR (Int.toString (project Int n)))
val C = coerce [intToString] (Str --> Str) (Int --> Str)
val result = C (fn x => x ^ x) 123
