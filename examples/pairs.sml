(* Classes with parameters, and a subclass: Figures 12 and 13 of Xi, Chen and Chen,
   "Guarded Recursive Datatype Constructors". *)

datatype color = Red | Green | Blue

class ('a, 'b) PairClass {
  MSGgetfst: 'a;
  MSGgetsnd: 'b;
  MSGsetfst ('a): unit;
  MSGsetsnd ('b): unit;
}

class ('a, 'b) ColoredPairClass inherits ('a, 'b) PairClass {
  MSGgetcolor: color;
  MSGsetcolor (color): unit;
}

fun newPair x y = let
  val xref = ref x and yref = ref y
  fun dispatch MSGgetfst = !xref
    | dispatch MSGgetsnd = !yref
    | dispatch (MSGsetfst x') = (xref := x')
    | dispatch (MSGsetsnd y') = (yref := y')
    | dispatch msg = raise UnknownMessage
in dispatch end
withtype {'a,'b}. 'a -> 'b -> OBJ(('a,'b)PairClass)

fun newColoredPair c x y = let
  val cref = ref c
  and xref = ref x and yref = ref y
  fun dispatch MSGgetcolor = !cref
    | dispatch (MSGsetcolor c') = (cref := c')
    | dispatch MSGgetfst = !xref
    | dispatch MSGgetsnd = !yref
    | dispatch (MSGsetfst x') = (xref := x')
    | dispatch (MSGsetsnd y') = (yref := y')
    | dispatch msg = raise UnknownMessage
in dispatch end
withtype {'a,'b} color -> 'a -> 'b -> OBJ (('a,'b)ColoredPairClass)

(* One function for the objects of every subclass. *)
fun contents pair = (pair (MSGgetfst), pair (MSGgetsnd))
withtype {'a, 'b, c <: ('a, 'b) PairClass}. OBJ(c) -> 'a * 'b

val plain = newPair 1 "one"
val colored = newColoredPair Red true [2]
val () = (plain (MSGsetsnd "uno"); colored (MSGsetcolor Blue); colored (MSGsetfst false))
val result = (contents plain, contents colored, colored (MSGgetcolor))
