(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* Names, binders and substitution, with their laws. This file is the same for every calculus.

   A name is a free de Bruijn index, and [bind x t] closes [t] over [x]. So terms that differ only
   in bound names are equal, every term of a sort's type is well formed, and rules read as on paper.
   Each sort has an injection into one type of trees, where the laws are proved once. *)
From Coq Require Import BinNums PeanoNat Bool.
Set Primitive Projections.

(* ---- Definitions: with those of the calculus, these are what a statement means. ---- *)

(* [s] is a sort of names. The [kind] of a name is 0 if it stands bare, as in a context, and
   otherwise says which constructor of variables holds it. *)
Inductive tree :=
| Nm (kind s n : nat)
| Op (constructor : nat)
| Lit (numbers : list Z)
| Pr (declares : bool) (applied argument : tree)
| Bd (s : nat) (t : tree).

Definition renaming := nat -> nat -> nat.
Definition inj (r : renaming) := forall s n m, r s n = r s m -> n = m.
Definition lift b : renaming := fun s n => if s =? b then S n else n.
Definition up b (r : renaming) : renaming :=
  fun s n => if s =? b then match n with 0 => 0 | S m => S (r s m) end else r s n.
Definition close b x : renaming := fun s n => if s =? b then if n =? x then 0 else S n else n.

Fixpoint tren (r : renaming) t :=
  match t with
  | Nm c s n => Nm c s (r s n)
  | Pr d a b => Pr d (tren r a) (tren r b)
  | Bd b t => Bd b (tren (up b r) t)
  | _ => t
  end.
Fixpoint occ s n t : Prop :=
  match t with
  | Nm _ s' m => s = s' /\ n = m
  | Pr _ a b => occ s n a \/ occ s n b
  | Bd b t => occ s (lift b s n) t
  | _ => False
  end.
Fixpoint tsub c s x v t :=
  match t with
  | Nm c' s' m => if (c =? c') && (s =? s') && (x =? m) then v else t
  | Pr d a b => Pr d (tsub c s x v a) (tsub c s x v b)
  | Bd b t => Bd b (tsub c s (lift b s x) (tren (lift b) v) t)
  | _ => t
  end.

(* Each name in [t] has a kind and a sort that pass the test. *)
Fixpoint names_are (test : nat -> nat -> bool) t : Prop :=
  match t with
  | Nm c s _ => test c s = true
  | Pr _ a b => names_are test a /\ names_are test b
  | Bd _ t => names_are test t
  | _ => True
  end.
Fixpoint all_kinds (test : nat -> nat -> bool) (kinds : list (nat * nat)) :=
  match kinds with nil => true | cons (c, s) rest => test c s && all_kinds test rest end.
Definition among kinds c s := negb (all_kinds (fun c' s' => negb ((c =? c') && (s =? s'))) kinds).

Definition injective_at {A : Set} (f : A -> tree) a := forall b, f a = f b -> a = b.
Definition renames_at {A : Set} (f : A -> tree) (g : renaming -> A -> A) a :=
  forall r, f (g r a) = tren r (f a).

(* A sort. [kinds] lists the kinds and sorts of the names that its terms can hold. *)
Class Nom (A : Set) := {
  enc : A -> tree;
  ren : renaming -> A -> A;
  kinds : list (nat * nat);
  enc_inj : forall a, injective_at enc a;
  enc_ren : forall a, renames_at enc ren a;
  enc_kinds : forall a, names_are (among kinds) (enc a) }.
Arguments kinds A {_}.

Record name (s : nat) : Set := Name { index : nat }.
Arguments Name {s}.
Arguments index {s}.
(* A term in which one name of sort [s] is bound. *)
Record scope (s : nat) (A : Set) : Set := Scope { body : A }.
Arguments Scope {s A}.
Arguments body {s A}.

Definition away {s} (x : name s) t := ~ occ s (index x) t.
Definition fresh {s A} `{Nom A} (x : name s) (a : A) := away x (enc a).
Definition bind {s A} `{Nom A} (x : name s) (a : A) : scope s A := Scope (ren (close s (index x)) a).

