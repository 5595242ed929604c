(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* For each judgment J: J_strong (induction), J_cases (inversion) and J_ren (renaming). *)
From Calculus Require Export Rules.
Local Open Scope list_scope.

Inductive is_v_rule (Rel0 : Te -> Prop) (Avoid : list tree) : Te -> Prop :=
| is_v_1_case  : is_v_rule Rel0 Avoid e_true
| is_v_2_case  : is_v_rule Rel0 Avoid e_false
| is_v_3_case (x : Tx) (τ : Tτ) (e : Te) : is_v_rule Rel0 Avoid (e_lambda τ (bind x e)).
Definition is_v_fold Avoid (j0 : Te) (Der : is_v_rule is_v Avoid j0) : is_v j0 :=
  match Der in is_v_rule _ _ j0 return is_v j0 with
  | is_v_1_case _ _ => is_v_1
  | is_v_2_case _ _ => is_v_2
  | is_v_3_case _ _ x τ e => is_v_3 x τ e
  end.
Section is_v_section.
Variable P0 : Te -> Prop.
Let is_v_both (j0 : Te) := is_v j0 /\ P0 j0.
Hypothesis M0 : forall (j0 : Te), (forall Avoid, is_v_rule is_v_both Avoid j0) -> P0 j0.
Definition is_v_forget Avoid (j0 : Te) (Der : is_v_rule is_v_both Avoid j0) : is_v_rule is_v Avoid j0 :=
  match Der in is_v_rule _ _ j0 return is_v_rule is_v Avoid j0 with
  | is_v_1_case _ _ => is_v_1_case is_v Avoid
  | is_v_2_case _ _ => is_v_2_case is_v Avoid
  | is_v_3_case _ _ x τ e => is_v_3_case is_v Avoid x τ e
  end.
Lemma is_v_lift (j0 : Te) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    is_v_rule is_v_both Avoid (ren renaming0 j0)) ->
  forall r, inj r -> is_v_both (ren r j0).
Proof.
  intros Der r Inj. assert (F : forall Avoid, is_v_rule is_v_both Avoid (ren r j0)).
  { intros Avoid. destruct (refresh r ( enc j0 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (is_v_rule is_v_both Avoid) <*> ren_agree q r j0 (E 0)) (Der q Avoid H0 Far)). }
  split; [eapply is_v_fold, is_v_forget, (F nil) | apply M0, F].
Qed.
Definition is_v_move (j0 : Te) (Der : is_v j0) : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    is_v_rule is_v_both Avoid (ren renaming0 j0) :=
  match Der in is_v j0 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    is_v_rule is_v_both Avoid (ren renaming0 j0) with
  | is_v_1 => fun renaming0 Avoid Inj Far =>
      is_v_1_case is_v_both Avoid
  | is_v_2 => fun renaming0 Avoid Inj Far =>
      is_v_2_case is_v_both Avoid
  | is_v_3 x τ e => fun renaming0 Avoid Inj Far => cast (eq_sym (eq_refl (is_v_rule is_v_both Avoid) <*> (eq_refl e_lambda <*> eq_refl (ren renaming0 τ) <*> (ren_bind Inj x e))))
      (is_v_3_case is_v_both Avoid (ren renaming0 x) (ren renaming0 τ) (ren renaming0 e))
  end.
Theorem is_v_strong : forall (j0 : Te), is_v j0 -> P0 j0.
Proof using All.
  exact (fun j0 => fun Der => cast (eq_refl P0 <*> ren_id j0) (proj2 (is_v_lift j0 (is_v_move j0 Der) _ inj_id))).
Qed.
Lemma is_v_renamed (j0 : Te) : is_v j0 -> forall renaming0, inj renaming0 -> is_v (ren renaming0 j0).
Proof using All.
  exact (fun Der r Inj => proj1 (is_v_lift j0 (is_v_move j0 Der) r Inj)).
Qed.
End is_v_section.
Lemma is_v_ren {renaming0} (Inj : inj renaming0) (j0 : Te) : is_v j0 -> is_v (ren renaming0 j0).
Proof. exact (fun Der => is_v_renamed (fun j0 => True) (fun j0 => fun _ => I) j0 Der renaming0 Inj). Qed.
Theorem is_v_cases : forall (j0 : Te), is_v j0 -> forall Avoid, is_v_rule is_v Avoid j0.
Proof. exact (is_v_strong (fun j0 => forall Avoid, is_v_rule is_v Avoid j0) (fun j0 => fun F Avoid => is_v_forget (fun j0 => forall Avoid, is_v_rule is_v Avoid j0) Avoid j0 (F Avoid))). Qed.

Inductive member_rule (Rel0 : Tx -> Tτ -> TΓ -> Prop) (Avoid : list tree) : Tx -> Tτ -> TΓ -> Prop :=
| Here_case (x : Tx) (τ : Tτ) (Γ : TΓ) : member_rule Rel0 Avoid x τ (Γ_comma Γ x τ)
| There_case (x : Tx) (τ : Tτ) (Γ : TΓ) (y : Tx) (τ' : Tτ) : x <> y -> Rel0 x τ Γ -> member_rule Rel0 Avoid x τ (Γ_comma Γ y τ').
Definition member_fold Avoid (j0 : Tx) (j1 : Tτ) (j2 : TΓ) (Der : member_rule member Avoid j0 j1 j2) : member j0 j1 j2 :=
  match Der in member_rule _ _ j0 j1 j2 return member j0 j1 j2 with
  | Here_case _ _ x τ Γ => Here x τ Γ
  | There_case _ _ x τ Γ y τ' H0 H1 => There x τ Γ y τ' H0 H1
  end.
