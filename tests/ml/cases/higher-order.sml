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

(* == rejected is expected *)
signature S = sig type t val x : t end
functor Box (X : S) = struct datatype t = B of X.t val x = B X.x end
functor Ap (functor F (X:S) : S) (X : S) = F (X)
functor G = Ap (functor F = Box)
structure I = struct type t = int val x = 1 end
structure A = G (I) structure B = G (I)
val result = [A.x, B.x]

(* == value (1, 2, "no") *)
signature C = sig exception E val next : unit -> int end
functor Mk () = struct exception E val r = ref 0 fun next () = (r := !r + 1; !r) end
functor Two (functor F () : C) = struct structure A = F () structure B = F () end
structure T = Two (functor F = Mk)
val result = (T.A.next (), (T.B.next (); T.B.next ()), (raise T.A.E) handle T.B.E => "same" | _ => "no")

(* == value 5 *)
signature D = sig datatype d = N | S of d end
signature W = sig structure D : D functor Count (X : sig datatype e = E of D.d val v : e end) : sig datatype r = R of D.d * X.e val r : r end end
structure W :> W = struct
  structure D = struct datatype d = N | S of d end
  functor Count (X : sig datatype e = E of D.d val v : e end) = struct datatype r = R of D.d * X.e val r = case X.v of X.E d => R (D.S d, X.v) end
end
functor Use (W : W) = struct
  structure A = struct datatype e = E of W.D.d val v = E (W.D.S W.D.N) end
  structure C = W.Count (A)
  fun n W.D.N = 0 | n (W.D.S d) = 1 + n d
  val k = case C.r of C.R (d, A.E e) => 2 * n d + n e
end
structure U = Use (W)
val result = U.k

(* == value 7 *)
signature S = sig type t val x : t end
signature HO = sig functor H (functor F (X : S) : S where type t = X.t list) (Y : S) : S where type t = Y.t list list end
structure A :> HO = struct functor H (functor F (X : S) : S where type t = X.t list) (Y : S) = F (F (Y)) end
functor L (X : S) = struct type t = X.t list val x = [X.x] end
structure R = A.H (functor F = L) (type t = int val x = 7)
val result = hd (hd R.x)

(* == value 3 *)
functor Outer (X : sig type t val x : t val f : t -> int end) = struct
  datatype d = D of X.t
  functor Inner (Y : sig val d : d end) = struct val n = case Y.d of D x => X.f x end
  structure I = Inner (val d = D X.x)
end
structure A = Outer (type t = string val x = "a" val f = size)
structure B = A.Inner (val d = A.D "ab")
open A
structure C = Inner (val d = D "")
val result = A.I.n + B.n + C.n

(* == unsupported `where` on a structure *)
signature S = sig structure A : sig end end where A = List