Definition substitutes_at {V A : Set} `{Nom V} c s (f : A -> tree) (g : name s -> V -> A -> A) a :=
  forall x v, f (g x v a) = tsub c s (index x) (enc v) (f a).
(* [sub x v a] is [a] with [v] for the variable [x]. *)
Class Sub (c s : nat) (V A : Set) `{Nom V} `{Nom A} := {
  sub : name s -> V -> A -> A;
  enc_sub : forall a, substitutes_at c s enc sub a }.

(* ---- Laws of trees ---- *)

Ltac compare_indices :=
  unfold lift, up, close in *;
  repeat (match goal with
          | |- context [?a =? ?a] => rewrite (Nat.eqb_refl a)
          | |- context [?a =? ?b] => is_var a; is_var b; destruct (Nat.eqb_spec a b)
          | H : context [?a =? ?b] |- _ => is_var a; is_var b; destruct (Nat.eqb_spec a b)
          | |- context [?a =? ?b] => destruct (Nat.eqb_spec a b)
          | H : context [?a =? ?b] |- _ => destruct (Nat.eqb_spec a b)
          | |- context [match ?n with 0 => _ | S _ => _ end] => is_var n; destruct n
          | H : context [match ?n with 0 => _ | S _ => _ end] |- _ => is_var n; destruct n
          end; simpl in *; try congruence);
  subst.

Lemma tren_ext t : forall r q, (forall s n, occ s n t -> r s n = q s n) -> tren r t = tren q t.
Proof.
  induction t; simpl; intros r q H; f_equal; auto.
  apply IHt; intros s' n O. specialize (H s'). unfold up, lift in *.
  destruct (s' =? s); auto. destruct n; auto.
Qed.
Lemma tren_id t : forall r, (forall s n, occ s n t -> r s n = n) -> tren r t = t.
Proof.
  induction t; simpl; intros r H; f_equal; auto.
  apply IHt; intros s' n O. specialize (H s'). unfold up, lift in *.
  destruct (s' =? s); auto. destruct n; auto.
Qed.
Lemma tren_tren t : forall r q, tren r (tren q t) = tren (fun s n => r s (q s n)) t.
Proof.
  induction t; simpl; intros; f_equal; auto. rewrite IHt. apply tren_ext; intros s' n _.
  unfold up. destruct (s' =? s); auto. now destruct n.
Qed.
Lemma occ_tren t : forall r s n, occ s n (tren r t) <-> exists m, n = r s m /\ occ s m t.
Proof.
  induction t; simpl; intros.
  2, 3: split; [intros [] | intros (_ & _ & [])].
  - split; [intros [-> ->]; eauto | intros (m & -> & -> & ->); auto].
  - split.
    + intros [O | O]; [apply IHt1 in O | apply IHt2 in O]; destruct O as (m & E & O); eauto.
    + intros (m & E & [O | O]); [left; apply IHt1 | right; apply IHt2]; eauto.
  - eapply iff_trans; [apply IHt |]. unfold lift, up. destruct (s0 =? s); [| apply iff_refl]. split.
    + intros ([| m] & [= E] & O). eauto.
    + intros (m & -> & O). now exists (S m).
Qed.
Fixpoint occurs_in s n t : bool :=
  match t with
  | Nm _ s' m => (s =? s') && (n =? m)
  | Pr _ a b => occurs_in s n a || occurs_in s n b
  | Bd b t => occurs_in s (lift b s n) t
  | _ => false
  end.
Lemma occP t : forall s n, reflect (occ s n t) (occurs_in s n t).
Proof.
  induction t; simpl; intros; auto using reflect.
  - destruct (Nat.eqb_spec s0 s), (Nat.eqb_spec n0 n); constructor; tauto.
  - destruct (IHt1 s n), (IHt2 s n); constructor; tauto.
Qed.
Lemma bounded t : exists M, forall s n, occ s n t -> n < M.
Proof.
  induction t; simpl. 2, 3: now exists 0.
  - exists (S n). intros ? ? [_ ->]. auto.
  - destruct IHt1 as [a A], IHt2 as [b B]. exists (Nat.max a b).
    intros s n O. apply Nat.max_lt_iff. destruct O; eauto.
  - destruct IHt as [a A]. exists a. intros s' n O. apply A in O. unfold lift in O.
    destruct (s' =? s); auto using Nat.lt_succ_l.
Qed.
Lemma inj_id : inj (fun _ n => n).
Proof. now intros ? ? ?. Qed.
Lemma inj_up b r : inj r -> inj (up b r).
Proof. intros I s n m. unfold up. destruct (s =? b); [| apply I]. destruct n, m; intros [=]; eauto. Qed.
Lemma inj_lift b : inj (lift b).
Proof. intros s n m E. compare_indices. Qed.
Lemma inj_close b x : inj (close b x).
Proof. intros s n m E. compare_indices. Qed.
Lemma inj_eqb r s n m : inj r -> (r s n =? r s m) = (n =? m).
Proof. intros I. destruct (Nat.eqb_spec n m) as [-> | D]. apply Nat.eqb_refl. apply Nat.eqb_neq. eauto. Qed.
Lemma occ_inj r s n t : inj r -> occ s (r s n) (tren r t) <-> occ s n t.
Proof.
  intros I. split; intros O; [| apply occ_tren; eauto].
  apply occ_tren in O as (m & E & O). apply I in E. now subst.
Qed.
Lemma up_lift b r s n : up b r s (lift b s n) = lift b s (r s n).
Proof. unfold up, lift. now destruct (s =? b). Qed.
Lemma up_close b x r s n : inj r -> up b r s (close b x s n) = close b (r b x) s (r s n).
Proof.
  intros I. unfold up, close. destruct (Nat.eqb_spec s b) as [-> |]; auto.
  rewrite inj_eqb by auto. now destruct (n =? x).
Qed.
Lemma tren_lift b r t : tren (up b r) (tren (lift b) t) = tren (lift b) (tren r t).
Proof. rewrite !tren_tren. apply tren_ext; intros. apply up_lift. Qed.
Lemma tren_tsub t : forall r c s x v, inj r ->
  tren r (tsub c s x v t) = tsub c s (r s x) (tren r v) (tren r t).
Proof.
  induction t; simpl; intros r c s' x v I; auto.
  - destruct (c =? kind), (Nat.eqb_spec s' s) as [-> |]; auto.
    rewrite inj_eqb by auto. now destruct (x =? n).
  - f_equal; auto.
  - now rewrite IHt, up_lift, tren_lift by now apply inj_up.
Qed.
Lemma tsub_fresh t : forall c s x v, ~ occ s x t -> tsub c s x v t = t.
Proof.
  induction t; simpl; intros; auto; [| f_equal; auto ..].
  destruct (c =? kind), (Nat.eqb_spec s0 s), (Nat.eqb_spec x n); auto; tauto.
Qed.
Lemma occ_tsub t : forall c s x v s' n, occ s' n (tsub c s x v t) -> occ s' n t \/ occ s' n v.
Proof.
  induction t; simpl; intros ? ? ? ? ? ? H; auto.
  - destruct (_ && _); auto.
  - destruct H as [H | H]; [apply IHt1 in H | apply IHt2 in H]; tauto.
  - apply IHt in H as [H | H]; auto. apply occ_inj in H; auto using inj_lift.
Qed.
Lemma tsub_tsub t : forall c s x v c' s' y w, ~ (s = s' /\ x = y) -> ~ occ s x w ->
  tsub c' s' y w (tsub c s x v t) = tsub c s x (tsub c' s' y w v) (tsub c' s' y w t).
Proof.
  induction t; simpl; intros c ? x v c' s' y w D F; auto.
  - destruct ((c =? _) && _ && _) eqn:A, ((c' =? _) && _ && _) eqn:B; simpl; rewrite ?A, ?B; auto.
    + apply andb_prop in A as [[_ A%Nat.eqb_eq]%andb_prop A'%Nat.eqb_eq].
      apply andb_prop in B as [[_ B%Nat.eqb_eq]%andb_prop B'%Nat.eqb_eq]. now destruct D; subst.
    + now rewrite tsub_fresh.
  - f_equal; auto.
  - f_equal. rewrite IHt, tren_tsub; auto using inj_lift.
    + intros [-> E]. apply inj_lift in E. tauto.
    + intros O. apply occ_inj in O; auto using inj_lift.
Qed.

Lemma among_passes test kinds c s : all_kinds test kinds = true -> among kinds c s = true -> test c s = true.
Proof.
  unfold among. induction kinds as [| [c' s'] rest IH]; simpl; [discriminate |].
  intros [T A]%andb_prop. destruct (Nat.eqb_spec c c'), (Nat.eqb_spec s s'); subst; auto.
Qed.
Lemma kinds_pass {A} `{Nom A} test (a : A) : all_kinds test (kinds A) = true -> names_are test (enc a).
Proof.
  intros T. generalize (enc_kinds a). induction (enc a); simpl; try tauto. now apply among_passes.
