(* The Basis. Poly/ML gives each of these values. *)

(* == value ("Empty", "Div", "Span", "Own", "Fail \"why\"") *)
exception Own of int
val result = (hd [] handle e => exnName e, exnName Div, exnName Span, General.exnName (Own 1), exnMessage (Fail "why"))

(* == value (1, 2, [1, 2], "ab", ~3, ()) *)
fun first [] = raise List.Empty | first (x :: _) = x
val result : int * Int.int * int List.list * String.string * int * General.unit =
  (first [] handle Empty => 1, valOf Option.NONE handle Option.Option => 2, List.@ ([1], [2]),
   String.^ ("a", "b"), Int.~ 3, General.ignore (TextIO.print ""))

(* == value (SOME ~4611686018427387904, SOME 12, NONE, "Overflow", "Subscript") *)
val result = (Int.fromString "~4611686018427387904", Int.fromString " +12x", Int.fromString "~",
  (Int.fromString "4611686018427387904"; "") handle e => exnName e,
  substring ("abc", 1, valOf Int.maxInt) handle e => exnName e)

(* == value (["a", "", "b"], "a,,b", [1, 2], "UnequalLengths") *)
val seen = ref ""
val fields = String.fields (fn c => (seen := !seen ^ str c; c = #",")) "a,,b"
val calls = ref []
val failure = (ListPair.appEq (fn (x, _) => calls := x :: !calls) ([1, 2, 3], [1, 2]); "") handle e => exnName e
val result = (fields, !seen, rev (!calls), failure)

(* == value ("~FF", "  7", LESS, SOME true, #"b", false, SOME 2) *)
val result = (Int.fmt StringCvt.HEX ~255, StringCvt.padLeft #" " 3 "7", List.collate Int.compare ([1], [1, 0]),
  Bool.fromString " true", Char.succ #"a", Char.isPunct #"a", Option.compose (length, SOME) [1, 1])

(* == value (fromList[0, 1, 40, 9, 16, 25], fromList[1, 2, 3, 4, 5], 91, false, true, "Subscript") *)
val squares = Array.tabulate (6, fn n => n * n)
val () = Array.update (squares, 2, 40)
val v = Vector.mapi (fn (at, x) => at + x) (vector [1, 1, 1, 1, 1])
val result = (squares, v, Array.foldl op + 0 squares, Array.array (0, not) = Array.array (0, not),
  v = Vector.fromList [1, 2, 3, 4, 5], (Array.sub (squares, 6); "") handle e => exnName e)

(* == rejected the structure `List` has no value `fliter` *)
val result = List.fliter

(* == unsupported the Basis has `Int.scan` *)
open Int
val result = scan

(* == unsupported the Basis has `Substring.full` *)
val result = Substring.full "a"

(* == unsupported the Basis has `Math` *)
open Math

(* == unsupported the Basis has `INTEGER` *)
structure I : INTEGER = Int
