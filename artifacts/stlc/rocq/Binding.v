(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* Renaming and substitution in each sort, with their laws. *)
From Calculus Require Export Syntax.
Local Open Scope list_scope.

Fixpoint Tτ_enc (t : Tτ) {struct t} : tree :=
  match t return tree with
  | τ_Bool => (Op 2)
  | τ_arrow a0 a1 => (Pr false (Pr false (Op 3) (Tτ_enc a0)) (Tτ_enc a1))
  end.

Fixpoint Tτ_ren (r : renaming) (t : Tτ) {struct t} : Tτ :=
  match t return Tτ with
  | τ_Bool => τ_Bool
  | τ_arrow a0 a1 => τ_arrow (Tτ_ren r a0) (Tτ_ren r a1)
  end.

Fixpoint Tτ_inj (t : Tτ) {struct t} : injective_at Tτ_enc t :=
  match t return injective_at Tτ_enc t with
  | τ_Bool => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_Bool)) (Tτ_enc u) (τ_Bool = u) with
      | τ_Bool => fun E => (eq_refl τ_Bool) | _ => I end
  | τ_arrow a0 a1 => fun u => alike _ _ _
      match u return if_alike (Tτ_enc (τ_arrow a0 a1)) (Tτ_enc u) (τ_arrow a0 a1 = u) with
      | τ_arrow b0 b1 => fun E => (eq_refl τ_arrow <*> (Tτ_inj a0) b0 (f_equal (field 1) E) <*> (Tτ_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint Tτ_renames (t : Tτ) {struct t} : renames_at Tτ_enc Tτ_ren t :=
  match t return renames_at Tτ_enc Tτ_ren t with
  | τ_Bool => fun r => (eq_refl (Op 2))
  | τ_arrow a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 3)) ((Tτ_renames a0) r)) ((Tτ_renames a1) r))
  end.

Fixpoint Tτ_kinds (t : Tτ) {struct t} : names_are (among (nil)) (Tτ_enc t) :=
  match t return names_are (among (nil)) (Tτ_enc t) with
  | τ_Bool => I
  | τ_arrow a0 a1 => (conj (conj I (Tτ_kinds a0)) (Tτ_kinds a1))
  end.
#[export] Instance Tτ_nom : Nom Tτ :=
  Build_Nom Tτ Tτ_enc Tτ_ren (nil) Tτ_inj Tτ_renames Tτ_kinds.

Fixpoint Te_enc (t : Te) {struct t} : tree :=
  match t return tree with
  | e_x a0 => Nm 1 0 (index a0)
  | e_true => (Op 3)
  | e_false => (Op 4)
  | e_lambda a0 a1 => (Pr false (Pr false (Op 5) (enc a0)) ((enc_scope 0 Te_enc) a1))
  | e_if_then_else a0 a1 a2 => (Pr false (Pr false (Pr false (Op 6) (Te_enc a0)) (Te_enc a1)) (Te_enc a2))
  | e_apply a0 a1 => (Pr false (Pr false (Op 7) (Te_enc a0)) (Te_enc a1))
  end.

Fixpoint Te_ren (r : renaming) (t : Te) {struct t} : Te :=
  match t return Te with
  | e_x a0 => e_x (ren r a0)
  | e_true => e_true
  | e_false => e_false
  | e_lambda a0 a1 => e_lambda (ren r a0) ((ren_scope 0 Te_ren) r a1)
  | e_if_then_else a0 a1 a2 => e_if_then_else (Te_ren r a0) (Te_ren r a1) (Te_ren r a2)
  | e_apply a0 a1 => e_apply (Te_ren r a0) (Te_ren r a1)
  end.