Section member_section.
Variable P0 : Tx -> Tτ -> TΓ -> Prop.
Let member_both (j0 : Tx) (j1 : Tτ) (j2 : TΓ) := member j0 j1 j2 /\ P0 j0 j1 j2.
Hypothesis M0 : forall (j0 : Tx) (j1 : Tτ) (j2 : TΓ), (forall Avoid, member_rule member_both Avoid j0 j1 j2) -> P0 j0 j1 j2.
Definition member_forget Avoid (j0 : Tx) (j1 : Tτ) (j2 : TΓ) (Der : member_rule member_both Avoid j0 j1 j2) : member_rule member Avoid j0 j1 j2 :=
  match Der in member_rule _ _ j0 j1 j2 return member_rule member Avoid j0 j1 j2 with
  | Here_case _ _ x τ Γ => Here_case member Avoid x τ Γ
  | There_case _ _ x τ Γ y τ' H0 H1 => There_case member Avoid x τ Γ y τ' H0 (proj1 H1)
  end.
Lemma member_lift (j0 : Tx) (j1 : Tτ) (j2 : TΓ) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    member_rule member_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2)) ->
  forall r, inj r -> member_both (ren r j0) (ren r j1) (ren r j2).
Proof.
  intros Der r Inj. assert (F : forall Avoid, member_rule member_both Avoid (ren r j0) (ren r j1) (ren r j2)).
  { intros Avoid. destruct (refresh r ( enc j0 :: enc j1 :: enc j2 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (member_rule member_both Avoid) <*> ren_agree q r j0 (E 0) <*> ren_agree q r j1 (E 1) <*> ren_agree q r j2 (E 2)) (Der q Avoid H0 Far)). }
  split; [eapply member_fold, member_forget, (F nil) | apply M0, F].
Qed.
Fixpoint member_move (j0 : Tx) (j1 : Tτ) (j2 : TΓ) (Der : member j0 j1 j2) {struct Der} : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    member_rule member_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) :=
  match Der in member j0 j1 j2 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    member_rule member_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) with
  | Here x τ Γ => fun renaming0 Avoid Inj Far =>
      Here_case member_both Avoid (ren renaming0 x) (ren renaming0 τ) (ren renaming0 Γ)
  | There x τ Γ y τ' H0 H1 => fun renaming0 Avoid Inj Far =>
      There_case member_both Avoid (ren renaming0 x) (ren renaming0 τ) (ren renaming0 Γ) (ren renaming0 y) (ren renaming0 τ') (ren_neq Inj H0) (member_lift x τ Γ (member_move x τ Γ H1) renaming0 Inj)
  end.
Theorem member_strong : forall (j0 : Tx) (j1 : Tτ) (j2 : TΓ), member j0 j1 j2 -> P0 j0 j1 j2.
Proof using All.
  exact (fun j0 j1 j2 => fun Der => cast (eq_refl P0 <*> ren_id j0 <*> ren_id j1 <*> ren_id j2) (proj2 (member_lift j0 j1 j2 (member_move j0 j1 j2 Der) _ inj_id))).
Qed.
Lemma member_renamed (j0 : Tx) (j1 : Tτ) (j2 : TΓ) : member j0 j1 j2 -> forall renaming0, inj renaming0 -> member (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof using All.
  exact (fun Der r Inj => proj1 (member_lift j0 j1 j2 (member_move j0 j1 j2 Der) r Inj)).
Qed.
End member_section.
Lemma member_ren {renaming0} (Inj : inj renaming0) (j0 : Tx) (j1 : Tτ) (j2 : TΓ) : member j0 j1 j2 -> member (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof. exact (fun Der => member_renamed (fun j0 j1 j2 => True) (fun j0 j1 j2 => fun _ => I) j0 j1 j2 Der renaming0 Inj). Qed.
Theorem member_cases : forall (j0 : Tx) (j1 : Tτ) (j2 : TΓ), member j0 j1 j2 -> forall Avoid, member_rule member Avoid j0 j1 j2.
Proof. exact (member_strong (fun j0 j1 j2 => forall Avoid, member_rule member Avoid j0 j1 j2) (fun j0 j1 j2 => fun F Avoid => member_forget (fun j0 j1 j2 => forall Avoid, member_rule member Avoid j0 j1 j2) Avoid j0 j1 j2 (F Avoid))). Qed.

Inductive join_Γ_rule (Rel0 : TΓ -> TΓ -> TΓ -> Prop) (Avoid : list tree) : TΓ -> TΓ -> TΓ -> Prop :=
| join_Γ_1_case (Γ : TΓ) : join_Γ_rule Rel0 Avoid Γ Γ_empty Γ
| join_Γ_2_case (Γ Γ1 Γ2 : TΓ) (x : Tx) (τ : Tτ) : Rel0 Γ Γ1 Γ2 -> join_Γ_rule Rel0 Avoid Γ (Γ_comma Γ1 x τ) (Γ_comma Γ2 x τ).
Definition join_Γ_fold Avoid (j0 j1 j2 : TΓ) (Der : join_Γ_rule join_Γ Avoid j0 j1 j2) : join_Γ j0 j1 j2 :=
  match Der in join_Γ_rule _ _ j0 j1 j2 return join_Γ j0 j1 j2 with
  | join_Γ_1_case _ _ Γ => join_Γ_1 Γ
  | join_Γ_2_case _ _ Γ Γ1 Γ2 x τ H0 => join_Γ_2 Γ Γ1 Γ2 x τ H0
  end.
Section join_Γ_section.
Variable P0 : TΓ -> TΓ -> TΓ -> Prop.
Let join_Γ_both (j0 j1 j2 : TΓ) := join_Γ j0 j1 j2 /\ P0 j0 j1 j2.
Hypothesis M0 : forall (j0 j1 j2 : TΓ), (forall Avoid, join_Γ_rule join_Γ_both Avoid j0 j1 j2) -> P0 j0 j1 j2.
Definition join_Γ_forget Avoid (j0 j1 j2 : TΓ) (Der : join_Γ_rule join_Γ_both Avoid j0 j1 j2) : join_Γ_rule join_Γ Avoid j0 j1 j2 :=
  match Der in join_Γ_rule _ _ j0 j1 j2 return join_Γ_rule join_Γ Avoid j0 j1 j2 with
  | join_Γ_1_case _ _ Γ => join_Γ_1_case join_Γ Avoid Γ
  | join_Γ_2_case _ _ Γ Γ1 Γ2 x τ H0 => join_Γ_2_case join_Γ Avoid Γ Γ1 Γ2 x τ (proj1 H0)
  end.
Lemma join_Γ_lift (j0 j1 j2 : TΓ) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    join_Γ_rule join_Γ_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2)) ->
  forall r, inj r -> join_Γ_both (ren r j0) (ren r j1) (ren r j2).
Proof.
  intros Der r Inj. assert (F : forall Avoid, join_Γ_rule join_Γ_both Avoid (ren r j0) (ren r j1) (ren r j2)).
  { intros Avoid. destruct (refresh r ( enc j0 :: enc j1 :: enc j2 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (join_Γ_rule join_Γ_both Avoid) <*> ren_agree q r j0 (E 0) <*> ren_agree q r j1 (E 1) <*> ren_agree q r j2 (E 2)) (Der q Avoid H0 Far)). }
  split; [eapply join_Γ_fold, join_Γ_forget, (F nil) | apply M0, F].
Qed.
Fixpoint join_Γ_move (j0 j1 j2 : TΓ) (Der : join_Γ j0 j1 j2) {struct Der} : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    join_Γ_rule join_Γ_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) :=
  match Der in join_Γ j0 j1 j2 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    join_Γ_rule join_Γ_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) with
  | join_Γ_1 Γ => fun renaming0 Avoid Inj Far =>
      join_Γ_1_case join_Γ_both Avoid (ren renaming0 Γ)
  | join_Γ_2 Γ Γ1 Γ2 x τ H0 => fun renaming0 Avoid Inj Far =>
      join_Γ_2_case join_Γ_both Avoid (ren renaming0 Γ) (ren renaming0 Γ1) (ren renaming0 Γ2) (ren renaming0 x) (ren renaming0 τ) (join_Γ_lift Γ Γ1 Γ2 (join_Γ_move Γ Γ1 Γ2 H0) renaming0 Inj)
  end.
