(* The prelude. Each name is declared once, and a declaration is elaborated only if a program uses it.
   The arithmetic, comparison, string and reference operations are the calculus's own.
   elaborate/basis.rs says which top-level names are also members of a structure, as `List.map` is. *)

datatype 'a list = nil | op :: of 'a * 'a list
datatype 'a option = NONE | SOME of 'a
datatype order = LESS | EQUAL | GREATER

exception Fail of string
exception Empty
exception Option
exception Size
exception Domain
exception Span

(* General *)

fun (f o g) = fn x => f (g x)
fun a before (_ : unit) = a
fun ignore _ = ()
fun not b = if b then false else true
fun Bool.toString b = if b then "true" else "false"
fun Bool.fromString text =
  let val word = String.map Char.toLower (implode (Gavel.skipSpaces (explode text)))
  in if String.isPrefix "true" word then SOME true else if String.isPrefix "false" word then SOME false else NONE end
fun exnMessage (Fail message) = "Fail \"" ^ String.toString message ^ "\""
  | exnMessage other = exnName other

val Gavel.output = ref ([] : string list)
fun print s = Gavel.output := s :: !Gavel.output
datatype TextIO.outstream = Gavel.StandardOutput
val TextIO.stdOut = Gavel.StandardOutput
fun TextIO.output (Gavel.StandardOutput, text) = print text
fun TextIO.output1 (Gavel.StandardOutput, c) = print (str c)
fun TextIO.flushOut Gavel.StandardOutput = ()

(* Integers *)

