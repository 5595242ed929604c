//! Reads `JUDGMENT by RULE { …; … }`, holes and abbreviations into a [`Tree`].

mod recover;

pub(super) use recover::{Recovered, read_despite_errors};

use super::terms::TermReader;
use super::tree::{Citation, Step, StepId, Tree};
use crate::source::{Diagnostic, Place, Source, Span};
use crate::term::Store;
use crate::theory::Theory;
use recover::Damage;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A step whose premises are being read.
struct Open {
    step: Step,
    /// Where its premises start among the finished steps.
    first_premise: usize,
    /// What [`TermReader::open_binders`] gave.
    binders: usize,
    damage: Damage,
}

struct Reader<'a> {
    theory: &'a Theory,
    source: &'a Arc<Source>,
    text: &'a str,
    /// Always at something that is neither blank nor a comment.
    at: usize,
    terms: TermReader<'a>,
    rules: FxHashMap<&'a str, u16>,
    tree: Tree,
    open: Vec<Open>,
    /// The roots so far, then the premises so far of each open step.
    finished: Vec<StepId>,
    /// The premises of damaged steps.
    orphans: Vec<StepId>,
    /// Steps with a premise that could not be read.
    unjudged: Vec<StepId>,
}

pub(super) fn read(
    theory: &Theory,
    store: &mut Store,
    source: &Arc<Source>,
) -> Result<Tree, Diagnostic> {
    let mut reader = Reader::new(theory, store, source);
    reader.file()?;
    Ok(Tree { roots: reader.finished, ..reader.tree })
}

fn narrow(span: Span) -> std::ops::Range<u32> {
    span.start as u32..span.end as u32
}

