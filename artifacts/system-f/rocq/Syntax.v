(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The syntax of system-f. *)
From Calculus Require Export Nominal.
Local Open Scope list_scope.

Notation Tx := (name 0).
Notation Tα := (name 1).

Inductive Tτ : Set :=
| τ_α : Tα -> Tτ  (* α *)
| τ_Unit : Tτ  (* Unit *)
| τ_plus : Tτ -> Tτ -> Tτ  (* τ + τ *)
| τ_arrow : Tτ -> Tτ -> Tτ  (* τ → τ *)
| τ_forall : (scope 1 Tτ) -> Tτ  (* ∀α. τ *)
.

Inductive Te : Set :=
| e_x : Tx -> Te  (* x *)
| e_unit : Te  (* unit *)
| e_lambda : Tτ -> (scope 0 Te) -> Te  (* λx:τ. e *)
| e_apply : Te -> Te -> Te  (* e e *)
| e_Lambda : (scope 1 Te) -> Te  (* Λα. e *)
| e_brackets : Te -> Tτ -> Te  (* e [τ] *)
| e_inl : Tτ -> Te -> Te  (* inl{τ}(e) *)
| e_inr : Tτ -> Te -> Te  (* inr{τ}(e) *)
| e_case_of_inl : Te -> (scope 0 Te) -> (scope 0 Te) -> Te  (* case e of inl x ⇒ e else inr x ⇒ e *)
.

Inductive TΓ : Set :=
| Γ_empty : TΓ  (* · *)
| Γ_comma : TΓ -> Tx -> Tτ -> TΓ  (* Γ, x:τ *)
.

Inductive TE : Set :=
| E_hole : TE  (* □ *)
| E_apply : TE -> Te -> TE  (* E e *)
| E_apply_2 : Te -> TE -> TE  (* e E *)
| E_brackets : TE -> Tτ -> TE  (* E [τ] *)
| E_inl : Tτ -> TE -> TE  (* inl{τ}(E) *)
| E_inr : Tτ -> TE -> TE  (* inr{τ}(E) *)
| E_case_of_inl : TE -> Tx -> Te -> Tx -> Te -> TE  (* case E of inl x ⇒ e else inr x ⇒ e *)
.