Theorem join_Γ_strong : forall (j0 j1 j2 : TΓ), join_Γ j0 j1 j2 -> P0 j0 j1 j2.
Proof using All.
  exact (fun j0 j1 j2 => fun Der => cast (eq_refl P0 <*> ren_id j0 <*> ren_id j1 <*> ren_id j2) (proj2 (join_Γ_lift j0 j1 j2 (join_Γ_move j0 j1 j2 Der) _ inj_id))).
Qed.
Lemma join_Γ_renamed (j0 j1 j2 : TΓ) : join_Γ j0 j1 j2 -> forall renaming0, inj renaming0 -> join_Γ (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof using All.
  exact (fun Der r Inj => proj1 (join_Γ_lift j0 j1 j2 (join_Γ_move j0 j1 j2 Der) r Inj)).
Qed.
End join_Γ_section.
Lemma join_Γ_ren {renaming0} (Inj : inj renaming0) (j0 j1 j2 : TΓ) : join_Γ j0 j1 j2 -> join_Γ (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof. exact (fun Der => join_Γ_renamed (fun j0 j1 j2 => True) (fun j0 j1 j2 => fun _ => I) j0 j1 j2 Der renaming0 Inj). Qed.
Theorem join_Γ_cases : forall (j0 j1 j2 : TΓ), join_Γ j0 j1 j2 -> forall Avoid, join_Γ_rule join_Γ Avoid j0 j1 j2.
Proof. exact (join_Γ_strong (fun j0 j1 j2 => forall Avoid, join_Γ_rule join_Γ Avoid j0 j1 j2) (fun j0 j1 j2 => fun F Avoid => join_Γ_forget (fun j0 j1 j2 => forall Avoid, join_Γ_rule join_Γ Avoid j0 j1 j2) Avoid j0 j1 j2 (F Avoid))). Qed.

Inductive fill_E_rule (Rel0 : TE -> Te -> Te -> Prop) (Avoid : list tree) : TE -> Te -> Te -> Prop :=
| fill_E_1_case (e : Te) : fill_E_rule Rel0 Avoid E_hole e e
| fill_E_2_case (E : TE) (e e1 e2 : Te) : Rel0 E e1 e2 -> fill_E_rule Rel0 Avoid (E_apply E e) e1 (e_apply e2 e)
| fill_E_3_case (v : Te) (E : TE) (e e1 : Te) : is_v v -> Rel0 E e e1 -> fill_E_rule Rel0 Avoid (E_apply_2 v E) e (e_apply v e1)
| fill_E_4_case (E : TE) (e2 e3 e e1 : Te) : Rel0 E e e1 -> fill_E_rule Rel0 Avoid (E_if_then_else E e2 e3) e (e_if_then_else e1 e2 e3).
Definition fill_E_fold Avoid (j0 : TE) (j1 j2 : Te) (Der : fill_E_rule fill_E Avoid j0 j1 j2) : fill_E j0 j1 j2 :=
  match Der in fill_E_rule _ _ j0 j1 j2 return fill_E j0 j1 j2 with
  | fill_E_1_case _ _ e => fill_E_1 e
  | fill_E_2_case _ _ E e e1 e2 H0 => fill_E_2 E e e1 e2 H0
  | fill_E_3_case _ _ v E e e1 H0 H1 => fill_E_3 v E e e1 H0 H1
  | fill_E_4_case _ _ E e2 e3 e e1 H0 => fill_E_4 E e2 e3 e e1 H0
  end.
Section fill_E_section.
Variable P0 : TE -> Te -> Te -> Prop.
Let fill_E_both (j0 : TE) (j1 j2 : Te) := fill_E j0 j1 j2 /\ P0 j0 j1 j2.
Hypothesis M0 : forall (j0 : TE) (j1 j2 : Te), (forall Avoid, fill_E_rule fill_E_both Avoid j0 j1 j2) -> P0 j0 j1 j2.
Definition fill_E_forget Avoid (j0 : TE) (j1 j2 : Te) (Der : fill_E_rule fill_E_both Avoid j0 j1 j2) : fill_E_rule fill_E Avoid j0 j1 j2 :=
  match Der in fill_E_rule _ _ j0 j1 j2 return fill_E_rule fill_E Avoid j0 j1 j2 with
  | fill_E_1_case _ _ e => fill_E_1_case fill_E Avoid e
  | fill_E_2_case _ _ E e e1 e2 H0 => fill_E_2_case fill_E Avoid E e e1 e2 (proj1 H0)
  | fill_E_3_case _ _ v E e e1 H0 H1 => fill_E_3_case fill_E Avoid v E e e1 H0 (proj1 H1)
  | fill_E_4_case _ _ E e2 e3 e e1 H0 => fill_E_4_case fill_E Avoid E e2 e3 e e1 (proj1 H0)
  end.
Lemma fill_E_lift (j0 : TE) (j1 j2 : Te) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    fill_E_rule fill_E_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2)) ->
  forall r, inj r -> fill_E_both (ren r j0) (ren r j1) (ren r j2).
