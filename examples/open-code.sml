(* Open code extrusion. This program is well typed, and fails when it runs: the inner `compile` is
   given a variable that nothing has bound yet. de-bruijn.sml makes that a type error. *)

val extruded = `(fn x : int HOAS => ^(compile `(x)))
val never = compile extruded
