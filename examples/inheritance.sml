(* Inheritance and the self type: Figure 14 of Xi, Chen and Chen, "Guarded Recursive Datatype
   Constructors". The prelude has `class ObjClass { MSGcopy: selfType => self; }`. *)

datatype color = Red | Green | Blue

class Int1Class inherits ObjClass {
  MSGget_x: int;
  MSGset_x (int): unit;
  MSGdouble: unit => self(MSGset_x(2 * self(MSGget_x)));
}

class ColoredInt1Class inherits Int1Class {
  MSGget_c: color;
  MSGset_c (color): unit;
}

fun newInt1 (x0: int) = let
  val x = ref x0
  fun dispatch MSGget_x = !x
    | dispatch (MSGset_x x') = (x := x')
    | dispatch MSGcopy = newInt1 (!x)
    | dispatch msg = superInt1 dispatch msg
in dispatch end
withtype int -> OBJ(Int1Class)

(* The paper's annotation leaves out the colour. *)
fun newColoredInt1 (c0: color, x0: int) = let
  val c = ref c0 and x = ref x0
  fun dispatch MSGget_c = !c
    | dispatch (MSGset_c c') = (c := c')
    | dispatch MSGget_x = !x
    | dispatch (MSGset_x x') = (x := x')
    | dispatch msg = superColoredInt1 dispatch msg
in dispatch end
withtype color * int -> OBJ(ColoredInt1Class)

val o1 = newInt1 1
val o2 = newColoredInt1 (Red, 1)

(* Doubles a copy, and reads the original and the copy. *)
fun doubleCopy object = let
  val copy = object (MSGcopy)
in copy (MSGdouble); (object (MSGget_x), copy (MSGget_x)) end
withtype {a <: Int1Class} OBJ(a) -> int * int

val independent = doubleCopy o1
val itself = doubleCopy o2

(* OBJECT(C) holds an object of any subclass of C. *)
val both : OBJECT(Int1Class) list = [o1, o2]
fun read object = object (MSGget_x)
withtype OBJECT(Int1Class) -> int
val values = map read both
