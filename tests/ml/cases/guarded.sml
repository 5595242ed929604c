(* Guarded datatypes, quantified types and coverage. *)

(* == value (3, [1], true) *)
typecon TOP = Top of 'a
typecon (type) list = ('a) nil | ('a) cons of 'a * 'a list
fun count nil = 0
  | count (cons (_, rest)) = 1 + count rest
val result = (count (cons (Top 1, cons (Top "a", cons (Top not, nil)))), [1], true)

(* == value 7 *)
(* The paper leaves a `fn` bare before the next clause. *)
typecon (type) T = {'a}. ('a) Lift of 'a | {'a, 'b}. ('a -> 'b) Lam of 'a T -> 'b T | {'a, 'b}. ('b) App of ('a -> 'b) T * 'a T
fun eval (Lam f) = fn x => eval (f (Lift x))
  | eval (Lift v) = v
  | eval (App (f, x)) = (eval f) (eval x)
withtype { 'a }. 'a T -> 'a
val result = eval (App (Lam (fn x => x), Lift 7))

(* == value (0, (false, 0), 1, "s") *)
typecon (type) R = (int) I | (bool) B | {'a, 'b}. ('a * 'b) P of 'a R * 'b R | {'a, 'b}. ('a -> 'b) F of 'a R * 'b R
  | ({name : string, age : int}) Person
fun zero I = 0
  | zero B = false
  | zero (P (a, b)) = (zero a, zero b)
  | zero (F (_, b)) = (fn _ => zero b)
  | zero Person = {name = "s", age = 0}
withtype {'a}. 'a R -> 'a
fun probe (F (a, I)) f = f (zero a)
  | probe (P (I, _)) pair = #1 pair
  | probe Person {age, ...} = age
  | probe I 0 = 1
  | probe B true = 1
  | probe _ _ = 0
withtype {'a}. 'a R -> 'a -> int
val result = (zero (F (B, I)) true, zero (P (B, I)), probe (F (I, I)) (fn n => n + 1), #name (zero Person))

(* == value (2, "a", [3], 1) *)
typecon (type, type) EQ = {'a}. ('a, 'a) Refl
fun cast Refl x = x
withtype {'a, 'b}. ('a, 'b) EQ -> 'a -> 'b
fun inject Refl = Refl
withtype {'a, 'b}. ('a list, 'b list) EQ -> ('a, 'b) EQ
fun later proof x = let val Refl = proof in x + 1 end
withtype {'a}. ('a, int) EQ -> 'a -> int
fun write Refl cell = (cell := [3]; !cell)
withtype {'a}. ('a, int list ref) EQ -> 'a -> int list
fun throw Refl e = (raise e) handle Div => 1
withtype {'a}. ('a, exn) EQ -> 'a -> int
val result = (later Refl 1, cast (inject Refl) "a", write Refl (ref []), throw Refl Div)

(* == value (true, true, 2) *)
typecon (type) R = (int) I | (string) S | {'a}. ('a list) L of 'a R | (bool) B
fun less I a b = a < b
  | less S a b = a < b
  | less B a b = if a then false else b
  | less (L r) (a :: _) (b :: _) = less r a b
  | less (L _) a b = null a andalso not (null b)
withtype {'a}. 'a R -> 'a -> 'a -> bool
fun same I a b = a = b | same _ _ _ = false
withtype {'a}. 'a R -> 'a -> 'a -> bool
fun nested r x = case r of L (L I) => (case x of [[n]] => n + 1 | _ => 0) | _ => 0
withtype {'a}. 'a R -> 'a -> int
val result = (less (L S) ["a"] ["b"], same I 1 1, nested (L (L I)) [[1]])

(* == value (3, "11") *)
typecon (type) T = (int) Leaf of int | {'a}. ('a list) Many of 'a F
and (type) F = {'a}. ('a) End | {'a}. ('a) More of 'a T * 'a F
fun tree (Leaf n) = n
  | tree (Many f) = forest f
withtype {'a}. 'a T -> 'a
and forest End = []
  | forest (More (t, f)) = tree t :: forest f
withtype {'a}. 'a F -> 'a list
datatype 'a nest = Nil | Nest of 'a * ('a * 'a) nest
fun show _ Nil = ""
  | show f (Nest (x, rest)) = f x ^ show (fn (a, _) => f a) rest
withtype ('a -> string) -> 'a nest -> string
val result = (hd (tree (Many (More (Leaf 3, End)))), show Int.toString (Nest (1, Nest ((1, 2), Nil))))

(* == value ["1", "true"] *)
typecon SHOW = Show of 'a * ('a -> string)
fun show (Show (x, f)) = f x
val Show (hidden, printer) = Show (1, Int.toString)
val result = [printer hidden, show (Show (true, Bool.toString))]

(* == value ((1, "a"), 2, 3) *)
fun both (f : {'a}. 'a -> 'a) = (f 1, f "a")
type church = {'a}. ('a -> 'a) -> 'a -> 'a
datatype number = N of church
fun next (N n) = N (fn f => fn x => f (n f x))
fun count (N n) = n (fn k => k + 1) 0
val two = next (next (N (fn _ => fn x => x)))
val result = (both (fn x => x), count two, count (next two))

(* == value 6 *)
typecon (type) R = (int) I | {'a}. ('a ref) C of 'a R
fun read (ref I, n) = n
  | read (ref (C r), ref x) = 1 + read (ref r, x)
withtype {'a}. 'a R ref * 'a -> int
val result = read (ref (C I), ref 5)

(* == value (Pair (Num 1, Hide (2, "b")), true) *)
typecon (type) E = (int) Num of int | {'a, 'b}. ('a * 'b) Pair of 'a E * 'b E | {'a}. (unit) Hide of 'a
typecon (type) K = (int) One | (bool) Two of int
val result = (Pair (Num 1, Hide (2, "b")), Two 1 = Two 1)

(* == value 1 *)
datatype z = Z datatype 'n s = S of 'n
typecon (type, type) V = {'a}. ('a, z) Nil | {'a, 'n}. ('a, 'n s) Cons of 'a * ('a, 'n) V
fun head (Cons (x, _)) = x
fun zip Nil Nil = Nil
  | zip (Cons (a, u)) (Cons (b, v)) = Cons ((a, b), zip u v)
withtype {'a, 'b, 'n}. ('a, 'n) V -> ('b, 'n) V -> ('a * 'b, 'n) V
val result = #1 (head (zip (Cons (1, Nil)) (Cons ("a", Nil))))

(* == warned the type equations of its pattern cannot hold *)
typecon (type) R = (int) I | (bool) B
fun f I = 1 | f B = 2
withtype int R -> int
val result = f I

(* == warned nothing matches `B _` *)
typecon (type) R = (int) I | (bool) B
fun f I I = 1
withtype {'a}. 'a R -> 'a R -> int

(* == warned the clauses before it match everything *)
typecon (type) R = (int) I | (bool) B
fun f I I = 1 | f B B = 2 | f _ _ = 3
withtype {'a}. 'a R -> 'a R -> int

(* == warned nothing matches `SOME (_ :: _)` *)
fun f NONE = 0 | f (SOME []) = 1

(* == warned nothing matches `2` *)
fun f 0 = 0 | f 1 = 1

(* == rejected give the function its type with `withtype` *)
typecon (type) R = (int) I | (bool) B
fun zero I = 0 | zero B = false

(* == rejected equations in force: 'a = bool *)
typecon (type) R = (int) I | (bool) B
fun zero I = 0 | zero B = 1
withtype {'a}. 'a R -> 'a

(* == rejected would escape its scope *)
typecon TOP = Top of 'a
val cell = ref []
fun leak (Top x) = cell := [x]

(* == rejected would escape its scope *)
typecon TOP = Top of 'a
fun leak t = let val Top x = t in x end

(* == rejected `int` is expected *)
typecon (type) R = (int) I
fun f x I = x + 1
withtype {'a, 'b}. 'b -> 'a R -> int

(* == rejected cannot be generalised *)
val cell = ref [] withtype {'a}. 'a list ref

(* == rejected does not admit equality *)
typecon TOP = Top of 'a
val result = Top 1 = Top 2

(* == rejected gives 2 indices, but its type has 1 *)
typecon (type) R = (int, int) I

(* == rejected `int` *)
fun both (f : {'a}. 'a -> 'a) = f true
val result = both (fn x => x + 1)

(* == unsupported real numbers *)
val x = 1.5

(* == value ([1, 2, 3], 3) *)
datatype z = Z datatype 'n s = S of 'n
typecon (type, type) V = {'a}. ('a, z) Nil | {'a, 'n}. ('a, 'n s) Cons of 'a * ('a, 'n) V
typecon (type, type, type) PLUS = {'n}. (z, 'n, 'n) PZ | {'m, 'n, 'k}. ('m s, 'n, 'k s) PS of ('m, 'n, 'k) PLUS
typecon (type, type) EQ = {'a}. ('a, 'a) Refl
typecon (type, type, type) SUM = {'a, 'm, 'n, 'k}. ('a, 'm, 'n) Sum of ('m, 'n, 'k) PLUS * ('a, 'k) V
fun append Nil ys = Sum (PZ, ys)
  | append (Cons (x, xs)) ys = let val Sum (proof, rest) = append xs ys in Sum (PS proof, Cons (x, rest)) end
withtype {'a, 'm, 'n}. ('a, 'm) V -> ('a, 'n) V -> ('a, 'm, 'n) SUM
fun unique (PZ, PZ) = Refl
  | unique (PS p, PS q) = (case unique (p, q) of Refl => Refl)
withtype {'m, 'n, 'j, 'k}. ('m, 'n, 'j) PLUS * ('m, 'n, 'k) PLUS -> ('j, 'k) EQ
fun fold f start v = let
  fun go total Nil = total
    | go total (Cons (x, xs)) = go (f (x, total)) xs
  withtype {'k}. 'b -> ('a, 'k) V -> 'b
in go start v end
withtype {'a, 'b, 'n}. ('a * 'b -> 'b) -> 'b -> ('a, 'n) V -> 'b
val result = case append (Cons (1, Cons (2, Nil))) (Cons (3, Nil)) of
  Sum (_, v) => (rev (fold op :: [] v), fold (fn (_, n) => n + 1) 0 v)

(* == value (SOME 2, NONE, SOME [true], SOME 4) *)
typecon (type) R = (int) I | (bool) B | {'a}. ('a list) L of 'a R | {'a, 'b}. ('a -> 'b) F of 'a R * 'b R
typecon (type, type) EQ = {'a}. ('a, 'a) Refl
typecon DYN = {'a}. Dyn of 'a R * 'a
fun same I I = SOME Refl
  | same B B = SOME Refl
  | same (L a) (L b) = (case same a b of SOME Refl => SOME Refl | NONE => NONE)
  | same (F (a, b)) (F (c, d)) = (case (same a c, same b d) of (SOME Refl, SOME Refl) => SOME Refl | _ => NONE)
  | same _ _ = NONE
withtype {'a, 'b}. 'a R -> 'b R -> ('a, 'b) EQ option
fun cast r (Dyn (own, x)) = case same own r of SOME Refl => SOME x | NONE => NONE
withtype {'a}. 'a R -> DYN -> 'a option
exception Mismatch
fun apply (Dyn (F (a, b), f)) x = (case cast a x of SOME v => Dyn (b, f v) | NONE => raise Mismatch)
  | apply _ _ = raise Mismatch
val table = ref [Dyn (I, 2), Dyn (L B, [true])]
val double = Dyn (F (I, I), fn n => 2 * n)
val result = (cast I (hd (!table)), cast B (hd (!table)), cast (L B) (List.last (!table)), cast I (apply double (hd (!table))))

(* == value ("open,read,close", [3]) *)
datatype opened = O and closed = C
typecon (type, type, type) M =
    {'s, 'a}. ('s, 's, 'a) Return of 'a
  | {'s, 't, 'u, 'a, 'b}. ('s, 'u, 'b) Bind of ('s, 't, 'a) M * ('a -> ('t, 'u, 'b) M)
  | (closed, opened, unit) Open | (opened, opened, int) Read | (opened, closed, unit) Close
infix 1 >>=
fun m >>= k = Bind (m, k)
val log = ref []
fun say s = log := s :: !log
fun run m k =
  case m of
    Return x => k x
  | Bind (first, next) => run first (fn x => run (next x) k)
  | Open => k (say "open")
  | Read => (say "read"; k 3)
  | Close => (k o say) "close"
withtype {'s, 't, 'a, 'r}. ('s, 't, 'a) M -> ('a -> 'r) -> 'r
val numbers = run (Open >>= (fn () => Read >>= (fn n => Close >>= (fn () => Return n)))) (fn n => [n])
val result = (String.concatWith "," (rev (!log)), numbers)

(* == value (3, (1, 1), [0], 2) *)
typecon (type) R = (int) I | {'a}. ('a * 'a) D of 'a R | {'a}. ('a list) L of 'a R | (int -> int) F
val measure = fn I => (fn n => n) | D r => (fn (a, _) => 3) | L _ => length | F => (fn f => f 0)
withtype {'a}. 'a R -> 'a -> int
fun make r = let
  fun twice x = (x, x)
  exception Done of 'a
in (case r of I => raise Done 1 | D inner => twice (make inner) | L _ => [] | F => (fn n => n + 2)) handle Done x => x end
withtype {'a}. 'a R -> 'a
fun add (L I, xs) = let val (first, rest) = (0, xs) in first :: rest end
  | add (_, x) = x
withtype {'a}. 'a R * 'a -> 'a
val result = (measure (D I) (0, 0), make (D I), add (L I, []), measure F (make F))
