//! Turns declarations of sorts, judgments and functions into a signature and a grammar.

use super::derived::DerivedText;
use super::file::File;
use super::line::{Entry, Line};
use super::rule::{Builtin, Judgment, JudgmentKind, Primitive};
use crate::notation::{Fixity, Grammar, Item, Production, Spelling, split_production, stem_of};
use crate::source::{Diagnostic, Place};
use crate::term::{Op, OpId, Replace, Signature, Sort, SortId, SortKind};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

pub(super) const MOST_ARGUMENTS: usize = 32;

/// In the name of every operator that is sugar, and of no other.
pub(super) const SUGAR_MARK: &str = " in rules ";

/// What an operator that only rules may use stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sugar {
    /// The last argument of this judgment, given the others.
    Call(OpId),
    Builtin(Builtin),
    Primitive(Primitive),
    /// A term and a [`Sugar::Replacement`].
    Substitution,
    Replacement(Replace),
    /// It only serves the parser, and stands for its argument.
    Wrapper,
    /// A production with `@means`. Terms may use it too, and the parser expands it.
    Derived,
    Not,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stem {
    pub sort: SortId,
    /// The judgment that picks out its terms, if it names a subsort.
    pub subsort: Option<OpId>,
}

/// A production, judgment or function as written.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub items: Vec<Item>,
    pub slots: Vec<(Line, Stem)>,
}

/// A sort as the rule file declares it.
#[derive(Clone, Debug)]
pub(crate) struct DeclaredSort {
    pub sort: SortId,
    pub place: Place,
    pub stems: Vec<String>,
    /// The sort that a subsort or context is part of.
    pub parent: Option<String>,
    /// The judgment that a subsort or context lowers to.
    pub judgment: Option<OpId>,
    pub is_context: bool,
    pub is_sequence: bool,
    /// Each as written, with its constructor unless this is a subsort or a sequence.
    pub productions: Vec<(Entry, Option<OpId>)>,
}

/// A keyword that may have been meant as a metavariable.
pub(super) struct Suspect {
    pub word: Line,
    /// The other tokens of its form.
    pub tokens: Vec<String>,
    /// It is an error already.
    pub is_reported: bool,
}

pub(super) struct Syntax {
    pub signature: Signature,
    /// The names that operators have, each with the last number that was tried after it.
    op_names: FxHashMap<String, usize>,
    pub grammar: Grammar,
    pub stems: IndexMap<String, Stem>,
    pub declared: Vec<DeclaredSort>,
    pub judgments: IndexMap<OpId, Judgment>,
    pub sugar: FxHashMap<OpId, Sugar>,
    /// The arguments that must be in a subsort.
    pub refinements: FxHashMap<OpId, Vec<(usize, OpId)>>,
    pub derived: Vec<DerivedText>,
    pub shadowing: Vec<SortId>,
    /// The judgment of each of the file's functions.
    pub functions: Vec<Option<OpId>>,
    /// The `@step` judgment, and the form of its inputs.
    pub step: Option<(OpId, OpId)>,
    /// Sorts before this one are the user's.
    pub judgment_sort: SortId,
    pub equation_sort: SortId,
    /// Judgments that are printed but never read.
    pub lowered_sort: SortId,
    pub state_sort: SortId,
    pub errors: Vec<Diagnostic>,
    pub suspects: Vec<Suspect>,
    /// An error makes the grammar unfit to parse rules with.
    pub is_broken: bool,
}

pub(super) fn is_sequence(text: &str) -> bool {
    let words: Vec<&str> =
        text.split([' ', ',', '|', ';', '+']).filter(|word| !word.is_empty()).collect();
    matches!(words.as_slice(), [_, "…" | "...", _])
}

/// Items from a template in which `_` is a slot, `~` joins and a space separates.
pub(super) fn items(template: &str) -> Vec<Item> {
    let words = template.split(' ').enumerate();
    let parts = words.flat_map(|(n, word)| {
        word.split('~').enumerate().map(move |(m, part)| (n > 0 && m == 0, part))
    });
    let item = |(spaced, part): (bool, &str)| match part {
        "_" => Item::Slot { spaced },
        text => Item::Token { text: text.to_owned(), spaced },
    };
    parts.map(item).collect()
}

