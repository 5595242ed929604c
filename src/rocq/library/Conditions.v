(* Literals, binders of several names, and the side conditions other than [=], [<>] and [fresh].
   This file is the same for every calculus. *)
From Coq Require Import PeanoNat Bool List DecimalZ.
From Coq Require Export BinInt.
From Calculus Require Import Nominal.
Import ListNotations.
Set Primitive Projections.
Local Open Scope nat_scope.

(* ---- Integers and strings ---- *)

(* A string, as its code points. *)
Record text : Set := Text { code_points : list Z }.

#[export, refine] Instance Nom_Z : Nom Z := { enc i := Lit [i]; ren _ i := i; kinds := [] }.
Proof. now intros a b [=]. easy. easy. Defined.
#[export, refine] Instance Nom_text : Nom text := { enc s := Lit (code_points s); ren _ s := s; kinds := [] }.
Proof. intros a b [= E]. exact (f_equal Text E). easy. easy. Defined.

Section Literals.
Local Open Scope Z_scope.
(* Arithmetic fails if its result does not fit in 64 bits. *)
Definition int_checked i := if (- 2 ^ 63 <=? i) && (i <? 2 ^ 63) then Some i else None.
Definition int_add i j := int_checked (i + j).
Definition int_sub i j := int_checked (i - j).
Definition int_mul i j := int_checked (i * j).
Definition int_div i j := if j =? 0 then None else int_checked (i / j).
Definition int_mod i j := if j =? 0 then None else int_checked (i mod j).
Definition int_less i j := (i <? j) = true.
Definition int_at_most i j := (i <=? j) = true.

Fixpoint precedes (a b : list Z) :=
  match a, b with
  | _, [] => false
  | [], _ => true
  | i :: a, j :: b => (i <? j) || (i =? j) && precedes a b
  end.
Fixpoint digits (d : Decimal.uint) :=
  match d with
  | Decimal.Nil => []
  | Decimal.D0 d => 48 :: digits d | Decimal.D1 d => 49 :: digits d | Decimal.D2 d => 50 :: digits d
  | Decimal.D3 d => 51 :: digits d | Decimal.D4 d => 52 :: digits d | Decimal.D5 d => 53 :: digits d
  | Decimal.D6 d => 54 :: digits d | Decimal.D7 d => 55 :: digits d | Decimal.D8 d => 56 :: digits d
  | Decimal.D9 d => 57 :: digits d
  end.
Definition text_less s t := precedes (code_points s) (code_points t) = true.
Definition text_at_most s t := negb (precedes (code_points t) (code_points s)) = true.
Definition text_concat s t := Some (Text (code_points s ++ code_points t)).
Definition text_length s := Some (Z.of_nat (length (code_points s))).
Definition text_decimal i :=
  Some (Text match Z.to_int i with Decimal.Pos d => digits d | Decimal.Neg d => 45 :: digits d end).
Definition text_char i :=
  if (0 <=? i) && (i <? 55296) || (57344 <=? i) && (i <? 1114112) then Some (Text [i]) else None.
Definition text_code s i :=
  if (0 <=? i) && (i <? Z.of_nat (length (code_points s))) then nth_error (code_points s) (Z.to_nat i) else None.
End Literals.

(* ---- Patterns and sequences as binders ---- *)

(* Names, each as its sort and index. *)
Definition same_name (a b : nat * nat) := (fst a =? fst b) && (snd a =? snd b).
Definition ren_name (r : renaming) (a : nat * nat) := (fst a, r (fst a) (snd a)).
Fixpoint listed t := match t with Nm 0 s n => [(s, n)] | Pr d a b => listed a ++ (if d then listed b else []) | _ => [] end.
Fixpoint distinct names :=
  match names with [] => [] | a :: rest => a :: filter (fun b => negb (same_name a b)) (distinct rest) end.
(* The names that a term declares, from left to right, each once. *)
Definition declared {P} `{Nom P} (p : P) := distinct (listed (enc p)).

(* A term in which names of these sorts are bound, the outermost first. *)
Record scopes (A : Set) : Set := Scopes { bound_sorts : list nat; bodies : A }.
Arguments Scopes {A}.
Arguments bound_sorts {A}.
Arguments bodies {A}.
Definition ups sorts (r : renaming) := fold_left (fun r b => up b r) sorts r.
Fixpoint close_all (names : list (nat * nat)) : renaming :=
  match names with
  | [] => fun _ n => n
  | (b, x) :: rest => fun s n => ups (map fst rest) (close b x) s (close_all rest s n)
  end.
(* [binds p a] binds in [a] the names that [p] declares. *)
Definition binds {P A} `{Nom P} `{Nom A} (p : P) (a : A) : scopes A :=
  Scopes (map fst (declared p)) (ren (close_all (declared p)) a).

Section Scopes.
Context {A : Set}.
Definition under sorts t := fold_right Bd (Pr false (Op 0) t) sorts.
Definition enc_scopes (f : A -> tree) (a : scopes A) := under (bound_sorts a) (f (bodies a)).
Definition ren_scopes (g : renaming -> A -> A) r (a : scopes A) :=
  Scopes (bound_sorts a) (g (ups (bound_sorts a) r) (bodies a)).
Definition sub_scopes {s V} `{Nom V} (g : name s -> V -> A -> A) (x : name s) (v : V) (a : scopes A) :=
  Scopes (bound_sorts a)
    (g (fold_left (fun x b => Name (lift b s (index x))) (bound_sorts a) x)
       (fold_left (fun v b => ren (lift b) v) (bound_sorts a) v) (bodies a)).
