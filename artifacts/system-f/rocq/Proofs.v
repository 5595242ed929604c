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
    | Γ x τ1 e τ2 [H6 IH7] H8 H9
    | Γ e1 e2 τ2 τ1 [H10 IH11] [H12 IH13]
    | Γ α e τ [H14 IH15] H16 H17
    | Γ e τ' τ α [H18 IH19]
    | Γ τ1 τ2 e [H20 IH21]
    | Γ τ1 τ2 e [H22 IH23]
    | Γ e x e1 y e2 τ τ1 τ2 [H24 IH25] [H26 IH27] [H28 IH29] H30 H31 H32 H33 H34 H35].
  { (* T_Var *)
    intros H36.
    destruct (eq_sym H36).
    exact (False_ind _ ((member_of_Γ_empty x τ H5))). }
  { (* T_Unit *)
    intros H37.
    destruct (eq_sym H37).
    left.
    exists e_unit.
    refine (conj _ _).
    { exact is_v_1. }
    { exact (eq_refl e_unit). } }
  { (* T_Abs *)
    intros H38.
    destruct (eq_sym H38).
    left.
    exists (e_lambda τ1 (bind x e)).
    refine (conj _ _).
    { exact (is_v_2 x τ1 e). }
    { exact (eq_refl (e_lambda τ1 (bind x e))). } }
  { (* T_App *)
    intros H39.
    destruct (eq_sym H39).
    pose proof (IH11 (eq_refl Γ_empty)) as H40.
    pose proof (IH13 (eq_refl Γ_empty)) as H41.
    pose proof H40 as [(v & (H42 & H43)) | (e' & H44)].
    { destruct H43.
      pose proof H41 as [(v1 & (H45 & H46)) | (e' & H47)].
      { destruct H46.
        pose proof (is_v_of_any e1 H42) as [H48 | [(x & τ & e & H49) | [(α & e & H50) | [(τ & v2 & (H51 & H52)) | (τ & v2 & (H53 & H54))]]]].
        { (* is_v_1 *)
          destruct (eq_sym H48).
          pose proof (entails_of_e_unit Γ_empty (τ_arrow τ1 τ2) H10) as H55.
          exact (False_ind _ (clash H55 eq_refl)). }
        { (* is_v_2 *)
          destruct (eq_sym H49).
          pose proof (entails_of_e_lambda (enc e2 :: enc τ2 :: enc τ1 :: enc x :: enc τ :: enc e :: nil) Γ_empty τ (bind x e) (τ_arrow τ1 τ2) H10) as (x' & e' & τ2' & (H56 & H57 & H58 & H59 & H60)).
          assert (H61 : τ1 = τ) by exact (enc_inj τ1 τ (same_field 1 H57)).
          assert (H62 : τ2 = τ2') by exact (enc_inj τ2 τ2' (same_field 0 H57)).
          destruct H61.
          destruct H62.
          right.
          exists (sub x' e2 e').
          exact (cast (eq_sym (eq_refl steps <*> (eq_refl e_apply <*> (eq_refl e_lambda <*> eq_refl τ1 <*> H56) <*> eq_refl e2) <*> eq_refl (sub x' e2 e'))) (Step E_hole (e_apply (e_lambda τ1 (bind x' e')) e2) (e_apply (e_lambda τ1 (bind x' e')) e2) (sub x' e2 e') (sub x' e2 e') (fill_E_1 (e_apply (e_lambda τ1 (bind x' e')) e2)) (fill_E_1 (sub x' e2 e')) (R_Beta x' τ1 e' e2 H45))). }
        { (* is_v_3 *)
          destruct (eq_sym H50).
          pose proof (entails_of_e_Lambda (enc e2 :: enc τ2 :: enc τ1 :: enc α :: enc e :: nil) Γ_empty (bind α e) (τ_arrow τ1 τ2) H10) as (α' & e' & τ & (H63 & H64 & H65 & H66 & H67)).
          exact (False_ind _ (clash H64 eq_refl)). }
        { (* is_v_4 *)
          destruct (eq_sym H51).
          pose proof (entails_of_e_inl Γ_empty τ v2 (τ_arrow τ1 τ2) H10) as (τ2' & τ3 & (H68 & H69 & H70)).
          exact (False_ind _ (clash H69 eq_refl)). }
        { (* is_v_5 *)
          destruct (eq_sym H53).
          pose proof (entails_of_e_inr Γ_empty τ v2 (τ_arrow τ1 τ2) H10) as (τ2' & τ3 & (H71 & H72 & H73)).
          exact (False_ind _ (clash H72 eq_refl)). } }
      { pose proof (steps_of_any e2 e' H47) as (E & e & e'' & (H74 & H75 & H76)).
        right.
        exists (e_apply e1 e').
        exact (Step (E_apply_2 e1 E) e (e_apply e1 e2) e'' (e_apply e1 e') (fill_E_3 e1 E e e2 H42 H74) (fill_E_3 e1 E e'' e' H42 H75) H76). } }
    { pose proof (steps_of_any e1 e' H44) as (E & e & e'' & (H77 & H78 & H79)).
      right.
      exists (e_apply e' e2).
      exact (Step (E_apply E e2) e (e_apply e1 e2) e'' (e_apply e' e2) (fill_E_2 E e2 e e1 H77) (fill_E_2 E e2 e'' e' H78) H79). } }
  { (* T_TAbs *)
    intros H80.
    destruct (eq_sym H80).
    left.
    exists (e_Lambda (bind α e)).
    refine (conj _ _).
    { exact (is_v_3 α e). }
    { exact (eq_refl (e_Lambda (bind α e))). } }
  { (* T_TApp *)
    intros H81.
    destruct (eq_sym H81).
    pose proof (IH19 (eq_refl Γ_empty)) as H82.
    pose proof H82 as [(v & (H83 & H84)) | (e' & H85)].
    { destruct H84.
      pose proof (is_v_of_any e H83) as [H86 | [(x & τ1 & e' & H87) | [(α1 & e' & H88) | [(τ1 & v1 & (H89 & H90)) | (τ1 & v1 & (H91 & H92))]]]].
      { (* is_v_1 *)
        destruct (eq_sym H86).
        pose proof (entails_of_e_unit Γ_empty (τ_forall (bind α τ)) H18) as H93.
        exact (False_ind _ (clash H93 eq_refl)). }
      { (* is_v_2 *)
        destruct (eq_sym H87).
        pose proof (entails_of_e_lambda (enc τ' :: enc τ :: enc α :: enc x :: enc τ1 :: enc e' :: nil) Γ_empty τ1 (bind x e') (τ_forall (bind α τ)) H18) as (x' & e1 & τ2 & (H94 & H95 & H96 & H97 & H98)).
        exact (False_ind _ (clash H95 eq_refl)). }
      { (* is_v_3 *)
        destruct (eq_sym H88).
        pose proof (entails_of_e_Lambda (enc τ' :: enc τ :: enc α :: enc α1 :: enc e' :: nil) Γ_empty (bind α1 e') (τ_forall (bind α τ)) H18) as (α' & e1 & τ'' & (H99 & H100 & H101 & H102 & H103)).
        right.
        exists (sub α' τ' e1).
        exact (cast (eq_sym (eq_refl steps <*> (eq_refl e_brackets <*> (eq_refl e_Lambda <*> H99) <*> eq_refl τ') <*> eq_refl (sub α' τ' e1))) (Step E_hole (e_brackets (e_Lambda (bind α' e1)) τ') (e_brackets (e_Lambda (bind α' e1)) τ') (sub α' τ' e1) (sub α' τ' e1) (fill_E_1 (e_brackets (e_Lambda (bind α' e1)) τ')) (fill_E_1 (sub α' τ' e1)) (R_TBeta α' e1 τ'))). }
      { (* is_v_4 *)
        destruct (eq_sym H89).
        pose proof (entails_of_e_inl Γ_empty τ1 v1 (τ_forall (bind α τ)) H18) as (τ2 & τ3 & (H104 & H105 & H106)).
        exact (False_ind _ (clash H105 eq_refl)). }
      { (* is_v_5 *)
        destruct (eq_sym H91).
        pose proof (entails_of_e_inr Γ_empty τ1 v1 (τ_forall (bind α τ)) H18) as (τ2 & τ3 & (H107 & H108 & H109)).
        exact (False_ind _ (clash H108 eq_refl)). } }
    { pose proof (steps_of_any e e' H85) as (E & e'' & e''' & (H110 & H111 & H112)).
      right.
      exists (e_brackets e' τ').
      exact (Step (E_brackets E τ') e'' (e_brackets e τ') e''' (e_brackets e' τ') (fill_E_4 E τ' e'' e H110) (fill_E_4 E τ' e''' e' H111) H112). } }
  { (* T_Inl *)
    intros H113.
    destruct (eq_sym H113).
    pose proof (IH21 (eq_refl Γ_empty)) as H114.
    pose proof H114 as [(v & (H115 & H116)) | (e' & H117)].
    { destruct H116.
      left.
      exists (e_inl (τ_plus τ1 τ2) e).
      refine (conj _ _).
      { exact (is_v_4 (τ_plus τ1 τ2) e H115). }
      { exact (eq_refl (e_inl (τ_plus τ1 τ2) e)). } }
    { pose proof (steps_of_any e e' H117) as (E & e'' & e''' & (H118 & H119 & H120)).
      right.
      exists (e_inl (τ_plus τ1 τ2) e').
      exact (Step (E_inl (τ_plus τ1 τ2) E) e'' (e_inl (τ_plus τ1 τ2) e) e''' (e_inl (τ_plus τ1 τ2) e') (fill_E_5 (τ_plus τ1 τ2) E e'' e H118) (fill_E_5 (τ_plus τ1 τ2) E e''' e' H119) H120). } }
  { (* T_Inr *)
    intros H121.
    destruct (eq_sym H121).
    pose proof (IH23 (eq_refl Γ_empty)) as H122.
    pose proof H122 as [(v & (H123 & H124)) | (e' & H125)].
    { destruct H124.
      left.
      exists (e_inr (τ_plus τ1 τ2) e).
      refine (conj _ _).
      { exact (is_v_5 (τ_plus τ1 τ2) e H123). }
      { exact (eq_refl (e_inr (τ_plus τ1 τ2) e)). } }
    { pose proof (steps_of_any e e' H125) as (E & e'' & e''' & (H126 & H127 & H128)).
      right.
      exists (e_inr (τ_plus τ1 τ2) e').
      exact (Step (E_inr (τ_plus τ1 τ2) E) e'' (e_inr (τ_plus τ1 τ2) e) e''' (e_inr (τ_plus τ1 τ2) e') (fill_E_6 (τ_plus τ1 τ2) E e'' e H126) (fill_E_6 (τ_plus τ1 τ2) E e''' e' H127) H128). } }
  { (* T_Case *)
    intros H129.
    destruct (eq_sym H129).
    pose proof (IH25 (eq_refl Γ_empty)) as H130.
    pose proof H130 as [(v & (H131 & H132)) | (e' & H133)].
    { destruct H132.
      pose proof (is_v_of_any e H131) as [H134 | [(x1 & τ3 & e' & H135) | [(α & e' & H136) | [(τ3 & v1 & (H137 & H138)) | (τ3 & v1 & (H139 & H140))]]]].
      { (* is_v_1 *)
        destruct (eq_sym H134).
        pose proof (entails_of_e_unit Γ_empty (τ_plus τ1 τ2) H24) as H141.
        exact (False_ind _ (clash H141 eq_refl)). }
      { (* is_v_2 *)
        destruct (eq_sym H135).
        pose proof (entails_of_e_lambda (enc x :: enc e1 :: enc y :: enc e2 :: enc τ :: enc τ1 :: enc τ2 :: enc x1 :: enc τ3 :: enc e' :: nil) Γ_empty τ3 (bind x1 e') (τ_plus τ1 τ2) H24) as (x' & e3 & τ2' & (H142 & H143 & H144 & H145 & H146)).
        exact (False_ind _ (clash H143 eq_refl)). }
      { (* is_v_3 *)
        destruct (eq_sym H136).
        pose proof (entails_of_e_Lambda (enc x :: enc e1 :: enc y :: enc e2 :: enc τ :: enc τ1 :: enc τ2 :: enc α :: enc e' :: nil) Γ_empty (bind α e') (τ_plus τ1 τ2) H24) as (α' & e3 & τ' & (H147 & H148 & H149 & H150 & H151)).
        exact (False_ind _ (clash H148 eq_refl)). }
      { (* is_v_4 *)
        destruct (eq_sym H137).
        pose proof (entails_of_e_inl Γ_empty τ3 v1 (τ_plus τ1 τ2) H24) as (τ2' & τ3' & (H152 & H153 & H154)).
        destruct (eq_sym H152).
        assert (H155 : τ1 = τ2') by exact (enc_inj τ1 τ2' (same_field 1 H153)).
        assert (H156 : τ2 = τ3') by exact (enc_inj τ2 τ3' (same_field 0 H153)).
        destruct H155.
        destruct H156.
        right.
        exists (sub x v1 e1).
        exact (Step E_hole (e_case_of_inl (e_inl (τ_plus τ1 τ2) v1) (bind x e1) (bind y e2)) (e_case_of_inl (e_inl (τ_plus τ1 τ2) v1) (bind x e1) (bind y e2)) (sub x v1 e1) (sub x v1 e1) (fill_E_1 (e_case_of_inl (e_inl (τ_plus τ1 τ2) v1) (bind x e1) (bind y e2))) (fill_E_1 (sub x v1 e1)) (R_Inl (τ_plus τ1 τ2) v1 x e1 y e2 H138)). }
      { (* is_v_5 *)
        destruct (eq_sym H139).
        pose proof (entails_of_e_inr Γ_empty τ3 v1 (τ_plus τ1 τ2) H24) as (τ2' & τ3' & (H157 & H158 & H159)).
        destruct (eq_sym H157).
        assert (H160 : τ1 = τ2') by exact (enc_inj τ1 τ2' (same_field 1 H158)).
        assert (H161 : τ2 = τ3') by exact (enc_inj τ2 τ3' (same_field 0 H158)).
        destruct H160.
        destruct H161.
        right.
        exists (sub y v1 e2).
        exact (Step E_hole (e_case_of_inl (e_inr (τ_plus τ1 τ2) v1) (bind x e1) (bind y e2)) (e_case_of_inl (e_inr (τ_plus τ1 τ2) v1) (bind x e1) (bind y e2)) (sub y v1 e2) (sub y v1 e2) (fill_E_1 (e_case_of_inl (e_inr (τ_plus τ1 τ2) v1) (bind x e1) (bind y e2))) (fill_E_1 (sub y v1 e2)) (R_Inr (τ_plus τ1 τ2) v1 x e1 y e2 H140)). } }
    { pose proof (steps_of_any e e' H133) as (E & e'' & e''' & (H162 & H163 & H164)).
      right.
      exists (e_case_of_inl e' (bind x e1) (bind y e2)).
      exact (Step (E_case_of_inl E x e1 y e2) e'' (e_case_of_inl e (bind x e1) (bind y e2)) e''' (e_case_of_inl e' (bind x e1) (bind y e2)) (fill_E_7 E x e1 y e2 e'' e H162) (fill_E_7 E x e1 y e2 e''' e' H163) H164). } }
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
  specialize (Der (enc τ :: nil)).
  destruct Der as [x τ1 e v H5
    | α e τ1
    | τ1 v x e1 y e2 H6
    | τ1 v x e1 y e2 H7].
  { (* R_Beta *)
    intros H8.
    pose proof (entails_of_e_apply Γ_empty (e_lambda τ1 (bind x e)) v τ H8) as (τ1' & (H9 & H10)).
    pose proof (entails_of_e_lambda (enc τ :: enc x :: enc τ1 :: enc e :: enc v :: enc τ1' :: nil) Γ_empty τ1 (bind x e) (τ_arrow τ1' τ) H9) as (x' & e' & τ2 & (H11 & H12 & H13 & H14 & H15)).
    assert (H16 : τ1' = τ1) by exact (enc_inj τ1' τ1 (same_field 1 H12)).
    assert (H17 : τ = τ2) by exact (enc_inj τ τ2 (same_field 0 H12)).
    destruct (eq_sym H16).
    destruct H17.
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ_empty <*> (sub_alpha x e x' e' v eq_refl H11) <*> eq_refl τ)) (entails_sub_x Γ_empty v τ1 x' e' τ H10 H13)). }
  { (* R_TBeta *)
    intros H18.
    pose proof (entails_of_e_brackets Γ_empty (e_Lambda (bind α e)) τ1 τ H18) as (τ' & α' & (H19 & H20)).
    destruct (eq_sym H19).
    pose proof (entails_of_e_Lambda (enc α :: enc e :: enc τ1 :: enc τ' :: enc α' :: nil) Γ_empty (bind α e) (τ_forall (bind α' τ')) H20) as (α'' & e' & τ2 & (H21 & H22 & H23 & H24 & H25)).
    assert (H26 : bind α' τ' = bind α'' τ2) by exact (enc_inj (bind α' τ') (bind α'' τ2) (same_field 0 H22)).
    assert (H27 : forall (x : Tx) (τ : Tτ), member x τ Γ_empty -> entails Γ_empty (sub α'' τ1 (e_x x)) (sub α'' τ1 τ)).
    { intros x τ3 H28.
      exact (False_ind _ ((member_of_Γ_empty x τ3 H28))). }
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ_empty <*> (sub_alpha α e α'' e' τ1 eq_refl H21) <*> (sub_alpha α' τ' α'' τ2 τ1 eq_refl H26))) (entails_map_α Γ_empty e' τ2 Γ_empty α'' τ1 H23 H27)). }
  { (* R_Inl *)
    intros H29.
    pose proof (entails_of_e_case_of_inl (enc τ :: enc τ1 :: enc v :: enc x :: enc e1 :: enc y :: enc e2 :: nil) Γ_empty (e_inl τ1 v) (bind x e1) (bind y e2) τ H29) as (x' & e3 & y' & e4 & τ1' & τ2 & (H30 & H31 & H32 & H33 & H34 & H35 & H36 & H37 & H38 & H39 & H40)).
    pose proof (entails_of_e_inl Γ_empty τ1 v (τ_plus τ1' τ2) H32) as (τ2' & τ3 & (H41 & H42 & H43)).
    destruct (eq_sym H41).
    assert (H44 : τ1' = τ2') by exact (enc_inj τ1' τ2' (same_field 1 H42)).
    assert (H45 : τ2 = τ3) by exact (enc_inj τ2 τ3 (same_field 0 H42)).
    destruct H44.
    destruct H45.
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ_empty <*> (sub_alpha x e1 x' e3 v eq_refl H30) <*> eq_refl τ)) (entails_sub_x Γ_empty v τ1' x' e3 τ H43 H33)). }
  { (* R_Inr *)
    intros H46.
    pose proof (entails_of_e_case_of_inl (enc τ :: enc τ1 :: enc v :: enc x :: enc e1 :: enc y :: enc e2 :: nil) Γ_empty (e_inr τ1 v) (bind x e1) (bind y e2) τ H46) as (x' & e3 & y' & e4 & τ1' & τ2 & (H47 & H48 & H49 & H50 & H51 & H52 & H53 & H54 & H55 & H56 & H57)).
    pose proof (entails_of_e_inr Γ_empty τ1 v (τ_plus τ1' τ2) H49) as (τ2' & τ3 & (H58 & H59 & H60)).
    destruct (eq_sym H58).
    assert (H61 : τ1' = τ2') by exact (enc_inj τ1' τ2' (same_field 1 H59)).
    assert (H62 : τ2 = τ3) by exact (enc_inj τ2 τ3 (same_field 0 H59)).
    destruct H61.
    destruct H62.
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ_empty <*> (sub_alpha y e2 y' e4 v eq_refl H48) <*> eq_refl τ)) (entails_sub_x Γ_empty v τ2 y' e4 τ H60 H51)). }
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
  specialize (Der (enc τ :: enc e2 :: enc e' :: nil)).
  destruct Der as [e
    | E e e1 e3 [H8 IH9]
    | v E e e1 H10 [H11 IH12]
    | E τ1 e e1 [H13 IH14]
    | τ1 E e e1 [H15 IH16]
    | τ1 E e e1 [H17 IH18]
    | E x e1 y e3 e e4 [H19 IH20]].
  { (* fill_E_1 *)
    intros H21 H22 H23.
    pose proof (fill_E_of_E_hole e2 e' H22) as H24.
    destruct (eq_sym H24).
    exact (preservation_of_redex e τ e2 H21 H23). }
  { (* fill_E_2 *)
    intros H25 H26 H27.
    pose proof (entails_of_e_apply Γ_empty e3 e τ H25) as (τ1 & (H28 & H29)).
    pose proof (fill_E_of_E_apply E e e2 e' H26) as (e4 & (H30 & H31)).
    destruct (eq_sym H30).
    exact (T_App Γ_empty e4 e τ τ1 (IH9 (τ_arrow τ1 τ) e2 e4 H28 H31 H27) H29). }
  { (* fill_E_3 *)
    intros H32 H33 H34.
    pose proof (entails_of_e_apply Γ_empty v e1 τ H32) as (τ1 & (H35 & H36)).
    pose proof (fill_E_of_E_apply_2 v E e2 e' H33) as (e3 & (H37 & H38 & H39)).
    destruct (eq_sym H37).
    exact (T_App Γ_empty v e3 τ τ1 H35 (IH12 τ1 e2 e3 H36 H39 H34)). }
  { (* fill_E_4 *)
    intros H40 H41 H42.
    pose proof (entails_of_e_brackets Γ_empty e1 τ1 τ H40) as (τ' & α & (H43 & H44)).
    destruct (eq_sym H43).
    pose proof (fill_E_of_E_brackets E τ1 e2 e' H41) as (e2' & (H45 & H46)).
    destruct (eq_sym H45).
    exact (T_TApp Γ_empty e2' τ1 τ' α (IH14 (τ_forall (bind α τ')) e2 e2' H44 H46 H42)). }
  { (* fill_E_5 *)
    intros H47 H48 H49.
    pose proof (entails_of_e_inl Γ_empty τ1 e1 τ H47) as (τ2 & τ3 & (H50 & H51 & H52)).
    destruct (eq_sym H50).
    destruct (eq_sym H51).
    pose proof (fill_E_of_E_inl (τ_plus τ2 τ3) E e2 e' H48) as (e2' & (H53 & H54)).
    destruct (eq_sym H53).
    exact (T_Inl Γ_empty τ2 τ3 e2' (IH16 τ2 e2 e2' H52 H54 H49)). }
  { (* fill_E_6 *)
    intros H55 H56 H57.
    pose proof (entails_of_e_inr Γ_empty τ1 e1 τ H55) as (τ2 & τ3 & (H58 & H59 & H60)).
    destruct (eq_sym H58).
    destruct (eq_sym H59).
    pose proof (fill_E_of_E_inr (τ_plus τ2 τ3) E e2 e' H56) as (e2' & (H61 & H62)).
    destruct (eq_sym H61).
    exact (T_Inr Γ_empty τ2 τ3 e2' (IH18 τ3 e2 e2' H60 H62 H57)). }
  { (* fill_E_7 *)
    intros H63 H64 H65.
    pose proof (entails_of_e_case_of_inl (enc τ :: enc e2 :: enc e' :: enc E :: enc x :: enc e1 :: enc y :: enc e3 :: enc e :: enc e4 :: nil) Γ_empty e4 (bind x e1) (bind y e3) τ H63) as (x' & e3' & y' & e4' & τ1 & τ2 & (H66 & H67 & H68 & H69 & H70 & H71 & H72 & H73 & H74 & H75 & H76)).
    pose proof (fill_E_of_E_case_of_inl E x e1 y e3 e2 e' H64) as (e5 & (H77 & H78)).
    assert (H79 : e' = e_case_of_inl e5 (bind x' e3') (bind y' e4')) by exact (cast (eq_refl eq <*> eq_refl e' <*> (eq_refl e_case_of_inl <*> eq_refl e5 <*> H66 <*> H67)) H77).
    destruct (eq_sym H79).
    exact (T_Case Γ_empty e5 x' e3' y' e4' τ τ1 τ2 (IH20 (τ_plus τ1 τ2) e2 e5 H68 H78 H65) H69 H70 H71 (H75 2) H73 (H76 2)). }
Qed.

Theorem preservation_proof : preservation.
Proof.
  unfold preservation.
  intros e τ e' H1 H2.
  refine (steps_strong (fun (H3 H4 : Te) => forall (τ : Tτ), entails Γ_empty H3 τ -> entails Γ_empty H4 τ) _ e e' H2 τ H1).
  clear.
  intros H3 H4 Der τ.
  specialize (Der (enc τ :: nil)).
  destruct Der as [E e e1 e' e2 H5 H6 H7].
  { (* Step *)
    intros H8.
    exact (preservation_in_context e1 τ E e e' e2 H8 H5 H6 H7). }
Qed.