Proof.
  intros Der r Inj. assert (F : forall Avoid, fill_E_rule fill_E_both Avoid (ren r j0) (ren r j1) (ren r j2)).
  { intros Avoid. destruct (refresh r ( enc j0 :: enc j1 :: enc j2 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (fill_E_rule fill_E_both Avoid) <*> ren_agree q r j0 (E 0) <*> ren_agree q r j1 (E 1) <*> ren_agree q r j2 (E 2)) (Der q Avoid H0 Far)). }
  split; [eapply fill_E_fold, fill_E_forget, (F nil) | apply M0, F].
Qed.
Fixpoint fill_E_move (j0 : TE) (j1 j2 : Te) (Der : fill_E j0 j1 j2) {struct Der} : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    fill_E_rule fill_E_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) :=
  match Der in fill_E j0 j1 j2 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    fill_E_rule fill_E_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) with
  | fill_E_1 e => fun renaming0 Avoid Inj Far =>
      fill_E_1_case fill_E_both Avoid (ren renaming0 e)
  | fill_E_2 E e e1 e2 H0 => fun renaming0 Avoid Inj Far =>
      fill_E_2_case fill_E_both Avoid (ren renaming0 E) (ren renaming0 e) (ren renaming0 e1) (ren renaming0 e2) (fill_E_lift E e1 e2 (fill_E_move E e1 e2 H0) renaming0 Inj)
  | fill_E_3 v E e e1 H0 H1 => fun renaming0 Avoid Inj Far =>
      fill_E_3_case fill_E_both Avoid (ren renaming0 v) (ren renaming0 E) (ren renaming0 e) (ren renaming0 e1) (is_v_ren Inj v H0) (fill_E_lift E e e1 (fill_E_move E e e1 H1) renaming0 Inj)
  | fill_E_4 E e2 e3 e e1 H0 => fun renaming0 Avoid Inj Far =>
      fill_E_4_case fill_E_both Avoid (ren renaming0 E) (ren renaming0 e2) (ren renaming0 e3) (ren renaming0 e) (ren renaming0 e1) (fill_E_lift E e e1 (fill_E_move E e e1 H0) renaming0 Inj)
  end.
Theorem fill_E_strong : forall (j0 : TE) (j1 j2 : Te), fill_E j0 j1 j2 -> P0 j0 j1 j2.
Proof using All.
  exact (fun j0 j1 j2 => fun Der => cast (eq_refl P0 <*> ren_id j0 <*> ren_id j1 <*> ren_id j2) (proj2 (fill_E_lift j0 j1 j2 (fill_E_move j0 j1 j2 Der) _ inj_id))).
