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

Lemma is_v_of_any : forall e0, is_v e0 -> e0 = e_unit \/ (exists (x : Tx) (τ : Tτ) (e : Te), e0 = e_lambda τ (bind x e)) \/ (exists (α : Tα) (e : Te), e0 = e_Lambda (bind α e)) \/ (exists (τ : Tτ) (v : Te), e0 = e_inl τ v /\ is_v v) \/ (exists (τ : Tτ) (v : Te), e0 = e_inr τ v /\ is_v v).
Proof.
  exact (fun e0 Der =>
  match is_v_cases e0 Der nil in is_v_rule _ _ e0 return e0 = e_unit \/ (exists (x : Tx) (τ : Tτ) (e : Te), e0 = e_lambda τ (bind x e)) \/ (exists (α : Tα) (e : Te), e0 = e_Lambda (bind α e)) \/ (exists (τ : Tτ) (v : Te), e0 = e_inl τ v /\ is_v v) \/ (exists (τ : Tτ) (v : Te), e0 = e_inr τ v /\ is_v v) with
  | is_v_1_case _ _ => ltac:(left; exact eq_refl)
  | is_v_2_case _ _ H0 H1 H2 => ltac:(right; left; exists H0; exists H1; exists H2; exact eq_refl)
  | is_v_3_case _ _ H0 H1 => ltac:(right; right; left; exists H0; exists H1; exact eq_refl)
  | is_v_4_case _ _ H0 H1 H2 => ltac:(right; right; right; left; exists H0; exists H1; exact (conj eq_refl H2))
  | is_v_5_case _ _ H0 H1 H2 => ltac:(right; right; right; right; exists H0; exists H1; exact (conj eq_refl H2))
  end).
Qed.