Qed.
(* Tests for names: not of the sort [s]; not that variable; of the sort [s] only as that variable. *)
Definition other_sort s (_ s' : nat) := negb (s =? s').
Definition other_kind c s c' s' := negb ((c =? c') && (s =? s')).
Definition only_kind c s c' s' := (c =? c') || negb (s =? s').

Lemma tsub_none t : forall c s x v, names_are (other_kind c s) t -> tsub c s x v t = t.
Proof.
  induction t; simpl; intros ? ? ? ? N; auto; [| f_equal; destruct N; auto | f_equal; auto].
  apply negb_true_iff in N. now rewrite N.
Qed.
Lemma tsub_alpha t : forall r c s x v, names_are (only_kind c s) t ->
  (forall s' n, occ s' n t -> ~ (s' = s /\ n = x) -> r s' n = n /\ ~ (s' = s /\ n = r s x)) ->
  tsub c s (r s x) v (tren r t) = tsub c s x v t.
Proof.
  induction t; simpl; intros r c s' x v B H; auto.
  - specialize (H s n (conj eq_refl eq_refl)). unfold only_kind in B.
    destruct (Nat.eqb_spec s' s) as [-> |].
    + destruct (c =? kind); [simpl | discriminate].
      destruct (Nat.eqb_spec x n) as [-> |]; [now rewrite Nat.eqb_refl |].
      destruct H as [-> D]; [intros []; auto |]. destruct (Nat.eqb_spec (r s x) n); auto. now destruct D.
    + rewrite andb_false_r. destruct H as [-> _]; [intros [] |]; auto.
  - destruct B. f_equal; [apply IHt1 | apply IHt2]; auto.
  - f_equal. rewrite <- (up_lift s r s' x). apply IHt; auto. intros a n O D. rewrite up_lift.
    assert (K : (a = s /\ n = 0) \/ exists m, n = lift s a m).
    { clear. unfold lift. destruct (Nat.eqb_spec a s); [destruct n |]; eauto. }
    destruct K as [[-> ->] | [m ->]].
    + split; [| intros [<- E]; revert E]; unfold up, lift; now rewrite Nat.eqb_refl.
    + destruct (H a m O) as [E N]; [intros [-> ->]; auto |]. rewrite up_lift, E. split; auto.
      intros [-> F]. apply (inj_lift s) in F. auto.
Qed.

(* ---- Names and scopes are sorts too ---- *)

Fixpoint head t := match t with Nm c _ _ | Op c => c | Pr _ a _ => head a | _ => 0 end.
(* The argument that has [k] others after it. *)
Fixpoint field k t :=
  match t, k with
  | Pr _ _ b, 0 => b
  | Pr _ a _, S k => field k a
  | Nm _ s n, _ => Nm 0 s n
  | _, _ => Op 0
  end.
(* Lets a proof of injectivity answer [I] for every other constructor. *)
Definition if_alike t u (P : Prop) := if head t =? head u then t = u -> P else True.
Lemma alike t u P : if_alike t u P -> t = u -> P.
Proof. unfold if_alike. intros H E. rewrite E, Nat.eqb_refl in H. auto. Qed.

#[export, refine] Instance Nom_name s : Nom (name s) :=
  { enc x := Nm 0 s (index x); ren r x := Name (r s (index x)); kinds := cons (0, s) nil }.
Proof.
  - abstract (intros [a] [b] [= ->]; reflexivity).
  - easy.
  - abstract (intros; unfold among; simpl; now rewrite Nat.eqb_refl).
Defined.

Section Scope.
Context (b : nat) {A : Set}.
Definition enc_scope (f : A -> tree) (a : scope b A) := Bd b (f (body a)).
Definition ren_scope (g : renaming -> A -> A) r (a : scope b A) : scope b A := Scope (g (up b r) (body a)).
Definition sub_scope {s V} `{Nom V} (g : name s -> V -> A -> A) (x : name s) v (a : scope b A) : scope b A :=
  Scope (g (Name (lift b s (index x))) (ren (lift b) v) (body a)).
Lemma injective_scope f a : injective_at f (body a) -> injective_at (enc_scope f) a.
Proof. intros H a' [= E]. exact (f_equal Scope (H _ E)). Qed.
Lemma renames_scope f g a : renames_at f g (body a) -> renames_at (enc_scope f) (ren_scope g) a.
Proof. intros H r. exact (f_equal (Bd b) (H _)). Qed.
Lemma substitutes_scope {V} `{Nom V} c s f (g : name s -> V -> A -> A) a :
  substitutes_at c s f g (body a) -> substitutes_at c s (enc_scope f) (sub_scope g) a.
Proof. intros E x v. unfold enc_scope; simpl. now rewrite E, enc_ren. Qed.
End Scope.

#[export] Instance Nom_scope b A `{Nom A} : Nom (scope b A) := {
  enc := enc_scope b enc;
  ren := ren_scope b ren;
  kinds := kinds A;
  enc_inj a := injective_scope b _ a (enc_inj _);
  enc_ren a := renames_scope b _ _ a (enc_ren _);
  enc_kinds a := enc_kinds (body a) }.
#[export] Instance Sub_scope b c s V A `{Sub c s V A} : Sub c s V (scope b A) := {
  sub := sub_scope b sub;
  enc_sub a := substitutes_scope b c s _ _ a (enc_sub _) }.

Lemma substitutes_none c s V A `{Nom V} `{Nom A} :
  all_kinds (other_kind c s) (kinds A) = true -> forall a : A, substitutes_at (V := V) c s enc (fun _ _ a => a) a.
Proof. intros K a x v. symmetry. now apply tsub_none, kinds_pass. Qed.
Lemma substitutes_variable {V} `{Nom V} c s (x y : name s) (v t : V) : enc t = Nm c s (index y) ->
  enc (if index x =? index y then v else t) = tsub c s (index x) (enc v) (Nm c s (index y)).
Proof. intros E. simpl. rewrite !Nat.eqb_refl. now destruct (_ =? _). Qed.

(* ---- The laws that proofs about a calculus use ---- *)

(* [x] is free in none of these terms. *)
Fixpoint entry k (L : list tree) :=
  match L, k with nil, _ => Op 0 | cons t _, 0 => t | cons _ rest, S k => entry k rest end.
Definition avoids {s} (x : name s) L := forall k, away x (entry k L).
Definition swap {b} (x y : name b) : renaming :=
  fun s n => if s =? b then if n =? index x then index y else if n =? index y then index x else n else n.

Definition cast {P Q : Prop} (E : P = Q) (p : P) : Q := eq_ind P (fun R => R) p Q E.
Lemma cong {A B} {f g : A -> B} {a b} : f = g -> a = b -> f a = g b.
Proof. congruence. Qed.
Infix "<*>" := cong (at level 40, left associativity).

Lemma bounded_list L : exists M, forall k s n, occ s n (entry k L) -> n < M.
Proof.
  induction L as [| t L [b B]]; [exists 0; now intros [] |].
  destruct (bounded t) as [a A]. exists (Nat.max a b).
  intros [| k] s n O; apply Nat.max_lt_iff; eauto.
Qed.
Lemma new_name s L : exists x : name s, avoids x L.
Proof. destruct (bounded_list L) as [M B]. exists (Name M). intros k O. now apply B, Nat.lt_irrefl in O. Qed.
Lemma avoids_nil {s} (x : name s) : avoids x nil.
Proof. now intros []. Qed.
Lemma avoids_cons {s} {x : name s} {t L} : away x t -> avoids x L -> avoids x (cons t L).
Proof. intros T R [| k]; simpl; auto. Qed.

(* The fact behind strong induction: names that are not free in [K] can be sent outside [L]. *)
Lemma refresh r K L : inj r -> exists q, inj q /\
  (forall k, tren q (entry k K) = tren r (entry k K)) /\
  forall s (z : name s), avoids z K -> avoids (ren q z) L.
Proof.
  intros I.
  assert (T : exists t, forall s n, occ s n t <-> exists k, occ s n (entry k K)).
  { induction K as [| a K [t T]]; [exists (Op 0); split; [intros [] | now intros [[]]] |].
    exists (Pr false a t). split.
    - intros [O | [k O]%T]; [now exists 0 | now exists (S k)].
    - intros [[| k] O]; [now left | right; apply T; eauto]. }
  destruct T as [t T], (bounded_list (cons (tren r t) L)) as [M B].
  assert (N : forall n, ~ M + n < M) by (intros n; apply Nat.le_ngt, Nat.le_add_r).
  assert (R : forall s n, occ s n t -> r s n < M) by (intros s n O; apply (B 0 s); now apply occ_inj).
  exists (fun s n => if occurs_in s n t then r s n else M + n). repeat split.
  - intros s n m. destruct (occP t s n) as [X | X], (occP t s m) as [Y | Y]; intros E.
    + eauto.
    + apply R in X. rewrite E in X. now apply N in X.
    + apply R in Y. rewrite <- E in Y. now apply N in Y.
    + now apply Nat.add_cancel_l in E.
  - intros k. apply tren_ext; intros s n O. destruct (occP t s n) as [| []]; auto. apply T; eauto.
  - intros s z F k O. simpl in O. destruct (occP t s (index z)) as [[j X]%T |].
    + exact (F j X).
    + exact (N _ (B (S k) _ _ O)).
Qed.

Section Names.
Context {s : nat}.
Implicit Types x y : name s.
Lemma fresh_neq {x y} : fresh x y -> x <> y.
Proof. intros F ->. now apply F. Qed.
Lemma neq_fresh {x y} : x <> y -> fresh x y.
Proof. intros D [_ E]. exact (D (f_equal Name E)). Qed.
Lemma fresh_sym {t x} {y : name t} : fresh x y -> fresh y x.
Proof. intros F []. now apply F. Qed.
Lemma name_cases x y : x = y \/ x <> y.
Proof. destruct (Nat.eq_dec (index x) (index y)) as [E |]; [left; exact (f_equal Name E) | right; congruence]. Qed.
Lemma inj_swap x y : inj (swap x y).
Proof. destruct x, y. intros t n m. unfold swap; simpl. compare_indices. Qed.
Lemma swap_right x y : ren (swap x y) y = x.
Proof. destruct x, y. simpl. unfold swap; simpl. f_equal. compare_indices. Qed.
Lemma fresh_field k {x t} : away x t -> away x (field k t).
Proof. unfold away. revert k. induction t; intros [| k]; simpl; auto. Qed.
Fixpoint away_fields x t : Prop :=
  match t with
  | Pr _ a b => away_fields x a /\ away x b
  | Op _ | Lit _ => True
  | _ => away x t
  end.
End Names.

Ltac in_trees := apply enc_inj; unfold bind; repeat (simpl; unfold enc_scope; simpl; rewrite ?enc_ren, ?enc_sub).

Section Terms.
Context {A : Set} {NA : Nom A}.
Implicit Types a b : A.
Lemma same_field k {a b} : a = b -> field k (enc a) = field k (enc b).
Proof. congruence. Qed.
Lemma clash {a b} : a = b -> (head (enc a) =? head (enc b)) = false -> False.
Proof. intros ->. now rewrite Nat.eqb_refl. Qed.
Lemma ren_id a : ren (fun _ n => n) a = a.
Proof. in_trees. now apply tren_id. Qed.
Lemma ren_agree q r a : tren q (enc a) = tren r (enc a) -> ren q a = ren r a.
Proof. intros. now in_trees. Qed.
Lemma tren_inj t : forall u r, inj r -> tren r t = tren r u -> t = u.
Proof. induction t; intros [] r I [=]; subst; f_equal; eauto using inj_up. Qed.
Lemma ren_neq {r} (I : inj r) {a b} : a <> b -> ren r a <> ren r b.
Proof. intros D E%(f_equal enc). rewrite !enc_ren in E. apply D, enc_inj. eauto using tren_inj. Qed.

Context {s : nat}.
Implicit Types x y : name s.
Lemma ren_bind {r} (I : inj r) x a : ren r (bind x a) = bind (ren r x) (ren r a).
Proof. in_trees. f_equal. rewrite !tren_tren. apply tren_ext; intros. now apply up_close. Qed.
Lemma ren_fresh {r} (I : inj r) {x a} : fresh x a -> fresh (ren r x) (ren r a).
Proof. intros F O. simpl in O. rewrite enc_ren in O. now apply occ_inj in O. Qed.
Lemma fresh_fields x a : away_fields x (enc a) -> fresh x a.
Proof. unfold fresh. induction (enc a); simpl; unfold away in *; simpl; tauto. Qed.
Lemma fresh_none x a : all_kinds (other_sort s) (kinds A) = true -> fresh x a.
Proof.
  intros K%(kinds_pass _ a). unfold fresh, away. generalize (index x). revert K.
  induction (enc a); simpl; auto.
  - unfold other_sort. intros K m [<- _]. now rewrite Nat.eqb_refl in K.
  - intros [] n []; [eapply IHt1 | eapply IHt2]; eauto.
Qed.
Lemma fresh_bind_iff {t} (z : name t) x a : fresh z (bind x a) <-> (fresh z x -> fresh z a).
Proof.
  destruct x as [x], z as [z]; unfold fresh, away; simpl. split.
  - intros H D O. apply H. rewrite enc_ren. apply occ_tren. exists z; split; auto. clear H. compare_indices; tauto.
  - intros H O. rewrite enc_ren in O. apply occ_tren in O as (m & E & O).
    assert (m = z /\ ~ (t = s /\ z = x)) as [-> D]; [| now apply H].
    clear - E. compare_indices; (split; [congruence | intros []; congruence]).
Qed.
Lemma fresh_bind {t} (z : name t) x a : (fresh z x -> fresh z a) -> fresh z (bind x a).
Proof. apply fresh_bind_iff. Qed.
Lemma fresh_body {t} (z : name t) x a : fresh z (bind x a) -> fresh z x -> fresh z a.
Proof. apply fresh_bind_iff. Qed.
Lemma fresh_bound x a : fresh x (bind x a).
Proof. apply fresh_bind. now intros []. Qed.
Lemma swap_fresh x y a : fresh x a -> fresh y a -> ren (swap x y) a = a.
Proof.
  destruct x, y. unfold fresh, away; simpl. intros X Y. in_trees.
  apply tren_id; intros t n O. unfold swap; simpl. compare_indices; tauto.
Qed.
Lemma bind_inj x a b : bind x a = bind x b -> a = b.
Proof.
  intros E%(f_equal (fun c => enc (body c))). simpl in E. rewrite !enc_ren in E.
  apply enc_inj. eauto using tren_inj, inj_close.
Qed.
Lemma bind_swapped x y a : fresh x (bind y a) -> bind x (ren (swap x y) a) = bind y a.
Proof.
  intros F. pose proof (fresh_body _ _ _ F) as N. clear F. in_trees. f_equal. rewrite tren_tren.
  apply tren_ext; intros t n O. destruct x as [x], y as [y]. unfold swap, fresh, away in *; simpl in *.
  compare_indices. all: exfalso; apply N; auto; intros []; congruence.
Qed.
Lemma bind_swap x a y b : bind x a = bind y b -> ren (swap x y) b = a.
Proof. intros E. apply (bind_inj x). rewrite E. apply bind_swapped. rewrite <- E. apply fresh_bound. Qed.
(* Any scope can be opened at a name that avoids [L]. *)
Lemma rebind x a L : exists y b, avoids y L /\ bind x a = bind y b.
Proof.
  destruct (new_name s (cons (enc (bind x a)) L)) as [y F]. exists y, (ren (swap y x) a).
  split; [exact (fun k => F (S k)) | symmetry; apply bind_swapped, (F 0)].
Qed.

Context {c : nat} {V : Set} {NV : Nom V} {SA : Sub c s V A}.
Implicit Types v : V.
Lemma ren_sub {r} (I : inj r) x v a : ren r (sub x v a) = sub (ren r x) (ren r v) (ren r a).
Proof. in_trees. now apply tren_tsub. Qed.
Lemma sub_fresh x v a : fresh x a -> sub x v a = a.
Proof. intros. in_trees. now apply tsub_fresh. Qed.
Lemma fresh_sub {t} (z : name t) x v a : fresh z a -> fresh z v -> fresh z (sub x v a).
Proof. unfold fresh, away. rewrite enc_sub. intros ? ? O%occ_tsub. tauto. Qed.
Lemma sub_bind {t} x v (z : name t) a : fresh z x -> fresh z v -> sub x v (bind z a) = bind z (sub x v a).
Proof.
  destruct x as [x], z as [z]. unfold fresh, away; simpl. intros D F. in_trees. f_equal.
  rewrite tren_tsub by apply inj_close.
  f_equal; [| apply tren_ext; intros ? ? O]; compare_indices; tauto.
Qed.
(* Substitution respects the renaming of bound names only where those names cannot stand bare. *)
Lemma sub_alpha x a y b v : all_kinds (only_kind c s) (kinds A) = true ->
  bind x a = bind y b -> sub x v a = sub y v b.
Proof.
  intros K E. assert (F : fresh x (bind y b)) by (rewrite <- E; apply fresh_bound).
  pose proof (fresh_body _ _ _ F) as N. apply bind_swap in E as <-. clear F.
  assert (X : index x = swap x y s (index y)) by exact (f_equal index (eq_sym (swap_right x y))).
  in_trees. rewrite X at 1. apply tsub_alpha; [now apply kinds_pass |]. intros t n O D. rewrite <- X.
  assert (G : ~ (t = s /\ n = index x)) by (intros [-> ->]; exact (N D O)).
  split; auto. clear - D G. destruct x, y. unfold swap; simpl in *. compare_indices; tauto.
Qed.
Lemma sub_sub {d t W} {NW : Nom W} {S1 : Sub d t W A} {S2 : Sub d t W V} (z : name t) (w : W) x v a :
  fresh x z -> fresh x w -> sub z w (sub x v a) = sub x (sub z w v) (sub z w a).
Proof. intros. in_trees. now apply tsub_tsub. Qed.
End Terms.

Lemma sub_variable {c s V} {NV : Nom V} {SV : Sub c s V V} (x : name s) (v t : V) :
  enc t = Nm c s (index x) -> sub x v t = v.
Proof. intros E. in_trees. rewrite E. simpl. now rewrite !Nat.eqb_refl. Qed.

(* ---- Deciding conditions on known terms ---- *)

Lemma decide_fresh {s A} `{Nom A} (x : name s) (a : A) : occurs_in s (index x) (enc a) = false -> fresh x a.
Proof. now destruct (occP (enc a) s (index x)). Qed.

(* So that [simpl] and [injection] leave binders and substitutions alone. *)
#[global] Opaque bind.
Arguments sub : simpl never.
(* So that an instance is never chosen before its sort is known. *)
#[export] Hint Mode Nom ! : typeclass_instances.
#[export] Hint Mode Sub - ! ! ! - - : typeclass_instances.
