(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* Renaming and substitution in each sort, with their laws. *)
From Calculus Require Export Syntax.
Local Open Scope list_scope.

Fixpoint Tτ_enc (t : Tτ) {struct t} : tree :=
  match t return tree with
  | τ_α a0 => Nm 1 1 (index a0)
  | τ_Unit => (Op 4)
  | τ_plus a0 a1 => (Pr false (Pr false (Op 5) (Tτ_enc a0)) (Tτ_enc a1))
  | τ_arrow a0 a1 => (Pr false (Pr false (Op 6) (Tτ_enc a0)) (Tτ_enc a1))
  | τ_forall a0 => (Pr false (Op 7) ((enc_scope 1 Tτ_enc) a0))
  end.

Fixpoint Tτ_ren (r : renaming) (t : Tτ) {struct t} : Tτ :=
  match t return Tτ with
  | τ_α a0 => τ_α (ren r a0)
  | τ_Unit => τ_Unit
  | τ_plus a0 a1 => τ_plus (Tτ_ren r a0) (Tτ_ren r a1)
  | τ_arrow a0 a1 => τ_arrow (Tτ_ren r a0) (Tτ_ren r a1)
  | τ_forall a0 => τ_forall ((ren_scope 1 Tτ_ren) r a0)
  end.

Fixpoint Tτ_inj (t : Tτ) {struct t} : injective_at Tτ_enc t :=
  match t return injective_at Tτ_enc t with
  | τ_α a0 => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_α a0)) (Tτ_enc u) (τ_α a0 = u) with
      | τ_α b0 => fun E => (eq_refl τ_α <*> enc_inj a0 b0 (f_equal (field 0) E)) | _ => I end
  | τ_Unit => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_Unit)) (Tτ_enc u) (τ_Unit = u) with
      | τ_Unit => fun E => (eq_refl τ_Unit) | _ => I end
  | τ_plus a0 a1 => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_plus a0 a1)) (Tτ_enc u) (τ_plus a0 a1 = u) with
      | τ_plus b0 b1 => fun E => (eq_refl τ_plus <*> (Tτ_inj a0) b0 (f_equal (field 1) E) <*> (Tτ_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | τ_arrow a0 a1 => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_arrow a0 a1)) (Tτ_enc u) (τ_arrow a0 a1 = u) with
      | τ_arrow b0 b1 => fun E => (eq_refl τ_arrow <*> (Tτ_inj a0) b0 (f_equal (field 1) E) <*> (Tτ_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | τ_forall a0 => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_forall a0)) (Tτ_enc u) (τ_forall a0 = u) with
      | τ_forall b0 => fun E => (eq_refl τ_forall <*> (injective_scope 1 Tτ_enc a0 (Tτ_inj (body a0))) b0 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint Tτ_renames (t : Tτ) {struct t} : renames_at Tτ_enc Tτ_ren t :=
  match t return renames_at Tτ_enc Tτ_ren t with
  | τ_α a0 => fun r => eq_refl
  | τ_Unit => fun r => (eq_refl (Op 4))
  | τ_plus a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) ((Tτ_renames a0) r)) ((Tτ_renames a1) r))
  | τ_arrow a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Tτ_renames a0) r)) ((Tτ_renames a1) r))
  | τ_forall a0 => fun r => (f_equal2 (Pr false) (eq_refl (Op 7)) ((renames_scope 1 Tτ_enc Tτ_ren a0 (Tτ_renames (body a0))) r))
  end.

Fixpoint Tτ_kinds (t : Tτ) {struct t} : names_are (among ((1, 1) :: nil)) (Tτ_enc t) :=
  match t return names_are (among ((1, 1) :: nil)) (Tτ_enc t) with
  | τ_α a0 => eq_refl
  | τ_Unit => I
  | τ_plus a0 a1 => (conj (conj I (Tτ_kinds a0)) (Tτ_kinds a1))
  | τ_arrow a0 a1 => (conj (conj I (Tτ_kinds a0)) (Tτ_kinds a1))
  | τ_forall a0 => (conj I (Tτ_kinds (body a0)))
  end.
#[export] Instance Tτ_nom : Nom Tτ :=
  Build_Nom Tτ Tτ_enc Tτ_ren ((1, 1) :: nil) Tτ_inj Tτ_renames Tτ_kinds.

Fixpoint Te_enc (t : Te) {struct t} : tree :=
  match t return tree with
  | e_x a0 => Nm 2 0 (index a0)
  | e_unit => (Op 4)
  | e_lambda a0 a1 => (Pr false (Pr false (Op 5) (enc a0)) ((enc_scope 0 Te_enc) a1))
  | e_apply a0 a1 => (Pr false (Pr false (Op 6) (Te_enc a0)) (Te_enc a1))
  | e_Lambda a0 => (Pr false (Op 7) ((enc_scope 1 Te_enc) a0))
  | e_brackets a0 a1 => (Pr false (Pr false (Op 8) (Te_enc a0)) (enc a1))
  | e_inl a0 a1 => (Pr false (Pr false (Op 9) (enc a0)) (Te_enc a1))
  | e_inr a0 a1 => (Pr false (Pr false (Op 10) (enc a0)) (Te_enc a1))
  | e_case_of_inl a0 a1 a2 => (Pr false (Pr false (Pr false (Op 11) (Te_enc a0)) ((enc_scope 0 Te_enc) a1)) ((enc_scope 0 Te_enc) a2))
  end.

