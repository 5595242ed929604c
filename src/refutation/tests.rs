use super::*;
use crate::kernel::ErrorKind;
use crate::theory::Theory;

const LINES: &str = "
names x, y
integers i
syntax e ::= x | i
judgment e ok

--- Ok
e ok

x ok
y ok
x ≠ y
not y = x
=== apart
i = 1 + 2
or x ∉ fv(y)
";

#[test]
fn the_kernel_checks_the_ground_lines_of_a_property() {
    let theory = Theory::from_text("lines.rules", LINES).unwrap();
    let (mut store, property) = (theory.new_store(), &theory.properties[0]);
    let (names, integers) = (property.variables[0].sort, property.variables[2].sort);
    let [a, b] = ["a", "b"].map(|name| store.name(names, name));
    let [three, four] = [3, 4].map(|value| store.integer(integers, value));
    let check = |alternative, values: &[_]| {
        check_conditions(&theory, &store, property, alternative, values).map_err(|it| it.kind())
    };
    assert_eq!(check(None, &[a, b]), Ok(true));
    assert_eq!(check(None, &[a, a]), Err(ErrorKind::Condition));
    assert_eq!(check(Some(0), &[a, b, three]), Ok(true));
    assert_eq!(check(Some(0), &[a, b, four]), Err(ErrorKind::Condition));
    assert_eq!(check(Some(1), &[b, b]), Err(ErrorKind::Condition));
}

#[test]
fn every_bundled_property_has_a_core_form() {
    for name in ["stlc", "gmu", "fomega"] {
        let theory = Theory::bundled(name).unwrap();
        let (core, text) = (theory.kernel.as_ref().unwrap(), theory.core());
        assert!(theory.properties.iter().all(|it| !core.parts(&it.name).is_empty()), "{name}");
        assert_eq!(text.matches("\nend-property").count(), theory.properties.len());
        crate::kernel::Theory::parse(&text).unwrap();
    }
}

#[test]
fn a_property_that_the_kernel_cannot_state_still_loads() {
    let more = "syntax t ::= x | λx. t  @bind x in t\njudgment t fine\n\n--- Fine\nt fine\n\n\
        t fine\n=== shape\nt ≠ λx. _t\n\nt fine\n=== plain\nt = t\n";
    let theory = Theory::from_text("shape.rules", &format!("names x\n{more}")).unwrap();
    let core = theory.core();
    assert_eq!(theory.properties.len(), 2);
    assert!(core.contains("property plain") && !core.contains("property shape"), "{core}");
}
