//! Qualified names, such as `A.B.x`.

use super::{Functor, Structure};
use crate::ml::elaborate::{Checked, Elaborator};
use crate::ml::syntax::Name;
use crate::source::Span;
use std::rc::Rc;

impl Structure {
    /// The structure that holds the last part of a path, and that part.
    pub(super) fn holder<'n>(&self, path: &'n str) -> Option<(&Self, &'n str)> {
        let mut parts = path.split('.');
        let last = parts.next_back()?;
        let holder = parts.try_fold(self, |outer, part| Some(&**outer.structures.get(part)?))?;
        Some((holder, last))
    }
}

impl Elaborator {
    /// Splits a qualified name that starts with one of the program's own structures.
    pub(in crate::ml::elaborate) fn member_of<'n>(
        &mut self,
        name: &'n str,
        span: &Span,
    ) -> Checked<Option<(Rc<Structure>, &'n str)>> {
        let (Some((root, _)), Some((path, member))) = (name.split_once('.'), name.rsplit_once('.'))
        else {
            return Ok(None);
        };
        if self.environment.structures.get(root).is_none() {
            return Ok(None);
        }
        let path = Name { kind: path.to_owned(), span: span.clone() };
        Ok(Some((self.structure_named(&path)?, member)))
    }

    pub(in crate::ml::elaborate) fn structure_named(
        &mut self,
        name: &Name,
    ) -> Checked<Rc<Structure>> {
        let mut parts = name.kind.split('.');
        let root = parts.next().unwrap_or_default();
        let mut structure = match self.environment.structures.get(root) {
            Some(structure) => Rc::clone(structure),
            None => self.library_structure(root, &name.span)?,
        };
        let mut path = root.to_owned();
        for part in parts {
            path = format!("{path}.{part}");
            let Some(inner) = structure.structures.get(part) else {
                let members = structure.structures.keys();
                return Err(self.no_member("structure", &path, &name.span, members));
            };
            structure = Rc::clone(inner);
        }
        Ok(structure)
    }

    pub(super) fn functor_named(&mut self, name: &Name) -> Checked<Rc<Functor>> {
        if let Some((holder, member)) = self.member_of(&name.kind, &name.span)? {
            let missing =
                || self.no_member("functor", &name.kind, &name.span, holder.functors.keys());
            return holder.functors.get(member).cloned().ok_or_else(missing);
        }
        let functors = &self.environment.functors;
        let missing = || self.undeclared("functor", &name.kind, &name.span, functors.names());
        functors.get(&name.kind).cloned().ok_or_else(missing)
    }

    pub(in crate::ml::elaborate) fn open_structures(&mut self, names: &[Name]) -> Checked<()> {
        let structures = names.iter().map(|name| self.structure_named(name));
        for structure in structures.collect::<Checked<Vec<_>>>()? {
            self.environment.open(&structure);
        }
        Ok(())
    }
}
