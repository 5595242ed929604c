(* Programs for `--calculus exists`. tests/ml/cases.rs says how they are checked. *)

(* == value (3, 3) *)
datatype 'a t = k of ('a -> 'b) * ('b -> int)
val result = let val k (f1, f2) = k (fn x => x, fn x => 3) in (f2 (f1 7), f2 (f1 true)) end

(* == rejected `int`, but `_a list` is expected *)
datatype Key = key of 'a * ('a -> int)
val result = (fn (f, x) => key (x, f)) (length, 3)

(* == rejected would escape its scope *)
datatype Key = key of 'a * ('a -> int)
fun leak (key (v, _)) = v

(* == rejected would escape its scope *)
datatype Key = key of 'a * ('a -> int)
fun leak give package = let val key (v, _) = package in give v + 1 end

(* == rejected would escape its scope *)
datatype 'a Bag = bag of 'b * ('a * 'b -> 'b)
val result = let val bag (empty, add) = bag ([], op ::) in add (1, empty) end

(* == rejected a hidden type would escape: `v` *)
datatype Key = key of 'a * ('a -> int)
val key (v, f) = key (1, fn n => n)

(* == value 5 *)
datatype Key = key of 'a * ('a -> int)
local val key (v, f) = key ("hello", size) in val result = f v end

(* == value "shown" *)
datatype Labelled = labelled of string * 'a
val labelled (result, _) = labelled ("shown", fn x => x + 1)

(* == rejected `'b_bag(bool)`, but `'b_bag(int)` is expected *)
datatype 'a Bag = bag of 'b * ('a * 'b -> 'b)
val result =
  let val bag (empty, add) = bag ([], op ::)
      val (numbers, truths) = (add (1, empty), add (true, empty))
      val both = [numbers, truths]
  in 0 end

(* == rejected `bool`, but `int` is expected *)
datatype 'a t = k of ('a -> 'b) * ('b -> int)
fun twice package = let val k (f1, f2) = package in (f2 (f1 7), f2 (f1 true)) end

(* == value (1, 1, "a") *)
datatype 'a Inner = inner of ('a -> 'c) * ('c -> 'a)
datatype 'a Outer = outer of ('a -> 'b) * 'b Inner * ('b -> 'a)
fun same x = x
val result =
  let val outer (up, inner (wrap, unwrap), down) = outer (same, inner (SOME, valOf), same)
      fun round x = down (unwrap (wrap (up x)))
  in (round 1, down (up 1), round "a") end

(* == value [1, 0, 2] *)
datatype Shape = none | one of 'a * ('a -> int) | two of {left : 'a, right : 'b, add : 'a * 'b -> int}
fun weigh none = 0
  | weigh (one (x, f)) = f x
  | weigh (two {left, right, add}) = add (left, right)
val result = map weigh [one ("a", size), none, two {left = 1, right = "b", add = fn (n, s) => n + size s}]

(* == rejected does not admit equality *)
datatype Twins = twins of 'a * 'a
fun alike (twins (a, b)) = a = b

(* == value [true, false] *)
datatype Twins = twins of ''a * ''a
val result = map (fn twins (a, b) => a = b) [twins ([1], [1]), twins ("a", "b")]

(* == rejected does not admit equality *)
datatype Box = box of 'a
val result = box 1 = box true

(* == value [0, 1, 2] *)
datatype 'a Stream = stream of 's * ('s -> 'a * 'a Stream)
fun from n = stream (n, fn k => (k, from (k + 1)))
fun take 0 _ = []
  | take n (stream (state, next)) = let val (x, rest) = next state in x :: take (n - 1) rest end
val result = take 3 (from 0)

(* == value 6 *)
datatype 'a Tree = node of 'b * ('b -> 'a) * 'a Forest and 'c Forest = trees of 'c Tree list
fun sum (node (x, f, below)) = f x + total below
and total (trees all) = foldl (fn (tree, n) => sum tree + n) 0 all
val result = sum (node ("ab", size, trees [node (4, abs, trees [])]))

(* == value 2 *)
fun count (x : 'a) = let datatype Box = box of 'a in length [box x, box "other"] end
val result = count 1

(* == value ([1], ["a"]) *)
val empty = rev []
val result = (1 :: empty, "a" :: empty)

(* == value (true, false, true, true, #"b", ~4, 2) *)
val result = ("a" < "b", #"a" >= #"b", 2 > 1, 2 <= 2, chr (ord #"a" + 1), ~7 div 2, ~7 mod 3)

(* == value ~4611686018427387904 *)
val result = 2305843009213693952 * ~2

(* == rejected uncaught exception Overflow *)
val result = ~2305843009213693952 * ~2

(* == rejected uncaught exception Empty *)
val result = hd (tl [1])

(* == rejected uncaught exception Match *)
val result = (fn 0 => 1) 2

(* == rejected uncaught exception Bind *)
val result = let val SOME _ = NONE in 1 end

(* == refused references *)
val cell = ref 0

(* == refused references *)
fun get (ref x) = x

(* == refused references *)
datatype Counter = counter of int ref

(* == refused references, which `print` uses *)
val _ = print "hello"

(* == refused exceptions *)
exception Stop

(* == refused exceptions *)
fun first [] = raise Empty

(* == refused exceptions *)
val result = hd [] handle _ => 0

(* == refused exceptions *)
val failure = Fail "no"

(* == refused `while` *)
val _ = while false do ()

(* == refused `typecon` *)
typecon (type) T = (int) Int

(* == refused `withtype` on a value *)
fun same x = x withtype {'a}. 'a -> 'a

(* == refused quantified types *)
type Same = {'a}. 'a -> 'a

(* == refused quotations *)
val code = `1

(* == refused datatypes that are not regular *)
datatype 'a Nest = leaf of 'a | deeper of ('a * 'a) Nest

(* == refused modules *)
structure S = struct end

(* == value [2] *)
open List
val result = filter (fn x => x > 1) [1, 2]
