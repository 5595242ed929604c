//! Steps a second: through the interface as a campaign uses it, and from a certificate.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use gavel::kernel::{Checker, Error, Theory};
use std::fmt::Write;
use std::sync::Arc;

/// Each round types `(λx:Bool. x) e` for the last round's `e`: three steps and four terms.
const STEPS_PER_ROUND: u64 = 3;

fn theory() -> Arc<Theory> {
    Theory::parse(include_str!("../tests/kernel/theory.core")).expect("a valid theory").into()
}

fn in_process(criterion: &mut Criterion) {
    let theory = theory();
    let ops = ["·", "Bool", "true", "var", "abs", "app", "⊢"].map(|name| theory.op(name).unwrap());
    let rules = ["T-True", "T-Var", "T-Abs", "T-App"].map(|name| theory.rule(name).unwrap());
    let names: Vec<String> = (0..33).map(|round| format!("x{round}")).collect();
    let (sort, mut checker) = (theory.sort("x").unwrap(), Checker::new(theory));
    let mut case = || -> Result<_, Error> {
        let ([empty, bool, truth, var, abs, app, typed], [t_true, t_var, t_abs, t_app]) =
            (ops, rules);
        checker.clear();
        let (empty, bool) = (checker.apply(empty, &[])?, checker.apply(bool, &[])?);
        let (mut term, mut step) =
            (checker.apply(truth, &[])?, checker.step(t_true, &[empty], &[])?);
        for name in &names {
            let x = checker.name(sort, name)?;
            let body = checker.apply(var, &[x])?;
            let function = checker.apply(abs, &[x, bool, body])?;
            let inner = checker.step(t_var, &[empty, x, bool], &[])?;
            let outer = checker.step(t_abs, &[empty, x, bool, body, bool], &[inner])?;
            step = checker.step(t_app, &[empty, function, term, bool, bool], &[outer, step])?;
            term = checker.apply(app, &[function, term])?;
        }
        let claim = checker.apply(typed, &[empty, term, bool])?;
        checker.theorem(step, claim)
    };
    let mut group = criterion.benchmark_group("kernel");
    group.throughput(Throughput::Elements(1 + STEPS_PER_ROUND * names.len() as u64));
    group.bench_function("in process", |bencher| bencher.iter(|| case().unwrap()));
}

fn certificate(rounds: u64) -> Result<String, std::fmt::Error> {
    let mut text = String::from("gavel-certificate 1\nterm 0 ·\nterm 1 Bool\nterm 2 true\n");
    writeln!(text, "step 0 T-True 0")?;
    let (mut term, mut step) = (2, 0);
    for round in 0..rounds {
        let [x, body, function, next] = [1, 2, 3, 4].map(|offset| term + offset);
        let [inner, outer, whole] = [1, 2, 3].map(|offset| step + offset);
        writeln!(text, "name {x} x x{round}\nterm {body} var {x}")?;
        writeln!(text, "term {function} abs {x} 1 {body}\nterm {next} app {function} {term}")?;
        writeln!(text, "step {inner} T-Var 0 {x} 1")?;
        writeln!(text, "step {outer} T-Abs 0 {x} 1 {body} 1 from {inner}")?;
        writeln!(text, "step {whole} T-App 0 {function} {term} 1 1 from {outer} {step}")?;
        (term, step) = (next, whole);
    }
    writeln!(text, "term {0} ⊢ 0 {term} 1\nclaim {step} {0}\nend", term + 1)?;
    Ok(text)
}

fn from_text(criterion: &mut Criterion) {
    let mut checker = Checker::new(theory());
    let mut group = criterion.benchmark_group("kernel");
    for rounds in [33_333, 333_333] {
        let (text, steps) = (certificate(rounds).unwrap(), 1 + STEPS_PER_ROUND * rounds);
        group.sample_size(10).throughput(Throughput::Elements(steps));
        group.bench_function(format!("certificate of {steps} steps"), |bencher| {
            bencher.iter(|| checker.read_certificate(text.as_bytes()).unwrap());
        });
    }
}

criterion_group!(benches, in_process, from_text);
criterion_main!(benches);
