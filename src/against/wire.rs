//! Terms as the lines that go to an implementation, and its lines as answers.

use crate::notation::Mode;
use crate::source::{Source, closest, counted};
use crate::term::{SortId, SortKind, Store, Term, View, recurse};
use crate::theory::Theory;
use serde_json::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// The calculus's own notation.
    Text,
    /// JSON: `["FORM", ARGUMENT, …]`, with strings for names.
    Trees,
}

pub(super) enum Answer {
    /// A term for each output. A `Meta` in one is a part that the implementation cannot show.
    Terms(Vec<Term>),
    Refused,
    /// The implementation does not cover this input, so nothing is compared.
    Unsupported,
}

impl Format {
    /// The terms, with tabs between them. Strings are escaped, so no term has a tab or a line end.
    pub(super) fn write(self, theory: &Theory, store: &Store, terms: &[Term]) -> String {
        let field = |&term: &Term| match self {
            Format::Text => theory.notation.print(store, term),
            Format::Trees => {
                let mut text = String::new();
                write_tree(store, term, &mut text);
                text
            }
        };
        terms.iter().map(field).collect::<Vec<_>>().join("\t")
    }

    /// Reads a line as terms of these sorts, or says what is wrong with it.
    pub(super) fn read(
        self,
        theory: &Theory,
        store: &mut Store,
        line: &[u8],
        sorts: &[SortId],
    ) -> Result<Answer, String> {
        let line = str::from_utf8(line).map_err(|_| "it is not UTF-8")?;
        let line = line.trim_start_matches('\u{FEFF}').trim_end_matches(['\r', '\n']);
        match line.split(':').next().unwrap_or_default().trim() {
            "refused" => return Ok(Answer::Refused),
            "unsupported" => return Ok(Answer::Unsupported),
            "ok" if sorts.is_empty() => return Ok(Answer::Terms(vec![])),
            _ if sorts.is_empty() => {
                return Err("this judgment computes nothing, so say `ok`".into());
            }
            _ => {}
        }
        let fields: Vec<&str> = line.splitn(sorts.len(), '\t').collect();
        if fields.len() < sorts.len() {
            return Err(format!("expected {} terms, with tabs between them", sorts.len()));
        }
        let term = |(field, &sort): (&str, &SortId)| match self {
            Format::Text => {
                let source = Source::typed("answer", field);
                let parsed = theory.notation.parse(store, &source.text, sort, Mode::Goal);
                parsed.map_err(|error| error.at(&crate::source::Place::whole(&source)).message)
            }
            Format::Trees => TreeReader { theory, store, rest: field }.whole(sort),
        };
        fields.into_iter().zip(sorts).map(term).collect::<Result<_, _>>().map(Answer::Terms)
    }
}

fn write_tree(store: &Store, term: Term, out: &mut String) {
    match store.view(term) {
        View::Apply(op, args) => {
            *out += &format!("[{}", Value::from(store.signature().op(op).name.as_str()));
            for &arg in args {
                out.push(',');
                recurse(|| write_tree(store, arg, out));
            }
            out.push(']');
        }
        View::Name(text) | View::String(text) => *out += &Value::from(text).to_string(),
        View::Integer(value) => *out += &value.to_string(),
        View::Meta(_) => *out += "null",
    }
}

/// Reads the arrays itself, since serde_json stops at a depth that a numeral in unary soon passes.
struct TreeReader<'a> {
    theory: &'a Theory,
    store: &'a mut Store,
    rest: &'a str,
}

impl TreeReader<'_> {
    fn whole(mut self, sort: SortId) -> Result<Term, String> {
        let term = self.tree(sort)?;
        if self.rest.trim().is_empty() {
            Ok(term)
        } else {
            Err("there is more after the tree".into())
        }
    }

    fn eat(&mut self, token: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn atom(&mut self) -> Result<Value, String> {
        let mut values = serde_json::Deserializer::from_str(self.rest).into_iter();
        let value = values.next().and_then(Result::ok).ok_or("it is not JSON")?;
        self.rest = &self.rest[values.byte_offset()..];
        Ok(value)
    }

    fn tree(&mut self, sort: SortId) -> Result<Term, String> {
        let declared = self.theory.signature.sort(sort);
        if declared.kind == SortKind::Data && self.eat('[') {
            return recurse(|| self.form(sort));
        }
        let atom = self.atom()?;
        match (declared.kind, &atom, atom.as_i64()) {
            (_, Value::Null, _) => Ok(self.store.meta(sort, "?")),
            (SortKind::Names, Value::String(name), _) => Ok(self.store.name(sort, name)),
            (SortKind::Strings, Value::String(text), _) => Ok(self.store.string(sort, text)),
            (SortKind::Integers, _, Some(value)) => Ok(self.store.integer(sort, value)),
            _ => Err(format!("`{atom}` is no tree of sort {}", declared.name)),
        }
    }

    /// What follows a `[`.
    fn form(&mut self, sort: SortId) -> Result<Term, String> {
        let (signature, head) = (&self.theory.signature, self.atom()?);
        let forms = self.theory.constructors(sort).iter().map(|&op| (op, signature.op(op)));
        let Some((op, form)) = forms.clone().find(|(_, form)| head == form.name) else {
            let names = forms.map(|(_, form)| form.name.as_str());
            let meant = closest(head.as_str().unwrap_or_default(), names);
            let hint = meant.map_or(String::new(), |meant| format!("; did you mean \"{meant}\"?"));
            return Err(format!("sort {} has no form {head}{hint}", signature.sort(sort).name));
        };
        let miscounted = || format!("{head} takes {}", counted(form.args.len() as u64, "argument"));
        let mut args = Vec::new();
        for &sort in &form.args {
            if !self.eat(',') {
                return Err(miscounted());
            }
            args.push(self.tree(sort)?);
        }
        if self.eat(']') { Ok(self.store.apply(op, &args)) } else { Err(miscounted()) }
    }
}