Fixpoint Te_inj (t : Te) {struct t} : injective_at Te_enc t :=
  match t return injective_at Te_enc t with
  | e_x a0 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_x a0)) (Te_enc u) (e_x a0 = u) with
      | e_x b0 => fun E => (eq_refl e_x <*> enc_inj a0 b0 (f_equal (field 0) E)) | _ => I end
  | e_true => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_true)) (Te_enc u) (e_true = u) with
      | e_true => fun E => (eq_refl e_true) | _ => I end
  | e_false => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_false)) (Te_enc u) (e_false = u) with
      | e_false => fun E => (eq_refl e_false) | _ => I end
  | e_lambda a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_lambda a0 a1)) (Te_enc u) (e_lambda a0 a1 = u) with
      | e_lambda b0 b1 => fun E => (eq_refl e_lambda <*> enc_inj a0 b0 (f_equal (field 1) E) <*> (injective_scope 0 Te_enc a1 (Te_inj (body a1))) b1 (f_equal (field 0) E)) | _ => I end
  | e_if_then_else a0 a1 a2 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_if_then_else a0 a1 a2)) (Te_enc u) (e_if_then_else a0 a1 a2 = u) with
      | e_if_then_else b0 b1 b2 => fun E => (eq_refl e_if_then_else <*> (Te_inj a0) b0 (f_equal (field 2) E) <*> (Te_inj a1) b1 (f_equal (field 1) E) <*> (Te_inj a2) b2 (f_equal (field 0) E)) | _ => I end
  | e_apply a0 a1 => fun u => alike _ _ _
      match u return if_alike (Te_enc (e_apply a0 a1)) (Te_enc u) (e_apply a0 a1 = u) with
      | e_apply b0 b1 => fun E => (eq_refl e_apply <*> (Te_inj a0) b0 (f_equal (field 1) E) <*> (Te_inj a1) b1 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint Te_renames (t : Te) {struct t} : renames_at Te_enc Te_ren t :=
  match t return renames_at Te_enc Te_ren t with
  | e_x a0 => fun r => eq_refl
  | e_true => fun r => (eq_refl (Op 3))
  | e_false => fun r => (eq_refl (Op 4))
  | e_lambda a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (enc_ren a0 r)) ((renames_scope 0 Te_enc Te_ren a1 (Te_renames (body a1))) r))
  | e_if_then_else a0 a1 a2 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Te_renames a0) r)) ((Te_renames a1) r)) ((Te_renames a2) r))
  | e_apply a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 7)) ((Te_renames a0) r)) ((Te_renames a1) r))
  end.

Fixpoint Te_kinds (t : Te) {struct t} : names_are (among ((1, 0) :: nil)) (Te_enc t) :=
  match t return names_are (among ((1, 0) :: nil)) (Te_enc t) with
  | e_x a0 => eq_refl
  | e_true => I
  | e_false => I
  | e_lambda a0 a1 => (conj (conj I (kinds_pass (among ((1, 0) :: nil)) a0 eq_refl)) (Te_kinds (body a1)))
  | e_if_then_else a0 a1 a2 => (conj (conj (conj I (Te_kinds a0)) (Te_kinds a1)) (Te_kinds a2))
  | e_apply a0 a1 => (conj (conj I (Te_kinds a0)) (Te_kinds a1))
  end.
#[export] Instance Te_nom : Nom Te :=
  Build_Nom Te Te_enc Te_ren ((1, 0) :: nil) Te_inj Te_renames Te_kinds.

Fixpoint TΓ_enc (t : TΓ) {struct t} : tree :=
  match t return tree with
  | Γ_empty => (Op 2)
  | Γ_comma a0 a1 a2 => (Pr false (Pr false (Pr false (Op 3) (TΓ_enc a0)) (enc a1)) (enc a2))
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
  | Γ_empty => fun r => (eq_refl (Op 2))
  | Γ_comma a0 a1 a2 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 3)) ((TΓ_renames a0) r)) (enc_ren a1 r)) (enc_ren a2 r))
  end.

Fixpoint TΓ_kinds (t : TΓ) {struct t} : names_are (among ((0, 0) :: nil)) (TΓ_enc t) :=
  match t return names_are (among ((0, 0) :: nil)) (TΓ_enc t) with
  | Γ_empty => I
  | Γ_comma a0 a1 a2 => (conj (conj (conj I (TΓ_kinds a0)) (kinds_pass (among ((0, 0) :: nil)) a1 eq_refl)) (kinds_pass (among ((0, 0) :: nil)) a2 eq_refl))
  end.
#[export] Instance TΓ_nom : Nom TΓ :=
  Build_Nom TΓ TΓ_enc TΓ_ren ((0, 0) :: nil) TΓ_inj TΓ_renames TΓ_kinds.

Fixpoint TE_enc (t : TE) {struct t} : tree :=
  match t return tree with
  | E_hole => (Op 2)
  | E_apply a0 a1 => (Pr false (Pr false (Op 3) (TE_enc a0)) (enc a1))
  | E_apply_2 a0 a1 => (Pr false (Pr false (Op 4) (enc a0)) (TE_enc a1))
  | E_if_then_else a0 a1 a2 => (Pr false (Pr false (Pr false (Op 5) (TE_enc a0)) (enc a1)) (enc a2))
  end.

