use super::{BUNDLED, Theory};

#[test]
fn bundled_calculi_load_without_a_message() {
    for (name, _) in BUNDLED {
        let messages =
            Theory::bundled(name).map_or_else(|errors| errors, |theory| theory.warnings.clone());
        let messages: Vec<String> = messages.iter().map(ToString::to_string).collect();
        assert!(messages.is_empty(), "{name}:\n{}", messages.join("\n"));
    }
}