Fixpoint Te_ren (r : renaming) (t : Te) {struct t} : Te :=
  match t return Te with
  | e_x a0 => e_x (ren r a0)
  | e_unit => e_unit
  | e_lambda a0 a1 => e_lambda (ren r a0) ((ren_scope 0 Te_ren) r a1)
  | e_apply a0 a1 => e_apply (Te_ren r a0) (Te_ren r a1)
  | e_Lambda a0 => e_Lambda ((ren_scope 1 Te_ren) r a0)
  | e_brackets a0 a1 => e_brackets (Te_ren r a0) (ren r a1)
  | e_inl a0 a1 => e_inl (ren r a0) (Te_ren r a1)
  | e_inr a0 a1 => e_inr (ren r a0) (Te_ren r a1)
  | e_case_of_inl a0 a1 a2 => e_case_of_inl (Te_ren r a0) ((ren_scope 0 Te_ren) r a1) ((ren_scope 0 Te_ren) r a2)
  end.

Fixpoint Te_inj (t : Te) {struct t} : injective_at Te_enc t :=
  match t return injective_at Te_enc t with
  | e_x a0 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_x a0)) (Te_enc u) (e_x a0 = u) with
      | e_x b0 => fun E => (eq_refl e_x <*> enc_inj a0 b0 (f_equal (field 0) E)) | _ => I end
  | e_unit => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_unit)) (Te_enc u) (e_unit = u) with
      | e_unit => fun E => (eq_refl e_unit) | _ => I end
  | e_lambda a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_lambda a0 a1)) (Te_enc u) (e_lambda a0 a1 = u) with
      | e_lambda b0 b1 => fun E => (eq_refl e_lambda <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (injective_scope 0 Te_enc a1 (Te_inj (body a1))) b1 (f_equal (field 0) E)) | _ => I end
  | e_apply a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_apply a0 a1)) (Te_enc u) (e_apply a0 a1 = u) with
      | e_apply b0 b1 => fun E => (eq_refl e_apply <*> (Te_inj a0) b0 (f_equal (field 1) E) <*> (Te_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | e_Lambda a0 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_Lambda a0)) (Te_enc u) (e_Lambda a0 = u) with
      | e_Lambda b0 => fun E => (eq_refl e_Lambda <*> (injective_scope 1 Te_enc a0 (Te_inj (body a0))) b0 (f_equal (field 0) E)) | _ => I end
  | e_brackets a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_brackets a0 a1)) (Te_enc u) (e_brackets a0 a1 = u) with
      | e_brackets b0 b1 => fun E => (eq_refl e_brackets <*> (Te_inj a0) b0 (f_equal (field 1) E) <*> enc_inj a1 b1 (f_equal (field 0) E)) | _ => I end
  | e_inl a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_inl a0 a1)) (Te_enc u) (e_inl a0 a1 = u) with
      | e_inl b0 b1 => fun E => (eq_refl e_inl <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (Te_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | e_inr a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_inr a0 a1)) (Te_enc u) (e_inr a0 a1 = u) with
      | e_inr b0 b1 => fun E => (eq_refl e_inr <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (Te_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | e_case_of_inl a0 a1 a2 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_case_of_inl a0 a1 a2)) (Te_enc u) (e_case_of_inl a0 a1 a2 = u) with
      | e_case_of_inl b0 b1 b2 => fun E => (eq_refl e_case_of_inl <*> (Te_inj a0) b0 (f_equal (field 2) E) <*> (injective_scope 0 Te_enc a1 (Te_inj (body a1))) b1 (f_equal (field 1) E) <*> (injective_scope 0 Te_enc a2 (Te_inj (body a2))) b2 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint Te_renames (t : Te) {struct t} : renames_at Te_enc Te_ren t :=
  match t return renames_at Te_enc Te_ren t with
  | e_x a0 => fun r => eq_refl
  | e_unit => fun r => (eq_refl (Op 4))
  | e_lambda a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (enc_ren a0 r)) ((renames_scope 0 Te_enc Te_ren a1 (Te_renames (body a1))) r))
  | e_apply a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Te_renames a0) r)) ((Te_renames a1) r))
  | e_Lambda a0 => fun r => (f_equal2 (Pr false) (eq_refl (Op 7)) ((renames_scope 1 Te_enc Te_ren a0 (Te_renames (body a0))) r))
  | e_brackets a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 8)) ((Te_renames a0) r)) (enc_ren a1 r))
  | e_inl a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 9)) (enc_ren a0 r)) ((Te_renames a1) r))
  | e_inr a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 10)) (enc_ren a0 r)) ((Te_renames a1) r))
  | e_case_of_inl a0 a1 a2 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 11)) ((Te_renames a0) r)) ((renames_scope 0 Te_enc Te_ren a1 (Te_renames (body a1))) r)) ((renames_scope 0 Te_enc Te_ren a2 (Te_renames (body a2))) r))
  end.