Qed.
Lemma fill_E_renamed (j0 : TE) (j1 j2 : Te) : fill_E j0 j1 j2 -> forall renaming0, inj renaming0 -> fill_E (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof using All.
  exact (fun Der r Inj => proj1 (fill_E_lift j0 j1 j2 (fill_E_move j0 j1 j2 Der) r Inj)).
Qed.
End fill_E_section.
Lemma fill_E_ren {renaming0} (Inj : inj renaming0) (j0 : TE) (j1 j2 : Te) : fill_E j0 j1 j2 -> fill_E (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof. exact (fun Der => fill_E_renamed (fun j0 j1 j2 => True) (fun j0 j1 j2 => fun _ => I) j0 j1 j2 Der renaming0 Inj). Qed.
Theorem fill_E_cases : forall (j0 : TE) (j1 j2 : Te), fill_E j0 j1 j2 -> forall Avoid, fill_E_rule fill_E Avoid j0 j1 j2.
Proof. exact (fill_E_strong (fun j0 j1 j2 => forall Avoid, fill_E_rule fill_E Avoid j0 j1 j2) (fun j0 j1 j2 => fun F Avoid => fill_E_forget (fun j0 j1 j2 => forall Avoid, fill_E_rule fill_E Avoid j0 j1 j2) Avoid j0 j1 j2 (F Avoid))). Qed.

Inductive entails_rule (Rel0 : TΓ -> Te -> Tτ -> Prop) (Avoid : list tree) : TΓ -> Te -> Tτ -> Prop :=
| T_Var_case (Γ : TΓ) (x : Tx) (τ : Tτ) : member x τ Γ -> entails_rule Rel0 Avoid Γ (e_x x) τ
| T_True_case (Γ : TΓ) : entails_rule Rel0 Avoid Γ e_true τ_Bool
| T_False_case (Γ : TΓ) : entails_rule Rel0 Avoid Γ e_false τ_Bool
| T_Abs_case (Γ : TΓ) (x : Tx) (τ1 : Tτ) (e : Te) (τ2 : Tτ) : Rel0 (Γ_comma Γ x τ1) e τ2 -> fresh x Γ -> avoids x Avoid -> entails_rule Rel0 Avoid Γ (e_lambda τ1 (bind x e)) (τ_arrow τ1 τ2)
| T_App_case (Γ : TΓ) (e1 e2 : Te) (τ2 τ1 : Tτ) : Rel0 Γ e1 (τ_arrow τ1 τ2) -> Rel0 Γ e2 τ1 -> entails_rule Rel0 Avoid Γ (e_apply e1 e2) τ2
| T_If_case (Γ : TΓ) (e1 e2 e3 : Te) (τ : Tτ) : Rel0 Γ e1 τ_Bool -> Rel0 Γ e2 τ -> Rel0 Γ e3 τ -> entails_rule Rel0 Avoid Γ (e_if_then_else e1 e2 e3) τ.
Definition entails_fold Avoid (j0 : TΓ) (j1 : Te) (j2 : Tτ) (Der : entails_rule entails Avoid j0 j1 j2) : entails j0 j1 j2 :=
  match Der in entails_rule _ _ j0 j1 j2 return entails j0 j1 j2 with
  | T_Var_case _ _ Γ x τ H0 => T_Var Γ x τ H0
  | T_True_case _ _ Γ => T_True Γ
  | T_False_case _ _ Γ => T_False Γ
  | T_Abs_case _ _ Γ x τ1 e τ2 H0 H1 H2 => T_Abs Γ x τ1 e τ2 H0 H1
  | T_App_case _ _ Γ e1 e2 τ2 τ1 H0 H1 => T_App Γ e1 e2 τ2 τ1 H0 H1
  | T_If_case _ _ Γ e1 e2 e3 τ H0 H1 H2 => T_If Γ e1 e2 e3 τ H0 H1 H2
  end.
Section entails_section.
Variable P0 : TΓ -> Te -> Tτ -> Prop.
Let entails_both (j0 : TΓ) (j1 : Te) (j2 : Tτ) := entails j0 j1 j2 /\ P0 j0 j1 j2.
Hypothesis M0 : forall (j0 : TΓ) (j1 : Te) (j2 : Tτ), (forall Avoid, entails_rule entails_both Avoid j0 j1 j2) -> P0 j0 j1 j2.
Definition entails_forget Avoid (j0 : TΓ) (j1 : Te) (j2 : Tτ) (Der : entails_rule entails_both Avoid j0 j1 j2) : entails_rule entails Avoid j0 j1 j2 :=
  match Der in entails_rule _ _ j0 j1 j2 return entails_rule entails Avoid j0 j1 j2 with
  | T_Var_case _ _ Γ x τ H0 => T_Var_case entails Avoid Γ x τ H0
  | T_True_case _ _ Γ => T_True_case entails Avoid Γ
  | T_False_case _ _ Γ => T_False_case entails Avoid Γ
  | T_Abs_case _ _ Γ x τ1 e τ2 H0 H1 H2 => T_Abs_case entails Avoid Γ x τ1 e τ2 (proj1 H0) H1 H2
  | T_App_case _ _ Γ e1 e2 τ2 τ1 H0 H1 => T_App_case entails Avoid Γ e1 e2 τ2 τ1 (proj1 H0) (proj1 H1)
  | T_If_case _ _ Γ e1 e2 e3 τ H0 H1 H2 => T_If_case entails Avoid Γ e1 e2 e3 τ (proj1 H0) (proj1 H1) (proj1 H2)
  end.
Lemma entails_lift (j0 : TΓ) (j1 : Te) (j2 : Tτ) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    entails_rule entails_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2)) ->
  forall r, inj r -> entails_both (ren r j0) (ren r j1) (ren r j2).
