//! Prints a term. Binders are numbered from the left; `#2.1` is the second name of binder 2.

use super::*;

pub(super) fn show(theory: &Theory, store: &Store, root: Id) -> Result<String> {
    let text = |id| store.words(id).iter().filter_map(|&c| char::from_u32(c)).collect::<String>();
    let (mut out, mut binders, mut scope) = (String::new(), 0, Vec::<usize>::new());
    // Each unfinished application: its next argument, its first binder and the scope around it.
    let (mut open, mut next) = (Vec::new(), Some(root));
    loop {
        if let Some(term) = next.take() {
            match (store.node(term).head, store.words(term)) {
                (Head::Apply(op) | Head::Closing(op), args) => {
                    let form = theory.form(op);
                    out.extend(["(", &quote(&form.name)]);
                    open.push((args.iter().zip(&form.covers), binders, scope.len()));
                    binders += form.binders.len();
                }
                (Head::Name(_), _) => out += &quote(&text(term)),
                (Head::Literal(sort), _) => {
                    let name = quote(theory.sort_name(sort));
                    out += &match theory.kind(sort) {
                        Kind::Integers => format!("(#int {name} {})", store.integer(term)),
                        _ => format!("(#string {name} {})", quote(&text(term))),
                    };
                }
                (Head::Bound, index) => {
                    out += &format!("#{}", scope[scope.len() - 1 - index[0] as usize]);
                    out.extend((index[1] > 0).then(|| format!(".{}", index[1])));
                }
            }
        }
        let most = limits::SHOWN_BYTES;
        ensure!(out.len() <= most, Limit, "the claim takes more than {most} bytes to print");
        let Some((args, first, around)) = open.last_mut() else { return Ok(out) };
        scope.truncate(*around);
        if let Some((&arg, covers)) = args.next() {
            scope.extend(covers.iter().map(|binder| *first + binder));
            next = Some(arg);
            out.push(' ');
        } else {
            open.pop();
            out.push(')');
        }
    }
}
