//! Reads a refutation. Claims come first and are written with names, so each is about real terms.

use super::*;
use kernel::integer_words;

struct Reader<'a, 't> {
    terms: &'a mut Terms<'t>,
    /// It numbers the unknowns, and knows nothing of them.
    case: Case,
    table: Table,
    in_table: bool,
    /// How many shapes there must be. One may be cited before its line.
    shapes_cited: usize,
}

pub fn read(terms: &mut Terms, input: impl BufRead) -> Result<Table> {
    let (case, table) = (Case::default(), Table::default());
    let mut reader = Reader { terms, case, table, in_table: false, shapes_cited: 0 };
    let last = kernel::read_lines(input, HEADER, |words, line| reader.line(words, line))?;
    if !reader.table.calls.iter().any(|call| call.is_claim) {
        return Err(error!(Incomplete, "the refutation claims nothing").at(last, false));
    } else if reader.shapes_cited > reader.terms.shapes.len() {
        return Err(error!(Reference, "a cited shape has no line").at(last, false));
    }
    Ok(reader.table)
}

impl Reader<'_, '_> {
    fn line(&mut self, words: &mut Words, line: usize) -> Result<()> {
        self.terms.work += limits::WORK_PER_LINE;
        let (keyword, theory, calls) = (words.word()?, self.terms.theory, self.table.calls.len());
        let mut numbered = |next: usize| {
            ensure!(words.index()? == next, Duplicate, "this {keyword} must have number {next}");
            Ok(())
        };
        match (&*keyword, self.in_table) {
            ("name" | "int" | "string" | "term" | "unknown", _) | ("index", true) => {
                numbered(self.table.terms.len())?;
                self.term(&keyword, words).map(|term| self.table.terms.push(term))?;
            }
            ("claim", false) | ("call", true) => {
                numbered(calls)?;
                self.pattern(words).map(|pattern| self.add_call(pattern, None, line))?;
            }
            ("part", false) => {
                numbered(calls)?;
                let (property, number) = (words.word()?.into_owned(), words.index()?);
                let id = theory.parts(&property).get(number);
                let id = *id.ok_or_else(|| error!(Unknown, "{property} has no part {number}"))?;
                let values = self.args(words, &theory.rules[id.0 as usize].variables, &property)?;
                let term = self.terms.make(Head::Tuple, &values)?;
                self.add_call(Pattern { term, apart: vec![] }, Some((property, number, id)), line);
            }
            ("table", false) => self.in_table = true,
            ("shape", true) => numbered(self.terms.shapes.len()).and(self.add_shape(words))?,
            ("answer", true) => {
                let (call, answer) = (below(calls, "call", words)?, self.pattern(words)?);
                ensure!(!self.table.calls[call].is_claim, Claim, "a claim cannot have an answer");
                self.table.calls[call].answers.push(answer);
            }
            ("step", true) => {
                numbered(self.table.steps.len())?;
                self.step(words).map(|step| self.table.steps.push((step, line)))?;
            }
            ("proof", true) => {
                let call = &mut self.table.calls[below(calls, "call", words)?];
                let step = below(self.table.steps.len(), "step", words)?;
                let named = || kernel::look_up(&theory.rule_ids, "rule", words).map(RuleId);
                let rule = call.part.as_ref().map_or_else(named, |it| Ok(it.2))?;
                ensure!(call.proofs.insert(rule, step).is_none(), Duplicate, "a second proof");
            }
            _ => return Err(error!(Syntax, "`{keyword}` cannot start a line here")),
        }
        Ok(())
    }

    fn add_call(&mut self, pattern: Pattern, part: Option<(String, usize, RuleId)>, line: usize) {
        let (answers, proofs, is_claim) = (Vec::new(), HashMap::new(), !self.in_table);
        self.table.calls.push(Call { pattern, answers, proofs, is_claim, part, line });
    }