Fixpoint TE_ren (r : renaming) (t : TE) {struct t} : TE :=
  match t return TE with
  | E_hole => E_hole
  | E_apply a0 a1 => E_apply (TE_ren r a0) (ren r a1)
  | E_apply_2 a0 a1 => E_apply_2 (ren r a0) (TE_ren r a1)
  | E_if_then_else a0 a1 a2 => E_if_then_else (TE_ren r a0) (ren r a1) (ren r a2)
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
  | E_if_then_else a0 a1 a2 => fun u => alike _ _ _
      match u return if_alike (TE_enc (E_if_then_else a0 a1 a2)) (TE_enc u) (E_if_then_else a0 a1 a2 = u) with
      | E_if_then_else b0 b1 b2 => fun E => (eq_refl E_if_then_else <*> (TE_inj a0) b0 (f_equal (field 2) E) <*> enc_inj a1 b1 (f_equal (field 1) E) <*> enc_inj a2 b2 (f_equal (field 0) E)) | _ => I end
  end.

Fixpoint TE_renames (t : TE) {struct t} : renames_at TE_enc TE_ren t :=
  match t return renames_at TE_enc TE_ren t with
  | E_hole => fun r => (eq_refl (Op 2))
  | E_apply a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 3)) ((TE_renames a0) r)) (enc_ren a1 r))
  | E_apply_2 a0 a1 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) (enc_ren a0 r)) ((TE_renames a1) r))
  | E_if_then_else a0 a1 a2 => fun r => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) ((TE_renames a0) r)) (enc_ren a1 r)) (enc_ren a2 r))
  end.

Fixpoint TE_kinds (t : TE) {struct t} : names_are (among ((1, 0) :: nil)) (TE_enc t) :=
  match t return names_are (among ((1, 0) :: nil)) (TE_enc t) with
  | E_hole => I
  | E_apply a0 a1 => (conj (conj I (TE_kinds a0)) (kinds_pass (among ((1, 0) :: nil)) a1 eq_refl))
  | E_apply_2 a0 a1 => (conj (conj I (kinds_pass (among ((1, 0) :: nil)) a0 eq_refl)) (TE_kinds a1))
  | E_if_then_else a0 a1 a2 => (conj (conj (conj I (TE_kinds a0)) (kinds_pass (among ((1, 0) :: nil)) a1 eq_refl)) (kinds_pass (among ((1, 0) :: nil)) a2 eq_refl))
  end.
#[export] Instance TE_nom : Nom TE :=
  Build_Nom TE TE_enc TE_ren ((1, 0) :: nil) TE_inj TE_renames TE_kinds.
#[export] Instance Tτ_sub1_is : Sub 1 0 Te Tτ :=
  @Build_Sub 1 0 Te Tτ _ _ (fun _ _ t => t) (substitutes_none 1 0 Te Tτ eq_refl).

Fixpoint Te_sub1 (x : Tx) (v : Te) (t : Te) {struct t} : Te :=
  match t return Te with
  | e_x a0 => if Nat.eqb (index x) (index a0) then v else e_x a0
  | e_true => e_true
  | e_false => e_false
  | e_lambda a0 a1 => e_lambda a0 ((sub_scope 0 Te_sub1) x v a1)
  | e_if_then_else a0 a1 a2 => e_if_then_else (Te_sub1 x v a0) (Te_sub1 x v a1) (Te_sub1 x v a2)
  | e_apply a0 a1 => e_apply (Te_sub1 x v a0) (Te_sub1 x v a1)
  end.

Fixpoint Te_sub1_ok (t : Te) {struct t} : substitutes_at 1 0 Te_enc Te_sub1 t :=
  match t return substitutes_at 1 0 Te_enc Te_sub1 t with
  | e_x a0 => fun x v => substitutes_variable 1 0 x a0 v (e_x a0) eq_refl
  | e_true => fun x v => (eq_refl (Op 3))
  | e_false => fun x v => (eq_refl (Op 4))
  | e_lambda a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) (substitutes_none 1 0 Te Tτ eq_refl a0 x v)) ((substitutes_scope 0 1 0 Te_enc Te_sub1 a1 (Te_sub1_ok (body a1))) x v))
  | e_if_then_else a0 a1 a2 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 6)) ((Te_sub1_ok a0) x v)) ((Te_sub1_ok a1) x v)) ((Te_sub1_ok a2) x v))
  | e_apply a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 7)) ((Te_sub1_ok a0) x v)) ((Te_sub1_ok a1) x v))
  end.