Fixpoint Te_kinds (t : Te) {struct t} : names_are (among ((1, 1) :: (2, 0) :: nil)) (Te_enc t) :=
  match t return names_are (among ((1, 1) :: (2, 0) :: nil)) (Te_enc t) with
  | e_x a0 => eq_refl
  | e_unit => I
  | e_lambda a0 a1 => (conj (conj I (kinds_pass (among ((1, 1) :: (2, 0) :: nil)) a0 eq_refl)) (Te_kinds (body a1)))
  | e_apply a0 a1 => (conj (conj I (Te_kinds a0)) (Te_kinds a1))
  | e_Lambda a0 => (conj I (Te_kinds (body a0)))
  | e_brackets a0 a1 => (conj (conj I (Te_kinds a0)) (kinds_pass (among ((1, 1) :: (2, 0) :: nil)) a1 eq_refl))
  | e_inl a0 a1 => (conj (conj I (kinds_pass (among ((1, 1) :: (2, 0) :: nil)) a0 eq_refl)) (Te_kinds a1))
  | e_inr a0 a1 => (conj (conj I (kinds_pass (among ((1, 1) :: (2, 0) :: nil)) a0 eq_refl)) (Te_kinds a1))
  | e_case_of_inl a0 a1 a2 => (conj (conj (conj I (Te_kinds a0)) (Te_kinds (body a1))) (Te_kinds (body a2)))
  end.
#[export] Instance Te_nom : Nom Te :=
  Build_Nom Te Te_enc Te_ren ((1, 1) :: (2, 0) :: nil) Te_inj Te_renames Te_kinds.

Fixpoint TΓ_enc (t : TΓ) {struct t} : tree :=
  match t return tree with
  | Γ_empty => (Op 3)
  | Γ_comma a0 a1 a2 => (Pr false (Pr false (Pr false (Op 4) (TΓ_enc a0)) (enc a1)) (enc a2))
  end.

Fixpoint TΓ_ren (r : renaming) (t : TΓ) {struct t} : TΓ :=
  match t return TΓ with
  | Γ_empty => Γ_empty
  | Γ_comma a0 a1 a2 => Γ_comma (TΓ_ren r a0) (ren r a1) (ren r a2)
  end.

Fixpoint TΓ_inj (t : TΓ) {struct t} : injective_at TΓ_enc t :=
  match t return injective_at TΓ_enc t with
  | Γ_empty => fun u => alike _ _ _
      match u return if_alike (TΓ_enc (Γ_empty)) (TΓ_enc u) (Γ_empty = u) with
      | Γ_empty => fun E => (eq_refl Γ_empty) | _ => I end
  | Γ_comma a0 a1 a2 => fun u => alike _ _ _
      match u return if_alike (TΓ_enc (Γ_comma a0 a1 a2)) (TΓ_enc u) (Γ_comma a0 a1 a2 = u) with
      | Γ_comma b0 b1 b2 => fun E => (eq_refl Γ_comma <*> (TΓ_inj a0) b0 (f_equal (field 2) E) <*> enc_inj a1 b1 (f_equal (field 1) E) <*> enc_inj a2 b2 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint TΓ_renames (t : TΓ) {struct t} : renames_at TΓ_enc TΓ_ren t :=
  match t return renames_at TΓ_enc TΓ_ren t with
  | Γ_empty => fun r => (eq_refl (Op 3))
  | Γ_comma a0 a1 a2 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) ((TΓ_renames a0) r)) (enc_ren a1 r)) (enc_ren a2 r))
  end.

Fixpoint TΓ_kinds (t : TΓ) {struct t} : names_are (among ((0, 0) :: (1, 1) :: nil)) (TΓ_enc t) :=
  match t return names_are (among ((0, 0) :: (1, 1) :: nil)) (TΓ_enc t) with
  | Γ_empty => I
  | Γ_comma a0 a1 a2 => (conj (conj (conj I (TΓ_kinds a0)) (kinds_pass (among ((0, 0) :: (1, 1) :: nil)) a1 eq_refl)) (kinds_pass (among ((0, 0) :: (1, 1) :: nil)) a2 eq_refl))
  end.
#[export] Instance TΓ_nom : Nom TΓ :=
  Build_Nom TΓ TΓ_enc TΓ_ren ((0, 0) :: (1, 1) :: nil) TΓ_inj TΓ_renames TΓ_kinds.

Fixpoint TE_enc (t : TE) {struct t} : tree :=
  match t return tree with
  | E_hole => (Op 3)
  | E_apply a0 a1 => (Pr false (Pr false (Op 4) (TE_enc a0)) (enc a1))
  | E_apply_2 a0 a1 => (Pr false (Pr false (Op 5) (enc a0)) (TE_enc a1))
  | E_brackets a0 a1 => (Pr false (Pr false (Op 6) (TE_enc a0)) (enc a1))
  | E_inl a0 a1 => (Pr false (Pr false (Op 7) (enc a0)) (TE_enc a1))
  | E_inr a0 a1 => (Pr false (Pr false (Op 8) (enc a0)) (TE_enc a1))
  | E_case_of_inl a0 a1 a2 a3 a4 => (Pr false (Pr false (Pr false (Pr false (Pr false (Op 9) (TE_enc a0)) (enc a1)) (enc a2)) (enc a3)) (enc a4))
  end.

Fixpoint TE_ren (r : renaming) (t : TE) {struct t} : TE :=
  match t return TE with
  | E_hole => E_hole
  | E_apply a0 a1 => E_apply (TE_ren r a0) (ren r a1)
  | E_apply_2 a0 a1 => E_apply_2 (ren r a0) (TE_ren r a1)
  | E_brackets a0 a1 => E_brackets (TE_ren r a0) (ren r a1)
  | E_inl a0 a1 => E_inl (ren r a0) (TE_ren r a1)
  | E_inr a0 a1 => E_inr (ren r a0) (TE_ren r a1)
  | E_case_of_inl a0 a1 a2 a3 a4 => E_case_of_inl (TE_ren r a0) (ren r a1) (ren r a2) (ren r a3) (ren r a4)
  end.