pub(super) fn spelt(items: &[Item]) -> String {
    let mut name = String::new();
    for item in items {
        match item {
            Item::Slot { .. } => name.push('_'),
            Item::Token { text, .. } => {
                if name.ends_with(char::is_alphanumeric) && text.starts_with(char::is_alphanumeric)
                {
                    name.push('-');
                }
                name.push_str(text);
            }
        }
    }
    name
}

impl Syntax {
    pub fn new(file: &File) -> Syntax {
        let mut syntax = Syntax {
            signature: Signature::default(),
            op_names: FxHashMap::default(),
            grammar: Grammar::default(),
            stems: IndexMap::new(),
            declared: vec![],
            judgments: IndexMap::new(),
            sugar: FxHashMap::default(),
            refinements: FxHashMap::default(),
            derived: vec![],
            shadowing: vec![],
            functions: vec![],
            step: None,
            judgment_sort: SortId(0),
            equation_sort: SortId(0),
            lowered_sort: SortId(0),
            state_sort: SortId(0),
            errors: vec![],
            suspects: vec![],
            is_broken: false,
        };
        for (text, (sort, judgment)) in file.sorts.iter().zip(syntax.declare_sorts(file)) {
            syntax.define_sort(text, sort, judgment);
        }
        file.judgments.iter().for_each(|judgment| syntax.declare_judgment(judgment));
        syntax.functions = file
            .functions
            .iter()
            .map(|function| syntax.declare_function(&function.header))
            .collect();
        let spelling = |(symbol, spelling): &(Line, Line)| Spelling {
            symbol: symbol.text.clone(),
            spelling: spelling.text.clone(),
        };
        syntax.grammar.ascii = file.ascii.iter().map(spelling).collect();
        syntax.grammar.stems =
            syntax.stems.iter().map(|(name, stem)| (name.clone(), stem.sort)).collect();
        syntax.check_productions();
        syntax.add_builtins();
        syntax
    }

    pub fn stem(&self, word: &str) -> Option<Stem> {
        let word = word.strip_prefix('_').unwrap_or(word);
        stem_of(word, self.stems.keys().map(String::as_str)).map(|stem| self.stems[stem])
    }

