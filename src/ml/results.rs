//! Reads a program's bindings and output from the state in which its machine stopped.
//!
//! A program's term is `let … in ⟨v1, let … in ⟨v2, …⟩ end⟩ end`, with a `v` for each service and
//! each declaration. So the results so far are at the bottom of the stack of any state.

use super::emit::Emitted;
use super::machine::Reduction;
use super::syntax::Constant;
use super::target::Target;
use super::typed::{Program, Report, Service};
use super::types::Naming;
use super::value::Printer;
use super::{Binding, Failure, Run};
use crate::source::Diagnostic;
use crate::term::Term;

pub(super) fn read(
    program: &mut Program,
    emitted: &Emitted,
    target: &mut Target,
    reduction: Reduction,
) -> Run {
    let (state, exception) = match target.form(reduction.last) {
        ("uncaught(_;_)", &[_, exception]) => (reduction.previous, Some(exception)),
        ("failed(_)", &[name]) => (reduction.previous, Some(name)),
        _ => (reduction.last, None),
    };
    let has_returned = target.form(state).0.starts_with("returned");
    let mut results = results(target, state).into_iter();
    let services: Vec<_> = program.services.iter().copied().zip(&mut results).collect();
    let service = |wanted| services.iter().find(|each| each.0 == wanted).map(|each| each.1);
    let store = match target.form(state) {
        (_, &[store, _, ..]) => Some(store),
        _ => None,
    };
    let reports = std::mem::take(&mut program.reports);
    let mut printer = Printer::new(program, emitted, target, store, service(Service::FirstOrder));
    let output = service(Service::Output).map(|cell| output(&printer, cell)).unwrap_or_default();
    let place = reports.get(results.len()).map(|report| report.place.clone());
    let mut bindings = Vec::new();
    for (report, values) in reports.iter().zip(results) {
        read_bindings(&mut printer, report, values, &mut bindings);
    }
    let error = |message: String| Diagnostic { place, ..Diagnostic::new(message) };
    let failure = match (exception, reduction.limit) {
        (Some(exception), _) => {
            let exception = match printer.target.text(exception) {
                "" => printer.show(exception, None),
                name => name.to_owned(),
            };
            Some(Failure::Rejected(error(format!("uncaught exception {exception}"))))
        }
        (None, Some(limit)) => Some(Failure::Inconclusive(error(limit))),
        (None, None) if has_returned => None,
        (None, None) => Some(Failure::Inconclusive(error("no step was found".to_owned()))),
    };
    Run { output, bindings, steps: reduction.steps, failure }
}

fn results(target: &Target, state: Term) -> Vec<Term> {
    let (mut frames, mut term) = match target.form(state) {
        ("running(_;_;_)" | "running(_;_)", &[.., stack, term]) => (stack, term),
        ("returned(_;_)" | "returned(_)", &[.., value]) => return spine(target, value),
        _ => return Vec::new(),
    };
    let mut results = Vec::new();
    while let &[below, frame] = target.form(frames).1 {
        match target.form(frame) {
            ("⟨_,□⟩" | "(_,□)", &[result]) => results.push(result),
            // All above it is part of the declaration that is running.
            _ => (results, term) = (Vec::new(), frame),
        }
        frames = below;
    }
    results.reverse();
    results.extend(spine(target, term));
    results
}

/// The first parts of pairs that nest to the right.
fn spine(target: &Target, mut term: Term) -> Vec<Term> {
    let mut parts = Vec::new();
    while let ("⟨_,_⟩" | "(_,_)", &[first, rest]) = target.form(term) {
        parts.push(first);
        term = rest;
    }
    parts
}

fn read_bindings(printer: &mut Printer, report: &Report, mut values: Term, out: &mut Vec<Binding>) {
    let mut left = report.bindings.iter().filter(|binding| binding.has_value).count();
    for binding in &report.bindings {
        let mut value = "-".to_owned();
        if binding.has_value {
            left -= 1;
            let [own, rest] = printer.pair(values).filter(|_| left > 0).unwrap_or([values; 2]);
            (value, values) = (printer.show(own, Some(binding.scheme.body)), rest);
        }
        let type_ = Naming::new(&printer.program.types).scheme(&binding.scheme);
        out.push(Binding { name: binding.name.clone(), value, type_ });
    }
}

/// What `print` was given. ML's characters are bytes.
fn output(printer: &Printer, cell: Term) -> String {
    let strings = printer.contents(cell).map(|list| printer.elements(list)).unwrap_or_default();
    let mut bytes = Vec::new();
    for string in strings.into_iter().rev() {
        if let Some(Constant::String(text)) = printer.constant(string) {
            bytes.extend(text.chars().map(|c| c as u8));
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