    fn term(&mut self, keyword: &str, words: &mut Words) -> Result<Id> {
        let theory = self.terms.theory;
        if keyword == "term" {
            let op = theory.read_op(words)?;
            let args = self.args(words, &theory.form(op).args, &theory.form(op).name)?;
            return match self.in_table {
                true => self.terms.make(Head::Apply(op), &args),
                false => binding::close(self.terms, &mut self.case, op, args),
            };
        }
        let sort = theory.read_sort(words)?;
        let small = |words: &mut Words| deeper(0, words.index()?.try_into().unwrap_or(u32::MAX));
        let constant = |text: &str| Head::Constant(sort, text.chars().map(u32::from).collect());
        let (kind, head) = match keyword {
            "name" => (Kind::Names, constant(&words.word()?)),
            "string" => (Kind::Strings, constant(&words.word()?)),
            "int" => (Kind::Integers, Head::Constant(sort, integer_words(words.integer()?).into())),
            "index" => (Kind::Names, Head::Index(sort, [small(words)?, small(words)?])),
            _ if !self.in_table => return self.case.any(self.terms, sort, 0, None),
            _ => {
                let (depth, shape) = (small(words)?, self.shape(words)?);
                return self.case.any(self.terms, sort, depth, shape);
            }
        };
        theory.expect_kind(sort, kind).and_then(|()| self.terms.make(head, &[]))
    }

    fn cite(&self, words: &mut Words) -> Result<Id> {
        below(self.table.terms.len(), "term", words).map(|number| self.table.terms[number])
    }

    fn args(&self, words: &mut Words, sorts: &[SortId], user: &str) -> Result<Vec<Id>> {
        let mut args = Vec::new();
        while !words.is_empty() {
            args.push(self.cite(words)?);
        }
        ensure!(args.len() == sorts.len(), Arity, "{user} takes {} terms", sorts.len());
        for (&arg, &sort) in args.iter().zip(sorts) {
            self.terms.theory.expect_sort(self.terms[arg].sort, sort, user)?;
        }
        Ok(args)
    }

    /// A claim has no constraints, since they would not be printed.
    fn pattern(&self, words: &mut Words) -> Result<Pattern> {
        let (term, mut apart) = (self.cite(words)?, Vec::new());
        self.terms.theory.expect_sort(self.terms[term].sort, JUDGMENT, "a call or answer")?;
        ensure!(self.terms[term].loose == 0, Binder, "an index has no binder");
        while self.in_table && words.eat("apart") {
            let (name, unknown) = (self.cite(words)?, self.cite(words)?);
            let fit = self.terms.is_name(name) && self.terms.unknown(unknown).is_some();
            ensure!(fit, Sort, "`apart` takes a name and an unknown");
            apart.push((name, unknown));
        }
        Ok(Pattern { term, apart })
    }

    fn shape(&mut self, words: &mut Words) -> Result<Shape> {
        let shape = if words.eat("_") { None } else { Some(words.index()?) };
        self.shapes_cited = self.shapes_cited.max(shape.map_or(0, |it| it.saturating_add(1)));
        Ok(shape)
    }

    fn add_shape(&mut self, words: &mut Words) -> Result<()> {
        let (theory, mut allowed) = (self.terms.theory, HashMap::new());
        while !words.is_empty() {
            let op = theory.read_op(words)?;
            let (name, args) = (&theory.form(op).name, &theory.form(op).args);
            let is_variable = matches!(args[..], [arg] if theory.kind(arg) == Kind::Names);
            ensure!(!is_variable, Sort, "a shape cannot list {name}, which may be substituted for");
            let below = args.iter().map(|_| self.shape(words)).collect::<Result<_>>()?;
            ensure!(allowed.insert(op, below).is_none(), Duplicate, "{name} is listed twice");
        }
        self.terms.shapes.push(allowed);
        Ok(())
    }

    fn step(&self, words: &mut Words) -> Result<Step> {
        let calls = self.table.calls.len();
        let action = match &*words.word()? {
            "answer" => return words.index().map(Step::Answer),
            "premise" => Action::Premise(words.index()?, below(calls, "call", words)?),
            "condition" => Action::Condition(words.index()?),
            "close" => Action::Close(words.index()?),
            "open" => Action::Open(words.index()?),
            "compare" => Action::Compare(path(words)?, path(words)?),
            "split" => Action::Split(path(words)?),
            other => return Err(error!(Unknown, "there is no action {other}")),
        };
        let mut next = BTreeMap::new();
        while words.eat("case") {
            let (case, step) = (words.index()?, below(self.table.steps.len(), "step", words)?);
            ensure!(next.insert(case, step).is_none(), Duplicate, "a case is listed twice");
        }
        Ok(Step::Divide(action, next))
    }
}

fn below(count: usize, what: &str, words: &mut Words) -> Result<usize> {
    let number = words.index()?;
    ensure!(number < count, Reference, "a cited {what} is not among the {count} so far");
    Ok(number)
}

fn path(words: &mut Words) -> Result<rule::Path> {
    let mut path = words.expect("(").map(|()| Vec::new())?;
    while !words.eat(")") {
        path.push(words.index()?);
    }
    Ok(path)
}