Proof.
  intros Der r Inj. assert (F : forall Avoid, entails_rule entails_both Avoid (ren r j0) (ren r j1) (ren r j2)).
  { intros Avoid. destruct (refresh r ( enc j0 :: enc j1 :: enc j2 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (entails_rule entails_both Avoid) <*> ren_agree q r j0 (E 0) <*> ren_agree q r j1 (E 1) <*> ren_agree q r j2 (E 2)) (Der q Avoid H0 Far)). }
  split; [eapply entails_fold, entails_forget, (F nil) | apply M0, F].
Qed.
Fixpoint entails_move (j0 : TΓ) (j1 : Te) (j2 : Tτ) (Der : entails j0 j1 j2) {struct Der} : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    entails_rule entails_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) :=
  match Der in entails j0 j1 j2 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: enc j2 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    entails_rule entails_both Avoid (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2) with
  | T_Var Γ x τ H0 => fun renaming0 Avoid Inj Far =>
      T_Var_case entails_both Avoid (ren renaming0 Γ) (ren renaming0 x) (ren renaming0 τ) (member_ren Inj x τ Γ H0)
  | T_True Γ => fun renaming0 Avoid Inj Far =>
      T_True_case entails_both Avoid (ren renaming0 Γ)
  | T_False Γ => fun renaming0 Avoid Inj Far =>
      T_False_case entails_both Avoid (ren renaming0 Γ)
  | T_Abs Γ x τ1 e τ2 H0 H1 => fun renaming0 Avoid Inj Far => cast (eq_sym (eq_refl (entails_rule entails_both Avoid) <*> eq_refl (ren renaming0 Γ) <*> (eq_refl e_lambda <*> eq_refl (ren renaming0 τ1) <*> (ren_bind Inj x e)) <*> eq_refl (ren renaming0 (τ_arrow τ1 τ2))))
      (T_Abs_case entails_both Avoid (ren renaming0 Γ) (ren renaming0 x) (ren renaming0 τ1) (ren renaming0 e) (ren renaming0 τ2) (entails_lift (Γ_comma Γ x τ1) e τ2 (entails_move (Γ_comma Γ x τ1) e τ2 H0) renaming0 Inj) (ren_fresh Inj H1) (Far _ x (avoids_cons (t := enc Γ) H1 (avoids_cons (t := enc (e_lambda τ1 (bind x e))) (fresh_fields x (e_lambda τ1 (bind x e)) (conj (conj I (fresh_none x τ1 eq_refl)) (fresh_bound x e))) (avoids_cons (t := enc (τ_arrow τ1 τ2)) (fresh_none x (τ_arrow τ1 τ2) eq_refl) (avoids_nil x))))))
  | T_App Γ e1 e2 τ2 τ1 H0 H1 => fun renaming0 Avoid Inj Far =>
      T_App_case entails_both Avoid (ren renaming0 Γ) (ren renaming0 e1) (ren renaming0 e2) (ren renaming0 τ2) (ren renaming0 τ1) (entails_lift Γ e1 (τ_arrow τ1 τ2) (entails_move Γ e1 (τ_arrow τ1 τ2) H0) renaming0 Inj) (entails_lift Γ e2 τ1 (entails_move Γ e2 τ1 H1) renaming0 Inj)
  | T_If Γ e1 e2 e3 τ H0 H1 H2 => fun renaming0 Avoid Inj Far =>
      T_If_case entails_both Avoid (ren renaming0 Γ) (ren renaming0 e1) (ren renaming0 e2) (ren renaming0 e3) (ren renaming0 τ) (entails_lift Γ e1 τ_Bool (entails_move Γ e1 τ_Bool H0) renaming0 Inj) (entails_lift Γ e2 τ (entails_move Γ e2 τ H1) renaming0 Inj) (entails_lift Γ e3 τ (entails_move Γ e3 τ H2) renaming0 Inj)
  end.
Theorem entails_strong : forall (j0 : TΓ) (j1 : Te) (j2 : Tτ), entails j0 j1 j2 -> P0 j0 j1 j2.
Proof using All.
  exact (fun j0 j1 j2 => fun Der => cast (eq_refl P0 <*> ren_id j0 <*> ren_id j1 <*> ren_id j2) (proj2 (entails_lift j0 j1 j2 (entails_move j0 j1 j2 Der) _ inj_id))).
