(* gavel-rocq 1: gavel writes this file, and replaces any edit. *)
(* Each theorem has the statement of its property, and rests on what this prints. *)
From Calculus Require Properties Proofs.

Definition progress_checked : Calculus.Properties.progress := Calculus.Proofs.progress_proof.
Goal True. idtac "gavel-assumptions-of 0". Abort.
Print Assumptions progress_checked.

Definition preservation_checked : Calculus.Properties.preservation := Calculus.Proofs.preservation_proof.
Goal True. idtac "gavel-assumptions-of 1". Abort.
Print Assumptions preservation_checked.