Fixpoint TE_inj (t : TE) {struct t} : injective_at TE_enc t :=
  match t return injective_at TE_enc t with
  | E_hole => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_hole)) (TE_enc u) (E_hole = u) with
      | E_hole => fun E => (eq_refl E_hole) | _ => I end
  | E_apply a0 a1 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_apply a0 a1)) (TE_enc u) (E_apply a0 a1 = u) with
      | E_apply b0 b1 => fun E => (eq_refl E_apply <*> (TE_inj a0) b0 (f_equal (field 1) E) <*> enc_inj a1 b1 (f_equal (field 0) E)) | _ => I end
  | E_apply_2 a0 a1 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_apply_2 a0 a1)) (TE_enc u) (E_apply_2 a0 a1 = u) with
      | E_apply_2 b0 b1 => fun E => (eq_refl E_apply_2 <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (TE_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | E_brackets a0 a1 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_brackets a0 a1)) (TE_enc u) (E_brackets a0 a1 = u) with
      | E_brackets b0 b1 => fun E => (eq_refl E_brackets <*> (TE_inj a0) b0 (f_equal (field 1) E) <*> enc_inj a1 b1 (f_equal (field 0) E)) | _ => I end
  | E_inl a0 a1 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_inl a0 a1)) (TE_enc u) (E_inl a0 a1 = u) with
      | E_inl b0 b1 => fun E => (eq_refl E_inl <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (TE_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | E_inr a0 a1 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_inr a0 a1)) (TE_enc u) (E_inr a0 a1 = u) with
      | E_inr b0 b1 => fun E => (eq_refl E_inr <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (TE_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  | E_case_of_inl a0 a1 a2 a3 a4 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_case_of_inl a0 a1 a2 a3 a4)) (TE_enc u) (E_case_of_inl a0 a1 a2 a3 a4 = u) with
      | E_case_of_inl b0 b1 b2 b3 b4 => fun E => (eq_refl E_case_of_inl <*> (TE_inj a0) b0 (f_equal (field 4) E) <*> enc_inj a1 b1 (f_equal (field 3) E) <*> enc_inj a2 b2 (f_equal (field 2) E) <*> enc_inj a3 b3 (f_equal (field 1) E) <*> enc_inj a4 b4 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint TE_renames (t : TE) {struct t} : renames_at TE_enc TE_ren t :=
  match t return renames_at TE_enc TE_ren t with
  | E_hole => fun r => (eq_refl (Op 3))
  | E_apply a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) ((TE_renames a0) r)) (enc_ren a1 r))
  | E_apply_2 a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (enc_ren a0 r)) ((TE_renames a1) r))
  | E_brackets a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((TE_renames a0) r)) (enc_ren a1 r))
  | E_inl a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 7)) (enc_ren a0 r)) ((TE_renames a1) r))
  | E_inr a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 8)) (enc_ren a0 r)) ((TE_renames a1) r))
  | E_case_of_inl a0 a1 a2 a3 a4 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 9)) ((TE_renames a0) r)) (enc_ren a1 r)) (enc_ren a2 r)) (enc_ren a3 r)) (enc_ren a4 r))
  end.

Fixpoint TE_kinds (t : TE) {struct t} : names_are (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) (TE_enc t) :=
  match t return names_are (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) (TE_enc t) with
  | E_hole => I
  | E_apply a0 a1 => (conj (conj I (TE_kinds a0)) (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a1 eq_refl))
  | E_apply_2 a0 a1 => (conj (conj I (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a0 eq_refl)) (TE_kinds a1))
  | E_brackets a0 a1 => (conj (conj I (TE_kinds a0)) (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a1 eq_refl))
  | E_inl a0 a1 => (conj (conj I (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a0 eq_refl)) (TE_kinds a1))
  | E_inr a0 a1 => (conj (conj I (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a0 eq_refl)) (TE_kinds a1))
  | E_case_of_inl a0 a1 a2 a3 a4 => (conj (conj (conj (conj (conj I (TE_kinds a0)) (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a1 eq_refl)) (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a2 eq_refl)) (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a3 eq_refl)) (kinds_pass (among ((0, 0) :: (1, 1) :: (2, 0) :: nil)) a4 eq_refl))
  end.
#[export] Instance TE_nom : Nom TE :=
  Build_Nom TE TE_enc TE_ren ((0, 0) :: (1, 1) :: (2, 0) :: nil) TE_inj TE_renames TE_kinds.

Fixpoint Tτ_sub1 (x : Tα) (v : Tτ) (t : Tτ) {struct t} : Tτ :=
  match t return Tτ with
  | τ_α a0 => if Nat.eqb (index x) (index a0) then v else τ_α a0
  | τ_Unit => τ_Unit
  | τ_plus a0 a1 => τ_plus (Tτ_sub1 x v a0) (Tτ_sub1 x v a1)
  | τ_arrow a0 a1 => τ_arrow (Tτ_sub1 x v a0) (Tτ_sub1 x v a1)
  | τ_forall a0 => τ_forall ((sub_scope 1 Tτ_sub1) x v a0)
  end.

Fixpoint Tτ_sub1_ok (t : Tτ) {struct t} : substitutes_at 1 1 Tτ_enc Tτ_sub1 t :=
  match t return substitutes_at 1 1 Tτ_enc Tτ_sub1 t with
  | τ_α a0 => fun x v => substitutes_variable 1 1 x a0 v (τ_α a0) eq_refl
  | τ_Unit => fun x v => (eq_refl (Op 4))
  | τ_plus a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) ((Tτ_sub1_ok a0) x v)) ((Tτ_sub1_ok a1) x v))
  | τ_arrow a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Tτ_sub1_ok a0) x v)) ((Tτ_sub1_ok a1) x v))
  | τ_forall a0 => fun x v => (f_equal2 (Pr false) (eq_refl (Op 7)) ((substitutes_scope 1 1 1 Tτ_enc Tτ_sub1 a0 (Tτ_sub1_ok (body a0))) x v))
  end.
