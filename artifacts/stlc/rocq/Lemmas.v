(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* What holds of the judgments. *)
From Calculus Require Export Properties Inversion.
Local Open Scope list_scope.

Lemma member_fresh_x : forall (x0 : Tx) (τ0 : Tτ) (Γ0 : TΓ) (x' : Tx),
  member x0 τ0 Γ0 ->
  fresh x' Γ0 ->
  fresh x' x0.
Proof.
  intros x0 τ0 Γ0 x' H1 H2.
  refine (member_strong (fun (H3 : Tx) (H4 : Tτ) (H5 : TΓ) => fresh x' H5 -> fresh x' H3) _ x0 τ0 Γ0 H1 H2).
  clear - x'.
  intros H3 H4 H5 Der.
  specialize (Der (enc x' :: nil)).
  destruct Der as [x τ Γ
    | x τ Γ y τ' H6 [H7 IH8]].
  { (* Here *)
    intros H9.
    exact (fresh_field 1 H9). }
  { (* There *)
    intros H10.
    pose proof (IH8 (fresh_field 2 H10)) as H11.
    exact H11. }
Qed.

Lemma entails_include_Γ : forall (Γ0 : TΓ) (e0 : Te) (τ0 : Tτ) (Γ' : TΓ),
  entails Γ0 e0 τ0 ->
  (forall (x0 : Tx) (τ1 : Tτ), member x0 τ1 Γ0 -> member x0 τ1 Γ') ->
  entails Γ' e0 τ0.
Proof.
  intros Γ0 e0 τ0 Γ' H1 H2.
  refine (entails_strong (fun (H3 : TΓ) (H4 : Te) (H5 : Tτ) => forall (Γ' : TΓ), (forall (x0 : Tx) (τ1 : Tτ), member x0 τ1 H3 -> member x0 τ1 Γ') -> entails Γ' H4 H5) _ Γ0 e0 τ0 H1 Γ' H2).
  clear.
  intros H3 H4 H5 Der Γ'.
  specialize (Der (enc Γ' :: nil)).
  destruct Der as [Γ x τ H6
    | Γ
    | Γ
    | Γ x τ1 e τ2 [H7 IH8] H9 H10
    | Γ e1 e2 τ2 τ1 [H11 IH12] [H13 IH14]
    | Γ e1 e2 e3 τ [H15 IH16] [H17 IH18] [H19 IH20]].
  { (* T_Var *)
    intros H21.
    exact (T_Var Γ' x τ (H21 x τ H6)). }
  { (* T_True *)
    intros H22.
    exact (T_True Γ'). }
  { (* T_False *)
    intros H23.
    exact (T_False Γ'). }
  { (* T_Abs *)
    intros H24.
    assert (H25 : forall (x0 : Tx) (τ1' : Tτ), member x0 τ1' (Γ_comma Γ x τ1) -> member x0 τ1' (Γ_comma Γ' x τ1)).
    { intros x0 τ1' H26.
      pose proof (member_of_Γ_comma x0 τ1' Γ x τ1 H26) as [(H27 & H28) | (H29 & H30)].
      { (* Here *)
        destruct (eq_sym H27).
        destruct (eq_sym H28).
        exact (Here x τ1 Γ'). }
      { (* There *)
        exact (There x0 τ1' Γ' x τ1 (@fresh_neq _ x0 x (neq_fresh H29)) (H24 x0 τ1' H30)). } }
    exact (T_Abs Γ' x τ1 e τ2 (IH8 (Γ_comma Γ' x τ1) H25) (H10 0)). }
  { (* T_App *)
    intros H31.
    exact (T_App Γ' e1 e2 τ2 τ1 (IH12 Γ' H31) (IH14 Γ' H31)). }
  { (* T_If *)
    intros H32.
    exact (T_If Γ' e1 e2 e3 τ (IH16 Γ' H32) (IH18 Γ' H32) (IH20 Γ' H32)). }
Qed.

Lemma entails_weaken_Γ_comma : forall (Γ0 : TΓ) (e0 : Te) (τ0 : Tτ) (x0 : Tx) (τ1 : Tτ),
  entails Γ0 e0 τ0 ->
  fresh x0 Γ0 ->
  entails (Γ_comma Γ0 x0 τ1) e0 τ0.
Proof.
  intros Γ0 e0 τ0 x0 τ1 H1 H2.
  assert (H3 : forall (x0' : Tx) (τ1' : Tτ), member x0' τ1' Γ0 -> member x0' τ1' (Γ_comma Γ0 x0 τ1)).
  { intros x0' τ1' H4.
    pose proof (member_fresh_x x0' τ1' Γ0 x0 H4 H2) as H5.
    exact (There x0' τ1' Γ0 x0 τ1 (@fresh_neq _ x0' x0 (fresh_sym (H5 : fresh x0 x0'))) H4). }
  exact (entails_include_Γ Γ0 e0 τ0 (Γ_comma Γ0 x0 τ1) H1 H3).
Qed.

Lemma entails_map_x : forall (Γ0 : TΓ) (e0 : Te) (τ0 : Tτ) (Γ' : TΓ) (x0 : Tx) (e' : Te),
  entails Γ0 e0 τ0 ->
  (forall (x : Tx) (τ : Tτ), member x τ Γ0 -> entails Γ' (sub x0 e' (e_x x)) τ) ->
  entails Γ' (sub x0 e' e0) τ0.
Proof.
  intros Γ0 e0 τ0 Γ' x0 e' H1 H2.
  refine (entails_strong (fun (H3 : TΓ) (H4 : Te) (H5 : Tτ) => forall (Γ' : TΓ), (forall (x : Tx) (τ : Tτ), member x τ H3 -> entails Γ' (sub x0 e' (e_x x)) τ) -> entails Γ' (sub x0 e' H4) H5) _ Γ0 e0 τ0 H1 Γ' H2).
  clear - x0 e'.
  intros H3 H4 H5 Der Γ'.
  specialize (Der (enc x0 :: enc e' :: enc Γ' :: nil)).
  destruct Der as [Γ x τ H6
    | Γ
    | Γ
    | Γ x τ1 e τ2 [H7 IH8] H9 H10
    | Γ e1 e2 τ2 τ1 [H11 IH12] [H13 IH14]
    | Γ e1 e2 e3 τ [H15 IH16] [H17 IH18] [H19 IH20]].
  { (* T_Var *)
    intros H21.
    exact (H21 x τ H6). }
  { (* T_True *)
    intros H22.
    exact (T_True Γ'). }
  { (* T_False *)
    intros H23.
    exact (T_False Γ'). }
  { (* T_Abs *)
    intros H24.
    assert (H25 : forall (x' : Tx) (τ : Tτ), member x' τ (Γ_comma Γ x τ1) -> entails (Γ_comma Γ' x τ1) (sub x0 e' (e_x x')) τ).
    { intros x' τ H26.
      pose proof (member_of_Γ_comma x' τ Γ x τ1 H26) as [(H27 & H28) | (H29 & H30)].
      { (* Here *)
        destruct (eq_sym H27).
        destruct (eq_sym H28).
        exact (cast (eq_sym (eq_refl entails <*> eq_refl (Γ_comma Γ' x τ1) <*> (sub_fresh x0 e' (e_x x) (fresh_fields x0 (e_x x) (fresh_sym ((H10 0) : fresh x x0)))) <*> eq_refl τ1)) (T_Var (Γ_comma Γ' x τ1) x τ1 (Here x τ1 Γ'))). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (sub x0 e' (e_x x')) τ x τ1 (H24 x' τ H30) (H10 2)). } }
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_lambda <*> eq_refl τ1 <*> (sub_bind x0 e' x e (H10 0) (H10 1))) <*> eq_refl (τ_arrow τ1 τ2))) (T_Abs Γ' x τ1 (sub x0 e' e) τ2 (IH8 (Γ_comma Γ' x τ1) H25) (H10 2))). }
  { (* T_App *)
    intros H31.
    exact (T_App Γ' (sub x0 e' e1) (sub x0 e' e2) τ2 τ1 (IH12 Γ' H31) (IH14 Γ' H31)). }
  { (* T_If *)
    intros H32.
    exact (T_If Γ' (sub x0 e' e1) (sub x0 e' e2) (sub x0 e' e3) τ (IH16 Γ' H32) (IH18 Γ' H32) (IH20 Γ' H32)). }
Qed.

Lemma entails_sub_x : forall (Γ : TΓ) (e' : Te) (τ : Tτ) (x : Tx) (e0 : Te) (τ0 : Tτ),
  entails Γ e' τ ->
  entails (Γ_comma Γ x τ) e0 τ0 ->
  entails Γ (sub x e' e0) τ0.
Proof.
  intros Γ e' τ x e0 τ0 H1 H2.
  assert (H3 : forall (x' : Tx) (τ' : Tτ), member x' τ' (Γ_comma Γ x τ) -> entails Γ (sub x e' (e_x x')) τ').
  { intros x' τ' H4.
    assert (H5 : forall (x' : Tx) (τ' : Tτ), member x' τ' (Γ_comma Γ x τ) -> entails Γ (sub x e' (e_x x')) τ').
    { intros x1 τ1 H6.
      pose proof (member_of_Γ_comma x1 τ1 Γ x τ H6) as [(H7 & H8) | (H9 & H10)].
      { (* Here *)
        destruct (eq_sym H7).
        destruct (eq_sym H8).
        exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ <*> (sub_variable x e' (e_x x) eq_refl) <*> eq_refl τ)) H1). }
      { (* There *)
        exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ <*> (sub_fresh x e' (e_x x1) (fresh_fields x (e_x x1) (fresh_sym ((neq_fresh H9) : fresh x1 x)))) <*> eq_refl τ1)) (T_Var Γ x1 τ1 H10)). } }
    exact (entails_map_x (Γ_comma Γ x τ) (e_x x') τ' Γ x e' (T_Var (Γ_comma Γ x τ) x' τ' H4) H5). }
  exact (entails_map_x (Γ_comma Γ x τ) e0 τ0 Γ x e' H2 H3).
Qed.
