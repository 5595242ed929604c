//! Writes a calculus as a rule file.

use super::calculus::*;
use super::modes::open_outputs;
use super::spell::Position;
use super::{Note, Standing};
use crate::notation::split_production;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

/// Where attributes start, and where comments beside a line do, if the line leaves room.
const ATTRIBUTE_COLUMN: usize = 33;
const COMMENT_COLUMN: usize = 55;
const BAR: &str = "--------------------------------";

/// What is said before and after the calculus itself.
pub(super) struct Frame<'a> {
    pub sources: &'a [&'a str],
    pub notes: &'a [Note],
}

#[derive(Default)]
pub(super) struct Spellings {
    pub lines: FxHashMap<(Term, Position), String>,
    /// The forms that some line writes with their tag.
    pub tagged: FxHashSet<FormId>,
}

/// The judgments and functions to write. An added function that nothing calls is not among them.
pub(super) fn needed_forms(calculus: &Calculus) -> Vec<FormId> {
    let is_named = |&id: &FormId| matches!(calculus[id].role, Role::Judgment | Role::Function);
    let mut needed: FxHashSet<FormId> = calculus.form_ids().filter(is_named).collect();
    let mut pending: Vec<&Rule> = calculus.sorts.iter().flat_map(|sort| &sort.patterns).collect();
    pending.extend(needed.iter().flat_map(|&id| &calculus[id].rules));
    while let Some(rule) = pending.pop() {
        let lines = rule.premises.iter().map(|premise| &premise.line).chain([&rule.conclusion]);
        for id in lines.flat_map(Term::parts).filter_map(Term::form) {
            if calculus[id].role == Role::Helper && needed.insert(id) {
                pending.extend(&calculus[id].rules);
            }
        }
    }
    calculus.form_ids().filter(|id| needed.contains(id)).collect()
}

/// The sorts to write. A sequence that only an uncalled function needs is not among them.
fn needed_sorts(calculus: &Calculus) -> Vec<SortId> {
    let forms = needed_forms(calculus);
    let patterns = calculus.sorts.iter().flat_map(|sort| &sort.patterns);
    let rules = forms.iter().flat_map(|&id| &calculus[id].rules).chain(patterns);
    let lines =
        rules.flat_map(|rule| rule.premises.iter().map(|it| &it.line).chain([&rule.conclusion]));
    let mut used: FxHashSet<SortId> =
        lines.flat_map(Term::parts).filter_map(|it| calculus.sort_of(it)).collect();
    let each = forms
        .iter()
        .flat_map(|&id| &calculus[id].rules)
        .flat_map(|it| &it.premises)
        .flat_map(|it| &it.each);
    used.extend(each.map(|(_, sequence)| calculus.whole(sequence.sort)));
    let constructors = calculus.sorts.iter().flat_map(|sort| &sort.constructors);
    for &id in forms.iter().chain(constructors) {
        used.extend(calculus.slot_sorts(id).into_iter().chain(calculus[id].sort));
    }
    calculus
        .sort_ids()
        .filter(|&id| calculus.sequence(id).is_none() || used.contains(&calculus.whole(id)))
        .collect()
}

/// What follows `judgment` or `function`.
pub(super) fn header(calculus: &Calculus, id: FormId) -> String {
    let (form, notation) = (&calculus[id], calculus.notation(id, false));
    let Some(sort) = form.sort else { return notation };
    let stems = calculus[sort].stems.iter();
    let mut result = stems.min_by_key(|stem| stem.chars().count()).cloned().unwrap_or_default();
    while form.slots().any(|slot| slot.name == result) {
        result.push('\'');
    }
    format!("{notation} = {result}")
}

/// A rule file with no rules, in which every form that can have a tag has one.
pub(super) fn declarations(calculus: &Calculus) -> String {
    let mut writer = Writer { calculus, spellings: None, text: String::new() };
    needed_sorts(calculus).into_iter().for_each(|id| writer.sort(id));
    needed_forms(calculus).into_iter().for_each(|id| writer.definition(id));
    writer.text
}

pub(super) fn rule_file(calculus: &Calculus, spellings: &Spellings, frame: &Frame) -> String {
    let mut writer = Writer { calculus, spellings: Some(spellings), text: String::new() };
    match frame.sources {
        [only] => writer.comment("", &format!("Imported from {only}.")),
        all => {
            writer.comment("", &format!("Imported from these Ott files:\n  {}", all.join("\n  ")))
        }
    }
    writer.notes(frame.notes, Standing::Missing, "To be defined, where marked MISSING:");
    writer.notes(frame.notes, Standing::Changed, "Not quite as in Ott:");
    writer.notes(frame.notes, Standing::Recognised, "Recognised, and worth a look:");
    needed_sorts(calculus).into_iter().for_each(|id| writer.sort(id));
    let (helpers, named): (Vec<FormId>, Vec<FormId>) =
        needed_forms(calculus).into_iter().partition(|&id| calculus[id].role == Role::Helper);
    let (missing, defined): (Vec<FormId>, Vec<FormId>) =
        named.into_iter().partition(|&id| calculus[id].is_missing);
    missing.into_iter().chain(defined).for_each(|id| writer.definition(id));
    if !helpers.is_empty() {
        writer.text += "\n\n// Functions for Ott's list forms and formulas.\n";
        helpers.into_iter().for_each(|id| writer.definition(id));
    }
    writer.latex();
    writer.notes(frame.notes, Standing::LeftOut, "Left out:");
    writer.text
}