Qed.
Lemma entails_renamed (j0 : TΓ) (j1 : Te) (j2 : Tτ) : entails j0 j1 j2 -> forall renaming0, inj renaming0 -> entails (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof using All.
  exact (fun Der r Inj => proj1 (entails_lift j0 j1 j2 (entails_move j0 j1 j2 Der) r Inj)).
Qed.
End entails_section.
Lemma entails_ren {renaming0} (Inj : inj renaming0) (j0 : TΓ) (j1 : Te) (j2 : Tτ) : entails j0 j1 j2 -> entails (ren renaming0 j0) (ren renaming0 j1) (ren renaming0 j2).
Proof. exact (fun Der => entails_renamed (fun j0 j1 j2 => True) (fun j0 j1 j2 => fun _ => I) j0 j1 j2 Der renaming0 Inj). Qed.
Theorem entails_cases : forall (j0 : TΓ) (j1 : Te) (j2 : Tτ), entails j0 j1 j2 -> forall Avoid, entails_rule entails Avoid j0 j1 j2.
Proof. exact (entails_strong (fun j0 j1 j2 => forall Avoid, entails_rule entails Avoid j0 j1 j2) (fun j0 j1 j2 => fun F Avoid => entails_forget (fun j0 j1 j2 => forall Avoid, entails_rule entails Avoid j0 j1 j2) Avoid j0 j1 j2 (F Avoid))). Qed.

Inductive reduces_rule (Rel0 : Te -> Te -> Prop) (Avoid : list tree) : Te -> Te -> Prop :=
| R_Beta_case (x : Tx) (τ : Tτ) (e v : Te) : is_v v -> reduces_rule Rel0 Avoid (e_apply (e_lambda τ (bind x e)) v) (sub x v e)
| R_True_case (e2 e3 : Te) : reduces_rule Rel0 Avoid (e_if_then_else e_true e2 e3) e2
| R_False_case (e2 e3 : Te) : reduces_rule Rel0 Avoid (e_if_then_else e_false e2 e3) e3.
Definition reduces_fold Avoid (j0 j1 : Te) (Der : reduces_rule reduces Avoid j0 j1) : reduces j0 j1 :=
  match Der in reduces_rule _ _ j0 j1 return reduces j0 j1 with
  | R_Beta_case _ _ x τ e v H0 => R_Beta x τ e v H0
  | R_True_case _ _ e2 e3 => R_True e2 e3
  | R_False_case _ _ e2 e3 => R_False e2 e3
  end.
Section reduces_section.
Variable P0 : Te -> Te -> Prop.
Let reduces_both (j0 j1 : Te) := reduces j0 j1 /\ P0 j0 j1.
Hypothesis M0 : forall (j0 j1 : Te), (forall Avoid, reduces_rule reduces_both Avoid j0 j1) -> P0 j0 j1.
Definition reduces_forget Avoid (j0 j1 : Te) (Der : reduces_rule reduces_both Avoid j0 j1) : reduces_rule reduces Avoid j0 j1 :=
  match Der in reduces_rule _ _ j0 j1 return reduces_rule reduces Avoid j0 j1 with
  | R_Beta_case _ _ x τ e v H0 => R_Beta_case reduces Avoid x τ e v H0
  | R_True_case _ _ e2 e3 => R_True_case reduces Avoid e2 e3
  | R_False_case _ _ e2 e3 => R_False_case reduces Avoid e2 e3
  end.
Lemma reduces_lift (j0 j1 : Te) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    reduces_rule reduces_both Avoid (ren renaming0 j0) (ren renaming0 j1)) ->
  forall r, inj r -> reduces_both (ren r j0) (ren r j1).
Proof.
  intros Der r Inj. assert (F : forall Avoid, reduces_rule reduces_both Avoid (ren r j0) (ren r j1)).
  { intros Avoid. destruct (refresh r ( enc j0 :: enc j1 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (reduces_rule reduces_both Avoid) <*> ren_agree q r j0 (E 0) <*> ren_agree q r j1 (E 1)) (Der q Avoid H0 Far)). }
  split; [eapply reduces_fold, reduces_forget, (F nil) | apply M0, F].
Qed.
Definition reduces_move (j0 j1 : Te) (Der : reduces j0 j1) : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    reduces_rule reduces_both Avoid (ren renaming0 j0) (ren renaming0 j1) :=
  match Der in reduces j0 j1 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    reduces_rule reduces_both Avoid (ren renaming0 j0) (ren renaming0 j1) with
  | R_Beta x τ e v H0 => fun renaming0 Avoid Inj Far => cast (eq_sym (eq_refl (reduces_rule reduces_both Avoid) <*> (eq_refl e_apply <*> (eq_refl e_lambda <*> eq_refl (ren renaming0 τ) <*> (ren_bind Inj x e)) <*> eq_refl (ren renaming0 v)) <*> (ren_sub Inj x v e)))
      (R_Beta_case reduces_both Avoid (ren renaming0 x) (ren renaming0 τ) (ren renaming0 e) (ren renaming0 v) (is_v_ren Inj v H0))
  | R_True e2 e3 => fun renaming0 Avoid Inj Far =>
      R_True_case reduces_both Avoid (ren renaming0 e2) (ren renaming0 e3)
  | R_False e2 e3 => fun renaming0 Avoid Inj Far =>
      R_False_case reduces_both Avoid (ren renaming0 e2) (ren renaming0 e3)
  end.
Theorem reduces_strong : forall (j0 j1 : Te), reduces j0 j1 -> P0 j0 j1.
Proof using All.
  exact (fun j0 j1 => fun Der => cast (eq_refl P0 <*> ren_id j0 <*> ren_id j1) (proj2 (reduces_lift j0 j1 (reduces_move j0 j1 Der) _ inj_id))).
Qed.
Lemma reduces_renamed (j0 j1 : Te) : reduces j0 j1 -> forall renaming0, inj renaming0 -> reduces (ren renaming0 j0) (ren renaming0 j1).
Proof using All.
  exact (fun Der r Inj => proj1 (reduces_lift j0 j1 (reduces_move j0 j1 Der) r Inj)).
