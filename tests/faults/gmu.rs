//! Faults in λ2,Gμ.

faults! {
    include_str!("../../rules/gmu.rules");

    ty_app_ignores_the_type_of_its_argument: "preservation",
        "Σ; Δ; Γ ⊢ e2 : τ1\n" => "Σ; Δ; Γ ⊢ e2 : τ3\n";

    ty_snd_gives_the_first_type: "preservation",
        "⊢ snd(e) : τ2" => "⊢ snd(e) : τ1";

    ty_tapp_ignores_its_argument: "preservation",
        "e[τ1] : τ[α ↦ τ1]" => "e[τ1] : τ[α ↦ 1]";

    ty_fix_ignores_the_type_of_its_body: "preservation",
        "Γ, f:τ ⊢ e : τ\n" => "Γ, f:τ ⊢ e : τ'\n";

    pat_cons_relates_its_variables_and_not_its_indices: "preservation",
        "(Δ0, α⃗), τ⃗1 ≡ τ⃗2 ⊢" => "(Δ0, α⃗), vars(·, α⃗) ≡ τ⃗2 ⊢",
        "((·, α⃗), τ⃗1 ≡ τ⃗2)" => "((·, α⃗), vars(·, α⃗) ≡ τ⃗2)";

    a_type_variable_of_a_pattern_escapes: "preservation",
        "- ty-clause\n" => "- ty-clause @shadow\n",
        "Σ; Δ ⊢ p ↓ τ1 ⇒" => "p ∉ fv(Δ)\np ∉ fv(Γ)\np ∉ fv(τ1)\nΣ; Δ ⊢ p ↓ τ1 ⇒",
        "(ms) :: τ1 ⇒ τ2\nΣ; Δ ⊢ τ2 : *\n" => "(ms) :: τ1 ⇒ τ2\n";

    the_solver_takes_any_unequal_types_for_a_clash: "solver-soundness",
        "head(τ) ≠ head(τ')" => "τ ≠ τ'";

    the_occurs_check_refuses_a_variable_equal_to_itself: "solver-soundness",
        "τ ≠ α\n------------------------------ solve-occurs-left"
            => "------------------------------ solve-occurs-left";

    the_solver_skips_the_result_of_a_function_type: "assumption",
        "args(τ1 → τ2) = τ1, τ2" => "args(τ1 → τ2) = τ1, 1";

    matching_forgets_its_type_substitution: "preservation",
        "⇒ ((·, α⃗ ↦ τ⃗), Θ; θ)" => "⇒ (Θ; θ)";

    matching_ignores_the_constructor: "preservation",
        "c[τ⃗](v) ↓ c[α⃗](p)" => "c[τ⃗](v) ↓ d[α⃗](p)";

    matching_swaps_the_halves_of_a_pair: "progress",
        "⟨v1, v2⟩ ↓ ⟨p1, p2⟩" => "⟨v2, v1⟩ ↓ ⟨p1, p2⟩";

    fst_gives_the_second_value: "preservation",
        "fst(⟨v1, v2⟩) ↪ v1" => "fst(⟨v1, v2⟩) ↪ v2";

    a_type_application_substitutes_the_wrong_type: "preservation",
        "↪ v[α ↦ τ]" => "↪ v[α ↦ 1]";

    the_second_half_of_a_pair_is_not_evaluated: "progress",
        "  | ⟨v, E⟩\n" => "";

    erasure_swaps_the_halves_of_a_pair: "erasure",
        "= ⟨erase(e1), erase(e2)⟩" => "= ⟨erase(e2), erase(e1)⟩";
}