struct Writer<'a> {
    calculus: &'a Calculus,
    /// Without them, only declarations are written.
    spellings: Option<&'a Spellings>,
    text: String,
}

fn pad(line: &mut String, column: usize) {
    line.extend(std::iter::repeat_n(' ', column.saturating_sub(line.width()).max(2)));
}

impl Writer<'_> {
    fn comment(&mut self, indent: &str, text: &str) {
        for line in text.split('\n') {
            let line: String = line.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
            self.text += format!("{indent}// {line}").trim_end();
            self.text.push('\n');
        }
    }

    fn notes(&mut self, notes: &[Note], standing: Standing, heading: &str) {
        let mut notes = notes.iter().filter(|note| note.standing == standing).peekable();
        if notes.peek().is_some() {
            self.text += if standing == Standing::LeftOut { "\n\n" } else { "//\n" };
            self.comment("", heading);
        }
        for Note { place, message, .. } in notes {
            self.comment("", &format!("  {place}: {message}"));
        }
    }

    fn line(&mut self, text: &str, attributes: &[String], remarks: &Remarks) {
        let indent = &text[..text.len() - text.trim_start().len()];
        let is_rule_off = |line: &&String| !line.chars().any(char::is_alphanumeric);
        for comment in remarks.above.iter().skip_while(is_rule_off) {
            self.comment(indent, comment);
        }
        let mut line = text.to_owned();
        for (index, attribute) in attributes.iter().enumerate() {
            pad(&mut line, if index == 0 { ATTRIBUTE_COLUMN } else { 0 });
            line += attribute;
        }
        match &remarks.beside {
            Some(comment) => {
                pad(&mut line, COMMENT_COLUMN);
                self.text += &line;
                self.comment("", comment);
            }
            None => self.text += &format!("{line}\n"),
        }
    }

    /// The TeX of the metavariables, and of the terminals that are one token of a form in the file.
    fn latex(&mut self) {
        let calculus = self.calculus;
        let constructors = calculus.sorts.iter().flat_map(|sort| sort.constructors.iter().copied());
        let forms = needed_forms(calculus).into_iter().chain(constructors);
        let is_one = |token: &&str| split_production(token, &|_| false).len() == 1;
        let mut symbols: FxHashSet<&str> =
            forms.flat_map(|id| calculus[id].tokens()).filter(is_one).collect();
        symbols.extend(
            needed_sorts(calculus)
                .into_iter()
                .flat_map(|id| &calculus[id].stems)
                .map(String::as_str),
        );
        let used = calculus.latex.iter().filter(|(symbol, _)| symbols.contains(symbol.as_str()));
        let lines: String =
            used.map(|(symbol, latex)| format!("latex {symbol} as {latex}\n")).collect();
        if !lines.is_empty() {
            self.text += &format!("\n\n{lines}");
        }
    }

    fn spelt(&self, term: &Term, position: Position) -> String {
        self.spellings.map(|it| it.lines[&(term.clone(), position)].clone()).unwrap_or_default()
    }

    fn attributes(&self, id: FormId) -> Vec<String> {
        let mut attributes = self.calculus[id].attributes.clone();
        if self.calculus.takes_tag(id) && self.spellings.is_none_or(|it| it.tagged.contains(&id)) {
            attributes.push(format!("@also {}", self.calculus.notation(id, true)));
        }
        attributes
    }

    fn sort(&mut self, id: SortId) {
        let (calculus, sort) = (self.calculus, &self.calculus[id]);
        let (stems, name) = (sort.stems.join(", "), |other: SortId| &calculus[other].stems[0]);
        let (head, attribute) = match &sort.kind {
            SortKind::Names { is_capitalised } => {
                (format!("names {stems}"), is_capitalised.then(|| "@capitalised".to_owned()))
            }
            SortKind::Integers => (format!("integers {stems}"), None),
            SortKind::Syntax => (format!("syntax {stems} ::="), None),
            SortKind::Sequence(sequence) => return self.sequence(id, sequence),
            SortKind::Subsort { whole } => (format!("syntax {stems} ⊂ {} ::=", name(*whole)), None),
            // With no productions there is no context, so a function stands in for its filling.
            SortKind::Context { whole, hole } if self.spellings.is_none() => {
                let [context, whole, hole] = [id, *whole, *hole].map(name);
                (format!("names {stems}\nfunction {context}[{hole}] = {whole}"), None)
            }
            SortKind::Context { whole, hole } => {
                let hole = (hole != whole).then(|| format!(" @hole {}", name(*hole)));
                (
                    format!("context {stems} ⊂ {} ::={}", name(*whole), hole.unwrap_or_default()),
                    None,
                )
            }
        };
        self.text.push('\n');
        self.line(&head, attribute.as_slice(), &sort.remarks);
        for &form in &sort.constructors {
            self.line(
                &format!("  | {}", calculus.notation(form, false)),
                &self.attributes(form),
                &calculus[form].remarks,
            );
        }
        if self.spellings.is_some() {
            sort.patterns.iter().for_each(|pattern| self.pattern(pattern));
        } else if let SortKind::Subsort { whole } = sort.kind {
            self.text += &format!("  | {}\n", name(whole));
        }
    }

    fn pattern(&mut self, pattern: &Rule) {
        let mut text = self.spelt(&pattern.conclusion, Position::Pattern);
        if let Some(hole) = pattern.conclusion.variables().find(|it| it.name.ends_with(HOLE_SUFFIX))
        {
            let is_inner =
                pattern.conclusion.parts().any(|part| part.form() == Some(built_in::FILL));
            text = if is_inner {
                text.replace(&format!("[{}]", hole.name), "")
            } else {
                text.replace(&hole.name, "□")
            };
        }
        let beside = Some(pattern.name.clone()).filter(|it| !it.is_empty());
        self.line(
            &format!("  | {text}"),
            &[],
            &Remarks { above: pattern.comments.clone(), beside },
        );
    }

    fn sequence(&mut self, id: SortId, sequence: &Sequence) {
        let (calculus, stems) = (self.calculus, self.calculus[id].stems.join(", "));
        let slots: Vec<&str> =
            calculus[sequence.extend].slots().map(|slot| slot.name.as_str()).collect();
        let element = slots[1];
        let dots = match sequence.separator.as_deref() {
            Some(mark @ ("," | ";")) => format!(" {element}1{mark} …{mark} {element}n"),
            Some(mark @ ("|" | "+")) => format!(" {element}1 {mark} … {mark} {element}n"),
            _ => String::new(),
        };
        self.text.push('\n');
        self.line(&format!("syntax {stems} ::={dots}"), &[], &calculus[id].remarks);
        if dots.is_empty() {
            self.line(&format!("  | {EMPTY}"), &["@silent".to_owned()], &Remarks::default());
            let longer = format!("  | {}", calculus.notation(sequence.extend, false));
            self.line(&longer, &[format!("@declares {}", slots.join(" "))], &Remarks::default());
        }
    }

    fn definition(&mut self, id: FormId) {
        let (calculus, form) = (self.calculus, &self.calculus[id]);
        let rules = if self.spellings.is_some() { &form.rules[..] } else { &[] };
        if form.is_function() {
            self.text.push('\n');
            self.line(&format!("function {}", header(calculus, id)), &[], &form.remarks);
            return rules.iter().for_each(|equation| self.equation(id, equation));
        }
        let outputs = form.slots().enumerate().filter(|(index, _)| form.outputs.contains(index));
        let outputs: Vec<&str> = outputs.map(|(_, slot)| slot.name.as_str()).collect();
        let mut attributes = Vec::new();
        attributes.extend((!outputs.is_empty()).then(|| format!("@out {}", outputs.join(" "))));
        attributes.extend((calculus.step == Some(id)).then(|| "@step".to_owned()));
        attributes.extend(self.attributes(id));
        self.text += if form.is_missing { "\n" } else { "\n\n" };
        self.line(&format!("judgment {}", header(calculus, id)), &attributes, &form.remarks);
        rules.iter().for_each(|rule| self.rule(id, rule));
    }

    fn any(&self, rule: &Rule) -> Option<String> {
        let open = open_outputs(self.calculus, rule);
        (!open.is_empty()).then(|| format!("@any {}", open.join(" ")))
    }

    fn equation(&mut self, function: FormId, equation: &Rule) {
        let conditions = equation
            .premises
            .iter()
            .map(|it| format!("@if {}", self.spelt(&it.line, Position::Premise)));
        let attributes: Vec<String> = conditions.chain(self.any(equation)).collect();
        let text =
            format!("  {}", self.spelt(&equation.conclusion, Position::Conclusion(function)));
        self.line(&text, &attributes, &Remarks { above: equation.comments.clone(), beside: None });
    }

    fn rule(&mut self, judgment: FormId, rule: &Rule) {
        self.text.push('\n');
        rule.comments.iter().for_each(|comment| self.comment("", comment));
        for Premise { line, each } in &rule.premises {
            let each: Vec<String> = each
                .iter()
                .map(|(element, all)| format!("{} ∈ {}", element.name, all.name))
                .collect();
            let attribute = (!each.is_empty()).then(|| format!("@each {}", each.join(", ")));
            self.line(
                &self.spelt(line, Position::Premise),
                attribute.as_slice(),
                &Remarks::default(),
            );
        }
        self.line(&format!("{BAR} {}", rule.name), self.any(rule).as_slice(), &Remarks::default());
        self.text += &format!("{}\n", self.spelt(&rule.conclusion, Position::Conclusion(judgment)));
    }
}
