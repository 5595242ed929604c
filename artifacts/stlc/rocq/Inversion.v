(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The ways to derive a judgment about a given constructor. *)
From Calculus Require Export Induction.
Local Open Scope list_scope.

Lemma member_of_Γ_comma : forall x0 τ0 Γ0 x1 τ1, member x0 τ0 (Γ_comma Γ0 x1 τ1) -> (x0 = x1 /\ τ0 = τ1) \/ (x0 <> x1 /\ member x0 τ0 Γ0).
Proof.
  exact (fun x0 τ0 Γ0 x1 τ1 Der =>
  match member_cases x0 τ0 (Γ_comma Γ0 x1 τ1) Der nil in member_rule _ _ x0 τ0 Far return match Far with Γ_comma Γ0 x1 τ1 => (x0 = x1 /\ τ0 = τ1) \/ (x0 <> x1 /\ member x0 τ0 Γ0) | _ => True end with
  | Here_case _ _ H0 H1 H2 => ltac:(left; exact (conj eq_refl eq_refl))
  | There_case _ _ H0 H1 H2 H3 H4 H5 H6 => ltac:(right; exact (conj H5 H6))
  end).
Qed.

Lemma member_of_Γ_empty : forall x0 τ0, member x0 τ0 Γ_empty -> False.
Proof.
  exact (fun x0 τ0 Der =>
  match member_cases x0 τ0 Γ_empty Der nil in member_rule _ _ x0 τ0 Far return match Far with Γ_empty => False | _ => True end with
  | Here_case _ _ _ _ _ => I
  | _ => I
  end).
Qed.

Lemma is_v_of_any : forall e0, is_v e0 -> e0 = e_true \/ e0 = e_false \/ (exists (x : Tx) (τ : Tτ) (e : Te), e0 = e_lambda τ (bind x e)).
Proof.
  exact (fun e0 Der =>
  match is_v_cases e0 Der nil in is_v_rule _ _ e0 return e0 = e_true \/ e0 = e_false \/ (exists (x : Tx) (τ : Tτ) (e : Te), e0 = e_lambda τ (bind x e)) with
  | is_v_1_case _ _ => ltac:(left; exact eq_refl)
  | is_v_2_case _ _ => ltac:(right; left; exact eq_refl)
  | is_v_3_case _ _ H0 H1 H2 => ltac:(right; right; exists H0; exists H1; exists H2; exact eq_refl)
  end).
Qed.

