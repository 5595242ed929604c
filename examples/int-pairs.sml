(* Objects as functions on messages, before there are classes: Figure 11 of Xi, Chen and Chen,
   "Guarded Recursive Datatype Constructors". Any message may be sent to any object. *)

typecon (type) MSG = ...

type OBJ = {'a}. 'a MSG -> 'a

typecon (type) MSG = ...
  | (int) MSGgetfst
  | (int) MSGgetsnd
  | (unit) MSGsetfst of int
  | (unit) MSGsetsnd of int

fun newIntPair x y = let
  val xref = ref x and yref = ref y
  fun dispatch MSGgetfst = !xref
    | dispatch MSGgetsnd = !yref
    | dispatch (MSGsetfst x') = (xref := x')
    | dispatch (MSGsetsnd y') = (yref := y')
    | dispatch msg = raise UnknownMessage
in dispatch end
withtype int -> int -> OBJ

val anIntPair = newIntPair 1 2
val () = anIntPair (MSGsetfst 10)
val parts = (anIntPair (MSGgetfst), anIntPair (MSGgetsnd))

typecon (type) MSG = ... | (unit) MSGfoo

val understood = (anIntPair (MSGfoo); true) handle UnknownMessage => false
