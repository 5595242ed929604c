(* The modules of Standard ML. Poly/ML gives each of these verdicts and values. *)

(* == value (2, [1], true) *)
signature STACK = sig
  type 'a stack
  exception Empty
  val empty : 'a stack
  val push : 'a * 'a stack -> 'a stack
  val pop : 'a stack -> 'a * 'a stack
  val toList : 'a stack -> 'a list
end
structure Stack :> STACK = struct
  type 'a stack = 'a list
  exception Empty
  val empty = []
  val push = op ::
  fun pop (x :: xs) = (x, xs) | pop [] = raise Empty
  fun toList s = s
end
val (top, rest) = Stack.pop (Stack.push (2, Stack.push (1, Stack.empty)))
val result = (top, Stack.toList rest, (Stack.pop Stack.empty; false) handle Stack.Empty => true)

(* == rejected `S.t` is expected *)
structure S :> sig type t val f : t -> t end = struct type t = int fun f x = x end
val result = S.f 1

(* == value 2 *)
structure S : sig type t val f : t -> t end = struct type t = int fun f x = x end
val result = S.f 1 + 1

(* == rejected the structure `S` has no value `hidden` *)
structure S : sig val shown : int end = struct val hidden = 1 val shown = 2 end
val result = S.hidden

(* == rejected `bool`, but `int` is expected *)
structure S : sig val id : int -> int end = struct fun id x = x end
val result = S.id true

(* == rejected `f` has type `int -> int`, but the signature specifies `'a -> 'a` *)
structure S : sig val f : 'a -> 'a end = struct fun f x = x + 1 end

(* == rejected the signature specifies `'a * 'a -> bool` *)
structure S : sig val f : 'a * 'a -> bool end = struct val f = op = end

(* == rejected the value restriction *)
structure S : sig val r : 'a list ref end = struct val r = ref [] end

(* == rejected specifies the value `A.x`, but the structure has none *)
structure S : sig structure A : sig val x : int end end = struct structure A = struct end end

(* == rejected the type `t` has arity 0 *)
structure S : sig type 'a t end = struct type t = int end

(* == rejected admits equality *)
structure S : sig eqtype t end = struct type t = int -> int end

(* == rejected does not admit equality *)
structure S :> sig type t val x : t end = struct type t = int val x = 1 end
val result = S.x = S.x

(* == value ([1, 2, 3], ["a", "b"], true) *)
signature ORDERED = sig type t val compare : t * t -> order end
signature SET = sig
  type element
  type set
  val empty : set
  val add : element * set -> set
  val elements : set -> element list
end
functor Set (E : ORDERED) :> SET where type element = E.t = struct
  type element = E.t
  datatype set = Leaf | Node of set * element * set
  val empty = Leaf
  fun add (x, Leaf) = Node (Leaf, x, Leaf)
    | add (x, whole as Node (l, y, r)) =
        case E.compare (x, y) of LESS => Node (add (x, l), y, r) | GREATER => Node (l, y, add (x, r)) | EQUAL => whole
  fun elements Leaf = [] | elements (Node (l, x, r)) = elements l @ x :: elements r
end
structure Set = Set (struct type t = int val compare = Int.compare end)
structure Words = Set (open String type t = string)
val result =
  (Set.elements (foldl Set.add Set.empty [3, 1, 2, 1]), Words.elements (foldl Words.add Words.empty ["b", "a"]), true)

(* == rejected `X.t`, but `int` is expected *)
functor F (X : sig type t val x : t end) = struct val y = X.x + 1 end

(* == rejected `B.t`, but `A.t` is expected *)
functor F () = struct datatype t = C end
structure A = F () and B = F ()
val result = [A.C, B.C]

(* == value (2, 1, "other") *)
functor Counter () = struct
  exception Stop
  val count = ref 0
  fun next () = (count := !count + 1; !count)
end
structure A = Counter () and B = Counter ()
val result = (A.next () + A.next () - 1, B.next (), (raise A.Stop) handle B.Stop => "same" | _ => "other")

(* == rejected does not admit equality *)
functor F (type t) = struct datatype u = U of t end
structure A = F (type t = int)
val result = A.U 1 = A.U 1

(* == value (3, 7, 0) *)
signature SHAPE = sig
  datatype 'a shape = Dot | Line of 'a * 'a
  exception Bad of int shape
