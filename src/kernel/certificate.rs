//! The certificate reader. It uses the checker's public methods, one line at a time.

use super::error::{Result, ensure, error, limits};
use super::words::Words;
use super::{Checker, Step, Term, Theorem};
use std::io::{BufRead, Read};

#[derive(Default)]
struct Reader {
    started: bool,
    ended: bool,
    terms: Vec<Term>,
    steps: Vec<Step>,
    theorems: Vec<Theorem>,
    /// What the current line cites, kept for their capacity.
    args: Vec<Term>,
    premises: Vec<Step>,
}

pub(super) fn read(checker: &mut Checker, mut input: impl BufRead) -> Result<Vec<Theorem>> {
    let (mut reader, mut line, mut number) = (Reader::default(), Vec::new(), 0_usize);
    loop {
        line.clear();
        number = number.saturating_add(1);
        let outcome =
            match (&mut input).take(limits::LINE_BYTES as u64 + 1).read_until(b'\n', &mut line) {
                Ok(0) if reader.ended => return Ok(reader.theorems),
                Ok(0) => Err(error!(Incomplete, "the certificate stops before `end`")),
                Ok(_) => reader.read_line(checker, &line, number == 1),
                Err(cause) => Err(error!(Io, "{cause}")),
            };
        outcome.map_err(|error| error.at(number, false))?;
    }
}

impl Reader {
    fn read_line(&mut self, checker: &mut Checker, line: &[u8], first: bool) -> Result<()> {
        let most = limits::LINE_BYTES;
        ensure!(line.len() <= most, Limit, "the line is longer than {most} bytes");
        let line = str::from_utf8(line).map_err(|_| error!(Syntax, "the line is not UTF-8"))?;
        let words =
            &mut Words::new(line.strip_prefix('\u{feff}').filter(|_| first).unwrap_or(line));
        if words.is_empty() {
            return Ok(());
        }
        ensure!(!self.ended, Syntax, "text follows `end`");
        if !std::mem::replace(&mut self.started, true) {
            return words.header("gavel-certificate");
        }
        match &*words.word()? {
            "step" => self.read_step(checker, words)?,
            keyword @ ("term" | "name" | "int" | "string") => {
                self.read_term(checker, keyword, words)?
            }
            "claim" => {
                let (step, term) =
                    (cite(&self.steps, "step", words)?, cite(&self.terms, "term", words)?);
                self.theorems.push(checker.theorem(step, term)?);
            }
            "end" => {
                ensure!(!self.theorems.is_empty(), Incomplete, "the certificate claims nothing");
                self.ended = true;
            }
            other => return Err(error!(Syntax, "`{other}` cannot start a line of a certificate")),
        }
        words.finish()
    }

    fn read_term(&mut self, checker: &mut Checker, keyword: &str, words: &mut Words) -> Result<()> {
        let next = self.terms.len();
        ensure!(words.index()? == next, Duplicate, "the next term must have number {next}");
        let term = if keyword == "term" {
            let op = checker.theory.read_op(words)?;
            self.args.clear();
            while !words.is_empty() {
                self.args.push(cite(&self.terms, "term", words)?);
            }
            checker.apply(op, &self.args)?
        } else {
            let sort = checker.theory.read_sort(words)?;
            match keyword {
                "name" => checker.name(sort, &words.word()?)?,
                "int" => checker.integer(sort, words.integer()?)?,
                _ => checker.string(sort, &words.word()?)?,
            }
        };
        self.terms.push(term);
        Ok(())
    }

    fn read_step(&mut self, checker: &mut Checker, words: &mut Words) -> Result<()> {
        let next = self.steps.len();
        ensure!(self.theorems.is_empty(), Syntax, "a step follows a claim");
        ensure!(words.index()? == next, Duplicate, "the next step must have number {next}");
        let name = words.word()?;
        let rule = checker.theory.rule(&name);
        let rule = rule.ok_or_else(|| error!(Unknown, "there is no rule {name}"))?;
        self.args.clear();
        self.premises.clear();
        while !words.is_empty() && !words.eat("from") {
            self.args.push(cite(&self.terms, "term", words)?);
        }
        while !words.is_empty() {
            self.premises.push(cite(&self.steps, "step", words)?);
        }
        self.steps.push(checker.step(rule, &self.args, &self.premises)?);
        Ok(())
    }
}

fn cite<T: Copy>(earlier: &[T], what: &str, words: &mut Words) -> Result<T> {
    let (found, count) = (earlier.get(words.index()?).copied(), earlier.len());
    found.ok_or_else(|| error!(Reference, "a cited {what} is not among the {count} so far"))
}
