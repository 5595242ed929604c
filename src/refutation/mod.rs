//! Evidence for counterexamples and failures, made without the engine.

mod conditions;

#[allow(unused_imports, reason = "no command calls it yet")]
pub(crate) use conditions::check_conditions;

#[cfg(test)]
mod tests;