Lemma injective_scopes f a : injective_at f (bodies a) -> injective_at (enc_scopes f) a.
Proof.
  destruct a as [sorts a]. intros H [others b]. unfold enc_scopes; simpl in *. revert others.
  induction sorts; intros []; try discriminate; [intros [= E]; now rewrite (H _ E) |].
  intros [= -> E]. apply IHsorts in E. congruence.
Qed.
Lemma renames_scopes f g a : renames_at f g (bodies a) -> renames_at (enc_scopes f) (ren_scopes g) a.
Proof.
  destruct a as [sorts a]. unfold renames_at, enc_scopes; simpl. intros H.
  induction sorts; intros r; simpl; f_equal; auto.
Qed.
Lemma substitutes_scopes {V} `{Nom V} c s f (g : name s -> V -> A -> A) a :
  substitutes_at c s f g (bodies a) -> substitutes_at c s (enc_scopes f) (sub_scopes g) a.
Proof.
  destruct a as [sorts a]. unfold substitutes_at, enc_scopes; simpl. intros E.
  induction sorts; intros x v; simpl; f_equal; auto. now rewrite IHsorts, enc_ren.
Qed.
Lemma names_under test sorts t : names_are test t -> names_are test (under sorts t).
Proof. induction sorts; simpl; auto. Qed.
End Scopes.

#[export] Instance Nom_scopes A `{Nom A} : Nom (scopes A) := {
  enc := enc_scopes enc;
  ren := ren_scopes ren;
  kinds := kinds A;
  enc_inj a := injective_scopes _ a (enc_inj _);
  enc_ren a := renames_scopes _ _ a (enc_ren _);
  enc_kinds a := names_under _ _ _ (enc_kinds (bodies a)) }.
#[export] Instance Sub_scopes c s V A `{Sub c s V A} : Sub c s V (scopes A) := {
  sub := sub_scopes sub;
  enc_sub a := substitutes_scopes c s _ _ a (enc_sub _) }.

(* ---- Side conditions ---- *)

Definition occurs {s A} `{Nom A} (x : name s) (a : A) := occurs_in s (index x) (enc a) = true.
(* No name that [p] declares is free in [a]. *)
Definition all_fresh {P A} `{Nom P} `{Nom A} (p : P) (a : A) :=
  forallb (fun x => negb (occurs_in (fst x) (snd x) (enc a))) (declared p) = true.

(* The elements of a sequence. A name counts as a sequence of one. *)
Fixpoint elements t := match t with Pr _ (Pr _ _ front) last => elements front ++ [last] | Nm _ _ _ => [t] | _ => [] end.
Fixpoint paired s n (names values : list tree) :=
  match names, values with
  | Nm _ s' m :: names, v :: values => if (s =? s') && (n =? m) then Some v else paired s n names values
  | _, _ => None
  end.
Fixpoint tsubs c names values t :=
  match t with
  | Nm c' s n => if c =? c' then match paired s n names values with Some v => v | None => t end else t
  | Pr d a b => Pr d (tsubs c names values a) (tsubs c names values b)
  | Bd b t => Bd b (tsubs c (map (tren (lift b)) names) (map (tren (lift b)) values) t)
  | _ => t
  end.
Definition replacing names values : renaming :=
  fun s n => match paired s n names values with Some (Nm _ _ m) => m | _ => n end.
Definition equally_long (a b : tree) := length (elements a) = length (elements b).

(* [result] is [a] with the [values] for the variables [names], of kind [c], all at once. *)
Definition substituted {A X V} `{Nom A} `{Nom X} `{Nom V} c (result a : A) (names : X) (values : V) :=
  equally_long (enc names) (enc values) /\
  enc result = tsubs c (elements (enc names)) (elements (enc values)) (enc a).
