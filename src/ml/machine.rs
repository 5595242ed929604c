use super::target::Target;
use crate::term::Term;
pub(super) struct Machine;
pub(super) enum Ending {
    Returned { store: Term, value: Term },
    Uncaught { store: Term, value: Term },
}
impl Machine {
    pub fn run(&mut self, _: &mut Target, _: Term) -> Result<Ending, super::Failure> {
        todo!()
    }
}