Qed.
End reduces_section.
Lemma reduces_ren {renaming0} (Inj : inj renaming0) (j0 j1 : Te) : reduces j0 j1 -> reduces (ren renaming0 j0) (ren renaming0 j1).
Proof. exact (fun Der => reduces_renamed (fun j0 j1 => True) (fun j0 j1 => fun _ => I) j0 j1 Der renaming0 Inj). Qed.
Theorem reduces_cases : forall (j0 j1 : Te), reduces j0 j1 -> forall Avoid, reduces_rule reduces Avoid j0 j1.
Proof. exact (reduces_strong (fun j0 j1 => forall Avoid, reduces_rule reduces Avoid j0 j1) (fun j0 j1 => fun F Avoid => reduces_forget (fun j0 j1 => forall Avoid, reduces_rule reduces Avoid j0 j1) Avoid j0 j1 (F Avoid))). Qed.

Inductive steps_rule (Rel0 : Te -> Te -> Prop) (Avoid : list tree) : Te -> Te -> Prop :=
| Step_case (E : TE) (e e1 e' e2 : Te) : fill_E E e e1 -> fill_E E e' e2 -> reduces e e' -> steps_rule Rel0 Avoid e1 e2.
Definition steps_fold Avoid (j0 j1 : Te) (Der : steps_rule steps Avoid j0 j1) : steps j0 j1 :=
  match Der in steps_rule _ _ j0 j1 return steps j0 j1 with
  | Step_case _ _ E e e1 e' e2 H0 H1 H2 => Step E e e1 e' e2 H0 H1 H2
  end.
Section steps_section.
Variable P0 : Te -> Te -> Prop.
Let steps_both (j0 j1 : Te) := steps j0 j1 /\ P0 j0 j1.
Hypothesis M0 : forall (j0 j1 : Te), (forall Avoid, steps_rule steps_both Avoid j0 j1) -> P0 j0 j1.
Definition steps_forget Avoid (j0 j1 : Te) (Der : steps_rule steps_both Avoid j0 j1) : steps_rule steps Avoid j0 j1 :=
  match Der in steps_rule _ _ j0 j1 return steps_rule steps Avoid j0 j1 with
  | Step_case _ _ E e e1 e' e2 H0 H1 H2 => Step_case steps Avoid E e e1 e' e2 H0 H1 H2
  end.
Lemma steps_lift (j0 j1 : Te) : (forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    steps_rule steps_both Avoid (ren renaming0 j0) (ren renaming0 j1)) ->
  forall r, inj r -> steps_both (ren r j0) (ren r j1).
Proof.
  intros Der r Inj. assert (F : forall Avoid, steps_rule steps_both Avoid (ren r j0) (ren r j1)).
  { intros Avoid. destruct (refresh r ( enc j0 :: enc j1 :: nil) Avoid Inj) as (q & H0 & E & Far).
    exact (cast (eq_refl (steps_rule steps_both Avoid) <*> ren_agree q r j0 (E 0) <*> ren_agree q r j1 (E 1)) (Der q Avoid H0 Far)). }
  split; [eapply steps_fold, steps_forget, (F nil) | apply M0, F].
Qed.
Definition steps_move (j0 j1 : Te) (Der : steps j0 j1) : forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    steps_rule steps_both Avoid (ren renaming0 j0) (ren renaming0 j1) :=
  match Der in steps j0 j1 return forall renaming0 Avoid, inj renaming0 ->
    (forall s (z : name s), avoids z ( enc j0 :: enc j1 :: nil) -> avoids (ren renaming0 z) Avoid) ->
    steps_rule steps_both Avoid (ren renaming0 j0) (ren renaming0 j1) with
  | Step E e e1 e' e2 H0 H1 H2 => fun renaming0 Avoid Inj Far =>
      Step_case steps_both Avoid (ren renaming0 E) (ren renaming0 e) (ren renaming0 e1) (ren renaming0 e') (ren renaming0 e2) (fill_E_ren Inj E e e1 H0) (fill_E_ren Inj E e' e2 H1) (reduces_ren Inj e e' H2)
  end.
Theorem steps_strong : forall (j0 j1 : Te), steps j0 j1 -> P0 j0 j1.
Proof using All.
  exact (fun j0 j1 => fun Der => cast (eq_refl P0 <*> ren_id j0 <*> ren_id j1) (proj2 (steps_lift j0 j1 (steps_move j0 j1 Der) _ inj_id))).
Qed.
Lemma steps_renamed (j0 j1 : Te) : steps j0 j1 -> forall renaming0, inj renaming0 -> steps (ren renaming0 j0) (ren renaming0 j1).
Proof using All.
  exact (fun Der r Inj => proj1 (steps_lift j0 j1 (steps_move j0 j1 Der) r Inj)).
Qed.
End steps_section.
Lemma steps_ren {renaming0} (Inj : inj renaming0) (j0 j1 : Te) : steps j0 j1 -> steps (ren renaming0 j0) (ren renaming0 j1).
Proof. exact (fun Der => steps_renamed (fun j0 j1 => True) (fun j0 j1 => fun _ => I) j0 j1 Der renaming0 Inj). Qed.
Theorem steps_cases : forall (j0 j1 : Te), steps j0 j1 -> forall Avoid, steps_rule steps Avoid j0 j1.
Proof. exact (steps_strong (fun j0 j1 => forall Avoid, steps_rule steps Avoid j0 j1) (fun j0 j1 => fun F Avoid => steps_forget (fun j0 j1 => forall Avoid, steps_rule steps Avoid j0 j1) Avoid j0 j1 (F Avoid))). Qed.
