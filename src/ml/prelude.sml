(* The prelude. Each name is declared once, and a declaration is elaborated only if a program uses it.
   The arithmetic, comparison, string and reference operations are the calculus's own. *)

datatype 'a list = nil | op :: of 'a * 'a list
datatype 'a option = NONE | SOME of 'a
datatype order = LESS | EQUAL | GREATER

exception Fail of string
exception Empty
exception Option
exception Size
exception Domain

(* General *)

fun (f o g) = fn x => f (g x)
fun a before (_ : unit) = a
fun ignore _ = ()
fun not b = if b then false else true
fun Bool.toString b = if b then "true" else "false"
val Bool.not = not

val Gavel.output = ref ([] : string list)
fun print s = Gavel.output := s :: !Gavel.output

(* Integers *)

fun ~ n = 0 - n
fun abs n = if n < 0 then 0 - n else n
val Int.abs = abs
val Int.+ = op +
val Int.- = op -
val Int.* = op *
val Int.div = op div
val Int.mod = op mod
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
val Option.valOf = valOf
val Option.isSome = isSome
val Option.getOpt = getOpt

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
val List.null = null
val List.hd = hd
val List.tl = tl
val List.length = length
val List.rev = rev
val List.map = map
val List.app = app
val List.foldl = foldl
val List.foldr = foldr
fun ListPair.zip (x :: xs, y :: ys) = (x, y) :: ListPair.zip (xs, ys)
  | ListPair.zip _ = []
fun ListPair.unzip pairs = foldr (fn ((x, y), (xs, ys)) => (x :: xs, y :: ys)) ([], []) pairs
fun ListPair.map f lists = map f (ListPair.zip lists)
fun ListPair.app f lists = app f (ListPair.zip lists)
fun ListPair.all wanted lists = List.all wanted (ListPair.zip lists)
fun ListPair.exists wanted lists = List.exists wanted (ListPair.zip lists)
fun ListPair.foldl f start lists = foldl (fn ((x, y), total) => f (x, y, total)) start (ListPair.zip lists)

(* Strings and characters *)

fun concat strings = foldr (op ^) "" strings
fun implode chars = foldl (fn (c, text) => text ^ str c) "" chars
fun explode text =
  let fun from (n, chars) = if n < 0 then chars else from (n - 1, String.sub (text, n) :: chars)
  in from (size text - 1, []) end
fun substring (text, start, count) =
  if start < 0 orelse count < 0 orelse start + count > size text then raise Subscript
  else implode (List.tabulate (count, fn n => String.sub (text, start + n)))
fun String.concatWith _ [] = ""
  | String.concatWith between (first :: rest) = foldl (fn (s, text) => text ^ between ^ s) first rest
fun String.compare (a : string, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun String.map f text = implode (map f (explode text))
fun String.translate f text = concat (map f (explode text))
fun String.isPrefix start text = size start <= size text andalso substring (text, 0, size start) = start
fun String.extract (text, start, SOME count) = substring (text, start, count)
  | String.extract (text, start, NONE) = substring (text, start, size text - start)
fun String.isSuffix ending text =
  size ending <= size text andalso String.extract (text, size text - size ending, NONE) = ending
fun String.isSubstring part text =
  String.isPrefix part text orelse text <> "" andalso String.isSubstring part (String.extract (text, 1, NONE))
fun String.fields separates text =
  let fun add (c, (field, later)) = if separates c then ("", field :: later) else (str c ^ field, later)
  in op :: (foldr add ("", []) (explode text)) end
fun String.tokens separates text = List.filter (fn field => field <> "") (String.fields separates text)
fun String.toString text = String.translate Char.toString text
fun String.< (a : string, b) = a < b
fun String.<= (a : string, b) = a <= b
fun String.> (a : string, b) = a > b
fun String.>= (a : string, b) = a >= b
val String.size = size
val String.str = str
val String.concat = concat
val String.implode = implode
val String.explode = explode
val String.substring = substring
val Char.ord = ord
val Char.chr = chr
fun Char.compare (a : char, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun Char.isDigit c = #"0" <= c andalso c <= #"9"
fun Char.isLower c = #"a" <= c andalso c <= #"z"
fun Char.isUpper c = #"A" <= c andalso c <= #"Z"
fun Char.isAlpha c = Char.isLower c orelse Char.isUpper c
fun Char.isAlphaNum c = Char.isAlpha c orelse Char.isDigit c
fun Char.isSpace c = c = #" " orelse #"\t" <= c andalso c <= #"\r"
fun Char.toUpper c = if Char.isLower c then chr (ord c - 32) else c
fun Char.toLower c = if Char.isUpper c then chr (ord c + 32) else c
fun Char.contains text c = List.exists (fn other => other = c) (explode text)
fun Char.toString c =
  if c = #"\"" orelse c = #"\\" then "\\" ^ str c
  else if #"\a" <= c andalso c <= #"\r" then "\\" ^ str (String.sub ("abtnvfr", ord c - 7))
  else if c < #" " then "\\^" ^ str (chr (ord c + 64))
  else if c > #"~" then "\\" ^ Int.toString (ord c)
  else str c
fun Int.fromString text =
  let fun digits (c :: cs, n) = if Char.isDigit c then digits (cs, 10 * n + (ord c - 48)) else n
        | digits ([], n) = n
      fun natural (cs as c :: _) = if Char.isDigit c then SOME (digits (cs, 0)) else NONE
        | natural [] = NONE
      fun signed (c :: cs) =
            if Char.isSpace c then signed cs
            else if c = #"~" orelse c = #"-" then Option.map ~ (natural cs)
            else natural (if c = #"+" then cs else c :: cs)
        | signed [] = NONE
  in signed (explode text) end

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
