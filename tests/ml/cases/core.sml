(* Plain Standard ML. Poly/ML gives each of these verdicts and values. *)

(* == value ({8 = (), 9 = #"\n", a = "x", b = 2}, "x", "two", (1, 2), {1 = 5}, (), ("x", 2)) *)
val r = {b = 2, a = "x", 8 = (), 9 = #"\n"}
fun f {a, b = c, ...} = (a, c) : string * int
val result = (r, #a r, #2 (1, "two", 3), {1 = 1, 2 = 2}, {1 = 5}, {}, f r)

(* == value ({a = "a", m = "m", z = "z"}, ["z", "a", "m"]) *)
val log = ref []
fun say s = (log := s :: !log; s)
val r = {z = say "z", a = say "a", m = say "m"}
val result = (r, rev (!log))

(* == value (Node (Leaf, SOME ~1, Leaf), [Box {height = 2, width = 1}, Maybe (SOME NONE)], ref (SOME [1])) *)
datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
datatype shape = Box of {width : int, height : int} | Maybe of int option option
val result = (Node (Leaf, SOME ~1, Leaf), [Box {width = 1, height = 2}, Maybe (SOME NONE)], ref (SOME [1]))

(* == value ("a\"b\\c\n\t\^A\200", #"\"", 2, [#"a", #"b"], "xA", 97, true, true, 31, ~16) *)
val result = ("a\"b\\c\n\t\001\200", #"\"", size "\u0041\
   \b", explode "ab", implode [#"x", chr 65], ord #"a", "a" < "ab", #"b" >= #"a", 0x1F, ~0x10)

(* == value (123, 9, 45, 3, 1, 30, true) *)
infix 6 +++ infixr 6 ---
fun a +++ b = a * 10 + b
fun op --- (a, b) = a - b
val left = 1 +++ 2 +++ 3
val inner = let nonfix +++ in +++ (4, 5) end
local infix 9 hidden fun a hidden b = a + b in val seen = 1 hidden 2 end
fun hidden x = x
val result = (left, 10 --- 3 --- 2, inner, seen, hidden 1, foldl op +++ 0 [1, 2], op = (1, 1))

(* == value 3 *)
infixr 5 ++
datatype rope = E | op ++ of int * rope
fun sum E = 0
  | sum (n ++ rest) = n + sum rest
val result = sum (1 ++ 2 ++ E)

(* == value (2, 1, true, false, 3628800) *)
val x = 1
val x = x + 1 and y = x
fun even 0 = true | even n = odd (n - 1)
and odd 0 = false | odd n = even (n - 1)
val rec fact = fn 0 => 1 | n => n * fact (n - 1)
val result = (x, y, even 10, odd 10, fact 10)

(* == value (1, "b", true, [3], 2, 1) *)
fun first (x, _) = x and twice f x = f (f x)
fun len [] = 0 | len (_ :: xs) = 1 + skip xs
and skip [] = 0 | skip (_ :: xs) = 1 + len xs
val result = (first (1, "a"), first ("b", 2), twice not true, twice tl [1, 2, 3], len [1, 2], skip ["a"])

(* == value (1, "a", false, false, [1], [true], (1, 1), ((), ())) *)
val (id, [nothing], {empty}) = (fn x => x, [NONE], {empty = []})
val SOME both = SOME (fn x => (x, x))
val result = (id 1, id "a", nothing = SOME 1, nothing = SOME "a", 1 :: empty, true :: empty, both 1, both ())

(* == value (true, false, true, false, false) *)
fun member (_, []) = false
  | member (x, y :: ys) = x = y orelse member (x, ys)
datatype 'a box = Box of 'a | Cell of (int -> int) ref
val cell = ref (fn x : int => x)
val result = (member ([1], [[], [1]]), member ({a = "x"}, []), Box (Cell cell : int box) = Box (Cell cell), ref 1 = ref 1, () <> ())

(* == value ["zero", "nested", "2", "other"] *)
fun classify (ref 0, _) = "zero"
  | classify (_, ref (SOME (ref "in"))) = "nested"
  | classify (ref n, ref NONE) = Int.toString n
  | classify _ = "other"
val result = map classify [(ref 0, ref NONE), (ref 1, ref (SOME (ref "in"))), (ref 2, ref NONE), (ref 3, ref (SOME (ref "out")))]

(* == value (["A", "B0", "B", "CCA", "?"], 2, [A, B 1, C (Fail "x")]) *)
exception A and B of int and C of exn
exception D = B
fun name A = "A" | name (B 0) = "B0" | name (B _) = "B" | name (C e) = "C" ^ name e | name _ = "?"
val result = (map name [A, D 0, B 1, C (C A), Div], (raise D 2) handle B n => n, [A, B 1, C (Fail "x")])

(* == value ["Div", "Div", "Overflow", "Overflow", "Overflow", "Overflow", "none", "Match", "Bind", "Empty", "Option", "Subscript", "Chr", "Subscript"] *)
fun attempt f = (f (); "none") handle Div => "Div" | Overflow => "Overflow" | Match => "Match" | Bind => "Bind"
  | Empty => "Empty" | Option => "Option" | Subscript => "Subscript" | Chr => "Chr"
val result = map attempt
  [fn () => 1 div 0, fn () => 1 mod 0, fn () => 4611686018427387903 + 1, fn () => 3037000500 * 3037000500,
   fn () => ~ ~4611686018427387904, fn () => ~4611686018427387904 div ~1, fn () => ~2305843009213693952 * 2,
   fn () => case 1 of 2 => 3, fn () => let val SOME n = NONE in n end, fn () => hd [], fn () => valOf NONE,
   fn () => List.nth ([1], 1), fn () => ord (chr 256), fn () => ord (String.sub ("a", 1))]

(* == value "abc" *)
val result = ((raise Fail "a") handle Fail s => raise Fail (s ^ "b")) handle Fail s => s ^ "c"

(* == value (SOME 2, NONE) *)
fun find wanted (items : 'a list) =
  let exception Found of 'a
  in (app (fn x => if wanted x then raise Found x else ()) items; NONE) handle Found x => SOME x end
val result = (find (fn n => n > 1) [1, 2, 3], find (fn s => s = "z") ["a"])

(* == value (15, 0) *)
val count = ref 0
val total = ref 0
val () = while !count < 5 do (count := !count + 1; total := !total + !count)
val result = (!total before total := 0, !total)

(* == value ~1 *)
fun curried 0 y = y
val partial = curried 1
val result = partial 2 handle Match => ~1

(* == value (false, true, 1, ~4, [2, 3, 4]) *)
val result = (false andalso raise Div, true orelse 1 div 0 = 0, if true then 1 else 2 + 3, 1 - 2 - 3, 2 :: [3] @ [4])

(* == value ((2, 1), T [("a", T [])], ("s", 1)) *)
type 'a pair = 'a * 'a and name = string
datatype t = T of u list withtype u = name * t
fun 'a swap ((a, b) : 'a pair) : 'a pair = (b, a)
fun outer (x : 'a) = let val y : 'a = x fun inner (z : 'b) = z in (inner y, inner 1) end
val result = (swap (1, 2), T [("a", T [])], outer "s")

(* == value (2, "s") *)
val result =
  let datatype 'a hidden = H of 'a
      fun get (H x) = x
      local val a = 1 in val b = a + 1 end
  in (get (H b), get (H "s")) end

(* == value ([1], "a") *)
val cell = ref []
val () = cell := [1]
fun smaller (a, b) = if a < b then a else b
val result = (!cell, smaller ("b", "a"))

(* == value ([SOME 1], [1], [[1]], [ref 1], [2], [Fail "f"], [~1], fn) *)
val result = (map SOME [1], map #1 [(1, 2)], map op :: [(1, [])], map ref [1], map ! [ref 2], map Fail ["f"], map ~ [1], not o not)

(* == value (([1, 2], 1, [2]), ([1], 0, []), 1, 2) *)
fun f (all as first :: (rest as _ :: _)) = (all, first, rest)
  | f (other : int list) = (other, 0, [])
fun g (#"a", "b", ~1, true, ()) = 1 | g _ = 2
val result = (f [1, 2], f [1], g (#"a", "b", ~1, true, ()), g (#"a", "b", 1, true, ()))

(* == value ("mine", [6], SOME (1, 2), true, 2) *)
fun map f = "mine"
datatype 'a option = Nothing | SOME of 'a * 'a
fun a + b = a * b
val result = (map 1, List.map (fn n => n + 3) [2], SOME (1, 2), isSome (List.find not [false]), length [1, 2])

(* == value (([2, 4], [1, 3]), [0, 1, 4], [1, 2], "ab", "ba", ([1], ["a"]), "a,b", "ell", ~3, ~1, LESS, "A1", 2, 2, 3) *)
val result =
  (List.partition (fn n => n mod 2 = 0) [1, 2, 3, 4], List.tabulate (3, fn n => n * n), List.take ([1, 2, 3], 2),
   foldr op ^ "" ["a", "b"], foldl op ^ "" ["a", "b"], ListPair.unzip (ListPair.zip ([1, 2], ["a"])),
   String.concatWith "," ["a", "b"], substring ("hello", 1, 3), Int.quot (~7, 2), Int.rem (~7, 2),
   Int.compare (1, 2), String.map Char.toUpper "a1", Int.max (1, 2), List.last [1, 2], getOpt (NONE, 3))

(* == value (SOME ~12, NONE, ["a", "bc"], ["a", "", "b"], true, true, "llo", "\\n", SOME (1, []), "a\\\"\\200") *)
val result = (Int.fromString " ~12x", Int.fromString "x", String.tokens Char.isSpace " a bc ", String.fields (fn c => c = #",") "a,,b",
  String.isSuffix "lo" "hello", String.isSubstring "ell" "hello", String.extract ("hello", 2, NONE), Char.toString #"\n", List.getItem [1], String.toString "a\"\200")

(* == value 25 *)
fun compose [] = (fn x => x) | compose (f :: fs) = f o compose fs
val recursive = ref (fn n : int => n)
val () = recursive := (fn 0 => 1 | n => n * !recursive (n - 1));
compose [fn n => n + 1, !recursive] 4;
val result = it

(* == rejected the type would have to contain itself *)
fun f x = x x

(* == rejected does not admit equality *)
val result = (fn x => x) = (fn x => x)

(* == rejected does not admit equality *)
datatype t = F of int -> int | G of u and u = U of t
fun same (a : u, b) = a = b

(* == rejected does not admit equality *)
fun same (a : 'a, b) = a = b

(* == rejected does not admit equality *)
val result = Div = Div

(* == rejected are ordered *)
val result = [1] < [2]

(* == rejected `int` is expected *)
fun f (x : 'a) = x + 1

(* == rejected cannot be generalised *)
val cell : 'a list ref = ref []

(* == rejected escape *)
fun f x = let val y : 'a = x in y end

(* == rejected nothing tells all the fields *)
fun name r = #name r

(* == rejected has no field `c` *)
val result = #c {a = 1}

(* == rejected declared twice *)
fun f (x, x) = x

(* == rejected needs an argument *)
fun f SOME = 1

(* == rejected takes no argument *)
fun f (NONE x) = x

(* == rejected did you mean `length`? *)
val result = lenght []

(* == rejected takes 1 argument *)
val x : list = []

(* == rejected is not bound *)
datatype t = K of 'a

(* == rejected local to its `let` *)
val x = let datatype t = T in T end

(* == rejected `int` is expected *)
fun depth [] = 0 | depth (_ :: _) = depth [1] + depth ["a"]

(* == rejected `exn` is expected *)
val x = raise 1

(* == rejected is applied to an argument *)
val x = 1 2

(* == rejected `int` is expected *)
val (f, cell) = (fn x => x, ref 0)
val result = (f 1, f "a")

(* == rejected `int` is expected *)
val f = let in fn x => x end
val result = (f 1, f "a")

(* == rejected `unit` is expected *)
val () = app (fn x => x + 1) [1]

(* == rejected uncaught exception Fail "why" *)
val x : int = raise Fail "why"

(* == rejected uncaught exception Bind *)
val [x] = [1, 2]

(* == rejected uncaught exception Bind *)
val SOME f = if true then NONE else SOME 1
