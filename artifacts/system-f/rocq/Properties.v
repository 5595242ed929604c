(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* The properties of system-f, as statements. *)
From Calculus Require Export Rules.
Local Open Scope list_scope.

Definition progress : Prop :=
  forall (e : Te) (τ : Tτ),
  entails Γ_empty e τ ->
  (exists (v : Te), is_v v /\ e = v) \/ (exists (e' : Te), steps e e').

Definition preservation : Prop :=
  forall (e : Te) (τ : Tτ) (e' : Te),
  entails Γ_empty e τ ->
  steps e e' ->
  entails Γ_empty e' τ.