fun ~ n = 0 - n
fun abs n = if n < 0 then 0 - n else n
fun Int.< (a : int, b) = a < b
fun Int.<= (a : int, b) = a <= b
fun Int.> (a : int, b) = a > b
fun Int.>= (a : int, b) = a >= b
fun Int.min (a : int, b) = if a < b then a else b
fun Int.max (a : int, b) = if a < b then b else a
fun Int.sign n = if n < 0 then ~1 else if n > 0 then 1 else 0
fun Int.compare (a : int, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun Int.quot (a, b) = if a mod b <> 0 andalso (a < 0) <> (b < 0) then a div b + 1 else a div b
fun Int.rem (a, b) = if a mod b <> 0 andalso (a < 0) <> (b < 0) then a mod b - b else a mod b
fun Int.sameSign (a, b) = Int.sign a = Int.sign b
fun Int.toInt (n : int) = n
fun Int.fromInt (n : int) = n
datatype StringCvt.radix = StringCvt.BIN | StringCvt.OCT | StringCvt.DEC | StringCvt.HEX
fun Int.fmt radix n =
  let val base = case radix of StringCvt.BIN => 2 | StringCvt.OCT => 8 | StringCvt.DEC => 10 | StringCvt.HEX => 16
      fun digits 0 = ""
        | digits n = digits (Int.quot (n, base)) ^ str (String.sub ("0123456789ABCDEF", abs (Int.rem (n, base))))
  in if n = 0 then "0" else if n < 0 then "~" ^ digits n else digits n end
val Int.precision = SOME 63
val Int.maxInt = SOME 4611686018427387903
val Int.minInt = SOME ~4611686018427387904

(* Options *)

fun valOf (SOME x) = x
  | valOf NONE = raise Option
fun isSome (SOME _) = true
  | isSome NONE = false
fun getOpt (SOME x, _) = x
  | getOpt (NONE, x) = x
fun Option.map f (SOME x) = SOME (f x)
  | Option.map _ NONE = NONE
fun Option.mapPartial f (SOME x) = f x
  | Option.mapPartial _ NONE = NONE
fun Option.app f (SOME x) = f x
  | Option.app _ NONE = ()
fun Option.filter keep x = if keep x then SOME x else NONE
fun Option.join (SOME x) = x
  | Option.join NONE = NONE
fun Option.compose (f, g) x = Option.map f (g x)
fun Option.composePartial (f, g) x = Option.mapPartial f (g x)

(* Lists *)

fun null [] = true
  | null _ = false
fun hd (x :: _) = x
  | hd [] = raise Empty
fun tl (_ :: xs) = xs
  | tl [] = raise Empty
fun length xs =
  let fun count (_ :: xs, n) = count (xs, n + 1)
        | count ([], n) = n
  in count (xs, 0) end
fun List.revAppend (x :: xs, ys) = List.revAppend (xs, x :: ys)
  | List.revAppend ([], ys) = ys
fun rev xs = List.revAppend (xs, [])
fun (x :: xs) @ ys = x :: xs @ ys
  | [] @ ys = ys
fun map f =
  let fun each (x :: xs) = f x :: each xs
        | each [] = []
  in each end
fun app (f : 'a -> unit) =
  let fun each (x :: xs) = (f x; each xs)
        | each [] = ()
  in each end
fun foldl f start xs =
  let fun each (x :: xs, total) = each (xs, f (x, total))
        | each ([], total) = total
  in each (xs, start) end
fun foldr f start =
  let fun each (x :: xs) = f (x, each xs)
        | each [] = start
  in each end
fun List.filter keep (x :: xs) = if keep x then x :: List.filter keep xs else List.filter keep xs
  | List.filter _ [] = []
fun List.mapPartial f (x :: xs) =
      (case f x of SOME y => y :: List.mapPartial f xs | NONE => List.mapPartial f xs)
  | List.mapPartial _ [] = []
fun List.partition keep xs =
  let fun place (x, (yes, no)) = if keep x then (x :: yes, no) else (yes, x :: no)
      val (yes, no) = foldl place ([], []) xs
  in (rev yes, rev no) end
fun List.find wanted (x :: xs) = if wanted x then SOME x else List.find wanted xs
  | List.find _ [] = NONE
fun List.exists wanted (x :: xs) = wanted x orelse List.exists wanted xs
  | List.exists _ [] = false
fun List.all wanted (x :: xs) = wanted x andalso List.all wanted xs
  | List.all _ [] = true
fun List.getItem (x :: xs) = SOME (x, xs)
  | List.getItem [] = NONE
fun List.concat lists = foldr (op @) [] lists
fun List.last [x] = x
  | List.last (_ :: xs) = List.last xs
  | List.last [] = raise Empty
fun List.take (_, 0) = []
  | List.take (x :: xs, n) = x :: List.take (xs, n - 1)
  | List.take ([], _) = raise Subscript
fun List.drop (xs, 0) = xs
  | List.drop (_ :: xs, n) = List.drop (xs, n - 1)
  | List.drop ([], _) = raise Subscript
fun List.nth (xs, n) = case List.drop (xs, n) of x :: _ => x | [] => raise Subscript
fun List.tabulate (count, f) =
  let fun from n = if n = count then [] else f n :: from (n + 1)
  in if count < 0 then raise Size else from 0 end
fun List.collate (compare : 'a * 'a -> order) (x :: xs, y :: ys) =
      (case compare (x, y) of EQUAL => List.collate compare (xs, ys) | unequal => unequal)
  | List.collate _ ([], []) = EQUAL
  | List.collate _ ([], _) = LESS
  | List.collate _ (_, []) = GREATER

(* Pairs of lists *)

exception ListPair.UnequalLengths
fun ListPair.zip (x :: xs, y :: ys) = (x, y) :: ListPair.zip (xs, ys)
  | ListPair.zip _ = []
fun ListPair.unzip pairs = foldr (fn ((x, y), (xs, ys)) => (x :: xs, y :: ys)) ([], []) pairs
fun ListPair.map f lists = map f (ListPair.zip lists)
fun ListPair.app f lists = app f (ListPair.zip lists)
fun ListPair.all wanted lists = List.all wanted (ListPair.zip lists)
fun ListPair.exists wanted lists = List.exists wanted (ListPair.zip lists)
fun ListPair.foldl f start lists = foldl (fn ((x, y), total) => f (x, y, total)) start (ListPair.zip lists)
fun ListPair.foldr f start lists = foldr (fn ((x, y), total) => f (x, y, total)) start (ListPair.zip lists)
(* Those that go from the left call their function on the common part before they raise. *)
fun ListPair.foldlEq f total (x :: xs, y :: ys) = ListPair.foldlEq f (f (x, y, total)) (xs, ys)
  | ListPair.foldlEq _ total ([], []) = total
  | ListPair.foldlEq _ _ _ = raise ListPair.UnequalLengths
fun ListPair.mapEq f lists = rev (ListPair.foldlEq (fn (x, y, done) => f (x, y) :: done) [] lists)
fun ListPair.appEq f lists = ListPair.foldlEq (fn (x, y, ()) => f (x, y)) () lists
fun ListPair.zipEq lists = ListPair.mapEq (fn pair => pair) lists
fun ListPair.foldrEq f start lists = foldr (fn ((x, y), total) => f (x, y, total)) start (ListPair.zipEq lists)
fun ListPair.allEq wanted (x :: xs, y :: ys) = wanted (x, y) andalso ListPair.allEq wanted (xs, ys)
  | ListPair.allEq _ (xs, ys) = null xs andalso null ys

(* Strings and characters *)

fun concat strings = foldr (op ^) "" strings
fun implode chars = foldl (fn (c, text) => text ^ str c) "" chars
fun explode text =
  let fun from (n, chars) = if n < 0 then chars else from (n - 1, String.sub (text, n) :: chars)
  in from (size text - 1, []) end
fun substring (text, start, count) =
  if start < 0 orelse count < 0 orelse count > size text - start then raise Subscript
  else implode (List.tabulate (count, fn n => String.sub (text, start + n)))
fun String.concatWith _ [] = ""
  | String.concatWith between (first :: rest) = foldl (fn (s, text) => text ^ between ^ s) first rest
fun String.compare (a : string, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun String.map f text = implode (map f (explode text))
fun String.translate f text = concat (map f (explode text))
fun String.isPrefix start text = size start <= size text andalso substring (text, 0, size start) = start
fun String.extract (text, start, SOME count) = substring (text, start, count)
  | String.extract (text, start, NONE) = substring (text, start, size text - Int.max (start, 0))
fun String.isSuffix ending text =
  size ending <= size text andalso String.extract (text, size text - size ending, NONE) = ending
fun String.isSubstring part text =
  String.isPrefix part text orelse text <> "" andalso String.isSubstring part (String.extract (text, 1, NONE))
fun String.fields separates text =
  let fun add (c, (field, earlier)) = if separates c then ("", field :: earlier) else (field ^ str c, earlier)
  in rev (op :: (foldl add ("", []) (explode text))) end
fun String.tokens separates text = List.filter (fn field => field <> "") (String.fields separates text)
fun String.toString text = String.translate Char.toString text
fun String.< (a : string, b) = a < b
fun String.<= (a : string, b) = a <= b
fun String.> (a : string, b) = a > b
fun String.>= (a : string, b) = a >= b
fun String.collate compare (a, b) = List.collate compare (explode a, explode b)
fun Gavel.padding c width text = if size text < width then str c ^ Gavel.padding c (width - 1) text else ""
fun StringCvt.padLeft c width text = Gavel.padding c width text ^ text
fun StringCvt.padRight c width text = text ^ Gavel.padding c width text
val Char.minChar = #"\000"
val Char.maxChar = #"\255"
val Char.maxOrd = 255
fun Char.succ c = chr (ord c + 1)
fun Char.pred c = chr (ord c - 1)
fun Char.< (a : char, b) = a < b
fun Char.<= (a : char, b) = a <= b
fun Char.> (a : char, b) = a > b
fun Char.>= (a : char, b) = a >= b
fun Char.compare (a : char, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun Char.isDigit c = #"0" <= c andalso c <= #"9"
fun Char.isLower c = #"a" <= c andalso c <= #"z"
fun Char.isUpper c = #"A" <= c andalso c <= #"Z"
fun Char.isAlpha c = Char.isLower c orelse Char.isUpper c
fun Char.isAlphaNum c = Char.isAlpha c orelse Char.isDigit c
fun Char.isSpace c = c = #" " orelse #"\t" <= c andalso c <= #"\r"
fun Char.isAscii c = ord c < 128
fun Char.isPrint c = #" " <= c andalso c <= #"~"
fun Char.isGraph c = #"!" <= c andalso c <= #"~"
fun Char.isCntrl c = Char.isAscii c andalso not (Char.isPrint c)
fun Char.isPunct c = Char.isGraph c andalso not (Char.isAlphaNum c)
fun Char.isHexDigit c = Char.isDigit c orelse #"a" <= c andalso c <= #"f" orelse #"A" <= c andalso c <= #"F"
fun Char.toUpper c = if Char.isLower c then chr (ord c - 32) else c
fun Char.toLower c = if Char.isUpper c then chr (ord c + 32) else c
fun Char.contains text c = List.exists (fn other => other = c) (explode text)
fun Char.notContains text c = not (Char.contains text c)
fun Char.toString c =
  if c = #"\"" orelse c = #"\\" then "\\" ^ str c
  else if #"\a" <= c andalso c <= #"\r" then "\\" ^ str (String.sub ("abtnvfr", ord c - 7))
  else if c < #" " then "\\^" ^ str (chr (ord c + 64))
  else if c > #"~" then "\\" ^ Int.toString (ord c)
  else str c
fun Gavel.skipSpaces (all as c :: cs) = if Char.isSpace c then Gavel.skipSpaces cs else all
  | Gavel.skipSpaces [] = []
(* Each digit takes the sign, since the least integer has no opposite. *)
fun Int.fromString text =
  let fun digits sign (c :: cs, n) = if Char.isDigit c then digits sign (cs, 10 * n + sign * (ord c - 48)) else n
        | digits _ ([], n) = n
      fun number sign (cs as c :: _) = if Char.isDigit c then SOME (digits sign (cs, 0)) else NONE
        | number _ [] = NONE
  in case Gavel.skipSpaces (explode text) of
       #"~" :: cs => number ~1 cs
     | #"-" :: cs => number ~1 cs
     | #"+" :: cs => number 1 cs
     | cs => number 1 cs
  end

(* Vectors are Braun trees: position 1 is the root, even positions are on the left, and odd ones on
   the right. So equal vectors have equal trees. *)

datatype 'a Gavel.tree = Gavel.Leaf | Gavel.Node of 'a * 'a Gavel.tree * 'a Gavel.tree
datatype 'a vector = Gavel.Vector of int * 'a Gavel.tree

fun Gavel.plant [] = Gavel.Leaf
  | Gavel.plant (first :: rest) =
      let fun deal (x :: y :: more, left, right) = deal (more, x :: left, y :: right)
            | deal (last, left, right) = (List.revAppend (left, last), rev right)
          val (left, right) = deal (rest, [], [])
      in Gavel.Node (first, Gavel.plant left, Gavel.plant right) end
fun Gavel.flatten Gavel.Leaf = []
  | Gavel.flatten (Gavel.Node (first, left, right)) =
      let fun weave (x :: xs, ys) = x :: weave (ys, xs)
            | weave ([], ys) = ys
      in first :: weave (Gavel.flatten left, Gavel.flatten right) end
fun Gavel.find (Gavel.Node (x, _, _), 1) = x
  | Gavel.find (Gavel.Node (_, left, right), at) = Gavel.find (if at mod 2 = 0 then left else right, at div 2)
  | Gavel.find (Gavel.Leaf, _) = raise Subscript
fun Gavel.put (Gavel.Node (_, left, right), 1, y) = Gavel.Node (y, left, right)
  | Gavel.put (Gavel.Node (x, left, right), at, y) =
      if at mod 2 = 0 then Gavel.Node (x, Gavel.put (left, at div 2, y), right)
      else Gavel.Node (x, left, Gavel.put (right, at div 2, y))
  | Gavel.put (Gavel.Leaf, _, _) = raise Subscript
fun Gavel.elements (Gavel.Vector (_, tree)) = Gavel.flatten tree
fun Gavel.numbered items =
  let fun from (at, x :: xs) = (at, x) :: from (at + 1, xs)
        | from (_, []) = []
  in from (0, Gavel.elements items) end

fun vector elements = Gavel.Vector (length elements, Gavel.plant elements)
fun Vector.fromList elements = vector elements
fun Vector.tabulate (count, f) = vector (List.tabulate (count, f))
fun Vector.length (Gavel.Vector (count, _)) = count
fun Vector.sub (Gavel.Vector (count, tree), at) =
  if at < 0 orelse at >= count then raise Subscript else Gavel.find (tree, at + 1)
fun Vector.update (Gavel.Vector (count, tree), at, x) =
  if at < 0 orelse at >= count then raise Subscript else Gavel.Vector (count, Gavel.put (tree, at + 1, x))
fun Vector.concat vectors = vector (List.concat (map Gavel.elements vectors))
fun Vector.app f items = app f (Gavel.elements items)
fun Vector.appi f items = app f (Gavel.numbered items)
fun Vector.map f items = vector (map f (Gavel.elements items))
fun Vector.mapi f items = vector (map f (Gavel.numbered items))
fun Vector.foldl f start items = foldl f start (Gavel.elements items)
fun Vector.foldr f start items = foldr f start (Gavel.elements items)
fun Vector.foldli f start items = foldl (fn ((at, x), total) => f (at, x, total)) start (Gavel.numbered items)
fun Vector.foldri f start items = foldr (fn ((at, x), total) => f (at, x, total)) start (Gavel.numbered items)
fun Vector.find wanted items = List.find wanted (Gavel.elements items)
fun Vector.findi wanted items = List.find wanted (Gavel.numbered items)
fun Vector.exists wanted items = List.exists wanted (Gavel.elements items)
fun Vector.all wanted items = List.all wanted (Gavel.elements items)
fun Vector.collate compare (a, b) = List.collate compare (Gavel.elements a, Gavel.elements b)

(* An array is a vector of references, with one more that tells two empty arrays apart. *)

datatype 'a array = Gavel.Array of unit ref * 'a ref vector

fun Gavel.cells (Gavel.Array (_, cells)) = cells
fun Array.fromList elements = Gavel.Array (ref (), vector (map ref elements))
fun Array.tabulate (count, f) = Array.fromList (List.tabulate (count, f))
fun Array.array (count, x) =
  let fun grow 0 = Gavel.Leaf
        | grow n = Gavel.Node (ref x, grow (n div 2), grow ((n - 1) div 2))
  in if count < 0 then raise Size else Gavel.Array (ref (), Gavel.Vector (count, grow count)) end
fun Array.length (Gavel.Array (_, Gavel.Vector (count, _))) = count
fun Array.sub (Gavel.Array (_, cells), at) = ! (Vector.sub (cells, at))
fun Array.update (Gavel.Array (_, cells), at, x) = Vector.sub (cells, at) := x
fun Array.vector items = Vector.map ! (Gavel.cells items)
fun Array.copyVec {src, dst, di} =
  if di < 0 orelse Vector.length src > Array.length dst - di then raise Subscript
  else Vector.appi (fn (at, x) => Array.update (dst, di + at, x)) src
fun Array.copy {src, dst, di} = Array.copyVec {src = Array.vector src, dst = dst, di = di}
fun Array.app f items = Vector.app (fn cell => f (!cell)) (Gavel.cells items)
fun Array.appi f items = Vector.appi (fn (at, cell) => f (at, !cell)) (Gavel.cells items)
fun Array.modify f items = Vector.app (fn cell => cell := f (!cell)) (Gavel.cells items)
fun Array.modifyi f items = Vector.appi (fn (at, cell) => cell := f (at, !cell)) (Gavel.cells items)
fun Array.foldl f start items = Vector.foldl (fn (cell, total) => f (!cell, total)) start (Gavel.cells items)
fun Array.foldr f start items = Vector.foldr (fn (cell, total) => f (!cell, total)) start (Gavel.cells items)
fun Array.foldli f start items =
  Vector.foldli (fn (at, cell, total) => f (at, !cell, total)) start (Gavel.cells items)
fun Array.foldri f start items =
  Vector.foldri (fn (at, cell, total) => f (at, !cell, total)) start (Gavel.cells items)
fun Array.findi wanted items =
  let fun from at =
        if at = Array.length items then NONE
        else let val found = (at, Array.sub (items, at)) in if wanted found then SOME found else from (at + 1) end
  in from 0 end
fun Array.find wanted items = Option.map snd (Array.findi (wanted o snd) items)
fun Array.exists wanted items = Vector.exists (fn cell => wanted (!cell)) (Gavel.cells items)
fun Array.all wanted items = Vector.all (fn cell => wanted (!cell)) (Gavel.cells items)
fun Array.collate compare (a, b) = Vector.collate (fn (x, y) => compare (!x, !y)) (Gavel.cells a, Gavel.cells b)

(* What the papers' programs assume *)

val int2string = Int.toString
val char2string = str
fun fst (a, _) = a
fun snd (_, b) = b
val Gensym.count = ref 0
fun Gensym.fresh stem = (Gensym.count := !Gensym.count + 1; stem ^ Int.toString (!Gensym.count))
fun new_name () = Gensym.fresh "x"

(* Staging: section 4.2 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors" *)

typecon (type) HOAS =
    {'a}. ('a) HOASlift of 'a
  | {'a, 'b}. ('a * 'b) HOAStup of 'a HOAS * 'b HOAS
  | {'a, 'b}. ('a -> 'b) HOASlam of 'a HOAS -> 'b HOAS
  | {'a, 'b}. ('b) HOASapp of ('a -> 'b) HOAS * 'a HOAS
  | {'a}. ('a) HOASfix of 'a HOAS -> 'a HOAS
  | {'a}. ('a) HOASvar of string
  | {'a}. ('a) HOASif of bool HOAS * 'a HOAS * 'a HOAS

typecon FOAS =
    FOASvar of string
  | {'a}. FOASlift of 'a
  | FOAStup of FOAS * FOAS
  | FOASlam of string * FOAS
  | FOASapp of FOAS * FOAS
  | FOASfix of string * FOAS
  | FOASif of FOAS * FOAS * FOAS

fun h2f (HOASlift value) = FOASlift value
  | h2f (HOAStup (left, right)) = FOAStup (h2f left, h2f right)
  | h2f (HOASlam body) = let val x = new_name () in FOASlam (x, h2f (body (HOASvar x))) end
  | h2f (HOASapp (function, argument)) = FOASapp (h2f function, h2f argument)
  | h2f (HOASfix body) = let val f = new_name () in FOASfix (f, h2f (body (HOASvar f))) end
  | h2f (HOASvar x) = FOASvar x
  | h2f (HOASif (test, yes, no)) = FOASif (h2f test, h2f yes, h2f no)
withtype {'a}. 'a HOAS -> FOAS

exception OpenCode of string

fun Code.extruded x = OpenCode ("open code extrusion: the variable " ^ x ^ " is not bound in this code")

fun Code.requireClosed bound code =
  let val inner = Code.requireClosed bound in
    case code of
      FOASvar x => if List.exists (fn y => x = y) bound then () else raise Code.extruded x
    | FOASlift _ => ()
    | FOAStup (left, right) => (inner left; inner right)
    | FOASlam (x, body) => Code.requireClosed (x :: bound) body
    | FOASapp (function, argument) => (inner function; inner argument)
    | FOASfix (f, body) => Code.requireClosed (f :: bound) body
    | FOASif (test, yes, no) => (inner test; inner yes; inner no)
  end

(* FOAS has forgotten the types, so it is the HOAS tree that is run. *)
fun Code.run (HOASlift value) = value
  | Code.run (HOAStup (left, right)) = (Code.run left, Code.run right)
  | Code.run (HOASlam body) = (fn x => Code.run (body (HOASlift x)))
  | Code.run (HOASapp (function, argument)) = Code.run function (Code.run argument)
  | Code.run (itself as HOASfix body) = Code.run (body itself)
  | Code.run (HOASvar x) = raise Code.extruded x
  | Code.run (HOASif (test, yes, no)) = if Code.run test then Code.run yes else Code.run no
withtype {'a}. 'a HOAS -> 'a

fun compile code = (Code.requireClosed [] (h2f code); Code.run code)

(* Objects: section 4.3 *)

exception UnknownMessage

class ObjClass { MSGcopy: selfType => self; }
