//! A calculus as a paper would print it: grammar, rules by judgment, and properties.
//!
//! Search aids are left out, since they are no part of what is derivable.

use super::comments::{self, Comments};
use super::phrase::{Kind, Phrase};
use crate::term::SortKind;
use crate::theory::{self, DeclaredSort, Entry, JudgmentKind, RuleId, Theory, WrittenLine};
use std::sync::Arc;

/// Productions with no remark share a line up to this width.
const WIDEST_ALTERNATIVES: usize = 48;

pub(super) struct Outline {
    pub name: String,
    /// The comment that opens the rule file.
    pub summary: Vec<String>,
    /// The calculi that it is built on.
    pub extends: Vec<String>,
    pub grammar: Vec<Sort>,
    pub groups: Vec<Group>,
    pub properties: Vec<Inference>,
}

pub(super) struct Sort {
    /// Its metavariables, and the sort that it is part of.
    pub head: Phrase,
    /// What its terms are, if it has no productions.
    pub atoms: Option<&'static str>,
    pub lines: Vec<Alternatives>,
    pub notes: Vec<String>,
}

#[derive(Default)]
pub(super) struct Alternatives {
    pub productions: Vec<Phrase>,
    /// What they bind, what they stand for, and how they group.
    pub remark: Phrase,
    pub notes: Vec<String>,
}

/// A judgment with its rules, or a function with its equations.
pub(super) struct Group {
    pub form: Phrase,
    pub is_function: bool,
    pub comments: Comments,
    pub rules: Vec<(RuleId, Inference)>,
}

/// An equation of a function, in the columns that it is set in.
pub(super) struct Equation {
    pub call: Phrase,
    pub result: Phrase,
    pub conditions: Phrase,
}

/// A rule, an equation or a property.
pub(super) struct Inference {
    pub name: String,
    pub premises: Vec<Phrase>,
    /// A rule has one line, and a property may have several.
    pub conclusions: Vec<Phrase>,
    pub comments: Comments,
}

impl Outline {
    pub fn new(theory: &Theory) -> Self {
        let mut judgments: Vec<_> =
            theory.judgments.values().filter(|it| !it.is_aid && !it.is_auxiliary).collect();
        judgments.retain(|it| matches!(it.kind, JudgmentKind::Declared | JudgmentKind::Function));
        judgments.sort_by_key(|judgment| {
            let is_own = |(_, source): &(_, _)| Arc::ptr_eq(source, &judgment.place.source);
            (
                theory.sources.iter().position(is_own).unwrap_or(usize::MAX),
                judgment.place.span.start,
            )
        });
        let group = |judgment: &theory::Judgment| Group {
            form: Phrase::of_judgment(theory, judgment),
            is_function: judgment.kind == JudgmentKind::Function,
            comments: comments::around([&judgment.place]),
            rules: (judgment.rules.iter())
                .filter_map(|&rule| Some((rule, Inference::of_rule(theory, rule)?)))
                .collect(),
        };
        let written_sorts = theory.sorts.iter().filter(|sort| !sort.is_implied);
        let (own, inherited) = theory.sources.split_last().unzip();
        Outline {
            name: theory.name.clone(),
            summary: own.map(|(_, source)| comments::opening(source)).unwrap_or_default(),
            extends: inherited.into_iter().flatten().map(|(origin, _)| origin.name()).collect(),
            grammar: written_sorts.map(|sort| Sort::new(theory, sort)).collect(),
            groups: judgments.into_iter().map(group).collect(),
            properties: theory
                .properties
                .iter()
                .map(|it| Inference::of_property(theory, it))
                .collect(),
        }
    }
}

impl Sort {
    fn new(theory: &Theory, sort: &DeclaredSort) -> Self {
        let mut head = Phrase::of_production(theory, &sort.stems.join(", "));
        if let Some(parent) = sort.parent.as_ref().filter(|_| !sort.is_context) {
            head = head.infix(Kind::Symbol, "⊂", Phrase::of_production(theory, parent));
        }
        let notes = comments::around([&sort.place]).all();
        let mut lines: Vec<Alternatives> = Vec::new();
        let lists_entries = sort.is_collection && !sort.is_sequence;
        if lists_entries {
            let productions = vec![Phrase::default().with(Kind::Symbol, "·")];
            lines.push(Alternatives { productions, ..Alternatives::default() });
        }
        for (entry, _) in &sort.productions {
            let text = &entry.line.text;
            let production = match lists_entries && !text.starts_with(&sort.stems[0]) {
                true => Phrase::of_production(theory, &format!("{}, {text}", sort.stems[0])),
                false => Phrase::of_production(theory, text),
            };
            let mut line = Alternatives {
                remark: remark(theory, entry),
                notes: comments::around([&entry.place()]).all(),
                productions: vec![production],
            };
            line.notes.retain(|note| !notes.contains(note));
            match lines.last_mut() {
                Some(last) if last.has_room_for(&line) => last.productions.extend(line.productions),
                _ => lines.push(line),
            }
        }
        let atoms = match theory.signature.sort(sort.sort).kind {
            _ if !lines.is_empty() => None,
            SortKind::Names => Some("names"),
            SortKind::Integers => Some("integers"),
            SortKind::Strings => Some("strings"),
            SortKind::Data => Some("no terms"),
        };
        Sort { head, atoms, lines, notes }
    }
}