(* [result] is [a] with the names [new] for the names [old], wherever they are free. *)
Definition renamed {A X Y} `{Nom A} `{Nom X} `{Nom Y} (result a : A) (old : X) (new : Y) :=
  equally_long (enc old) (enc new) /\
  forallb (fun xy => match xy with (Nm _ s _, Nm _ s' _) => s =? s' | _ => false end)
    (combine (elements (enc old)) (elements (enc new))) = true /\
  enc result = tren (replacing (elements (enc old)) (elements (enc new))) (enc a).

(* Which parts of a term a shape speaks of. *)
Inductive mask := Ignore | Whole | Head | Argument (applied argument : mask).
Fixpoint masked m t :=
  match m, t with
  | Whole, _ => t
  | Head, _ => Op (head t)
  | Argument m n, Pr d a b => Pr d (masked m a) (masked n b)
  | _, _ => Op 0
  end.
(* [a] differs from [shape] in a part that the mask does not ignore. *)
Definition unlike {A} `{Nom A} m (a shape : A) := masked m (enc a) <> masked m (enc shape).

(* ---- All of these survive an injective renaming ---- *)

Lemma ups_ext sorts : forall r q, (forall s n, r s n = q s n) -> forall s n, ups sorts r s n = ups sorts q s n.
Proof.
  induction sorts; simpl; intros r q E; auto. apply IHsorts. intros s n. unfold up.
  destruct (s =? a), n; auto.
Qed.
Lemma ups_ups sorts : forall r q s n, ups sorts r s (ups sorts q s n) = ups sorts (fun s n => r s (q s n)) s n.
Proof.
  induction sorts; simpl; intros; auto. rewrite IHsorts. apply ups_ext. intros t m. unfold up.
  destruct (t =? a), m; auto.
Qed.
Lemma paired_some s n v names : forall values, paired s n names values = Some v ->
  exists c, In (Nm c s n, v) (combine names values).
Proof.
  induction names as [| [c t m | | | |] names IH]; intros [| w values]; simpl; try discriminate.
  destruct (Nat.eqb_spec s t), (Nat.eqb_spec n m); simpl; intros E.
  2-4: apply IH in E as []; eauto. exists c. left. congruence.
Qed.
Lemma elements_ren r : forall t, elements (tren r t) = map (tren r) (elements t).
Proof. fix IH 1. intros [| | | d [| | | e a front |] last |]; simpl; auto. now rewrite map_app, IH. Qed.
Lemma paired_ren r s n (I : inj r) names : forall values,
  paired s (r s n) (map (tren r) names) (map (tren r) values) = option_map (tren r) (paired s n names values).
Proof.
  induction names as [| [c t m | | | |] names IH]; intros [| v values]; simpl; auto.
  destruct (Nat.eqb_spec s t) as [<- |]; simpl; auto. rewrite inj_eqb by auto. destruct (n =? m); auto.
Qed.
Lemma tren_tsubs c t : forall r names values, inj r ->
  tren r (tsubs c names values t) = tsubs c (map (tren r) names) (map (tren r) values) (tren r t).
Proof.
  induction t; simpl; intros r names values I; auto.
  - destruct (c =? kind); auto. rewrite paired_ren by auto. now destruct paired.
  - f_equal; auto.
  - rewrite IHt, !map_map by now apply inj_up. do 2 f_equal; apply map_ext; intros; apply tren_lift.
Qed.

Section Renaming.
Context {A P V : Set} {NA : Nom A} {NP : Nom P} {NV : Nom V} {r : renaming} (I : inj r).
Lemma declared_ren (p : P) : declared (ren r p) = map (ren_name r) (declared p).
Proof using I.
  unfold declared. rewrite enc_ren.
  replace (listed (tren r (enc p))) with (map (ren_name r) (listed (enc p))).
  - induction (listed (enc p)) as [| a names IH]; simpl; auto. rewrite IH. f_equal. clear IH.
    induction (distinct names) as [| b rest IH]; simpl; auto.
    replace (same_name (ren_name r a) (ren_name r b)) with (same_name a b).
    + destruct same_name; simpl; congruence.
    + unfold same_name; simpl. destruct (Nat.eqb_spec (fst a) (fst b)) as [-> |]; auto. now rewrite inj_eqb.
  - induction (enc p) as [[] | | | [] |]; simpl; rewrite ?map_app; auto; f_equal; auto.
Qed.
Lemma occurs_in_ren s n t : occurs_in s (r s n) (tren r t) = occurs_in s n t.
Proof using I. pose proof (occ_inj r s n t I). destruct (occP t s n), (occP (tren r t) s (r s n)); tauto. Qed.
Lemma ren_binds (p : P) (a : A) : ren r (binds p a) = binds (ren r p) (ren r a).
Proof using I.
  unfold binds; simpl; unfold ren_scopes; simpl. rewrite declared_ren, map_map. f_equal.
  apply enc_inj. rewrite !enc_ren, !tren_tren. apply tren_ext; intros s n _.
  induction (declared p) as [| [b x] rest IH]; simpl; auto.
  rewrite <- IH, map_map, !ups_ups. apply ups_ext; intros. now apply up_close.