#[export] Instance Tτ_sub1_is : Sub 1 1 Tτ Tτ :=
  @Build_Sub 1 1 Tτ Tτ _ _ (Tτ_sub1) (Tτ_sub1_ok).
Definition τ_Unit_sub1 (x : Tα) (v : Tτ) : sub x v (τ_Unit) = τ_Unit := eq_refl.
Definition τ_plus_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : Tτ) : sub x v (τ_plus a0 a1) = τ_plus (sub x v a0) (sub x v a1) := eq_refl.
Definition τ_arrow_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : Tτ) : sub x v (τ_arrow a0 a1) = τ_arrow (sub x v a0) (sub x v a1) := eq_refl.
Definition τ_forall_sub1 (x : Tα) (v : Tτ) (a0 : (scope 1 Tτ)) : sub x v (τ_forall a0) = τ_forall (sub x v a0) := eq_refl.
#[export] Hint Rewrite τ_Unit_sub1 τ_plus_sub1 τ_arrow_sub1 τ_forall_sub1 : sub.

Fixpoint Te_sub1 (x : Tα) (v : Tτ) (t : Te) {struct t} : Te :=
  match t return Te with
  | e_x a0 => e_x a0
  | e_unit => e_unit
  | e_lambda a0 a1 => e_lambda (sub x v a0) ((sub_scope 0 Te_sub1) x v a1)
  | e_apply a0 a1 => e_apply (Te_sub1 x v a0) (Te_sub1 x v a1)
  | e_Lambda a0 => e_Lambda ((sub_scope 1 Te_sub1) x v a0)
  | e_brackets a0 a1 => e_brackets (Te_sub1 x v a0) (sub x v a1)
  | e_inl a0 a1 => e_inl (sub x v a0) (Te_sub1 x v a1)
  | e_inr a0 a1 => e_inr (sub x v a0) (Te_sub1 x v a1)
  | e_case_of_inl a0 a1 a2 => e_case_of_inl (Te_sub1 x v a0) ((sub_scope 0 Te_sub1) x v a1) ((sub_scope 0 Te_sub1) x v a2)
  end.

Fixpoint Te_sub1_ok (t : Te) {struct t} : substitutes_at 1 1 Te_enc Te_sub1 t :=
  match t return substitutes_at 1 1 Te_enc Te_sub1 t with
  | e_x a0 => fun x v => eq_refl
  | e_unit => fun x v => (eq_refl (Op 4))
  | e_lambda a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (@enc_sub 1 1 Tτ Tτ _ _ _ a0 x v)) ((substitutes_scope 0 1 1 Te_enc Te_sub1 a1 (Te_sub1_ok (body a1))) x v))
  | e_apply a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Te_sub1_ok a0) x v)) ((Te_sub1_ok a1) x v))
  | e_Lambda a0 => fun x v => (f_equal2 (Pr false) (eq_refl (Op 7)) ((substitutes_scope 1 1 1 Te_enc Te_sub1 a0 (Te_sub1_ok (body a0))) x v))
  | e_brackets a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 8)) ((Te_sub1_ok a0) x v)) (@enc_sub 1 1 Tτ Tτ _ _ _ a1 x v))
  | e_inl a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 9)) (@enc_sub 1 1 Tτ Tτ _ _ _ a0 x v)) ((Te_sub1_ok a1) x v))
  | e_inr a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 10)) (@enc_sub 1 1 Tτ Tτ _ _ _ a0 x v)) ((Te_sub1_ok a1) x v))
  | e_case_of_inl a0 a1 a2 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 11)) ((Te_sub1_ok a0) x v)) ((substitutes_scope 0 1 1 Te_enc Te_sub1 a1 (Te_sub1_ok (body a1))) x v)) ((substitutes_scope 0 1 1 Te_enc Te_sub1 a2 (Te_sub1_ok (body a2))) x v))
  end.
#[export] Instance Te_sub1_is : Sub 1 1 Tτ Te :=
  @Build_Sub 1 1 Tτ Te _ _ (Te_sub1) (Te_sub1_ok).
Definition e_x_sub1 (x : Tα) (v : Tτ) (a0 : Tx) : sub x v (e_x a0) = e_x a0 := eq_refl.
Definition e_unit_sub1 (x : Tα) (v : Tτ) : sub x v (e_unit) = e_unit := eq_refl.
Definition e_lambda_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : (scope 0 Te)) : sub x v (e_lambda a0 a1) = e_lambda (sub x v a0) (sub x v a1) := eq_refl.
Definition e_apply_sub1 (x : Tα) (v : Tτ) (a0 : Te) (a1 : Te) : sub x v (e_apply a0 a1) = e_apply (sub x v a0) (sub x v a1) := eq_refl.
Definition e_Lambda_sub1 (x : Tα) (v : Tτ) (a0 : (scope 1 Te)) : sub x v (e_Lambda a0) = e_Lambda (sub x v a0) := eq_refl.
Definition e_brackets_sub1 (x : Tα) (v : Tτ) (a0 : Te) (a1 : Tτ) : sub x v (e_brackets a0 a1) = e_brackets (sub x v a0) (sub x v a1) := eq_refl.
Definition e_inl_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : Te) : sub x v (e_inl a0 a1) = e_inl (sub x v a0) (sub x v a1) := eq_refl.
Definition e_inr_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : Te) : sub x v (e_inr a0 a1) = e_inr (sub x v a0) (sub x v a1) := eq_refl.
Definition e_case_of_inl_sub1 (x : Tα) (v : Tτ) (a0 : Te) (a1 : (scope 0 Te)) (a2 : (scope 0 Te)) : sub x v (e_case_of_inl a0 a1 a2) = e_case_of_inl (sub x v a0) (sub x v a1) (sub x v a2) := eq_refl.
#[export] Hint Rewrite e_x_sub1 e_unit_sub1 e_lambda_sub1 e_apply_sub1 e_Lambda_sub1 e_brackets_sub1 e_inl_sub1 e_inr_sub1 e_case_of_inl_sub1 : sub.

