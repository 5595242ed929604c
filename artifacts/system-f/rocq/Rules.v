(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The judgments of system-f. *)
From Calculus Require Export Binding.
Local Open Scope list_scope.

Inductive is_v : Te -> Prop :=  (* e ∈ v *)
| is_v_1 : is_v e_unit
| is_v_2 : forall (x : Tx) (τ : Tτ) (e : Te),
    is_v (e_lambda τ (bind x e))
| is_v_3 : forall (α : Tα) (e : Te),
    is_v (e_Lambda (bind α e))
| is_v_4 : forall (τ : Tτ) (v : Te),
    is_v v ->
    is_v (e_inl τ v)
| is_v_5 : forall (τ : Tτ) (v : Te),
    is_v v ->
    is_v (e_inr τ v).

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
| fill_E_4 : forall (E : TE) (τ : Tτ) (e e1 : Te),
    fill_E E e e1 ->
    fill_E (E_brackets E τ) e (e_brackets e1 τ)
| fill_E_5 : forall (τ : Tτ) (E : TE) (e e1 : Te),
    fill_E E e e1 ->
    fill_E (E_inl τ E) e (e_inl τ e1)
| fill_E_6 : forall (τ : Tτ) (E : TE) (e e1 : Te),
    fill_E E e e1 ->
    fill_E (E_inr τ E) e (e_inr τ e1)
| fill_E_7 : forall (E : TE) (x : Tx) (e1 : Te) (y : Tx) (e2 e e3 : Te),
    fill_E E e e3 ->
    fill_E (E_case_of_inl E x e1 y e2) e (e_case_of_inl e3 (bind x e1) (bind y e2)).

Inductive entails : TΓ -> Te -> Tτ -> Prop :=  (* Γ ⊢ e : τ *)
| T_Var : forall (Γ : TΓ) (x : Tx) (τ : Tτ),
    member x τ Γ ->
    entails Γ (e_x x) τ
| T_Unit : forall (Γ : TΓ),
    entails Γ e_unit τ_Unit
| T_Abs : forall (Γ : TΓ) (x : Tx) (τ1 : Tτ) (e : Te) (τ2 : Tτ),
    entails (Γ_comma Γ x τ1) e τ2 ->
    fresh x Γ ->
    entails Γ (e_lambda τ1 (bind x e)) (τ_arrow τ1 τ2)
| T_App : forall (Γ : TΓ) (e1 e2 : Te) (τ2 τ1 : Tτ),
    entails Γ e1 (τ_arrow τ1 τ2) ->
    entails Γ e2 τ1 ->
    entails Γ (e_apply e1 e2) τ2
| T_TAbs : forall (Γ : TΓ) (α : Tα) (e : Te) (τ : Tτ),
    entails Γ e τ ->
    fresh α Γ ->
    entails Γ (e_Lambda (bind α e)) (τ_forall (bind α τ))
| T_TApp : forall (Γ : TΓ) (e : Te) (τ' τ : Tτ) (α : Tα),
    entails Γ e (τ_forall (bind α τ)) ->
    entails Γ (e_brackets e τ') (sub α τ' τ)
| T_Inl : forall (Γ : TΓ) (τ1 τ2 : Tτ) (e : Te),
    entails Γ e τ1 ->
    entails Γ (e_inl (τ_plus τ1 τ2) e) (τ_plus τ1 τ2)
| T_Inr : forall (Γ : TΓ) (τ1 τ2 : Tτ) (e : Te),
    entails Γ e τ2 ->
    entails Γ (e_inr (τ_plus τ1 τ2) e) (τ_plus τ1 τ2)
| T_Case : forall (Γ : TΓ) (e : Te) (x : Tx) (e1 : Te) (y : Tx) (e2 : Te) (τ τ1 τ2 : Tτ),
    entails Γ e (τ_plus τ1 τ2) ->
    entails (Γ_comma Γ x τ1) e1 τ ->
    entails (Γ_comma Γ y τ2) e2 τ ->
    fresh x Γ ->
    fresh x (e_case_of_inl e (bind x e1) (bind y e2)) ->
    fresh y Γ ->
    fresh y (e_case_of_inl e (bind x e1) (bind y e2)) ->
    entails Γ (e_case_of_inl e (bind x e1) (bind y e2)) τ.

Inductive reduces : Te -> Te -> Prop :=  (* e ↪ e *)
| R_Beta : forall (x : Tx) (τ : Tτ) (e v : Te),
    is_v v ->
    reduces (e_apply (e_lambda τ (bind x e)) v) (sub x v e)
| R_TBeta : forall (α : Tα) (e : Te) (τ : Tτ),
    reduces (e_brackets (e_Lambda (bind α e)) τ) (sub α τ e)
| R_Inl : forall (τ : Tτ) (v : Te) (x : Tx) (e1 : Te) (y : Tx) (e2 : Te),
    is_v v ->
    reduces (e_case_of_inl (e_inl τ v) (bind x e1) (bind y e2)) (sub x v e1)
| R_Inr : forall (τ : Tτ) (v : Te) (x : Tx) (e1 : Te) (y : Tx) (e2 : Te),
    is_v v ->
    reduces (e_case_of_inl (e_inr τ v) (bind x e1) (bind y e2)) (sub y v e2).

Inductive steps : Te -> Te -> Prop :=  (* e ⟶ e *)
| Step : forall (E : TE) (e e1 e' e2 : Te),
    fill_E E e e1 ->
    fill_E E e' e2 ->
    reduces e e' ->
    steps e1 e2.
