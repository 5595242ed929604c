//! Closing, opening and substitution, on terms with unknowns.
//!
//! None is a constructor. Each is computed as far as the case decides it, and a part that it might
//! change but need not becomes a new unknown, which stands for whatever the true result is.

use super::*;

/// Each argument that a binder covers, with the index that the binder has there.
fn scope(form: &Op, binder: usize) -> impl Iterator<Item = (usize, u32)> {
    let index = move |covers: &Vec<usize>| covers.iter().rev().position(|&it| it == binder);
    form.covers.iter().enumerate().filter_map(move |(arg, it)| Some((arg, index(it)? as u32)))
}

/// The most general term with this constructor whose loose indices are below `depth`.
pub fn general(terms: &mut Terms, case: &mut Case, op: OpId, depth: u32) -> Result<Id> {
    let (form, mut args) = (terms.theory.form(op), Vec::new());
    for (at, (&sort, covers)) in form.args.iter().zip(&form.covers).enumerate() {
        let is_binder = covers.first().is_some_and(|&binder| form.binders[binder] == at);
        args.push(match is_binder && terms.theory.kind(sort) == Kind::Names {
            true => terms.make(Head::Index(sort, [0, 0]), &[])?,
            false => case.any(terms, sort, depth + covers.len() as u32, None)?,
        });
    }
    terms.make(Head::Apply(op), &args)
}

/// The names that a term surely declares, from left to right, and whether it declares no others.
pub fn declared(terms: &mut Terms, case: &mut Case, binder: Id) -> Result<(Vec<Id>, bool)> {
    let (mut names, mut is_all, mut pending) = (Vec::new(), true, vec![binder]);
    while let Some(term) = pending.pop() {
        terms.spend(1 + names.len())?;
        match terms[term].head {
            _ if terms.is_name(term) => names.extend((!names.contains(&term)).then_some(term)),
            Head::Unknown(_) => (is_all, case.doubt) = (false, Some((term, term))),
            Head::Apply(op) => {
                let declares = terms.theory.form(op).declares.iter().rev();
                pending.extend(declares.map(|&at| terms[term].args[at]));
            }
            _ => {}
        }
    }
    Ok((names, is_all))
}

enum Found {
    At(usize),
    Nowhere,
    Undecided,
}

/// Which of some names a leaf is, or holds. The first that it equals counts.
fn find(terms: &mut Terms, case: &mut Case, names: &[Id], leaf: Id) -> Result<Found> {
    terms.spend(names.len())?;
    Ok(match names.iter().position(|&name| !case.is_apart(terms, name, leaf)) {
        None => Found::Nowhere,
        Some(at) if names[at] == leaf => Found::At(at),
        Some(at) => {
            case.doubt = Some((names[at], leaf));
            Found::Undecided
        }
    })
}

/// Applies a constructor to named arguments, so that its binders capture what they declare.
pub fn close(terms: &mut Terms, case: &mut Case, op: OpId, mut args: Vec<Id>) -> Result<Id> {
    let form = terms.theory.form(op);
    // The inner binder goes first, so it gets a name that both declare.
    for (binder, &at) in form.binders.iter().enumerate().rev() {
        terms.spend(args.len() * form.binders.len())?;
        let (names, mut are_numbered) = declared(terms, case, args[at])?;
        for (count, &name) in names.iter().enumerate() {
            are_numbered &= matches!(find(terms, case, &names[..count], name)?, Found::Nowhere);
        }
        let sorts = names.iter().fold(0, |sorts, &name| sorts | terms[name].names);
        for (arg, index) in scope(form, binder) {
            if !are_numbered {
                args[arg] = case.any(terms, form.args[arg], index + 1, None)?;
                continue;
            }
            let visit = |terms: &mut Terms, part: Id, depth: u32| {
                if let Head::Apply(_) = terms[part].head {
                    return Ok(Visit::Enter(part));
                }
                let (sort, shape) = (terms[part].sort, terms.unknown(part).and_then(|it| it.shape));
                Ok(Visit::Replace(match find(terms, case, &names, part)? {
                    Found::At(at) => terms.make(Head::Index(sort, [depth, at as u32]), &[])?,
                    Found::Nowhere => part,
                    Found::Undecided => case.any(terms, sort, depth + 1, shape)?,
                }))
            };
            args[arg] = terms.rewrite((args[arg], index), |it, _| it.names & sorts != 0, visit)?;
        }
    }
    terms.make(Head::Apply(op), &args)
}

/// Named arguments that close to a term. The bound names are new unknowns. Those of one binder
/// differ from each other and from the free names of its scope, and nothing more is known of them.
pub fn open(terms: &mut Terms, case: &mut Case, op: OpId, term: Id) -> Result<Vec<Id>> {
    let (form, mut args) = (terms.theory.form(op), terms[term].args.to_vec());
    for binder in 0..form.binders.len() {
        terms.spend(args.len() * form.binders.len())?;
        let (mut names, mut avoided) = (BTreeMap::new(), Vec::new());
        for (arg, index) in scope(form, binder) {
            avoided.push(args[arg]);
            let visit = |terms: &mut Terms, part: Id, depth: u32| match terms[part].head {
                Head::Index(sort, [index, at]) if index == depth => {
                    let new = case.any(terms, sort, 0, None)?;
                    Ok(Visit::Replace(*names.entry((at, sort.0)).or_insert(new)))
                }
                Head::Unknown(it) => {
                    case.doubt = Some((part, part));
                    case.any(terms, it.sort, depth, it.shape).map(Visit::Replace)
                }
                _ => Ok(Visit::Enter(part)),
            };
            args[arg] = terms.rewrite((args[arg], index), |it, depth| it.loose > depth, visit)?;
        }
        for name in names.into_values() {
            terms.spend(avoided.len())?;
            case.fresh.extend(avoided.iter().map(|&term| (name, term)));
            avoided.push(name);
        }
    }
    Ok(args)
}

/// Puts each value for its name or, given a constructor, for that constructor applied to its name.
pub fn substitute(
    terms: &mut Terms,
    case: &mut Case,
    variable: Option<OpId>,
    term: Id,
    (names, values): (&[Id], &[Id]),
) -> Result<Id> {
    let sorts = names.iter().fold(0, |sorts, &name| sorts | terms[name].names);
    let visit = |terms: &mut Terms, part: Id, _| {
        let (node, shape) = (&terms[part], terms.unknown(part).and_then(|it| it.shape));
        let (sort, loose) = (node.sort, node.loose);
        let leaf = match node.head {
            Head::Apply(op) if Some(op) == variable => node.args[0],
            Head::Apply(_) => return Ok(Visit::Enter(part)),
            // Only a renaming changes a name that stands bare.
            _ if variable.is_some() && terms.theory.kind(sort) == Kind::Names => {
                return Ok(Visit::Replace(part));
            }
            _ => part,
        };
        Ok(Visit::Replace(match find(terms, case, names, leaf)? {
            Found::At(at) => values[at],
            Found::Nowhere => part,
            Found::Undecided => case.any(terms, sort, loose, shape)?,
        }))
    };
    terms.rewrite((term, 0), |node, _| node.names & sorts != 0, visit)
}