Fixpoint TΓ_sub1 (x : Tα) (v : Tτ) (t : TΓ) {struct t} : TΓ :=
  match t return TΓ with
  | Γ_empty => Γ_empty
  | Γ_comma a0 a1 a2 => Γ_comma (TΓ_sub1 x v a0) a1 (sub x v a2)
  end.

Fixpoint TΓ_sub1_ok (t : TΓ) {struct t} : substitutes_at 1 1 TΓ_enc TΓ_sub1 t :=
  match t return substitutes_at 1 1 TΓ_enc TΓ_sub1 t with
  | Γ_empty => fun x v => (eq_refl (Op 3))
  | Γ_comma a0 a1 a2 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) ((TΓ_sub1_ok a0) x v)) (substitutes_none 1 1 Tτ Tx eq_refl a1 x v)) (@enc_sub 1 1 Tτ Tτ _ _ _ a2 x v))
  end.
#[export] Instance TΓ_sub1_is : Sub 1 1 Tτ TΓ :=
  @Build_Sub 1 1 Tτ TΓ _ _ (TΓ_sub1) (TΓ_sub1_ok).
Definition Γ_empty_sub1 (x : Tα) (v : Tτ) : sub x v (Γ_empty) = Γ_empty := eq_refl.
Definition Γ_comma_sub1 (x : Tα) (v : Tτ) (a0 : TΓ) (a1 : Tx) (a2 : Tτ) : sub x v (Γ_comma a0 a1 a2) = Γ_comma (sub x v a0) a1 (sub x v a2) := eq_refl.
#[export] Hint Rewrite Γ_empty_sub1 Γ_comma_sub1 : sub.

Fixpoint TE_sub1 (x : Tα) (v : Tτ) (t : TE) {struct t} : TE :=
  match t return TE with
  | E_hole => E_hole
  | E_apply a0 a1 => E_apply (TE_sub1 x v a0) (sub x v a1)
  | E_apply_2 a0 a1 => E_apply_2 (sub x v a0) (TE_sub1 x v a1)
  | E_brackets a0 a1 => E_brackets (TE_sub1 x v a0) (sub x v a1)
  | E_inl a0 a1 => E_inl (sub x v a0) (TE_sub1 x v a1)
  | E_inr a0 a1 => E_inr (sub x v a0) (TE_sub1 x v a1)
  | E_case_of_inl a0 a1 a2 a3 a4 => E_case_of_inl (TE_sub1 x v a0) a1 (sub x v a2) a3 (sub x v a4)
  end.

Fixpoint TE_sub1_ok (t : TE) {struct t} : substitutes_at 1 1 TE_enc TE_sub1 t :=
  match t return substitutes_at 1 1 TE_enc TE_sub1 t with
  | E_hole => fun x v => (eq_refl (Op 3))
  | E_apply a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) ((TE_sub1_ok a0) x v)) (@enc_sub 1 1 Tτ Te _ _ _ a1 x v))
  | E_apply_2 a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (@enc_sub 1 1 Tτ Te _ _ _ a0 x v)) ((TE_sub1_ok a1) x v))
  | E_brackets a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((TE_sub1_ok a0) x v)) (@enc_sub 1 1 Tτ Tτ _ _ _ a1 x v))
  | E_inl a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 7)) (@enc_sub 1 1 Tτ Tτ _ _ _ a0 x v)) ((TE_sub1_ok a1) x v))
  | E_inr a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 8)) (@enc_sub 1 1 Tτ Tτ _ _ _ a0 x v)) ((TE_sub1_ok a1) x v))
  | E_case_of_inl a0 a1 a2 a3 a4 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 9)) ((TE_sub1_ok a0) x v)) (substitutes_none 1 1 Tτ Tx eq_refl a1 x v)) (@enc_sub 1 1 Tτ Te _ _ _ a2 x v)) (substitutes_none 1 1 Tτ Tx eq_refl a3 x v)) (@enc_sub 1 1 Tτ Te _ _ _ a4 x v))
  end.
#[export] Instance TE_sub1_is : Sub 1 1 Tτ TE :=
  @Build_Sub 1 1 Tτ TE _ _ (TE_sub1) (TE_sub1_ok).
