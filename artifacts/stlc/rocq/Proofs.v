(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The proofs of the properties. *)
From Calculus Require Export Lemmas.
Local Open Scope list_scope.

Theorem progress_proof : progress.
Proof.
  unfold progress.
  intros e τ H1.
  refine (entails_strong (fun (H2 : TΓ) (H3 : Te) (H4 : Tτ) => H2 = Γ_empty -> (exists (v : Te), is_v v /\ H3 = v) \/ (exists (e' : Te), steps H3 e')) _ Γ_empty e τ H1 eq_refl).
  clear.
  intros H2 H3 H4 Der.
  specialize (Der nil).
  destruct Der as [Γ x τ H5
    | Γ
    | Γ
    | Γ x τ1 e τ2 [H6 IH7] H8 H9
    | Γ e1 e2 τ2 τ1 [H10 IH11] [H12 IH13]
    | Γ e1 e2 e3 τ [H14 IH15] [H16 IH17] [H18 IH19]].
  { (* T_Var *)
    intros H20.
    destruct (eq_sym H20).
    exact (False_ind _ ((member_of_Γ_empty x τ H5))). }
  { (* T_True *)
    intros H21.
    destruct (eq_sym H21).
    left.
    exists e_true.
    refine (conj _ _).
    { exact is_v_1. }
    { exact (eq_refl e_true). } }
  { (* T_False *)
    intros H22.
    destruct (eq_sym H22).
    left.
    exists e_false.
    refine (conj _ _).
    { exact is_v_2. }
    { exact (eq_refl e_false). } }
  { (* T_Abs *)
    intros H23.
    destruct (eq_sym H23).
    left.
    exists (e_lambda τ1 (bind x e)).
    refine (conj _ _).
    { exact (is_v_3 x τ1 e). }
    { exact (eq_refl (e_lambda τ1 (bind x e))). } }
  { (* T_App *)
    intros H24.
    destruct (eq_sym H24).
    pose proof (IH11 (eq_refl Γ_empty)) as H25.
    pose proof (IH13 (eq_refl Γ_empty)) as H26.
    pose proof H25 as [(v & (H27 & H28)) | (e' & H29)].
    { destruct H28.
      pose proof H26 as [(v1 & (H30 & H31)) | (e' & H32)].
      { destruct H31.
        pose proof (is_v_of_any e1 H27) as [H33 | [H34 | (x & τ & e & H35)]].
        { (* is_v_1 *)
          destruct (eq_sym H33).
          pose proof (entails_of_e_true Γ_empty (τ_arrow τ1 τ2) H10) as H36.
          exact (False_ind _ (clash H36 eq_refl)). }
        { (* is_v_2 *)
          destruct (eq_sym H34).
          pose proof (entails_of_e_false Γ_empty (τ_arrow τ1 τ2) H10) as H37.
          exact (False_ind _ (clash H37 eq_refl)). }
        { (* is_v_3 *)
          destruct (eq_sym H35).
          pose proof (entails_of_e_lambda (enc e2 :: enc x :: enc e :: nil) Γ_empty τ (bind x e) (τ_arrow τ1 τ2) H10) as (x' & e' & τ2' & (H38 & H39 & H40 & H41 & H42)).
          assert (H43 : τ1 = τ) by exact (enc_inj τ1 τ (same_field 1 H39)).
          assert (H44 : τ2 = τ2') by exact (enc_inj τ2 τ2' (same_field 0 H39)).
          destruct H43.
          destruct H44.
          right.
          exists (sub x' e2 e').
          exact (cast (eq_sym (eq_refl steps <*> (eq_refl e_apply <*> (eq_refl e_lambda <*> eq_refl τ1 <*> H38) <*> eq_refl e2) <*> eq_refl (sub x' e2 e'))) (Step E_hole (e_apply (e_lambda τ1 (bind x' e')) e2) (e_apply (e_lambda τ1 (bind x' e')) e2) (sub x' e2 e') (sub x' e2 e') (fill_E_1 (e_apply (e_lambda τ1 (bind x' e')) e2)) (fill_E_1 (sub x' e2 e')) (R_Beta x' τ1 e' e2 H30))). } }
      { pose proof (steps_of_any e2 e' H32) as (E & e & e'' & (H45 & H46 & H47)).
        right.
        exists (e_apply e1 e').
        exact (Step (E_apply_2 e1 E) e (e_apply e1 e2) e'' (e_apply e1 e') (fill_E_3 e1 E e e2 H27 H45) (fill_E_3 e1 E e'' e' H27 H46) H47). } }
    { pose proof (steps_of_any e1 e' H29) as (E & e & e'' & (H48 & H49 & H50)).
      right.
      exists (e_apply e' e2).
      exact (Step (E_apply E e2) e (e_apply e1 e2) e'' (e_apply e' e2) (fill_E_2 E e2 e e1 H48) (fill_E_2 E e2 e'' e' H49) H50). } }
  { (* T_If *)
    intros H51.
    destruct (eq_sym H51).
    pose proof (IH15 (eq_refl Γ_empty)) as H52.
    pose proof H52 as [(v & (H53 & H54)) | (e' & H55)].
    { destruct H54.
      pose proof (is_v_of_any e1 H53) as [H56 | [H57 | (x & τ1 & e & H58)]].
      { (* is_v_1 *)
        destruct (eq_sym H56).
        right.
        exists e2.
        exact (Step E_hole (e_if_then_else e_true e2 e3) (e_if_then_else e_true e2 e3) e2 e2 (fill_E_1 (e_if_then_else e_true e2 e3)) (fill_E_1 e2) (R_True e2 e3)). }
      { (* is_v_2 *)
        destruct (eq_sym H57).
        right.
        exists e3.
        exact (Step E_hole (e_if_then_else e_false e2 e3) (e_if_then_else e_false e2 e3) e3 e3 (fill_E_1 (e_if_then_else e_false e2 e3)) (fill_E_1 e3) (R_False e2 e3)). }
      { (* is_v_3 *)
        destruct (eq_sym H58).
        pose proof (entails_of_e_lambda (enc e2 :: enc e3 :: enc x :: enc e :: nil) Γ_empty τ1 (bind x e) τ_Bool H14) as (x' & e' & τ2 & (H59 & H60 & H61 & H62 & H63)).
        exact (False_ind _ (clash H60 eq_refl)). } }
    { pose proof (steps_of_any e1 e' H55) as (E & e & e'' & (H64 & H65 & H66)).
      right.
      exists (e_if_then_else e' e2 e3).
      exact (Step (E_if_then_else E e2 e3) e (e_if_then_else e1 e2 e3) e'' (e_if_then_else e' e2 e3) (fill_E_4 E e2 e3 e e1 H64) (fill_E_4 E e2 e3 e'' e' H65) H66). } }
Qed.

Lemma preservation_of_redex : forall (e : Te) (τ : Tτ) (e' : Te),
  entails Γ_empty e τ ->
  reduces e e' ->
  entails Γ_empty e' τ.
Proof.
  intros e τ e' H1 H2.
  refine (reduces_strong (fun (H3 H4 : Te) => forall (τ : Tτ), entails Γ_empty H3 τ -> entails Γ_empty H4 τ) _ e e' H2 τ H1).
  clear.
  intros H3 H4 Der τ.
  specialize (Der nil).
  destruct Der as [x τ1 e v H5
    | e2 e3
    | e2 e3].
  { (* R_Beta *)
    intros H6.
    pose proof (entails_of_e_apply Γ_empty (e_lambda τ1 (bind x e)) v τ H6) as (τ1' & (H7 & H8)).
    pose proof (entails_of_e_lambda (enc x :: enc e :: enc v :: nil) Γ_empty τ1 (bind x e) (τ_arrow τ1' τ) H7) as (x' & e' & τ2 & (H9 & H10 & H11 & H12 & H13)).
    assert (H14 : τ1' = τ1) by exact (enc_inj τ1' τ1 (same_field 1 H10)).
    assert (H15 : τ = τ2) by exact (enc_inj τ τ2 (same_field 0 H10)).
    destruct (eq_sym H14).
    destruct H15.
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ_empty <*> (sub_alpha x e x' e' v eq_refl H9) <*> eq_refl τ)) (entails_sub_x Γ_empty v τ1 x' e' τ H8 H11)). }
  { (* R_True *)
    intros H16.
    pose proof (entails_of_e_if_then_else Γ_empty e_true e2 e3 τ H16) as (H17 & H18 & H19).
    exact H18. }
  { (* R_False *)
    intros H20.
    pose proof (entails_of_e_if_then_else Γ_empty e_false e2 e3 τ H20) as (H21 & H22 & H23).
    exact H23. }
Qed.

Lemma preservation_in_context : forall (e : Te) (τ : Tτ) (E : TE) (e1 e2 e' : Te),
  entails Γ_empty e τ ->
  fill_E E e1 e ->
  fill_E E e2 e' ->
  reduces e1 e2 ->
  entails Γ_empty e' τ.
Proof.
  intros e τ E e1 e2 e' H1 H2 H3 H4.
  refine (fill_E_strong (fun (H5 : TE) (H6 H7 : Te) => forall (τ : Tτ) (e2 e' : Te), entails Γ_empty H7 τ -> fill_E H5 e2 e' -> reduces H6 e2 -> entails Γ_empty e' τ) _ E e1 e H2 τ e2 e' H1 H3 H4).
  clear.
  intros H5 H6 H7 Der τ e2 e'.
  specialize (Der (enc e2 :: enc e' :: nil)).
  destruct Der as [e
    | E e e1 e3 [H8 IH9]
    | v E e e1 H10 [H11 IH12]
    | E e1 e3 e e4 [H13 IH14]].
  { (* fill_E_1 *)
    intros H15 H16 H17.
    pose proof (fill_E_of_E_hole e2 e' H16) as H18.
    destruct (eq_sym H18).
    exact (preservation_of_redex e τ e2 H15 H17). }
  { (* fill_E_2 *)
    intros H19 H20 H21.
    pose proof (entails_of_e_apply Γ_empty e3 e τ H19) as (τ1 & (H22 & H23)).
    pose proof (fill_E_of_E_apply E e e2 e' H20) as (e4 & (H24 & H25)).
    destruct (eq_sym H24).
    exact (T_App Γ_empty e4 e τ τ1 (IH9 (τ_arrow τ1 τ) e2 e4 H22 H25 H21) H23). }
  { (* fill_E_3 *)
    intros H26 H27 H28.
    pose proof (entails_of_e_apply Γ_empty v e1 τ H26) as (τ1 & (H29 & H30)).
    pose proof (fill_E_of_E_apply_2 v E e2 e' H27) as (e3 & (H31 & H32 & H33)).
    destruct (eq_sym H31).
    exact (T_App Γ_empty v e3 τ τ1 H29 (IH12 τ1 e2 e3 H30 H33 H28)). }
  { (* fill_E_4 *)
    intros H34 H35 H36.
    pose proof (entails_of_e_if_then_else Γ_empty e4 e1 e3 τ H34) as (H37 & H38 & H39).
    pose proof (fill_E_of_E_if_then_else E e1 e3 e2 e' H35) as (e5 & (H40 & H41)).
    destruct (eq_sym H40).
    exact (T_If Γ_empty e5 e1 e3 τ (IH14 τ_Bool e2 e5 H37 H41 H36) H38 H39). }
Qed.

Theorem preservation_proof : preservation.
Proof.
  unfold preservation.
  intros e τ e' H1 H2.
  refine (steps_strong (fun (H3 H4 : Te) => forall (τ : Tτ), entails Γ_empty H3 τ -> entails Γ_empty H4 τ) _ e e' H2 τ H1).
  clear.
  intros H3 H4 Der τ.
  specialize (Der nil).
  destruct Der as [E e e1 e' e2 H5 H6 H7].
  { (* Step *)
    intros H8.
    exact (preservation_in_context e1 τ E e e' e2 H8 H5 H6 H7). }
Qed.
