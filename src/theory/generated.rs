//! The rules that subsorts, contexts and joins of lists lower to.

use super::line::Line;
use super::load::Loader;
use super::lower::Scope;
use super::rule::{Atom, Condition, JudgmentKind, Pattern, Reason, Rule};
use super::syntax::{DeclaredSort, Sugar};
use crate::logic;
use crate::notation::{Mode, split_production};
use crate::source::{Place, Source};
use crate::term::{OpId, SortId, Term};

impl Loader {
    pub fn lower_subsorts_and_contexts(&mut self) {
        for declared in self.syntax.declared.clone() {
            let Some(judgment) = declared.judgment else { continue };
            for (entry, frame) in &declared.productions {
                self.lower_production(&declared, judgment, &entry.line, *frame);
            }
        }
    }

    fn add_generated(&mut self, place: &Place, mut scope: Scope, conclusion: Atom) {
        let premises = scope.take_premises(Reason::Within(None)).collect();
        self.add_rule(Rule {
            logic: logic::Rule {
                name: String::new(),
                variables: scope.variables,
                premises,
                conclusion,
            },
            place: place.clone(),
            written_premises: vec![],
            written_conclusion: None,
        });
    }

    /// Reads a production as a pattern of the parent sort, in which no metavariable repeats.
    fn lower_production(
        &mut self,
        declared: &DeclaredSort,
        judgment: OpId,
        line: &Line,
        frame: Option<OpId>,
    ) {
        let sorts = self.syntax.signature.op(judgment).args.clone();
        let hole =
            sorts.get(1).map(|&sort| format!("{}0000", self.syntax.signature.sort(sort).name));
        let pieces = split_production(&line.text, &|word| self.syntax.stem(word).is_some());
        let (mut text, mut slots, mut holes) = (String::new(), Vec::<(String, SortId)>::new(), 0);
        let mut copied = 0;
        for (index, piece) in pieces.iter().enumerate() {
            text.push_str(&line.text[copied..piece.span.start]);
            copied = piece.span.end;
            let next = pieces.get(index + 1).map(|next| next.text.as_str());
            match (self.syntax.stem(&piece.text), &hole) {
                (Some(stem), _) => {
                    let mut name = piece.text.clone();
                    while slots.iter().any(|slot| slot.0 == name) {
                        name.push('\'');
                    }
                    text.push_str(&name);
                    slots.push((name, stem.sort));
                    let is_context = self
                        .syntax
                        .declared
                        .iter()
                        .any(|other| other.is_context && other.sort == stem.sort);
                    let fills_itself = next == Some("[")
                        && pieces.get(index + 2).is_some_and(|inner| self.is_hole(&inner.text));
                    if let Some(hole) = hole.as_ref().filter(|_| is_context && !fills_itself) {
                        text.push_str(&format!("[{hole}]"));
                        holes += 1;
                    }
                }
                (None, Some(hole))
                    if piece.text == "□"
                        || piece.text == "[" && next == Some("]") && pieces.len() == 2 =>
                {
                    text.push_str(&format!(" {hole} "));
                    holes += 1;
                    if piece.text == "[" {
                        break;
                    }
                }
                (None, _) => text.push_str(&line.text[piece.span.clone()]),
            }
        }
        if hole.is_some() && holes != 1 {
            let error =
                line.error(format!("a context has one hole, and this production has {holes}"));
            return self
                .errors
                .push(error.help(format!("it needs one `□` or one `{}`", declared.stems[0])));
        }
        let rewritten = text != line.text;
        let place = if rewritten {
            Place::whole(&Source::new("", text.as_str()))
        } else {
            line.place.clone()
        };
        let reported = self.errors.len();
        let Some(whole) = self.parse(&Line { place, text }, sorts[sorts.len() - 1]) else {
            if let Some(error) = self.errors.get_mut(reported) {
                error.place =
                    error.place.take().filter(|_| !rewritten).or(Some(line.place.clone()));
                let parent = declared.parent.as_deref().unwrap_or_default();
                error.notes.push(format!(
                    "a production of `{}` must be a form of `{parent}`",
                    declared.stems[0]
                ));
            }
            return;
        };
        let mut scope = Scope::default();
        let mut args = Vec::new();
        if let (Some(frame), Some(hole)) = (frame, hole) {
            let mut variable = |name: &str, sort| {
                let meta = self.store.meta(sort, name);
                self.pattern(meta, &mut scope)
            };
            args.push(Pattern::Apply(
                frame,
                slots.iter().map(|(name, sort)| variable(name, *sort)).collect(),
            ));
            args.push(variable(&hole, sorts[1]));
        }
        args.push(self.pattern(whole, &mut scope));
        let conclusion = Atom { op: judgment, args };
        if scope.conditions.contains(&Condition::Holds(conclusion.clone())) {
            let (own, parent) =
                (&declared.stems[0], declared.parent.as_deref().unwrap_or_default());
            return self.errors.push(line.error(match pieces.len() {
                1 => format!("this production loops: it is just `{own}`"),
                _ => format!("sort error: a production of `{own}` must be a form of `{parent}`"),
            }));
        }
        self.add_generated(&line.place, scope, conclusion);
    }

    fn is_hole(&self, word: &str) -> bool {
        let is_context =
            |sort| self.syntax.declared.iter().any(|other| other.is_context && other.sort == sort);
        word == "□" || self.syntax.stem(word).is_some_and(|stem| is_context(stem.sort))
    }

    /// Defines the joins that some line uses, and forgets the others.
    pub fn lower_joins(&mut self, file: &super::file::File) {
        let hints = file
            .searches
            .iter()
            .flat_map(|search| &search.items)
            .flat_map(|item| item.all("if").chain(item.all("then")));
        for hint in hints {
            // Only the terms matter here. Reading the search reports the errors.
            let _ = self.notation.parse(
                &mut self.store,
                &hint.text,
                self.syntax.judgment_sort,
                Mode::Rule,
            );
        }
        let called = |index| match self.sugar(Term(index)) {
            Some(Sugar::Call(op)) => Some(op),
            _ => None,
        };
        let used: Vec<OpId> = (0..self.store.count() as u32).filter_map(called).collect();
        self.syntax
            .judgments
            .retain(|op, judgment| judgment.kind != JudgmentKind::Append || used.contains(op));
        let joins =
            self.syntax.judgments.values().filter(|judgment| judgment.kind == JudgmentKind::Append);
        for (op, place) in
            joins.map(|judgment| (judgment.op, judgment.place.clone())).collect::<Vec<_>>()
        {
            let sort = self.syntax.signature.op(op).args[0];
            let Some(shape) = self.syntax.grammar.list_shape(&self.syntax.signature, sort) else {
                continue;
            };
            let mut scope = Scope::default();
            let front = scope.anonymous(sort);
            let args = vec![front.clone(), Pattern::Apply(shape.empty, vec![]), front];
            self.add_generated(&place, scope, Atom { op, args });
            for extend in shape.extend {
                let mut scope = Scope::default();
                let [front, back, joined] = [sort; 3].map(|sort| scope.anonymous(sort));
                let rest = self.syntax.signature.op(extend).args[1..].iter();
                let rest: Vec<Pattern> = rest.map(|&sort| scope.anonymous(sort)).collect();
                let extended = |list: &Pattern| {
                    Pattern::Apply(extend, [list].into_iter().chain(&rest).cloned().collect())
                };
                let args = vec![front.clone(), extended(&back), extended(&joined)];
                scope
                    .conditions
                    .push(Condition::Holds(Atom { op, args: vec![front, back, joined] }));
                self.add_generated(&place, scope, Atom { op, args });
            }
        }
    }
}