#[export] Instance Te_sub1_is : Sub 1 0 Te Te :=
  @Build_Sub 1 0 Te Te _ _ (Te_sub1) (Te_sub1_ok).
Definition e_true_sub1 (x : Tx) (v : Te) : sub x v (e_true) = e_true := eq_refl.
Definition e_false_sub1 (x : Tx) (v : Te) : sub x v (e_false) = e_false := eq_refl.
Definition e_lambda_sub1 (x : Tx) (v : Te) (a0 : Tτ) (a1 : (scope 0 Te)) : sub x v (e_lambda a0 a1) = e_lambda a0 (sub x v a1) := eq_refl.
Definition e_if_then_else_sub1 (x : Tx) (v : Te) (a0 : Te) (a1 : Te) (a2 : Te) : sub x v (e_if_then_else a0 a1 a2) = e_if_then_else (sub x v a0) (sub x v a1) (sub x v a2) := eq_refl.
Definition e_apply_sub1 (x : Tx) (v : Te) (a0 : Te) (a1 : Te) : sub x v (e_apply a0 a1) = e_apply (sub x v a0) (sub x v a1) := eq_refl.
#[export] Hint Rewrite e_true_sub1 e_false_sub1 e_lambda_sub1 e_if_then_else_sub1 e_apply_sub1 : sub.
#[export] Instance TΓ_sub1_is : Sub 1 0 Te TΓ :=
  @Build_Sub 1 0 Te TΓ _ _ (fun _ _ t => t) (substitutes_none 1 0 Te TΓ eq_refl).

Fixpoint TE_sub1 (x : Tx) (v : Te) (t : TE) {struct t} : TE :=
  match t return TE with
  | E_hole => E_hole
  | E_apply a0 a1 => E_apply (TE_sub1 x v a0) (sub x v a1)
  | E_apply_2 a0 a1 => E_apply_2 (sub x v a0) (TE_sub1 x v a1)
  | E_if_then_else a0 a1 a2 => E_if_then_else (TE_sub1 x v a0) (sub x v a1) (sub x v a2)
  end.

Fixpoint TE_sub1_ok (t : TE) {struct t} : substitutes_at 1 0 TE_enc TE_sub1 t :=
  match t return substitutes_at 1 0 TE_enc TE_sub1 t with
  | E_hole => fun x v => (eq_refl (Op 2))
  | E_apply a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 3)) ((TE_sub1_ok a0) x v)) (@enc_sub 1 0 Te Te _ _ _ a1 x v))
  | E_apply_2 a0 a1 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 4)) (@enc_sub 1 0 Te Te _ _ _ a0 x v)) ((TE_sub1_ok a1) x v))
  | E_if_then_else a0 a1 a2 => fun x v => (f_equal2 (Pr false) (f_equal2 (Pr false) (f_equal2 (Pr false) (eq_refl (Op 5)) ((TE_sub1_ok a0) x v)) (@enc_sub 1 0 Te Te _ _ _ a1 x v)) (@enc_sub 1 0 Te Te _ _ _ a2 x v))
  end.
#[export] Instance TE_sub1_is : Sub 1 0 Te TE :=
  @Build_Sub 1 0 Te TE _ _ (TE_sub1) (TE_sub1_ok).
Definition E_hole_sub1 (x : Tx) (v : Te) : sub x v (E_hole) = E_hole := eq_refl.
Definition E_apply_sub1 (x : Tx) (v : Te) (a0 : TE) (a1 : Te) : sub x v (E_apply a0 a1) = E_apply (sub x v a0) (sub x v a1) := eq_refl.
Definition E_apply_2_sub1 (x : Tx) (v : Te) (a0 : Te) (a1 : TE) : sub x v (E_apply_2 a0 a1) = E_apply_2 (sub x v a0) (sub x v a1) := eq_refl.
Definition E_if_then_else_sub1 (x : Tx) (v : Te) (a0 : TE) (a1 : Te) (a2 : Te) : sub x v (E_if_then_else a0 a1 a2) = E_if_then_else (sub x v a0) (sub x v a1) (sub x v a2) := eq_refl.
#[export] Hint Rewrite E_hole_sub1 E_apply_sub1 E_apply_2_sub1 E_if_then_else_sub1 : sub.
