(* The least of a heterogeneous list: section 3 of Läufer and Odersky, "An Extension of ML with
   First-Class Abstract Types". Run with `--calculus exists`. *)

datatype Key = key of 'a * ('a -> int)

val hetlist =
  [key (3, fn x => x), key ([1, 2, 3, 4], length), key (7, fn x => 0),
   key (true, fn x => if x then 1 else 0), key (12, fn x => 3)]

fun min [only] = only
  | min (key (v1, f1) :: rest) =
      let val key (v2, f2) = min rest
      in if f1 v1 <= f2 v2 then key (v1, f1) else key (v2, f2) end

fun weight k = let val key (v, f) = k in f v end

val weights = map weight hetlist
val least = weight (min hetlist)