end
functor Size (S : SHAPE) = struct
  open S
  fun size Dot = raise Bad (Line (3, 4)) | size (Line (a, b)) = a + b
end
structure Shape :> SHAPE = struct datatype 'a shape = Line of 'a * 'a | Dot exception Bad of int shape end
structure M = Size (Shape)
val result = (M.size (Shape.Line (1, 2)), M.size M.Dot handle Shape.Bad s => M.size s, case M.Dot of Shape.Dot => 0 | _ => 1)

(* == rejected which the signature does not list *)
structure S : sig datatype t = A end = struct datatype t = A | B end

(* == rejected is a datatype, but it is not *)
datatype u = A
structure S : sig datatype t = A end = struct type t = u val A = A end

(* == rejected `S.A` is not a constructor *)
structure S : sig type t val A : t end = struct datatype t = A end
fun f S.A = 1

(* == value 4 *)
signature A = sig type t val x : t end
signature B = sig type t val f : t -> int end
functor Both (structure A : A structure B : B sharing type A.t = B.t) = struct val y = B.f A.x end
functor Whole (structure A : A and B : B sharing A = B) = Both (structure A = A structure B = B)
structure M = Whole (structure A = struct type t = string val x = "four" end
                     structure B = struct type t = string val f = size end)
val result = M.y

(* == rejected the signature specifies *)
functor F (type t type u sharing type t = u) = struct end
structure M = F (type t = int type u = bool)

(* == rejected is not abstract *)
signature S = sig type t = int end where type t = bool

(* == rejected specified twice *)
signature A = sig val x : int end
signature B = sig include A val x : int end

(* == value (1, 5, "a") *)
signature A = sig type t type 'a u val x : t end
signature B = sig include A val y : string u end where type t = int and type 'a u = 'a
structure S :> B = let val one = 1 in struct type t = int type 'a u = 'a val x = one val y = "a" end end
structure Outer = struct structure Inner = struct infix 5 ++ fun a ++ b = a + b val five = 2 ++ 3 end end
val result = let open Outer open Inner in (S.x, ++ (five, 0), S.y) end

(* == value (1, SOME 2) *)
structure S = struct datatype t = A | B of int end
datatype u = datatype S.t
datatype maybe = datatype option
val result = (case B 1 : u of A => 0 | B n => n, SOME 2 : int maybe)

(* == value (2, true) *)
abstype bag = Bag of int list with
  val empty = Bag []
  fun add (x, Bag xs) = Bag (x :: xs)
  fun count (Bag xs) = length xs
  fun same (a : bag, b) = a = b
end
val result = (count (add (1, add (1, empty))), same (empty, empty))

(* == rejected the name `Bag` is not declared *)
abstype bag = Bag with val empty = Bag end
val result = Bag

(* == rejected does not admit equality *)
abstype bag = Bag with val empty = Bag end
val result = empty = empty

(* == rejected would escape this functor *)
val r = ref NONE
functor F (type t val x : t) = struct val () = r := SOME x end

(* == value ([2], 3, 1) *)
fun filter x = x
structure L = List
local open List in val kept = filter (fn x => x > 1) [1, 2] end
val result = (kept, L.nth ([3], 0), filter 1)

(* == rejected the structure `Missing` is not declared *)
val result = Missing.x

(* == rejected the functor `F` is not declared *)
structure F = struct end
structure S = F (F)

(* == rejected uncaught exception Carry 1 *)
functor F (type t val x : t) = struct exception Carry of t val () = raise Carry x end
structure S = F (type t = int val x = 1)

(* == rejected is not abstract *)
signature A = sig type t type u = t list end
signature B = sig structure X : A and Y : A sharing X = Y end

(* == rejected the type `t` is not declared *)
signature S = sig type t = int and u = t end

(* == value 2 *)
signature A = sig datatype t = C | D of t end
functor F (structure X : A and Y : A sharing type X.t = Y.t) = struct
  fun depth Y.C = 0 | depth (X.D t) = 1 + depth t
  val two = depth (X.D (Y.D X.C))
end
structure X = struct datatype t = C | D of t end
structure M = F (structure X = X and Y = X)
val result = M.two

(* == value true *)
structure S = struct datatype t = datatype bool end
val result : S.t = S.true
