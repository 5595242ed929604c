//! The certificate reader. It uses the checker's public methods, one line at a time.

use super::*;

pub(super) fn read(checker: &mut Checker, input: impl BufRead) -> Result<Vec<Theorem>> {
    let (mut terms, mut steps, mut theorems) = (Vec::new(), Vec::new(), Vec::new());
    let (mut args, mut premises) = (Vec::new(), Vec::new());
    let last = read_lines(input, "gavel-certificate", |words, _| {
        let keyword = words.word()?;
        let next = match &*keyword {
            "term" | "name" | "int" | "string" => terms.len(),
            "step" => steps.len(),
            "claim" => {
                let step = cite(&steps, "step", words)?;
                theorems.push(checker.theorem(step, cite(&terms, "term", words)?)?);
                return Ok(());
            }
            other => return Err(error!(Syntax, "`{other}` cannot start a line of a certificate")),
        };
        ensure!(words.index()? == next, Duplicate, "this {keyword} must have number {next}");
        args.clear();
        premises.clear();
        if keyword == "step" {
            ensure!(theorems.is_empty(), Syntax, "a step follows a claim");
            let rule = RuleId(look_up(&checker.theory.rule_ids, "rule", words)?);
            while !words.is_empty() && !words.eat("from") {
                args.push(cite(&terms, "term", words)?);
            }
            while !words.is_empty() {
                premises.push(cite(&steps, "step", words)?);
            }
            steps.push(checker.step(rule, &args, &premises)?);
        } else if keyword == "term" {
            let op = checker.theory.read_op(words)?;
            while !words.is_empty() {
                args.push(cite(&terms, "term", words)?);
            }
            terms.push(checker.apply(op, &args)?);
        } else {
            let sort = checker.theory.read_sort(words)?;
            terms.push(match &*keyword {
                "name" => checker.name(sort, &words.word()?)?,
                "int" => checker.integer(sort, words.integer()?)?,
                _ => checker.string(sort, &words.word()?)?,
            });
        }
        Ok(())
    })?;
    let claimless = error!(Incomplete, "the certificate claims nothing").at(last, false);
    if theorems.is_empty() { Err(claimless) } else { Ok(theorems) }
}

fn cite<T: Copy>(earlier: &[T], what: &str, words: &mut Words) -> Result<T> {
    let (found, count) = (earlier.get(words.index()?).copied(), earlier.len());
    found.ok_or_else(|| error!(Reference, "a cited {what} is not among the {count} so far"))
}