Definition E_hole_sub1 (x : Tα) (v : Tτ) : sub x v (E_hole) = E_hole := eq_refl.
Definition E_apply_sub1 (x : Tα) (v : Tτ) (a0 : TE) (a1 : Te) : sub x v (E_apply a0 a1) = E_apply (sub x v a0) (sub x v a1) := eq_refl.
Definition E_apply_2_sub1 (x : Tα) (v : Tτ) (a0 : Te) (a1 : TE) : sub x v (E_apply_2 a0 a1) = E_apply_2 (sub x v a0) (sub x v a1) := eq_refl.
Definition E_brackets_sub1 (x : Tα) (v : Tτ) (a0 : TE) (a1 : Tτ) : sub x v (E_brackets a0 a1) = E_brackets (sub x v a0) (sub x v a1) := eq_refl.
Definition E_inl_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : TE) : sub x v (E_inl a0 a1) = E_inl (sub x v a0) (sub x v a1) := eq_refl.
Definition E_inr_sub1 (x : Tα) (v : Tτ) (a0 : Tτ) (a1 : TE) : sub x v (E_inr a0 a1) = E_inr (sub x v a0) (sub x v a1) := eq_refl.
Definition E_case_of_inl_sub1 (x : Tα) (v : Tτ) (a0 : TE) (a1 : Tx) (a2 : Te) (a3 : Tx) (a4 : Te) : sub x v (E_case_of_inl a0 a1 a2 a3 a4) = E_case_of_inl (sub x v a0) a1 (sub x v a2) a3 (sub x v a4) := eq_refl.
#[export] Hint Rewrite E_hole_sub1 E_apply_sub1 E_apply_2_sub1 E_brackets_sub1 E_inl_sub1 E_inr_sub1 E_case_of_inl_sub1 : sub.
#[export] Instance Tτ_sub2_is : Sub 2 0 Te Tτ :=
  @Build_Sub 2 0 Te Tτ _ _ (fun _ _ t => t) (substitutes_none 2 0 Te Tτ eq_refl).

Fixpoint Te_sub2 (x : Tx) (v : Te) (t : Te) {struct t} : Te :=
  match t return Te with
  | e_x a0 => if Nat.eqb (index x) (index a0) then v else e_x a0
  | e_unit => e_unit
  | e_lambda a0 a1 => e_lambda a0 ((sub_scope 0 Te_sub2) x v a1)
  | e_apply a0 a1 => e_apply (Te_sub2 x v a0) (Te_sub2 x v a1)
  | e_Lambda a0 => e_Lambda ((sub_scope 1 Te_sub2) x v a0)
  | e_brackets a0 a1 => e_brackets (Te_sub2 x v a0) a1
  | e_inl a0 a1 => e_inl a0 (Te_sub2 x v a1)
  | e_inr a0 a1 => e_inr a0 (Te_sub2 x v a1)
  | e_case_of_inl a0 a1 a2 => e_case_of_inl (Te_sub2 x v a0) ((sub_scope 0 Te_sub2) x v a1) ((sub_scope 0 Te_sub2) x v a2)
  end.

Fixpoint Te_sub2_ok (t : Te) {struct t} : substitutes_at 2 0 Te_enc Te_sub2 t :=
  match t return substitutes_at 2 0 Te_enc Te_sub2 t with
  | e_x a0 => fun x v => substitutes_variable 2 0 x a0 v (e_x a0) eq_refl
  | e_unit => fun x v => (eq_refl (Op 4))
  | e_lambda a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (substitutes_none 2 0 Te Tτ eq_refl a0 x v)) ((substitutes_scope 0 2 0 Te_enc Te_sub2 a1 (Te_sub2_ok (body a1))) x v))
  | e_apply a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Te_sub2_ok a0) x v)) ((Te_sub2_ok a1) x v))
  | e_Lambda a0 => fun x v => (f_equal2 (Pr false) (eq_refl (Op 7)) ((substitutes_scope 1 2 0 Te_enc Te_sub2 a0 (Te_sub2_ok (body a0))) x v))
  | e_brackets a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 8)) ((Te_sub2_ok a0) x v)) (substitutes_none 2 0 Te Tτ eq_refl a1 x v))
  | e_inl a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 9)) (substitutes_none 2 0 Te Tτ eq_refl a0 x v)) ((Te_sub2_ok a1) x v))
  | e_inr a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 10)) (substitutes_none 2 0 Te Tτ eq_refl a0 x v)) ((Te_sub2_ok a1) x v))
  | e_case_of_inl a0 a1 a2 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 11)) ((Te_sub2_ok a0) x v)) ((substitutes_scope 0 2 0 Te_enc Te_sub2 a1 (Te_sub2_ok (body a1))) x v)) ((substitutes_scope 0 2 0 Te_enc Te_sub2 a2 (Te_sub2_ok (body a2))) x v))
  end.
#[export] Instance Te_sub2_is : Sub 2 0 Te Te :=
  @Build_Sub 2 0 Te Te _ _ (Te_sub2) (Te_sub2_ok).