impl Alternatives {
    fn has_room_for(&self, other: &Alternatives) -> bool {
        let productions = self.productions.iter().chain(&other.productions);
        [self, other].iter().all(|line| line.remark.tokens.is_empty() && line.notes.is_empty())
            && productions.map(|it| it.width() + 3).sum::<usize>() <= WIDEST_ALTERNATIVES
    }
}

fn remark(theory: &Theory, production: &Entry) -> Phrase {
    let list = |text: &str| {
        let words: Vec<_> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        Phrase::of_production(theory, &words.join(", "))
    };
    let mut remark = Phrase::default();
    for attribute in &production.attributes {
        let value = attribute.value.text.as_str();
        let level = Phrase::default().with(Kind::Prose, value);
        let (word, rest) = match (attribute.name.text.as_str(), value.split_once(" in ")) {
            ("bind", Some((names, scope))) => {
                ("binds", list(names).infix(Kind::Prose, "in", list(scope)))
            }
            ("key", _) => ("by", list(value)),
            ("unordered", _) => ("in any order", Phrase::default()),
            ("declares", _) => ("declares", list(value)),
            ("means", _) => ("stands for", Phrase::of_production(theory, value)),
            ("left", _) => ("groups left, level", level),
            ("right", _) => ("groups right, level", level),
            ("nonassoc", _) => ("does not group, level", level),
            _ => continue,
        };
        if !remark.tokens.is_empty() {
            remark = remark.with(Kind::Prose, ";");
        }
        remark = remark.infix(Kind::Prose, word, rest);
    }
    remark
}

impl Inference {
    /// None for a rule that was lowered from other declarations.
    pub fn of_rule(theory: &Theory, rule: RuleId) -> Option<Self> {
        let rule = &theory.rules[rule];
        let conclusion = rule.written_conclusion.as_ref()?;
        let premises = rule.written_premises.iter();
        let places = premises.clone().map(|premise| &premise.line.place);
        Some(Inference {
            name: rule.name.clone(),
            premises: premises.map(|premise| Phrase::of_line(theory, premise)).collect(),
            conclusions: vec![Phrase::of_line(theory, conclusion)],
            comments: comments::around(places.chain([&rule.place, &conclusion.line.place])),
        })
    }

    pub fn of_property(theory: &Theory, property: &theory::Property) -> Self {
        let show = |line: &WrittenLine| Phrase::of_line(theory, line);
        let mut conclusions = Vec::new();
        for (lines, existentials) in property.alternatives.iter().zip(&property.existentials) {
            let lines = lines.iter().map(|statement| show(&statement.written));
            let all = lines.reduce(|left, right| left.infix(Kind::Prose, "and", right));
            let all = existentials.iter().rfold(all, |all, variable| {
                let mut quantified = show(variable).with(Kind::Symbol, ".").with(Kind::Space, " ");
                quantified.tokens.extend(all?.tokens);
                Some(quantified)
            });
            conclusions.extend(all.map(|all| match conclusions.is_empty() {
                true => all,
                false => Phrase::default().infix(Kind::Prose, "or", all),
            }));
        }
        let statements = property.hypotheses.iter().chain(property.alternatives.iter().flatten());
        let places = statements.map(|statement| &statement.written.line.place);
        Inference {
            name: property.name.clone(),
            premises: property.hypotheses.iter().map(|it| show(&it.written)).collect(),
            conclusions,
            comments: comments::around(places.chain([&property.place])),
        }
    }
}

impl Equation {
    pub fn new(theory: &Theory, rule: RuleId) -> Self {
        let rule = &theory.rules[rule];
        let mut conditions = Phrase::default();
        for (index, premise) in rule.written_premises.iter().enumerate() {
            let word = if index == 0 { "if" } else { "and" };
            conditions = conditions.infix(Kind::Prose, word, Phrase::of_line(theory, premise));
        }
        if rule.is_fallback {
            conditions = conditions.infix(Kind::Prose, "otherwise", Phrase::default()).trimmed();
        }
        let line = rule.written_conclusion.as_ref();
        let signs = |phrase: &Phrase| -> Vec<usize> {
            (0..phrase.tokens.len()).filter(|&at| phrase.tokens[at].text == "=").collect()
        };
        // Both sides may have an `=` of their own. The printed term tells how many the result has.
        let result = line.and_then(|line| theory.written.args(line.term).last());
        let later =
            result.map_or(0, |&it| signs(&Phrase::of_term(theory, &theory.written, it)).len());
        let whole = line.map(|line| Phrase::of_line(theory, line)).unwrap_or_default();
        let end = whole.tokens.len();
        let sign = signs(&whole).into_iter().nth_back(later).unwrap_or(end);
        let result = whole.part((sign + 1).min(end)..end).trimmed();
        Equation {
            call: whole.part(0..sign).trimmed(),
            result: if result.tokens.is_empty() { result.with(Kind::Symbol, "·") } else { result },
            conditions,
        }
    }
}
