(* A typed sprintf: section 4.1 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors".
   The index of a format is the type of the function that takes its arguments. *)

typecon (type) FORMAT =
    (int -> 'a) I of 'a FORMAT
  | (char -> 'a) C of 'a FORMAT
  | ('a) S_ of string * 'a FORMAT
  | (string) S0 of string

fun sprintf format = let
  fun after text (I rest) = (fn i => after (text ^ int2string i) rest)
    | after text (C rest) = (fn c => after (text ^ char2string c) rest)
    | after text (S_ (s, rest)) = after (text ^ s) rest
    | after text (S0 s) = text ^ s
  withtype string -> 'a FORMAT -> 'a
in after "" format end
withtype 'a FORMAT -> 'a

infixr $
fun f $ x = f x
fun S s rest = S_ (s, rest)

val format = S "int i = " $ I $ S " and char c = " $ C $ S0 ""
val result = sprintf format 1 #"a"
