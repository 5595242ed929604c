//! What a case learns from a side condition. Where it cannot tell, it learns nothing.

use super::binding::{declared, substitute};
use super::*;

pub fn assume(terms: &mut Terms, case: &mut Case, source: &Condition, args: &[Id]) -> Result<()> {
    match (&*source.test, args) {
        ("equal", &[a, b]) => case.assume_equal(terms, a, b)?,
        ("differ", &[a, b]) if terms.is_name(a) && terms.is_name(b) => case.fresh.push((a, b)),
        ("differ", &[term, shape]) => differ(terms, case, term, shape)?,
        ("fresh", &[binder, term]) => {
            let (names, _) = declared(terms, case, binder)?;
            case.fresh.extend(names.iter().map(|&name| (name, term)));
        }
        ("occurs", &[name, term]) => {
            let rivals = terms.rivals(name, term)?;
            match rivals.iter().find(|&&leaf| !case.is_apart(terms, name, leaf)) {
                None => case.impossible = true,
                Some(&leaf) => case.doubt = (!rivals.contains(&name)).then_some((name, leaf)),
            }
        }
        ("subst" | "rename", &[result, term, names, values]) => {
            if let Some((names, values)) = pairs(terms, case, source.variable, [names, values])? {
                let made = substitute(terms, case, source.variable, term, (&names, &values))?;
                case.assume_equal(terms, result, made)?;
            }
        }
        (test, _) => arithmetic(terms, case, test, args)?,
    }
    Ok(())
}

fn arithmetic(terms: &mut Terms, case: &mut Case, test: &str, args: &[Id]) -> Result<()> {
    let (is_order, sort) = (matches!(test, "less" | "at-most"), terms[args[0]].sort);
    let mut words = Vec::new();
    for &operand in &args[usize::from(!is_order)..] {
        let Head::Constant(_, known) = terms[operand].head.clone() else {
            case.doubt = Some((operand, operand));
            return Ok(());
        };
        terms.spend(known.len()).map(|()| words.push(known))?;
    }
    let (a, b) = (&words[0], &words[words.len() - 1]);
    if is_order {
        case.impossible |= !kernel::is_ordered(test, terms.theory.kind(sort), a, b);
    } else if let Some(result) = kernel::compute(test, a, b) {
        let result = terms.make(Head::Constant(sort, result.into()), &[])?;
        case.assume_equal(terms, args[0], result)?;
    } else {
        case.impossible = true;
    }
    Ok(())
}

/// The case is impossible only if the term has the shape whatever its unknowns are.
fn differ(terms: &mut Terms, case: &mut Case, term: Id, shape: Id) -> Result<()> {
    let (mut pending, mut doubt) = (vec![(term, shape)], None);
    while let Some((term, shape)) = pending.pop() {
        terms.spend(1)?;
        let (a, b) = (&terms[term], &terms[shape]);
        match (&a.head, &b.head) {
            _ if term == shape || b.head == Head::Wildcard => {}
            _ if terms.is_name(term) && case.is_apart(terms, term, shape) => return Ok(()),
            (Head::Unknown(_), _) | (_, Head::Unknown(_)) => doubt = Some((term, shape)),
            _ if a.head != b.head => return Ok(()),
            _ => pending.extend(terms.pairs(term, shape)),
        }
    }
    (case.doubt, case.impossible) = (doubt, doubt.is_none());
    Ok(())
}

type Pairs = Option<(Vec<Id>, Vec<Id>)>;

/// The names and values of a substitution. None if they are not known, or do not pair up.
fn pairs(terms: &mut Terms, case: &mut Case, op: Option<OpId>, [a, b]: [Id; 2]) -> Result<Pairs> {
    let (theory, mut lists, mut found) = (terms.theory, [a, b], (Vec::new(), Vec::new()));
    if theory.kind(terms[a].sort) == Kind::Names {
        return Ok(Some((vec![a], vec![b])));
    }
    loop {
        terms.spend(1)?;
        if let Some(&unknown) = lists.iter().find(|&&list| terms.unknown(list).is_some()) {
            case.doubt = Some((unknown, unknown));
            return Ok(None);
        }
        let link = |list: Id| match terms[list].head {
            Head::Apply(op) if theory.form(op).binders.is_empty() => Some(&*terms[list].args),
            _ => None,
        };
        let (name, value) = match lists.map(link) {
            [Some([]), Some([])] => break,
            [Some(&[names, name]), Some(&[values, value])] => {
                lists = [names, values];
                (name, value)
            }
            _ => (a, b),
        };
        let (sort, form) = (terms[name].sort, op.map(|op| theory.form(op)));
        let wanted = form.map_or((sort, sort), |form| (form.args[0], form.sort));
        if theory.kind(sort) != Kind::Names || wanted != (sort, terms[value].sort) {
            case.impossible = true;
            return Ok(None);
        }
        found.0.push(name);
        found.1.push(value);
    }
    // A chain is met from its last pair.
    found.0.reverse();
    found.1.reverse();
    Ok(Some(found))
}
