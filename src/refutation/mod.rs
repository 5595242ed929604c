//! Evidence for counterexamples and failures, made without the engine.

mod conditions;

pub(crate) use conditions::check_conditions;

#[cfg(test)]
mod tests;
