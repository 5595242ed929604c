(* Classes. Each case follows the program examples/inheritance.sml. *)

(* == value (6, 10, Blue) *)
val () = (o1 (MSGset_x 3); o1 (MSGdouble); o2 (MSGset_x 5); o2 (MSGdouble); o2 (MSGset_c Blue))
val result = (o1 (MSGget_x), o2 (MSGget_x), o2 (MSGget_c))

(* == value (1, 2, 4) *)
val some : OBJECT(ColoredInt1Class) = o2
val wider : OBJECT(Int1Class) = some
val first : OBJECT(Int1Class) = o1
val copy = first (MSGcopy)
val result = (copy (MSGdouble); wider (MSGdouble); (first (MSGget_x), read copy, read some))

(* == value 3 *)
class ('a, 'b) PairClass { MSGfst: 'a; MSGsnd: 'b; }
fun newPair x y = let
  fun dispatch MSGfst = x
    | dispatch MSGsnd = y
    | dispatch msg = superPair dispatch msg
in dispatch end
withtype {'a, 'b}. 'a -> 'b -> OBJ(('a, 'b)PairClass)
val pair : OBJ((OBJECT(Int1Class), OBJECT(Int1Class))PairClass) = newPair o1 o2
val result = pair (MSGfst) (MSGget_x) + pair (MSGcopy) (MSGsnd) (MSGget_x)

(* == value ("1!", 2) *)
class 'a CellClass { MSGget: 'a; MSGwith ('a -> 'r): 'r; MSGsame: 'a => self (MSGget); }
class CounterClass inherits (int) CellClass { MSGplus (a: int, b: int): int => a + b * self (MSGsame); }
fun newCounter n = let
  fun dispatch MSGget = n
    | dispatch (MSGwith f) = f n
    | dispatch msg = superCounter dispatch msg
in dispatch end
withtype int -> OBJ(CounterClass)
val result = (newCounter 1 (MSGwith (fn n => Int.toString n ^ "!")), newCounter 1 (MSGplus (1, 1)))

(* == value (1, "unknown") *)
fun get (object : OBJ(Int1Class)) = object (MSGget_x)
class SilentClass { MSGspeak: string; }
fun newSilent () = let fun dispatch msg = superSilent dispatch msg in dispatch end
withtype unit -> OBJ(SilentClass)
val result = (get o1, newSilent () (MSGspeak) handle UnknownMessage => "unknown")

(* == rejected this message is for `OtherClass` and its subclasses, and the receiver's class is `Int1Class` *)
class OtherClass { MSGfoo: unit; }
val wrong = o1 (MSGfoo)

(* == rejected this message is for `ColoredInt1Class` and its subclasses, and the receiver's class is `Int1Class` *)
val wrong = o1 (MSGget_c)

(* == rejected this message is for `ColoredInt1Class` and its subclasses *)
fun colour (object : OBJECT(Int1Class)) = object (MSGget_c)

(* == rejected an object has exactly one class *)
class EqClass { MSGeq (selfType): bool; }
class AClass inherits EqClass { }
class BClass inherits EqClass { }
fun wrong (a : OBJ(AClass), b : OBJ(BClass)) = a (MSGeq b)

(* == rejected an object has exactly one class *)
class EqClass { MSGeq (selfType): bool; }
class AClass inherits EqClass { }
fun wrong (a : OBJ(EqClass), b : OBJ(AClass)) = a (MSGeq b)

(* == rejected OBJECT(EqClass) *)
class EqClass { MSGeq (selfType): bool; }
fun wrong (a : OBJECT(EqClass), b : OBJECT(EqClass)) = a (MSGeq b)

(* == rejected has type `OBJ(Int1Class)`, but `OBJ(ColoredInt1Class)` is expected *)
fun newWrong (x : int) = let
  fun dispatch MSGcopy = newInt1 x
    | dispatch msg = superColoredInt1 dispatch msg
in dispatch end
withtype int -> OBJ(ColoredInt1Class)

(* == rejected has type `OBJ(Int1Class)` *)
class CloningClass inherits Int1Class { MSGclone: selfType => newInt1 (self (MSGget_x)); }

(* == rejected is not a subclass of `ColoredInt1Class` *)
val wrong : OBJECT(ColoredInt1Class) = o1

(* == rejected is a class *)
val wrong : Int1Class = o1

(* == rejected is a type, not a class *)
class WrongClass inherits int { }
