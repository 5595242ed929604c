(* Types encoded as higher-order functors: section 4.2 of Yang, "Encoding Types in ML-like Languages".
   `Exp` and the body of `reify_reflect.Arrow`, which the section leaves out, are as in its Figure 4. *)

datatype Exp = VAR of string | LAM of string * Exp | APP of Exp * Exp

signature SpecValue = sig
  type 'a obj
  type my_type
  val v : my_type obj
end

signature IndValue = sig
  type 'a obj
  type base_type
  val Base : base_type obj
  val Arrow : 'a obj -> 'b obj -> ('a -> 'b) obj
end

signature Type = sig
  functor F (Obj : IndValue) : SpecValue where type 'a obj = 'a Obj.obj
end

structure Base : Type = struct
  functor F (Obj : IndValue) : SpecValue = struct
    type 'a obj = 'a Obj.obj
    type my_type = Obj.base_type
    val v = Obj.Base
  end
end

functor Arrow (T1 : Type) (T2 : Type) : Type = struct
  functor F (Obj : IndValue) : SpecValue = struct
    type 'a obj = 'a Obj.obj
    structure v_T1 = T1.F (Obj)
    structure v_T2 = T2.F (Obj)
    type my_type = v_T1.my_type -> v_T2.my_type
    val v = Obj.Arrow v_T1.v v_T2.v
  end
end

structure reify_reflect : IndValue = struct
  type 'a obj = ('a -> Exp) * (Exp -> 'a)
  type base_type = Exp
  val Base = (fn v => v, fn v => v)
  fun Arrow (reify_1, reflect_1) (reify_2, reflect_2) =
    (fn v => let val x1 = Gensym.fresh "x" in LAM (x1, reify_2 (v (reflect_1 (VAR x1)))) end,
     fn e => fn v1 => reflect_2 (APP (e, reify_1 v1)))
end

local
  structure T = Arrow (Arrow (Base) (Base)) (Arrow (Base) (Base))
  structure v_T = T.F (reify_reflect)
in
  val result = #1 (v_T.v) (fn x => x)
end
