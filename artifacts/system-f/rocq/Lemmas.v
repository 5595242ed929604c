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
    | Γ x τ1 e τ2 [H7 IH8] H9 H10
    | Γ e1 e2 τ2 τ1 [H11 IH12] [H13 IH14]
    | Γ α e τ [H15 IH16] H17 H18
    | Γ e τ' τ α [H19 IH20]
    | Γ τ1 τ2 e [H21 IH22]
    | Γ τ1 τ2 e [H23 IH24]
    | Γ e x e1 y e2 τ τ1 τ2 [H25 IH26] [H27 IH28] [H29 IH30] H31 H32 H33 H34 H35 H36].
  { (* T_Var *)
    intros H37.
    exact (T_Var Γ' x τ (H37 x τ H6)). }
  { (* T_Unit *)
    intros H38.
    exact (T_Unit Γ'). }
  { (* T_Abs *)
    intros H39.
    assert (H40 : forall (x0 : Tx) (τ1' : Tτ), member x0 τ1' (Γ_comma Γ x τ1) -> member x0 τ1' (Γ_comma Γ' x τ1)).
    { intros x0 τ1' H41.
      pose proof (member_of_Γ_comma x0 τ1' Γ x τ1 H41) as [(H42 & H43) | (H44 & H45)].
      { (* Here *)
        destruct (eq_sym H42).
        destruct (eq_sym H43).
        exact (Here x τ1 Γ'). }
      { (* There *)
        exact (There x0 τ1' Γ' x τ1 (@fresh_neq _ x0 x (neq_fresh H44)) (H39 x0 τ1' H45)). } }
    exact (T_Abs Γ' x τ1 e τ2 (IH8 (Γ_comma Γ' x τ1) H40) (H10 0)). }
  { (* T_App *)
    intros H46.
    exact (T_App Γ' e1 e2 τ2 τ1 (IH12 Γ' H46) (IH14 Γ' H46)). }
  { (* T_TAbs *)
    intros H47.
    exact (T_TAbs Γ' α e τ (IH16 Γ' H47) (H18 0)). }
  { (* T_TApp *)
    intros H48.
    exact (T_TApp Γ' e τ' τ α (IH20 Γ' H48)). }
  { (* T_Inl *)
    intros H49.
    exact (T_Inl Γ' τ1 τ2 e (IH22 Γ' H49)). }
  { (* T_Inr *)
    intros H50.
    exact (T_Inr Γ' τ1 τ2 e (IH24 Γ' H50)). }
  { (* T_Case *)
    intros H51.
    assert (H52 : forall (x0 : Tx) (τ1' : Tτ), member x0 τ1' (Γ_comma Γ x τ1) -> member x0 τ1' (Γ_comma Γ' x τ1)).
    { intros x0 τ1' H53.
      pose proof (member_of_Γ_comma x0 τ1' Γ x τ1 H53) as [(H54 & H55) | (H56 & H57)].
      { (* Here *)
        destruct (eq_sym H54).
        destruct (eq_sym H55).
        exact (Here x τ1 Γ'). }
      { (* There *)
        exact (There x0 τ1' Γ' x τ1 (@fresh_neq _ x0 x (neq_fresh H56)) (H51 x0 τ1' H57)). } }
    assert (H58 : forall (x0 : Tx) (τ1 : Tτ), member x0 τ1 (Γ_comma Γ y τ2) -> member x0 τ1 (Γ_comma Γ' y τ2)).
    { intros x0 τ3 H59.
      pose proof (member_of_Γ_comma x0 τ3 Γ y τ2 H59) as [(H60 & H61) | (H62 & H63)].
      { (* Here *)
        destruct (eq_sym H60).
        destruct (eq_sym H61).
        exact (Here y τ2 Γ'). }
      { (* There *)
        exact (There x0 τ3 Γ' y τ2 (@fresh_neq _ x0 y (neq_fresh H62)) (H51 x0 τ3 H63)). } }
    exact (T_Case Γ' e x e1 y e2 τ τ1 τ2 (IH26 Γ' H51) (IH28 (Γ_comma Γ' x τ1) H52) (IH30 (Γ_comma Γ' y τ2) H58) (H35 0) H32 (H36 0) H34). }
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

Lemma entails_map_α : forall (Γ0 : TΓ) (e0 : Te) (τ0 : Tτ) (Γ' : TΓ) (α0 : Tα) (τ' : Tτ),
  entails Γ0 e0 τ0 ->
  (forall (x : Tx) (τ : Tτ), member x τ Γ0 -> entails Γ' (sub α0 τ' (e_x x)) (sub α0 τ' τ)) ->
  entails Γ' (sub α0 τ' e0) (sub α0 τ' τ0).
Proof.
  intros Γ0 e0 τ0 Γ' α0 τ' H1 H2.
  refine (entails_strong (fun (H3 : TΓ) (H4 : Te) (H5 : Tτ) => forall (Γ' : TΓ), (forall (x : Tx) (τ : Tτ), member x τ H3 -> entails Γ' (sub α0 τ' (e_x x)) (sub α0 τ' τ)) -> entails Γ' (sub α0 τ' H4) (sub α0 τ' H5)) _ Γ0 e0 τ0 H1 Γ' H2).
  clear - α0 τ'.
  intros H3 H4 H5 Der Γ'.
  specialize (Der (enc α0 :: enc τ' :: enc Γ' :: nil)).
  destruct Der as [Γ x τ H6
    | Γ
    | Γ x τ1 e τ2 [H7 IH8] H9 H10
    | Γ e1 e2 τ2 τ1 [H11 IH12] [H13 IH14]
    | Γ α e τ [H15 IH16] H17 H18
    | Γ e τ1 τ α [H19 IH20]
    | Γ τ1 τ2 e [H21 IH22]
    | Γ τ1 τ2 e [H23 IH24]
    | Γ e x e1 y e2 τ τ1 τ2 [H25 IH26] [H27 IH28] [H29 IH30] H31 H32 H33 H34 H35 H36].
  { (* T_Var *)
    intros H37.
    exact (H37 x τ H6). }
  { (* T_Unit *)
    intros H38.
    exact (T_Unit Γ'). }
  { (* T_Abs *)
    intros H39.
    assert (H40 : forall (x' : Tx) (τ : Tτ), member x' τ (Γ_comma Γ x τ1) -> entails (Γ_comma Γ' x (sub α0 τ' τ1)) (sub α0 τ' (e_x x')) (sub α0 τ' τ)).
    { intros x' τ H41.
      pose proof (member_of_Γ_comma x' τ Γ x τ1 H41) as [(H42 & H43) | (H44 & H45)].
      { (* Here *)
        destruct (eq_sym H42).
        destruct (eq_sym H43).
        exact (T_Var (Γ_comma Γ' x (sub α0 τ' τ1)) x (sub α0 τ' τ1) (Here x (sub α0 τ' τ1) Γ')). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (e_x x') (sub α0 τ' τ) x (sub α0 τ' τ1) (H39 x' τ H45) (H10 2)). } }
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_lambda <*> eq_refl (sub α0 τ' τ1) <*> (sub_bind α0 τ' x e (fresh_none x α0 eq_refl) (fresh_none x τ' eq_refl))) <*> eq_refl (τ_arrow (sub α0 τ' τ1) (sub α0 τ' τ2)))) (T_Abs Γ' x (sub α0 τ' τ1) (sub α0 τ' e) (sub α0 τ' τ2) (IH8 (Γ_comma Γ' x (sub α0 τ' τ1)) H40) (H10 2))). }
  { (* T_App *)
    intros H46.
    exact (T_App Γ' (sub α0 τ' e1) (sub α0 τ' e2) (sub α0 τ' τ2) (sub α0 τ' τ1) (IH12 Γ' H46) (IH14 Γ' H46)). }
  { (* T_TAbs *)
    intros H47.
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_Lambda <*> (sub_bind α0 τ' α e (H18 0) (H18 1))) <*> (eq_refl τ_forall <*> (sub_bind α0 τ' α τ (H18 0) (H18 1))))) (T_TAbs Γ' α (sub α0 τ' e) (sub α0 τ' τ) (IH16 Γ' H47) (H18 2))). }
  { (* T_TApp *)
    intros H48.
    destruct (rebind α τ (enc α0 :: enc τ' :: enc Γ' :: enc Γ :: enc e :: enc τ1 :: enc τ :: enc α :: nil)) as (α1 & τ2 & H49 & H50).
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> eq_refl (e_brackets (sub α0 τ' e) (sub α0 τ' τ1)) <*> (eq_trans (eq_refl sub <*> eq_refl α0 <*> eq_refl τ' <*> (sub_alpha α τ α1 τ2 τ1 eq_refl H50)) (sub_sub α0 τ' α1 τ1 τ2 (H49 0) (H49 1))))) (T_TApp Γ' (sub α0 τ' e) (sub α0 τ' τ1) (sub α0 τ' τ2) α1 (cast (eq_refl entails <*> eq_refl Γ' <*> eq_refl (sub α0 τ' e) <*> (eq_trans (eq_refl sub <*> eq_refl α0 <*> eq_refl τ' <*> (eq_refl τ_forall <*> H50)) (eq_refl τ_forall <*> (sub_bind α0 τ' α1 τ2 (H49 0) (H49 1))))) (IH20 Γ' H48)))). }
  { (* T_Inl *)
    intros H51.
    exact (T_Inl Γ' (sub α0 τ' τ1) (sub α0 τ' τ2) (sub α0 τ' e) (IH22 Γ' H51)). }
  { (* T_Inr *)
    intros H52.
    exact (T_Inr Γ' (sub α0 τ' τ1) (sub α0 τ' τ2) (sub α0 τ' e) (IH24 Γ' H52)). }
  { (* T_Case *)
    intros H53.
    assert (H54 : forall (x' : Tx) (τ : Tτ), member x' τ (Γ_comma Γ x τ1) -> entails (Γ_comma Γ' x (sub α0 τ' τ1)) (sub α0 τ' (e_x x')) (sub α0 τ' τ)).
    { intros x' τ3 H55.
      pose proof (member_of_Γ_comma x' τ3 Γ x τ1 H55) as [(H56 & H57) | (H58 & H59)].
      { (* Here *)
        destruct (eq_sym H56).
        destruct (eq_sym H57).
        exact (T_Var (Γ_comma Γ' x (sub α0 τ' τ1)) x (sub α0 τ' τ1) (Here x (sub α0 τ' τ1) Γ')). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (e_x x') (sub α0 τ' τ3) x (sub α0 τ' τ1) (H53 x' τ3 H59) (H35 2)). } }
    assert (H60 : forall (x : Tx) (τ : Tτ), member x τ (Γ_comma Γ y τ2) -> entails (Γ_comma Γ' y (sub α0 τ' τ2)) (sub α0 τ' (e_x x)) (sub α0 τ' τ)).
    { intros x1 τ3 H61.
      pose proof (member_of_Γ_comma x1 τ3 Γ y τ2 H61) as [(H62 & H63) | (H64 & H65)].
      { (* Here *)
        destruct (eq_sym H62).
        destruct (eq_sym H63).
        exact (T_Var (Γ_comma Γ' y (sub α0 τ' τ2)) y (sub α0 τ' τ2) (Here y (sub α0 τ' τ2) Γ')). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (e_x x1) (sub α0 τ' τ3) y (sub α0 τ' τ2) (H53 x1 τ3 H65) (H36 2)). } }
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_case_of_inl <*> eq_refl (sub α0 τ' e) <*> (sub_bind α0 τ' x e1 (fresh_none x α0 eq_refl) (fresh_none x τ' eq_refl)) <*> (sub_bind α0 τ' y e2 (fresh_none y α0 eq_refl) (fresh_none y τ' eq_refl))) <*> eq_refl (sub α0 τ' τ))) (T_Case Γ' (sub α0 τ' e) x (sub α0 τ' e1) y (sub α0 τ' e2) (sub α0 τ' τ) (sub α0 τ' τ1) (sub α0 τ' τ2) (IH26 Γ' H53) (IH28 (Γ_comma Γ' x (sub α0 τ' τ1)) H54) (IH30 (Γ_comma Γ' y (sub α0 τ' τ2)) H60) (H35 2) (fresh_fields x (e_case_of_inl (sub α0 τ' e) (bind x (sub α0 τ' e1)) (bind y (sub α0 τ' e2))) (conj (conj (conj I (fresh_sub x α0 τ' e (fresh_field 2 H32) (fresh_none x τ' eq_refl))) (fresh_bound x (sub α0 τ' e1))) (fresh_bind x y (sub α0 τ' e2) (fun H00 => (fresh_sub x α0 τ' e2 (fresh_body x y e2 (fresh_field 0 H32) H00) (fresh_none x τ' eq_refl)))))) (H36 2) (fresh_fields y (e_case_of_inl (sub α0 τ' e) (bind x (sub α0 τ' e1)) (bind y (sub α0 τ' e2))) (conj (conj (conj I (fresh_sub y α0 τ' e (fresh_field 2 H34) (fresh_none y τ' eq_refl))) (fresh_bind y x (sub α0 τ' e1) (fun H00 => (fresh_sub y α0 τ' e1 (fresh_body y x e1 (fresh_field 1 H34) H00) (fresh_none y τ' eq_refl))))) (fresh_bound y (sub α0 τ' e2)))))). }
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
    | Γ x τ1 e τ2 [H7 IH8] H9 H10
    | Γ e1 e2 τ2 τ1 [H11 IH12] [H13 IH14]
    | Γ α e τ [H15 IH16] H17 H18
    | Γ e τ' τ α [H19 IH20]
    | Γ τ1 τ2 e [H21 IH22]
    | Γ τ1 τ2 e [H23 IH24]
    | Γ e x e1 y e2 τ τ1 τ2 [H25 IH26] [H27 IH28] [H29 IH30] H31 H32 H33 H34 H35 H36].
  { (* T_Var *)
    intros H37.
    exact (H37 x τ H6). }
  { (* T_Unit *)
    intros H38.
    exact (T_Unit Γ'). }
  { (* T_Abs *)
    intros H39.
    assert (H40 : forall (x' : Tx) (τ : Tτ), member x' τ (Γ_comma Γ x τ1) -> entails (Γ_comma Γ' x τ1) (sub x0 e' (e_x x')) τ).
    { intros x' τ H41.
      pose proof (member_of_Γ_comma x' τ Γ x τ1 H41) as [(H42 & H43) | (H44 & H45)].
      { (* Here *)
        destruct (eq_sym H42).
        destruct (eq_sym H43).
        exact (cast (eq_sym (eq_refl entails <*> eq_refl (Γ_comma Γ' x τ1) <*> (sub_fresh x0 e' (e_x x) (fresh_fields x0 (e_x x) (fresh_sym ((H10 0) : fresh x x0)))) <*> eq_refl τ1)) (T_Var (Γ_comma Γ' x τ1) x τ1 (Here x τ1 Γ'))). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (sub x0 e' (e_x x')) τ x τ1 (H39 x' τ H45) (H10 2)). } }
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_lambda <*> eq_refl τ1 <*> (sub_bind x0 e' x e (H10 0) (H10 1))) <*> eq_refl (τ_arrow τ1 τ2))) (T_Abs Γ' x τ1 (sub x0 e' e) τ2 (IH8 (Γ_comma Γ' x τ1) H40) (H10 2))). }
  { (* T_App *)
    intros H46.
    exact (T_App Γ' (sub x0 e' e1) (sub x0 e' e2) τ2 τ1 (IH12 Γ' H46) (IH14 Γ' H46)). }
  { (* T_TAbs *)
    intros H47.
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_Lambda <*> (sub_bind x0 e' α e (fresh_none α x0 eq_refl) (H18 1))) <*> eq_refl (τ_forall (bind α τ)))) (T_TAbs Γ' α (sub x0 e' e) τ (IH16 Γ' H47) (H18 2))). }
  { (* T_TApp *)
    intros H48.
    exact (T_TApp Γ' (sub x0 e' e) τ' τ α (IH20 Γ' H48)). }
  { (* T_Inl *)
    intros H49.
    exact (T_Inl Γ' τ1 τ2 (sub x0 e' e) (IH22 Γ' H49)). }
  { (* T_Inr *)
    intros H50.
    exact (T_Inr Γ' τ1 τ2 (sub x0 e' e) (IH24 Γ' H50)). }
  { (* T_Case *)
    intros H51.
    assert (H52 : forall (x' : Tx) (τ : Tτ), member x' τ (Γ_comma Γ x τ1) -> entails (Γ_comma Γ' x τ1) (sub x0 e' (e_x x')) τ).
    { intros x' τ3 H53.
      pose proof (member_of_Γ_comma x' τ3 Γ x τ1 H53) as [(H54 & H55) | (H56 & H57)].
      { (* Here *)
        destruct (eq_sym H54).
        destruct (eq_sym H55).
        exact (cast (eq_sym (eq_refl entails <*> eq_refl (Γ_comma Γ' x τ1) <*> (sub_fresh x0 e' (e_x x) (fresh_fields x0 (e_x x) (fresh_sym ((H35 0) : fresh x x0)))) <*> eq_refl τ1)) (T_Var (Γ_comma Γ' x τ1) x τ1 (Here x τ1 Γ'))). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (sub x0 e' (e_x x')) τ3 x τ1 (H51 x' τ3 H57) (H35 2)). } }
    assert (H58 : forall (x : Tx) (τ : Tτ), member x τ (Γ_comma Γ y τ2) -> entails (Γ_comma Γ' y τ2) (sub x0 e' (e_x x)) τ).
    { intros x1 τ3 H59.
      pose proof (member_of_Γ_comma x1 τ3 Γ y τ2 H59) as [(H60 & H61) | (H62 & H63)].
      { (* Here *)
        destruct (eq_sym H60).
        destruct (eq_sym H61).
        exact (cast (eq_sym (eq_refl entails <*> eq_refl (Γ_comma Γ' y τ2) <*> (sub_fresh x0 e' (e_x y) (fresh_fields x0 (e_x y) (fresh_sym ((H36 0) : fresh y x0)))) <*> eq_refl τ2)) (T_Var (Γ_comma Γ' y τ2) y τ2 (Here y τ2 Γ'))). }
      { (* There *)
        exact (entails_weaken_Γ_comma Γ' (sub x0 e' (e_x x1)) τ3 y τ2 (H51 x1 τ3 H63) (H36 2)). } }
    exact (cast (eq_sym (eq_refl entails <*> eq_refl Γ' <*> (eq_refl e_case_of_inl <*> eq_refl (sub x0 e' e) <*> (sub_bind x0 e' x e1 (H35 0) (H35 1)) <*> (sub_bind x0 e' y e2 (H36 0) (H36 1))) <*> eq_refl τ)) (T_Case Γ' (sub x0 e' e) x (sub x0 e' e1) y (sub x0 e' e2) τ τ1 τ2 (IH26 Γ' H51) (IH28 (Γ_comma Γ' x τ1) H52) (IH30 (Γ_comma Γ' y τ2) H58) (H35 2) (fresh_fields x (e_case_of_inl (sub x0 e' e) (bind x (sub x0 e' e1)) (bind y (sub x0 e' e2))) (conj (conj (conj I (fresh_sub x x0 e' e (fresh_field 2 H32) (H35 1))) (fresh_bound x (sub x0 e' e1))) (fresh_bind x y (sub x0 e' e2) (fun H00 => (fresh_sub x x0 e' e2 (fresh_body x y e2 (fresh_field 0 H32) H00) (H35 1)))))) (H36 2) (fresh_fields y (e_case_of_inl (sub x0 e' e) (bind x (sub x0 e' e1)) (bind y (sub x0 e' e2))) (conj (conj (conj I (fresh_sub y x0 e' e (fresh_field 2 H34) (H36 1))) (fresh_bind y x (sub x0 e' e1) (fun H00 => (fresh_sub y x0 e' e1 (fresh_body y x e1 (fresh_field 1 H34) H00) (H36 1))))) (fresh_bound y (sub x0 e' e2)))))). }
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