    pub fn user_sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.judgment_sort.0).map(SortId)
    }

    pub fn inner_sort(&mut self, name: &str, is_phrase: bool) -> SortId {
        let sort = self.signature.add_sort(Sort {
            name: name.to_owned(),
            kind: SortKind::Data,
            stems: vec![],
        });
        self.grammar.phrase_sorts.extend(is_phrase.then_some(sort));
        sort
    }

    /// Adds an operator named after its notation, and its sorts too if that name is taken.
    pub fn add_op(&mut self, notation: &str, sort: SortId, args: Vec<SortId>) -> OpId {
        let signature = &self.signature;
        let owner = if sort < self.judgment_sort || args.is_empty() { sort } else { args[0] };
        let qualified = format!("{}.{notation}", signature.sort(owner).name);
        let injection = args
            .first()
            .map(|&arg| format!("{}.{}", signature.sort(sort).name, signature.sort(arg).name));
        let plain = injection.filter(|_| notation == "_").unwrap_or_else(|| notation.to_owned());
        let mut name = if self.op_names.contains_key(&plain) { qualified.clone() } else { plain };
        while self.op_names.contains_key(&name) {
            let tried = self.op_names.entry(qualified.clone()).or_insert(1);
            *tried += 1;
            name = format!("{qualified}.{tried}");
        }
        self.op_names.insert(name.clone(), 1);
        self.signature.add_op(Op { name, sort, args, binders: vec![], declares: vec![] })
    }

    pub fn add_production(
        &mut self,
        op: OpId,
        items: Vec<Item>,
        fixity: Fixity,
    ) -> &mut Production {
        let index = self.grammar.productions.len();
        self.grammar.productions.push(Production {
            op,
            items,
            fixity,
            rules_only: false,
            cost: 0,
            silent: false,
            fixed: None,
        });
        &mut self.grammar.productions[index]
    }

    pub fn add_judgment(&mut self, op: OpId, kind: JudgmentKind, place: &Place) -> &mut Judgment {
        let arity = self.signature.op(op).args.len();
        let computes =
            matches!(kind, JudgmentKind::Function | JudgmentKind::Plug | JudgmentKind::Append);
        let outputs = (0..arity).map(|index| computes && index + 1 == arity).collect();
        self.judgments.entry(op).or_insert(Judgment {
            logic: crate::logic::Judgment { op, kind, outputs, rules: vec![] },
            place: place.clone(),
            parameters: vec![],
            call: None,
            is_side: kind != JudgmentKind::Declared,
            is_aid: false,
            search: 0,
        })
    }

    /// Adds a call that is written as `items`, and the judgment that it lowers to.
    pub fn add_call(
        &mut self,
        mut items: Vec<Item>,
        sorts: Vec<SortId>,
        kind: JudgmentKind,
        fixity: Fixity,
        place: &Place,
    ) -> OpId {
        let written = items.clone();
        items.extend([Item::Token { text: "=".into(), spaced: true }, Item::Slot { spaced: true }]);
        let is_function = kind == JudgmentKind::Function;
        let phrase = if is_function { self.equation_sort } else { self.lowered_sort };
        let judgment = self.add_op(&spelt(&items), phrase, sorts.clone());
        self.add_production(judgment, items, Fixity::Open).rules_only = true;
        self.add_judgment(judgment, kind, place);
        if let [args @ .., result] = sorts.as_slice() {
            let cost = if is_function { 0 } else { 1 };
            let call =
                self.add_sugar(Sugar::Call(judgment), written, *result, args.to_vec(), fixity);
            call.cost = cost;
            self.judgments[&judgment].call = Some(call.op);
        }
        judgment
    }

    pub fn add_sugar(
        &mut self,
        sugar: Sugar,
        items: Vec<Item>,
        sort: SortId,
        args: Vec<SortId>,
        fixity: Fixity,
    ) -> &mut Production {
        let name = format!("{}{SUGAR_MARK}{}", spelt(&items), self.signature.ops.len());
        let op = self.signature.add_op(Op { name, sort, args, binders: vec![], declares: vec![] });
        self.sugar.insert(op, sugar);
        let production = self.add_production(op, items, fixity);
        production.rules_only = true;
        production
    }

    pub fn form(&mut self, line: &Line) -> Form {
        let (mut form, mut suspects) = (Form::default(), Vec::new());
        for piece in split_production(&line.text, &|word| self.stem(word).is_some()) {
            let spaced = piece.spaced && !form.items.is_empty();
            if let Some(stem) = self.stem(&piece.text).filter(|_| !piece.text.starts_with('_')) {
                form.items.push(Item::Slot { spaced });
                form.slots.push((Line { text: piece.text, ..line.part(piece.span) }, stem));
                continue;
            }
            let word = line.part(piece.span);
            if word.text.chars().count() == 1 && word.text.starts_with(char::is_alphabetic) {
                suspects.push((word, false));
            } else if looks_like_metavariable(&word.text) {
                let error = word.error(format!("undeclared metavariable `{}`", word.text));
                let help =
                    format!("declare its sort, or write \"{}\" to make it a keyword", piece.text);
                self.errors.push(error.help(help));
                suspects.push((word, true));
            }
            let quoted = piece.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let text = quoted.filter(|text| !text.is_empty()).unwrap_or(&piece.text).to_owned();
            form.items.push(Item::Token { text, spaced });
        }
        for (word, is_reported) in &suspects {
            let is_sure = |text: &&str| *text != word.text && !looks_like_metavariable(text);
            let tokens = form.items.iter().filter_map(Item::token).filter(is_sure);
            let tokens = tokens.map(str::to_owned).collect();
            self.suspects.push(Suspect { word: word.clone(), tokens, is_reported: *is_reported });
        }
        if form.items.is_empty() {
            self.is_broken = true;
            self.errors.push(
                line.error("an empty production")
                    .help("write `·`, with `@silent` to print nothing"),
            );
        } else if form.slots.len() > MOST_ARGUMENTS {
            self.is_broken = true;
            let error = line.error(format!("a form may have {MOST_ARGUMENTS} arguments at most"));
            self.errors.push(error.past_limit());
        }
        form
    }

    /// The argument that an attribute names.
    fn slot(&mut self, form: &Form, name: &Line) -> Option<usize> {
        let mut found =
            (0..form.slots.len()).filter(|&index| form.slots[index].0.text == name.text);
        let error = match (found.next(), found.next()) {
            (Some(index), None) => return Some(index),
            (Some(_), Some(_)) => {
                name.error(format!("`{}` stands for two arguments", name.text)).help("number them")
            }
            (None, _) => name
                .error(format!("`{}` is not a metavariable of this line", name.text))
                .suggest(&name.text, form.slots.iter().map(|slot| slot.0.text.as_str())),
        };
        self.errors.push(error);
        None
    }

    pub fn slots(&mut self, form: &Form, names: &[Line]) -> Vec<usize> {
        names.iter().filter_map(|name| self.slot(form, name)).collect()
    }

    fn fixity(&mut self, entry: &Entry) -> Fixity {
        type WithLevel = fn(u32) -> Fixity;
        let kinds: [(_, WithLevel); 3] =
            [("left", Fixity::Left), ("right", Fixity::Right), ("nonassoc", Fixity::NonAssoc)];
        let Some((level, kind)) =
            kinds.iter().find_map(|(name, kind)| Some((entry.get(name)?, kind)))
        else {
            return Fixity::Open;
        };
        level.text.parse::<u16>().map(|level| kind(level.into())).unwrap_or_else(|_| {
            self.errors.push(level.error("expected a level: a whole number up to 65535"));
            Fixity::Open
        })
    }

    fn refine(&mut self, op: OpId, form: &Form) {
        let refined = form
            .slots
            .iter()
            .enumerate()
            .filter_map(|(index, slot)| Some((index, slot.1.subsort?)));
        self.refinements.insert(op, refined.collect());
    }

    /// Adds the operator that an entry writes, with its other spellings.
    pub fn add_form(&mut self, entry: &Entry, sort: SortId) -> (OpId, Form) {
        let form = self.form(&entry.line);
        let op = self.add_op(&spelt(&form.items), sort, form.sorts());
        let fixity = self.fixity(entry);
        self.add_production(op, form.items.clone(), fixity).silent =
            entry.has("silent") && form.slots.is_empty();
        if entry.has("silent") && !form.slots.is_empty() {
            self.errors.push(entry.line.error("a production with arguments cannot be silent"));
        }
        for spelling in entry.all("also") {
            self.add_spelling(op, &form, fixity, spelling);
        }
        self.refine(op, &form);
        (op, form)
    }

    /// `TEXT`, or `TEXT where b = true` for a spelling that leaves an argument unsaid.
    fn add_spelling(&mut self, op: OpId, form: &Form, fixity: Fixity, spelling: &Line) {
        let has_keyword = |item: &Item| matches!(item, Item::Token { text, .. } if text == "where");
        let clause = spelling.split_once(" where ").filter(|_| !form.items.iter().any(has_keyword));
        let (mut sorts, mut fixed) = (form.sorts(), None);
        if let Some((_, clause)) = &clause {
            let Some((index, constant)) = self.fixed_argument(form, clause) else { return };
            sorts.remove(index);
            fixed = Some((index, constant));
        }
        let other = self.form(clause.as_ref().map_or(spelling, |(text, _)| text));
        if other.sorts() == sorts {
            self.add_production(op, other.items, fixity).fixed = fixed;
        } else {
            let message = "this spelling must have the same metavariables, in the same order";
            self.errors.push(spelling.error(message));
        }
    }

    fn fixed_argument(&mut self, form: &Form, clause: &Line) -> Option<(usize, OpId)> {
        let Some((name, value)) = clause.split_once("=") else {
            self.errors.push(clause.error("expected `=`").help("write it like `where b = true`"));
            return None;
        };
        let index = self.slot(form, &name)?;
        let wanted = spelt(&self.form(&value).items);
        let constant = self.grammar.productions.iter().find(|production| {
            let op = self.signature.op(production.op);
            op.sort == form.slots[index].1.sort
                && op.args.is_empty()
                && spelt(&production.items) == wanted
        });
        if constant.is_none() {
            let message = format!("expected a production of `{}` with no arguments", name.text);
            self.errors.push(value.error(message));
        }
        Some((index, constant?.op))
    }

    fn declare_judgment(&mut self, entry: &Entry) {
        let (op, form) = self.add_form(entry, self.judgment_sort);
        let outputs = self.slots(&form, &entry.words("out"));
        let judgment = self.add_judgment(op, JudgmentKind::Declared, &entry.line.place);
        judgment.parameters = form.slots.iter().map(|slot| slot.0.text.clone()).collect();
        judgment.outputs = (0..form.slots.len()).map(|index| outputs.contains(&index)).collect();
        (judgment.is_side, judgment.is_aid) = (entry.has("side"), entry.has("aid"));
        if entry.has("step") {
            self.declare_step(entry, op, &form, &outputs);
        }
    }

    /// `eval` reads the inputs of the `@step` judgment, as the judgment writes them.
    fn declare_step(&mut self, entry: &Entry, op: OpId, form: &Form, outputs: &[usize]) {
        let sorts = form.sorts();
        let inputs = sorts.len() - outputs.len().min(sorts.len());
        let feeds_back =
            |&output: &usize| output >= inputs && sorts[..inputs].contains(&sorts[output]);
        if outputs.is_empty() || !outputs.iter().all(feeds_back) {
            let error = entry
                .line
                .error("a `@step` judgment ends with outputs, of the sorts of its inputs");
            return self.errors.push(error.help("write it like `judgment e ⟶ e'  @out e'  @step`"));
        }
        let earlier = self.step.map(|(op, _)| &self.judgments[&op].place);
        if earlier
            .is_some_and(|place| std::sync::Arc::ptr_eq(&place.source, &entry.line.place.source))
        {
            return self.errors.push(entry.line.error("a second `@step` judgment"));
        }
        let slots =
            form.items.iter().enumerate().filter(|(_, item)| matches!(item, Item::Slot { .. }));
        let mut end = slots.map(|(at, _)| at + 1).nth(inputs - 1).unwrap_or_default();
        let is_closer = |item: &Item| matches!(item, Item::Token { text, .. } if [")", "]", "}", "⟩"].contains(&text.as_str()));
        end += form.items[end..].iter().take_while(|item| is_closer(item)).count();
        if let Some((_, replaced)) = self.step {
            self.grammar.productions.retain(|production| production.op != replaced);
        }
        let state = self.add_op("state", self.state_sort, sorts[..inputs].to_vec());
        self.add_production(state, form.items[..end].to_vec(), Fixity::Open);
        self.step = Some((op, state));
    }

    fn declare_function(&mut self, header: &Entry) -> Option<OpId> {
        let form = self.form(&header.line);
        let call = match form.items.as_slice() {
            [call @ .., Item::Token { text, .. }, Item::Slot { .. }] if text == "=" => call,
            _ => &[],
        };
        if matches!(call, [] | [Item::Slot { .. }]) {
            let error = header
                .line
                .error("a function is declared as a call, `=`, and the sort of its result");
            self.errors.push(error.help("write it like `function size(e) = i`"));
            return None;
        }
        let fixity = self.fixity(header);
        let op = self.add_call(
            call.to_vec(),
            form.sorts(),
            JudgmentKind::Function,
            fixity,
            &header.line.place,
        );
        self.refine(op, &form);
        self.judgments[&op].parameters =
            form.slots.iter().map(|slot| slot.0.text.clone()).collect();
        self.judgments[&op].is_aid = header.has("aid");
        Some(op)
    }
}

impl Form {
    pub fn sorts(&self) -> Vec<SortId> {
        self.slots.iter().map(|slot| slot.1.sort).collect()
    }
}

/// One letter and a number or a prime, which is how no keyword is spelt.
fn looks_like_metavariable(word: &str) -> bool {
    let mut characters = word.chars();
    characters.next().is_some_and(char::is_alphabetic)
        && !characters.as_str().is_empty()
        && characters.all(|c| c.is_numeric() || matches!(c, '\'' | '′' | '\u{20d7}'))
}
