(* Binary methods: EqClass of section 4.3 of Xi, Chen and Chen, "Guarded Recursive Datatype
   Constructors". The argument of MSGeq has the receiver's own class, whichever that is. *)

class EqClass {
  MSGeq (other: selfType): bool => not (self (MSGneq other));
  MSGneq (other: selfType): bool => not (self (MSGeq other));
}

class NumberClass inherits EqClass { MSGnumber: int; }
class WordClass inherits EqClass { MSGword: string; }

fun newNumber n = let
  fun dispatch MSGnumber = n
    | dispatch (MSGeq other) = n = other (MSGnumber)
    | dispatch msg = superNumber dispatch msg
in dispatch end
withtype int -> OBJ(NumberClass)

fun newWord w = let
  fun dispatch MSGword = w
    | dispatch (MSGneq other) = w <> other (MSGword)
    | dispatch msg = superWord dispatch msg
in dispatch end
withtype string -> OBJ(WordClass)

fun compare a b = (a (MSGeq b), a (MSGneq b))
withtype {c <: EqClass} OBJ(c) -> OBJ(c) -> bool * bool

val numbers = compare (newNumber 1) (newNumber 1)
val words = compare (newWord "this") (newWord "that")
