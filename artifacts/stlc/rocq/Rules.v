(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The judgments of stlc. *)
From Calculus Require Export Binding.
Local Open Scope list_scope.

Inductive is_v : Te -> Prop :=  (* e ∈ v *)
| is_v_1 : is_v e_true
| is_v_2 : is_v e_false
| is_v_3 : forall (x : Tx) (τ : Tτ) (e : Te),
    is_v (e_lambda τ (bind x e)).

Inductive member : Tx -> Tτ -> TΓ -> Prop :=  (* x:τ ∈ Γ *)
| Here : forall (x : Tx) (τ : Tτ) (Γ : TΓ),
    member x τ (Γ_comma Γ x τ)
| There : forall (x : Tx) (τ : Tτ) (Γ : TΓ) (y : Tx) (τ' : Tτ),
    x <> y ->
    member x τ Γ ->
    member x τ (Γ_comma Γ y τ').

Inductive join_Γ : TΓ -> TΓ -> TΓ -> Prop :=  (* Γ, Γ = Γ *)
| join_Γ_1 : forall (Γ : TΓ),
    join_Γ Γ Γ_empty Γ
| join_Γ_2 : forall (Γ Γ1 Γ2 : TΓ) (x : Tx) (τ : Tτ),
    join_Γ Γ Γ1 Γ2 ->
    join_Γ Γ (Γ_comma Γ1 x τ) (Γ_comma Γ2 x τ).

Inductive fill_E : TE -> Te -> Te -> Prop :=  (* E[e] = e *)
| fill_E_1 : forall (e : Te),
    fill_E E_hole e e
| fill_E_2 : forall (E : TE) (e e1 e2 : Te),
    fill_E E e1 e2 ->
    fill_E (E_apply E e) e1 (e_apply e2 e)
| fill_E_3 : forall (v : Te) (E : TE) (e e1 : Te),
    is_v v ->
    fill_E E e e1 ->
    fill_E (E_apply_2 v E) e (e_apply v e1)
| fill_E_4 : forall (E : TE) (e2 e3 e e1 : Te),
    fill_E E e e1 ->
    fill_E (E_if_then_else E e2 e3) e (e_if_then_else e1 e2 e3).

Inductive entails : TΓ -> Te -> Tτ -> Prop :=  (* Γ ⊢ e : τ *)
| T_Var : forall (Γ : TΓ) (x : Tx) (τ : Tτ),
    member x τ Γ ->
    entails Γ (e_x x) τ
| T_True : forall (Γ : TΓ),
    entails Γ e_true τ_Bool
| T_False : forall (Γ : TΓ),
    entails Γ e_false τ_Bool
| T_Abs : forall (Γ : TΓ) (x : Tx) (τ1 : Tτ) (e : Te) (τ2 : Tτ),
    entails (Γ_comma Γ x τ1) e τ2 ->
    fresh x Γ ->
    entails Γ (e_lambda τ1 (bind x e)) (τ_arrow τ1 τ2)
| T_App : forall (Γ : TΓ) (e1 e2 : Te) (τ2 τ1 : Tτ),
    entails Γ e1 (τ_arrow τ1 τ2) ->
    entails Γ e2 τ1 ->
    entails Γ (e_apply e1 e2) τ2
| T_If : forall (Γ : TΓ) (e1 e2 e3 : Te) (τ : Tτ),
    entails Γ e1 τ_Bool ->
    entails Γ e2 τ ->
    entails Γ e3 τ ->
    entails Γ (e_if_then_else e1 e2 e3) τ.

Inductive reduces : Te -> Te -> Prop :=  (* e ↪ e *)
| R_Beta : forall (x : Tx) (τ : Tτ) (e v : Te),
    is_v v ->
    reduces (e_apply (e_lambda τ (bind x e)) v) (sub x v e)
| R_True : forall (e2 e3 : Te),
    reduces (e_if_then_else e_true e2 e3) e2
| R_False : forall (e2 e3 : Te),
    reduces (e_if_then_else e_false e2 e3) e3.

Inductive steps : Te -> Te -> Prop :=  (* e ⟶ e *)
| Step : forall (E : TE) (e e1 e' e2 : Te),
    fill_E E e e1 ->
    fill_E E e' e2 ->
    reduces e e' ->
    steps e1 e2.
