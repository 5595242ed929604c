(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The syntax of stlc. *)
From Calculus Require Export Nominal.
Local Open Scope list_scope.

Notation Tx := (name 0).

Inductive Tτ : Set :=
| τ_Bool : Tτ  (* Bool *)
| τ_arrow : Tτ -> Tτ -> Tτ  (* τ → τ *)
.

Inductive Te : Set :=
| e_x : Tx -> Te  (* x *)
| e_true : Te  (* true *)
| e_false : Te  (* false *)
| e_lambda : Tτ -> (scope 0 Te) -> Te  (* λx:τ. e *)
| e_if_then_else : Te -> Te -> Te -> Te  (* if e then e else e *)
| e_apply : Te -> Te -> Te  (* e e *)
.

Inductive TΓ : Set :=
| Γ_empty : TΓ  (* · *)
| Γ_comma : TΓ -> Tx -> Tτ -> TΓ  (* Γ, x:τ *)
.

Inductive TE : Set :=
| E_hole : TE  (* □ *)
| E_apply : TE -> Te -> TE  (* E e *)
| E_apply_2 : Te -> TE -> TE  (* e E *)
| E_if_then_else : TE -> Te -> Te -> TE  (* if E then e else e *)
.
