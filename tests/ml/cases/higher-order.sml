(* Modules that only SML/NJ has, and modules with guarded datatypes. *)

(* == value ((1, 1), (1, 1)) *)
signature S = sig type t val x : t end
functor Pair (X : S) = struct type t = X.t * X.t val x = (X.x, X.x) end
functor Twice (functor F (X : S) : S) (X : S) = F (F (X))
functor Quadruple = Twice (functor F = Pair)
structure M = Quadruple (struct type t = int val x = 1 end)
val result : (int * int) * (int * int) = M.x

(* == rejected `Y.t`, but `X.t` is expected *)
signature S = sig type t val x : t end
functor H (functor F (X : S) : S) (X : S) = struct structure Y = F (X) val both = [X.x, Y.x] end

(* == rejected in matching the functor `F` *)
structure A : sig functor F (X : sig end) : sig end end =
  struct functor F (X : sig val x : int end) = struct end end

(* == value 3 *)
signature S = sig
  type t
  val zero : t
  val show : t -> int
  functor Add (val n : int val start : t) : sig type u val sum : t val u : u end
end
structure A :> S = struct
  type t = int
  val zero = 0
  fun show n = n
  functor Add (val n : int val start : int) = struct type u = int val sum = start + n val u = n end
end
functor Again (X : S) = struct
  structure One = X.Add (val n = 1 val start = X.zero)
  structure Three = X.Add (val n = 2 val start = One.sum)
end
structure B = Again (A)
val result = A.show B.Three.sum

(* == rejected `B.u`, but `int` is expected *)
structure A :> sig functor F () : sig type u val u : u end end =
  struct functor F () = struct type u = int val u = 1 end end
structure B = A.F ()
val result = B.u + 1

(* == rejected this is a functor, not a structure *)
functor F () () = struct end
structure S = F ()

(* == value (2, "a") *)
signature TYPES = sig typecon (type) T = (int) Int | {'a}. ('a list) List of 'a T end
structure Types :> TYPES = struct typecon (type) T = (int) Int | {'a}. ('a list) List of 'a T end
functor Sum (T : TYPES) = struct
  fun sum T.Int n = n
    | sum (T.List t) xs = foldl op + 0 (map (sum t) xs)
  withtype 'a T.T -> 'a -> int
end
structure S = Sum (Types)
val result = (S.sum (Types.List Types.Int) [1, 1], "a")

(* == value 1 *)
typecon (type) T = (int) Int | (bool) Bool
structure S :> sig type t val rep : t T end = struct type t = int val rep = Int end
val result = case S.rep of Int => 1 | Bool => 2

(* == value `(fn x => x + 1) *)
functor Stage (val n : int) = struct val code = `(fn x => x + n) end
structure S = Stage (val n = 1)
val result = S.code

(* == value (-, Box -) *)
structure S :> sig type t datatype box = Box of t val x : t end =
  struct type t = int datatype box = Box of t val x = 1 end
val result = (S.x, S.Box S.x)

(* == unsupported a class, in a functor *)
functor F () = struct class C { } end