Lemma steps_of_any : forall e0 e1, steps e0 e1 -> exists (E : TE) (e e' : Te), fill_E E e e0 /\ fill_E E e' e1 /\ reduces e e'.
Proof.
  exact (fun e0 e1 Der =>
  match steps_cases e0 e1 Der nil in steps_rule _ _ e0 e1 return exists (E : TE) (e e' : Te), fill_E E e e0 /\ fill_E E e' e1 /\ reduces e e' with
  | Step_case _ _ H0 H1 H2 H3 H4 H5 H6 H7 => ltac:(exists H0; exists H1; exists H3; exact (conj H5 (conj H6 H7)))
  end).
Qed.

Lemma entails_of_e_unit : forall Γ0 τ0, entails Γ0 e_unit τ0 -> τ0 = τ_Unit.
Proof.
  exact (fun Γ0 τ0 Der =>
  match entails_cases Γ0 e_unit τ0 Der nil in entails_rule _ _ Γ0 Far τ0 return match Far with e_unit => τ0 = τ_Unit | _ => True end with
  | T_Unit_case _ _ H0 => ltac:(exact eq_refl)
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

Lemma entails_of_e_Lambda : forall Avoid Γ0 e0 τ0, entails Γ0 (e_Lambda e0) τ0 -> exists (α : Tα) (e : Te) (τ : Tτ), e0 = bind α e /\ τ0 = τ_forall (bind α τ) /\ entails Γ0 e τ /\ fresh α Γ0 /\ avoids α Avoid.
Proof.
  exact (fun Avoid Γ0 e0 τ0 Der =>
  match entails_cases Γ0 (e_Lambda e0) τ0 Der Avoid in entails_rule _ _ Γ0 Far τ0 return match Far with e_Lambda e0 => exists (α : Tα) (e : Te) (τ : Tτ), e0 = bind α e /\ τ0 = τ_forall (bind α τ) /\ entails Γ0 e τ /\ fresh α Γ0 /\ avoids α Avoid | _ => True end with
  | T_TAbs_case _ _ H0 H1 H2 H3 H4 H5 H6 => ltac:(exists H1; exists H2; exists H3; exact (conj eq_refl (conj eq_refl (conj H4 (conj H5 H6)))))
  | _ => I
  end).
Qed.

Lemma entails_of_e_inl : forall Γ0 τ0 e0 τ1, entails Γ0 (e_inl τ0 e0) τ1 -> exists (τ2 τ3 : Tτ), τ0 = τ_plus τ2 τ3 /\ τ1 = τ_plus τ2 τ3 /\ entails Γ0 e0 τ2.
Proof.
  exact (fun Γ0 τ0 e0 τ1 Der =>
  match entails_cases Γ0 (e_inl τ0 e0) τ1 Der nil in entails_rule _ _ Γ0 Far τ1 return match Far with e_inl τ0 e0 => exists (τ2 τ3 : Tτ), τ0 = τ_plus τ2 τ3 /\ τ1 = τ_plus τ2 τ3 /\ entails Γ0 e0 τ2 | _ => True end with
  | T_Inl_case _ _ H0 H1 H2 H3 H4 => ltac:(exists H1; exists H2; exact (conj eq_refl (conj eq_refl H4)))
  | _ => I
  end).
Qed.

Lemma entails_of_e_inr : forall Γ0 τ0 e0 τ1, entails Γ0 (e_inr τ0 e0) τ1 -> exists (τ2 τ3 : Tτ), τ0 = τ_plus τ2 τ3 /\ τ1 = τ_plus τ2 τ3 /\ entails Γ0 e0 τ3.
Proof.
  exact (fun Γ0 τ0 e0 τ1 Der =>
  match entails_cases Γ0 (e_inr τ0 e0) τ1 Der nil in entails_rule _ _ Γ0 Far τ1 return match Far with e_inr τ0 e0 => exists (τ2 τ3 : Tτ), τ0 = τ_plus τ2 τ3 /\ τ1 = τ_plus τ2 τ3 /\ entails Γ0 e0 τ3 | _ => True end with
  | T_Inr_case _ _ H0 H1 H2 H3 H4 => ltac:(exists H1; exists H2; exact (conj eq_refl (conj eq_refl H4)))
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

Lemma entails_of_e_brackets : forall Γ0 e0 τ0 τ1, entails Γ0 (e_brackets e0 τ0) τ1 -> exists (τ : Tτ) (α : Tα), τ1 = sub α τ0 τ /\ entails Γ0 e0 (τ_forall (bind α τ)).
Proof.
  exact (fun Γ0 e0 τ0 τ1 Der =>
  match entails_cases Γ0 (e_brackets e0 τ0) τ1 Der nil in entails_rule _ _ Γ0 Far τ1 return match Far with e_brackets e0 τ0 => exists (τ : Tτ) (α : Tα), τ1 = sub α τ0 τ /\ entails Γ0 e0 (τ_forall (bind α τ)) | _ => True end with
  | T_TApp_case _ _ H0 H1 H2 H3 H4 H5 => ltac:(exists H3; exists H4; exact (conj eq_refl H5))
  | _ => I
  end).
Qed.

Lemma entails_of_e_case_of_inl : forall Avoid Γ0 e0 e1 e2 τ0, entails Γ0 (e_case_of_inl e0 e1 e2) τ0 -> exists (x : Tx) (e3 : Te) (y : Tx) (e4 : Te) (τ1 τ2 : Tτ), e1 = bind x e3 /\ e2 = bind y e4 /\ entails Γ0 e0 (τ_plus τ1 τ2) /\ entails (Γ_comma Γ0 x τ1) e3 τ0 /\ entails (Γ_comma Γ0 y τ2) e4 τ0 /\ fresh x Γ0 /\ fresh x (e_case_of_inl e0 (bind x e3) (bind y e4)) /\ fresh y Γ0 /\ fresh y (e_case_of_inl e0 (bind x e3) (bind y e4)) /\ avoids x Avoid /\ avoids y Avoid.
Proof.
  exact (fun Avoid Γ0 e0 e1 e2 τ0 Der =>
  match entails_cases Γ0 (e_case_of_inl e0 e1 e2) τ0 Der Avoid in entails_rule _ _ Γ0 Far τ0 return match Far with e_case_of_inl e0 e1 e2 => exists (x : Tx) (e3 : Te) (y : Tx) (e4 : Te) (τ1 τ2 : Tτ), e1 = bind x e3 /\ e2 = bind y e4 /\ entails Γ0 e0 (τ_plus τ1 τ2) /\ entails (Γ_comma Γ0 x τ1) e3 τ0 /\ entails (Γ_comma Γ0 y τ2) e4 τ0 /\ fresh x Γ0 /\ fresh x (e_case_of_inl e0 (bind x e3) (bind y e4)) /\ fresh y Γ0 /\ fresh y (e_case_of_inl e0 (bind x e3) (bind y e4)) /\ avoids x Avoid /\ avoids y Avoid | _ => True end with
  | T_Case_case _ _ H0 H1 H2 H3 H4 H5 H6 H7 H8 H9 H10 H11 H12 H13 H14 H15 H16 H17 => ltac:(exists H2; exists H3; exists H4; exists H5; exists H7; exists H8; exact (conj eq_refl (conj eq_refl (conj H9 (conj H10 (conj H11 (conj H12 (conj H13 (conj H14 (conj H15 (conj H16 H17)))))))))))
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

Lemma fill_E_of_E_brackets : forall E0 τ0 e0 e1, fill_E (E_brackets E0 τ0) e0 e1 -> exists (e2 : Te), e1 = e_brackets e2 τ0 /\ fill_E E0 e0 e2.
Proof.
  exact (fun E0 τ0 e0 e1 Der =>
  match fill_E_cases (E_brackets E0 τ0) e0 e1 Der nil in fill_E_rule _ _ Far e0 e1 return match Far with E_brackets E0 τ0 => exists (e2 : Te), e1 = e_brackets e2 τ0 /\ fill_E E0 e0 e2 | _ => True end with
  | fill_E_4_case _ _ H0 H1 H2 H3 H4 => ltac:(exists H3; exact (conj eq_refl H4))
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_inl : forall τ0 E0 e0 e1, fill_E (E_inl τ0 E0) e0 e1 -> exists (e2 : Te), e1 = e_inl τ0 e2 /\ fill_E E0 e0 e2.
Proof.
  exact (fun τ0 E0 e0 e1 Der =>
  match fill_E_cases (E_inl τ0 E0) e0 e1 Der nil in fill_E_rule _ _ Far e0 e1 return match Far with E_inl τ0 E0 => exists (e2 : Te), e1 = e_inl τ0 e2 /\ fill_E E0 e0 e2 | _ => True end with
  | fill_E_5_case _ _ H0 H1 H2 H3 H4 => ltac:(exists H3; exact (conj eq_refl H4))
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_inr : forall τ0 E0 e0 e1, fill_E (E_inr τ0 E0) e0 e1 -> exists (e2 : Te), e1 = e_inr τ0 e2 /\ fill_E E0 e0 e2.
Proof.
  exact (fun τ0 E0 e0 e1 Der =>
  match fill_E_cases (E_inr τ0 E0) e0 e1 Der nil in fill_E_rule _ _ Far e0 e1 return match Far with E_inr τ0 E0 => exists (e2 : Te), e1 = e_inr τ0 e2 /\ fill_E E0 e0 e2 | _ => True end with
  | fill_E_6_case _ _ H0 H1 H2 H3 H4 => ltac:(exists H3; exact (conj eq_refl H4))
  | _ => I
  end).
Qed.

Lemma fill_E_of_E_case_of_inl : forall E0 x0 e0 x1 e1 e2 e3, fill_E (E_case_of_inl E0 x0 e0 x1 e1) e2 e3 -> exists (e4 : Te), e3 = e_case_of_inl e4 (bind x0 e0) (bind x1 e1) /\ fill_E E0 e2 e4.
Proof.
  exact (fun E0 x0 e0 x1 e1 e2 e3 Der =>
  match fill_E_cases (E_case_of_inl E0 x0 e0 x1 e1) e2 e3 Der nil in fill_E_rule _ _ Far e2 e3 return match Far with E_case_of_inl E0 x0 e0 x1 e1 => exists (e4 : Te), e3 = e_case_of_inl e4 (bind x0 e0) (bind x1 e1) /\ fill_E E0 e2 e4 | _ => True end with
  | fill_E_7_case _ _ H0 H1 H2 H3 H4 H5 H6 H7 => ltac:(exists H6; exact (conj eq_refl H7))
  | _ => I
  end).
Qed.