Qed.
Lemma ren_occurs {s} {x : name s} {a : A} : occurs x a -> occurs (ren r x) (ren r a).
Proof using I. unfold occurs; simpl. now rewrite enc_ren, occurs_in_ren. Qed.
Lemma ren_all_fresh {p : P} {a : A} : all_fresh p a -> all_fresh (ren r p) (ren r a).
Proof using I.
  unfold all_fresh. rewrite declared_ren, enc_ren. intros F. rewrite <- F. clear F.
  induction (declared p); simpl; auto. now rewrite occurs_in_ren, IHl.
Qed.
Lemma ren_substituted {c} {b a : A} {x : P} {v : V} :
  substituted c b a x v -> substituted c (ren r b) (ren r a) (ren r x) (ren r v).
Proof using I.
  unfold substituted, equally_long. rewrite !enc_ren, !elements_ren, !map_length.
  intros [L ->]. auto using tren_tsubs.
Qed.
Lemma ren_renamed {b a : A} {x : P} {y : V} :
  renamed b a x y -> renamed (ren r b) (ren r a) (ren r x) (ren r y).
Proof using I.
  unfold renamed, equally_long. rewrite !enc_ren, !elements_ren, !map_length.
  generalize (elements (enc x)), (elements (enc y)). intros old new (L & S & ->). repeat split; auto.
  - rewrite <- S at 1. clear. revert new. induction old as [| t old IH]; intros [| u new]; simpl; auto.
    rewrite IH. now destruct t, u.
  - rewrite !tren_tren. apply tren_ext; intros s n _. unfold replacing. rewrite paired_ren by auto.
    destruct paired as [[] |] eqn:E; simpl; auto. apply paired_some in E as [c E].
    rewrite forallb_forall in S. apply S, Nat.eqb_eq in E. now subst.
Qed.
Lemma ren_unlike {m} {a b : A} : unlike m a b -> unlike m (ren r a) (ren r b).
Proof using I.
  assert (M : forall t, masked m (tren r t) = tren r (masked m t)).
  { induction m; intros t; simpl; auto; [f_equal; now induction t | destruct t; simpl; congruence]. }
  unfold unlike. rewrite !enc_ren, !M. eauto using tren_inj.
Qed.
End Renaming.

(* ---- Deciding conditions on known terms ---- *)

Fixpoint same_tree t u :=
  match t, u with
  | Nm c s n, Nm c' s' n' => (c =? c') && (s =? s') && (n =? n')
  | Op c, Op c' => c =? c'
  | Lit a, Lit b => if list_eq_dec Z.eq_dec a b then true else false
  | Pr _ a b, Pr _ a' b' => same_tree a a' && same_tree b b'
  | Bd s t, Bd s' u => (s =? s') && same_tree t u
  | _, _ => false
  end.
Lemma trees_differ t u : same_tree t u = false -> t <> u.
Proof.
  intros D <-. enough (same_tree t t = true) by congruence. clear D.
  induction t; simpl; rewrite ?Nat.eqb_refl, ?IHt1; auto. now destruct list_eq_dec.
Qed.
Lemma decide_differ {A} `{Nom A} (a b : A) : same_tree (enc a) (enc b) = false -> a <> b.
Proof. intros D%trees_differ E. congruence. Qed.
Lemma decide_unlike {A} `{Nom A} m (a b : A) : same_tree (masked m (enc a)) (masked m (enc b)) = false -> unlike m a b.
Proof. apply trees_differ. Qed.

(* The kernel of Rocq checks these by running both sides, when the proof is complete. *)
Ltac by_running proof := vm_cast_no_check proof.
Ltac by_computation :=
  lazymatch goal with
  | |- fresh _ _ => apply decide_fresh; by_running (eq_refl false)
  | |- _ <> _ => apply decide_differ; by_running (eq_refl false)
  | |- unlike _ _ _ => apply decide_unlike; by_running (eq_refl false)
  | |- substituted _ ?result _ ?names _ =>
      by_running (conj (eq_refl (length (elements (enc names)))) (eq_refl (enc result)))
  | |- renamed ?result _ ?names _ =>
      by_running (conj (eq_refl (length (elements (enc names)))) (conj (eq_refl true) (eq_refl (enc result))))
  | |- _ = ?result => by_running (eq_refl result)
  | |- _ => by_running (eq_refl true)
  end.

#[global] Opaque binds.