impl<'a> Reader<'a> {
    fn new(theory: &'a Theory, store: &'a mut Store, source: &'a Arc<Source>) -> Self {
        let declared = (0..theory.rules.len()).filter(|&rule| theory.is_declared(rule));
        let names = declared.map(|rule| (theory.rules[rule].name.as_str(), rule));
        let aliases = theory.aliases.iter().map(|(alias, rule)| (alias.as_str(), *rule));
        let rules =
            aliases.chain(names).filter_map(|(name, rule)| Some((name, rule.try_into().ok()?)));
        Reader {
            theory,
            source,
            text: &source.text,
            at: 0,
            terms: TermReader::new(theory, store, source),
            rules: rules.collect(),
            tree: Tree { source: source.clone(), steps: vec![], roots: vec![], premises: vec![] },
            open: vec![],
            finished: vec![],
            orphans: vec![],
            unjudged: vec![],
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn move_to(&mut self, offset: usize) -> Result<(), Diagnostic> {
        let skipped = self.theory.notation.skip_blanks(self.text, offset);
        self.at = skipped.map_err(|error| error.at(&Place::whole(self.source)))?;
        Ok(())
    }

    fn eat(&mut self, token: &str) -> Result<bool, Diagnostic> {
        let is_next = self.rest().starts_with(token);
        if is_next {
            self.move_to(self.at + token.len())?;
        }
        Ok(is_next)
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&Place::new(self.source, span), message)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        match self.rest().chars().next() {
            Some(next) => {
                let message = format!("expected {what}, found `{}`", next.escape_debug());
                self.error(self.at..self.at + next.len_utf8(), message)
            }
            None => {
                let end = self.text.trim_end().len();
                self.error(end..end, format!("expected {what}, found the end of the file"))
            }
        }
    }

    fn file(&mut self) -> Result<(), Diagnostic> {
        self.move_to(0)?;
        while self.at < self.text.len() {
            if !self.definition()? {
                self.step()?;
                self.close_steps()?;
            }
        }
        self.expect_all_closed()?;
        if self.finished.is_empty() {
            let error = self.error(0..0, "this file has no derivation");
            return Err(error.help("write one as `JUDGMENT by RULE { PREMISE; … }`"));
        }
        Ok(())
    }

    fn expect_all_closed(&self) -> Result<(), Diagnostic> {
        let Some(open) = self.open.last() else { return Ok(()) };
        let name = &open.step.citation_span;
        let opened = Place::new(self.source, name.start as usize..name.end as usize);
        let note = format!("the `{{` after `{}` at {opened} is never closed", opened.text());
        Err(self.expected("`}`").note(note))
    }

    /// Reads `def $name = TERM;`, if that comes next.
    fn definition(&mut self) -> Result<bool, Diagnostic> {
        let start = self.at;
        if !(self.eat("def")? && self.rest().starts_with('$')) {
            self.at = start;
            return Ok(false);
        }
        let length = crate::notation::identifier_length(&self.rest()[1..]);
        let name = &self.rest()[..=length];
        self.move_to(self.at + name.len())?;
        if length == 0 {
            return Err(self.expected("a name after `$`"));
        }
        if !self.eat("=")? {
            return Err(self.expected("`=`"));
        }
        self.at = self.terms.define(name, self.at)?;
        if self.eat(";")? { Ok(true) } else { Err(self.expected("`;` after the abbreviation")) }
    }

    /// Reads a hole, or a step up to its `{`.
    fn step(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        if self.rest().starts_with('}') {
            return Err(self.error(start..start + 1, "this `}` closes nothing"));
        }
        self.terms.inherit_parameters(self.open.last().map(|open| open.step.judgment));
        let (mut judgment, end) =
            self.terms.judgment(start).map_err(|error| self.name_the_cause(error))?;
        let judgment_span = narrow(start..start + self.text[start..end].trim_end().len());
        // The kernel sees to the rest of a derivation, given its conclusion.
        if let Some(fault) = self.open.is_empty().then(|| self.terms.ill_formed(judgment)).flatten()
        {
            return Err(self.error(start..start + judgment_span.len(), fault));
        }
        self.at = end;
        if self.eat("?")? {
            let (citation, citation_span) = (Citation::Hole, narrow(end..end + 1));
            self.finish(Step { judgment, citation, judgment_span, citation_span, premises: 0..0 });
            return Ok(());
        }
        if !self.eat("by")? {
            let error = self.expected("`by` and a rule's name");
            return Err(error.help("end a judgment with `?` to leave it as a hole"));
        }
        let name = self.rule_name()?;
        let citation = self.rules.get(&self.text[name.clone()]);
        let citation = citation.map_or(Citation::Unknown, |&rule| Citation::Rule(rule));
        if !self.eat("{")? {
            return Err(self.expected("`{`").help("a rule with no premises takes `{}`"));
        }
        let mut step =
            Step { judgment, citation, judgment_span, citation_span: narrow(name), premises: 0..0 };
        let rule = step.rule().map(|rule| &self.theory.rules[rule]);
        if let Some(rule) = rule {
            judgment = self.terms.prefer(judgment, start, rule.conclusion.op);
            step.judgment = judgment;
        }
        let binders = self.terms.open_binders(judgment, rule);
        let first_premise = self.finished.len();
        self.open.push(Open { step, first_premise, binders, damage: Damage::None });
        Ok(())
    }

    /// Adds to the error for a judgment that does not parse, if the text looks like something else.
    fn name_the_cause(&self, error: Diagnostic) -> Diagnostic {
        const ADVICE: &str = "put notes in a comment: after `//`, or between `(*` and `*)`";
        let line = self.rest().lines().next().unwrap_or_default().trim_end();
        let whole_line = self.at..self.at + line.len();
        let has_step =
            |text: &str| text.split(|c: char| !c.is_alphabetic()).any(|word| word == "by");
        if error.is_limit {
            error
        } else if line.starts_with("```") {
            self.error(whole_line, "this is a Markdown fence").help("delete the line")
        } else if let Some(mark) =
            ["/*", "#", "--", "%"].iter().find(|&mark| line.starts_with(mark))
        {
            self.error(whole_line, format!("`{mark}` does not start a comment")).help(ADVICE)
        } else if self.open.is_empty()
            && !self.finished.is_empty()
            && !(has_step(self.rest()) && self.rest().contains('{'))
        {
            self.error(whole_line, "there is text after the derivation").help(ADVICE)
        } else if !has_step(line) {
            let start = Place::new(self.source, whole_line);
            error.note(format!("if the text at {start} is no judgment, {ADVICE}"))
        } else {
            error
        }
    }

    /// Reads a name, which may be in quotes, and gives its span.
    fn rule_name(&mut self) -> Result<Span, Diagnostic> {
        let is_end = |c: char| c.is_whitespace() || matches!(c, '{' | '}' | ';');
        let mut word = self.rest().split(is_end).next().unwrap_or_default();
        if !self.rules.contains_key(word) {
            word = ["(*", "//"]
                .iter()
                .fold(word, |word, mark| word.split(mark).next().unwrap_or(word));
        }
        if word.is_empty() {
            return Err(self.expected("a rule's name"));
        }
        let quotes = usize::from(word.len() > 2 && word.starts_with('"') && word.ends_with('"'));
        let span = self.at + quotes..self.at + word.len() - quotes;
        self.move_to(self.at + word.len())?;
        Ok(span)
    }

    fn finish(&mut self, step: Step) {
        self.finished.push(self.tree.steps.len() as StepId);
        self.tree.steps.push(step);
    }

    /// Reads each `}` and `;` up to the next judgment.
    fn close_steps(&mut self) -> Result<(), Diagnostic> {
        loop {
            let has_premise =
                self.open.last().is_none_or(|open| self.finished.len() > open.first_premise);
            let is_damaged = self.open.last().is_some_and(|open| open.damage != Damage::None);
            let is_separated = match is_damaged {
                true => self.eat(";").map(|_| true)?,
                false => !has_premise || self.eat(";")?,
            };
            let is_at_brace = self.rest().starts_with('}');
            let Some(open) = self.open.pop_if(|_| is_at_brace) else {
                if is_separated || self.open.is_empty() || self.rest().is_empty() {
                    return Ok(());
                }
                return Err(self.expected("`;` or `}`").help("separate premises with `;`"));
            };
            self.close(open);
            self.move_to(self.at + 1)?;
        }
    }

    fn close(&mut self, open: Open) {
        self.terms.close_binders(open.binders);
        if open.damage != Damage::None {
            return self.close_damaged(open);
        }
        let start = self.tree.premises.len();
        self.tree.premises.extend(self.finished.drain(open.first_premise..));
        self.finish(Step { premises: narrow(start..self.tree.premises.len()), ..open.step });
    }
}