Definition e_unit_sub2 (x : Tx) (v : Te) : sub x v (e_unit) = e_unit := eq_refl.
Definition e_lambda_sub2 (x : Tx) (v : Te) (a0 : Tτ) (a1 : (scope 0 Te)) : sub x v (e_lambda a0 a1) = e_lambda a0 (sub x v a1) := eq_refl.
Definition e_apply_sub2 (x : Tx) (v : Te) (a0 : Te) (a1 : Te) : sub x v (e_apply a0 a1) = e_apply (sub x v a0) (sub x v a1) := eq_refl.
Definition e_Lambda_sub2 (x : Tx) (v : Te) (a0 : (scope 1 Te)) : sub x v (e_Lambda a0) = e_Lambda (sub x v a0) := eq_refl.
Definition e_brackets_sub2 (x : Tx) (v : Te) (a0 : Te) (a1 : Tτ) : sub x v (e_brackets a0 a1) = e_brackets (sub x v a0) a1 := eq_refl.
Definition e_inl_sub2 (x : Tx) (v : Te) (a0 : Tτ) (a1 : Te) : sub x v (e_inl a0 a1) = e_inl a0 (sub x v a1) := eq_refl.
Definition e_inr_sub2 (x : Tx) (v : Te) (a0 : Tτ) (a1 : Te) : sub x v (e_inr a0 a1) = e_inr a0 (sub x v a1) := eq_refl.
Definition e_case_of_inl_sub2 (x : Tx) (v : Te) (a0 : Te) (a1 : (scope 0 Te)) (a2 : (scope 0 Te)) : sub x v (e_case_of_inl a0 a1 a2) = e_case_of_inl (sub x v a0) (sub x v a1) (sub x v a2) := eq_refl.
#[export] Hint Rewrite e_unit_sub2 e_lambda_sub2 e_apply_sub2 e_Lambda_sub2 e_brackets_sub2 e_inl_sub2 e_inr_sub2 e_case_of_inl_sub2 : sub.
#[export] Instance TΓ_sub2_is : Sub 2 0 Te TΓ :=
  @Build_Sub 2 0 Te TΓ _ _ (fun _ _ t => t) (substitutes_none 2 0 Te TΓ eq_refl).

Fixpoint TE_sub2 (x : Tx) (v : Te) (t : TE) {struct t} : TE :=
  match t return TE with
  | E_hole => E_hole
  | E_apply a0 a1 => E_apply (TE_sub2 x v a0) (sub x v a1)
  | E_apply_2 a0 a1 => E_apply_2 (sub x v a0) (TE_sub2 x v a1)
  | E_brackets a0 a1 => E_brackets (TE_sub2 x v a0) a1
  | E_inl a0 a1 => E_inl a0 (TE_sub2 x v a1)
  | E_inr a0 a1 => E_inr a0 (TE_sub2 x v a1)
  | E_case_of_inl a0 a1 a2 a3 a4 => E_case_of_inl (TE_sub2 x v a0) a1 (sub x v a2) a3 (sub x v a4)
  end.

Fixpoint TE_sub2_ok (t : TE) {struct t} : substitutes_at 2 0 TE_enc TE_sub2 t :=
  match t return substitutes_at 2 0 TE_enc TE_sub2 t with
  | E_hole => fun x v => (eq_refl (Op 3))
  | E_apply a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) ((TE_sub2_ok a0) x v)) (@enc_sub 2 0 Te Te _ _ _ a1 x v))
  | E_apply_2 a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (@enc_sub 2 0 Te Te _ _ _ a0 x v)) ((TE_sub2_ok a1) x v))
  | E_brackets a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((TE_sub2_ok a0) x v)) (substitutes_none 2 0 Te Tτ eq_refl a1 x v))
  | E_inl a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 7)) (substitutes_none 2 0 Te Tτ eq_refl a0 x v)) ((TE_sub2_ok a1) x v))
  | E_inr a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 8)) (substitutes_none 2 0 Te Tτ eq_refl a0 x v)) ((TE_sub2_ok a1) x v))
  | E_case_of_inl a0 a1 a2 a3 a4 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 9)) ((TE_sub2_ok a0) x v)) (substitutes_none 2 0 Te Tx eq_refl a1 x v)) (@enc_sub 2 0 Te Te _ _ _ a2 x v)) (substitutes_none 2 0 Te Tx eq_refl a3 x v)) (@enc_sub 2 0 Te Te _ _ _ a4 x v))
  end.
#[export] Instance TE_sub2_is : Sub 2 0 Te TE :=
  @Build_Sub 2 0 Te TE _ _ (TE_sub2) (TE_sub2_ok).
Definition E_hole_sub2 (x : Tx) (v : Te) : sub x v (E_hole) = E_hole := eq_refl.
Definition E_apply_sub2 (x : Tx) (v : Te) (a0 : TE) (a1 : Te) : sub x v (E_apply a0 a1) = E_apply (sub x v a0) (sub x v a1) := eq_refl.
Definition E_apply_2_sub2 (x : Tx) (v : Te) (a0 : Te) (a1 : TE) : sub x v (E_apply_2 a0 a1) = E_apply_2 (sub x v a0) (sub x v a1) := eq_refl.
Definition E_brackets_sub2 (x : Tx) (v : Te) (a0 : TE) (a1 : Tτ) : sub x v (E_brackets a0 a1) = E_brackets (sub x v a0) a1 := eq_refl.
Definition E_inl_sub2 (x : Tx) (v : Te) (a0 : Tτ) (a1 : TE) : sub x v (E_inl a0 a1) = E_inl a0 (sub x v a1) := eq_refl.
Definition E_inr_sub2 (x : Tx) (v : Te) (a0 : Tτ) (a1 : TE) : sub x v (E_inr a0 a1) = E_inr a0 (sub x v a1) := eq_refl.
Definition E_case_of_inl_sub2 (x : Tx) (v : Te) (a0 : TE) (a1 : Tx) (a2 : Te) (a3 : Tx) (a4 : Te) : sub x v (E_case_of_inl a0 a1 a2 a3 a4) = E_case_of_inl (sub x v a0) a1 (sub x v a2) a3 (sub x v a4) := eq_refl.
#[export] Hint Rewrite E_hole_sub2 E_apply_sub2 E_apply_2_sub2 E_brackets_sub2 E_inl_sub2 E_inr_sub2 E_case_of_inl_sub2 : sub.