Lemma steps_of_any : forall e0 e1, steps e0 e1 -> exists (E : TE) (e e' : Te), fill_E E e e0 /\ fill_E E e' e1 /\ reduces e e'.
Proof.
  exact (fun e0 e1 Der =>
  match steps_cases e0 e1 Der nil in steps_rule _ _ e0 e1 return exists (E : TE) (e e' : Te), fill_E E e e0 /\ fill_E E e' e1 /\ reduces e e' with
  | Step_case _ _ H0 H1 H2 H3 H4 H5 H6 H7 => ltac:(exists H0; exists H1; exists H3; exact (conj H5 (conj H6 H7)))
  end).
Qed.

Lemma entails_of_e_true : forall Γ0 τ0, entails Γ0 e_true τ0 -> τ0 = τ_Bool.
Proof.
  exact (fun Γ0 τ0 Der =>
  match entails_cases Γ0 e_true τ0 Der nil in entails_rule _ _ Γ0 Far τ0 return match Far with e_true => τ0 = τ_Bool | _ => True end with
  | T_True_case _ _ H0 => ltac:(exact eq_refl)
  | _ => I
  end).
Qed.

Lemma entails_of_e_false : forall Γ0 τ0, entails Γ0 e_false τ0 -> τ0 = τ_Bool.
Proof.
  exact (fun Γ0 τ0 Der =>
  match entails_cases Γ0 e_false τ0 Der nil in entails_rule _ _ Γ0 Far τ0 return match Far with e_false => τ0 = τ_Bool | _ => True end with
  | T_False_case _ _ H0 => ltac:(exact eq_refl)
  | _ => I
  end).
Qed.

Lemma entails_of_e_lambda : forall Avoid Γ0 τ0 e0 τ1, entails Γ0 (e_lambda τ0 e0) τ1 -> exists (x : Tx) (e : Te) (τ2 : Tτ), e0 = bind x e /\ τ1 = τ_arrow τ0 τ2 /\ entails (Γ_comma Γ0 x τ0) e τ2 /\ fresh x Γ0 /\ avoids x Avoid.
Proof.
  exact (fun Avoid Γ0 τ0 e0 τ1 Der =>
  match entails_cases Γ0 (e_lambda τ0 e0) τ1 Der Avoid in entails_rule _ _ Γ0 Far τ1 return match Far with e_lambda τ0 e0 => exists (x : Tx) (e : Te) (τ2 : Tτ), e0 = bind x e /\ τ1 = τ_arrow τ0 τ2 /\ entails (Γ_comma Γ0 x τ0) e τ2 /\ fresh x Γ0 /\ avoids x Avoid | _ => True end with
  | T_Abs_case _ _ H0 H1 H2 H3 H4 H5 H6 H7 => ltac:(exists H1; exists H3; exists H4; exact (conj eq_refl (conj eq_refl (conj H5 (conj H6 H7)))))
  | _ => I
  end).
Qed.

Lemma entails_of_e_apply : forall Γ0 e0 e1 τ0, entails Γ0 (e_apply e0 e1) τ0 -> exists (τ1 : Tτ), entails Γ0 e0 (τ_arrow τ1 τ0) /\ entails Γ0 e1 τ1.
Proof.
  exact (fun Γ0 e0 e1 τ0 Der =>
  match entails_cases Γ0 (e_apply e0 e1) τ0 Der nil in entails_rule _ _ Γ0 Far τ0 return match Far with e_apply e0 e1 => exists (τ1 : Tτ), entails Γ0 e0 (τ_arrow τ1 τ0) /\ entails Γ0 e1 τ1 | _ => True end with
  | T_App_case _ _ H0 H1 H2 H3 H4 H5 H6 => ltac:(exists H4; exact (conj H5 H6))
  | _ => I
  end).
Qed.

Lemma entails_of_e_if_then_else : forall Γ0 e0 e1 e2 τ0, entails Γ0 (e_if_then_else e0 e1 e2) τ0 -> entails Γ0 e0 τ_Bool /\ entails Γ0 e1 τ0 /\ entails Γ0 e2 τ0.
Proof.
  exact (fun Γ0 e0 e1 e2 τ0 Der =>
  match entails_cases Γ0 (e_if_then_else e0 e1 e2) τ0 Der nil in entails_rule _ _ Γ0 Far τ0 return match Far with e_if_then_else e0 e1 e2 => entails Γ0 e0 τ_Bool /\ entails Γ0 e1 τ0 /\ entails Γ0 e2 τ0 | _ => True end with
  | T_If_case _ _ H0 H1 H2 H3 H4 H5 H6 H7 => ltac:(exact (conj H5 (conj H6 H7)))
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_hole : forall e0 e1, fill_E E_hole e0 e1 -> e1 = e0.
Proof.
  exact (fun e0 e1 Der =>
  match fill_E_cases E_hole e0 e1 Der nil in fill_E_rule _ _ Far e0 e1 return match Far with E_hole => e1 = e0 | _ => True end with
  | fill_E_1_case _ _ H0 => ltac:(exact eq_refl)
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_apply : forall E0 e0 e1 e2, fill_E (E_apply E0 e0) e1 e2 -> exists (e3 : Te), e2 = e_apply e3 e0 /\ fill_E E0 e1 e3.
Proof.
  exact (fun E0 e0 e1 e2 Der =>
  match fill_E_cases (E_apply E0 e0) e1 e2 Der nil in fill_E_rule _ _ Far e1 e2 return match Far with E_apply E0 e0 => exists (e3 : Te), e2 = e_apply e3 e0 /\ fill_E E0 e1 e3 | _ => True end with
  | fill_E_2_case _ _ H0 H1 H2 H3 H4 => ltac:(exists H3; exact (conj eq_refl H4))
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_apply_2 : forall e0 E0 e1 e2, fill_E (E_apply_2 e0 E0) e1 e2 -> exists (e3 : Te), e2 = e_apply e0 e3 /\ is_v e0 /\ fill_E E0 e1 e3.
Proof.
  exact (fun e0 E0 e1 e2 Der =>
  match fill_E_cases (E_apply_2 e0 E0) e1 e2 Der nil in fill_E_rule _ _ Far e1 e2 return match Far with E_apply_2 e0 E0 => exists (e3 : Te), e2 = e_apply e0 e3 /\ is_v e0 /\ fill_E E0 e1 e3 | _ => True end with
  | fill_E_3_case _ _ H0 H1 H2 H3 H4 H5 => ltac:(exists H3; exact (conj eq_refl (conj H4 H5)))
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_if_then_else : forall E0 e0 e1 e2 e3, fill_E (E_if_then_else E0 e0 e1) e2 e3 -> exists (e4 : Te), e3 = e_if_then_else e4 e0 e1 /\ fill_E E0 e2 e4.
Proof.
  exact (fun E0 e0 e1 e2 e3 Der =>
  match fill_E_cases (E_if_then_else E0 e0 e1) e2 e3 Der nil in fill_E_rule _ _ Far e2 e3 return match Far with E_if_then_else E0 e0 e1 => exists (e4 : Te), e3 = e_if_then_else e4 e0 e1 /\ fill_E E0 e2 e4 | _ => True end with
  | fill_E_4_case _ _ H0 H1 H2 H3 H4 H5 => ltac:(exists H4; exact (conj eq_refl H5))
  | _ => I
  end).
Qed.
