//! Prints a term. Binders are numbered from the left; `#2.1` is the second name of binder 2.

use super::*;

/// A term's head and words, or the text of a leaf that only the refuter has.
pub(crate) type View<'a> = std::result::Result<(Head, &'a [u32]), String>;

pub(crate) fn show<'a>(theory: &Theory, root: Id, view: impl Fn(Id) -> View<'a>) -> Result<String> {
    let text = |words: &[u32]| words.iter().filter_map(|&c| char::from_u32(c)).collect::<String>();
    let (mut out, mut binders, mut scope) = (String::new(), 0, Vec::<usize>::new());
    // Each unfinished application: its next argument, its first binder and the scope around it.
    let (mut open, mut next) = (Vec::new(), Some(root));
    loop {
        match next.take().map_or(Err(String::new()), &view) {
            Ok((Head::Apply(op) | Head::Closing(op), args)) => {
                let form = theory.form(op);
                out.extend(["(", &quote(&form.name)]);
                open.push((args.iter().zip(&form.covers), binders, scope.len()));
                binders += form.binders.len();
            }
            Ok((Head::Name(_), words)) => out += &quote(&text(words)),
            Ok((Head::Literal(sort), words)) if theory.kind(sort) == Kind::Integers => {
                out += &format!("(#int {} {})", quote(theory.sort_name(sort)), integer(words));
            }
            Ok((Head::Literal(of), it)) => {
                out += &format!("(#string {} {})", quote(theory.sort_name(of)), quote(&text(it)));
            }
            Ok((Head::Bound, index)) => {
                out += &format!("#{}", scope[scope.len() - 1 - index[0] as usize]);
                out.extend((index[1] > 0).then(|| format!(".{}", index[1])));
            }
            Err(text) => out += &text,
        }
        ensure!(out.len() <= limits::SHOWN_BYTES, Limit, "the claim is too long to print");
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
