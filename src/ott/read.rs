//! Reads an Ott file into a [`Spec`]. What a token is depends on where it stands, as in Ott.

use super::spec::*;
use crate::source::{Diagnostic, Place, Source};
use std::sync::Arc;

/// The words that start a section, and so end the one before it.
const SECTIONS: [&str; 15] = [
    "metavar",
    "indexvar",
    "grammar",
    "embed",
    "homs",
    "subrules",
    "contextrules",
    "substitutions",
    "freevars",
    "parsing",
    "defns",
    "funs",
    "begincoqsection",
    "endcoqsection",
    "coqvariable",
];

type Read<T> = Result<T, Diagnostic>;

/// Adds a file's declarations to those of the files before it.
pub(super) fn read(source: &Arc<Source>, spec: &mut Spec) -> Read<()> {
    let mut reader = Reader { source, at: 0, comments: vec![], spec };
    while reader.skip_blanks()? {
        reader.section()?;
    }
    Ok(())
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    at: usize,
    /// The `%` comments that no declaration has taken yet.
    comments: Vec<String>,
    spec: &'a mut Spec,
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn take(&mut self, length: usize) -> Place {
        self.at += length;
        Place::new(self.source, self.at - length..self.at)
    }

    /// The rest of the line, without its end.
    fn line(&self) -> &'a str {
        self.rest().split(['\n', '\r']).next().unwrap_or_default()
    }

    fn skip_line(&mut self) {
        self.at += self.line().len();
        self.at += ["\r\n", "\n", "\r"]
            .iter()
            .find(|end| self.rest().starts_with(**end))
            .map_or(0, |end| end.len());
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = self.rest().split(char::is_whitespace).next().unwrap_or_default();
        let place = Place::new(self.source, self.at..self.at + found.len());
        match found {
            "" => Diagnostic::at(&place, format!("expected {what}, but the file ends")),
            _ => Diagnostic::at(&place, format!("expected {what}")),
        }
    }

    /// Passes blanks and comments, and says whether anything is left.
    fn skip_blanks(&mut self) -> Read<bool> {
        loop {
            self.at = self.source.text.len() - self.rest().trim_start().len();
            if self.rest().starts_with('%') {
                self.line_comment();
            } else if self.rest().starts_with(">>") {
                self.block_comment()?;
            } else {
                return Ok(!self.rest().is_empty());
            }
        }
    }

    fn line_comment(&mut self) {
        let text = self.line().trim_start().trim_start_matches('%');
        self.comments.push(text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned());
        self.skip_line();
    }

    /// `>> … <<`, which nests.
    fn block_comment(&mut self) -> Read<()> {
        let (opening, mut depth) = (self.take(2), 1);
        while depth > 0 {
            let rest = self.rest();
            self.at += match rest.as_bytes() {
                [] => return Err(Diagnostic::at(&opening, "this comment has no closing `<<`")),
                [b'%', ..] => self.line().len(),
                [b'>', b'>', ..] | [b'<', b'<', ..] => {
                    depth += if rest.starts_with('>') { 1 } else { -1 };
                    2
                }
                _ => rest.chars().next().map_or(1, char::len_utf8),
            };
        }
        self.spec.passed_over.push((opening, "text between `>>` and `<<`".to_owned()));
        Ok(())
    }

    fn eat(&mut self, symbol: &str) -> Read<bool> {
        self.skip_blanks()?;
        let is_next = self.rest().starts_with(symbol);
        self.at += if is_next { symbol.len() } else { 0 };
        Ok(is_next)
    }

    fn expect(&mut self, symbol: &str) -> Read<()> {
        if self.eat(symbol)? { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn next_name(&mut self) -> Read<&'a str> {
        self.skip_blanks()?;
        Ok(self.rest().split(|c| !is_name_character(c)).next().unwrap_or_default())
    }

    fn eat_keyword(&mut self, keyword: &str) -> Read<bool> {
        Ok(self.next_name()? == keyword && self.eat(keyword)?)
    }

    /// Whether another entry of the current section follows.
    fn has_entry(&mut self) -> Read<bool> {
        let name = self.next_name()?;
        Ok(!name.is_empty() && !SECTIONS.contains(&name))
    }

    /// The place of a name, inside its quotes.
    fn name_place(&mut self, what: &str) -> Read<Place> {
        let name = self.next_name()?;
        if name.is_empty() {
            return Err(self.expected(what));
        }
        let quote = (name.len() - unquoted(name).len()) / 2;
        Ok(self.take(name.len()).part(quote..name.len() - quote))
    }

    fn name(&mut self, what: &str) -> Read<String> {
        Ok(self.name_place(what)?.text().to_owned())
    }

    /// The text up to a closing mark, which is passed.
    fn enclosed(&mut self, opening: &str, closing: &str) -> Read<Place> {
        let Some(length) = self.rest().find(closing) else {
            let place = Place::new(self.source, self.at - opening.len()..self.at);
            return Err(Diagnostic::at(&place, format!("this has no closing `{closing}`")));
        };
        let inside = self.take(length);
        self.at += closing.len();
        Ok(inside)
    }

    fn hom(&mut self) -> Read<Option<(Hom, Place)>> {
        let inside = if self.eat("{{*")? {
            self.enclosed("{{*", "*}}")?
        } else if self.eat("{{")? {
            self.enclosed("{{", "}}")?
        } else {
            return Ok(None);
        };
        let text = inside.text().trim();
        let (name, text) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        Ok(Some((Hom { name: name.to_owned(), text: text.trim().to_owned() }, inside)))
    }

    fn homs(&mut self) -> Read<Vec<Hom>> {
        let mut homs = Vec::new();
        while let Some((hom, _)) = self.hom()? {
            homs.push(hom);
        }
        Ok(homs)
    }

    /// The homs that follow, with the comments that came before.
    fn annotations(&mut self) -> Read<Annotations> {
        let comments = std::mem::take(&mut self.comments);
        Ok(Annotations { comments, homs: self.homs()? })
    }

    /// The binding specifications and homs of a production.
    fn bindings_and_annotations(&mut self) -> Read<(Vec<Place>, Annotations)> {
        let (mut bindings, mut annotations) = (Vec::new(), self.annotations()?);
        while self.eat("(+")? {
            bindings.push(self.enclosed("(+", "+)")?);
            annotations.homs.extend(self.homs()?);
        }
        Ok((bindings, annotations))
    }

    fn section(&mut self) -> Read<()> {
        let keyword = self.next_name()?;
        if !SECTIONS.contains(&keyword) {
            let error = self.expected("a section, such as `metavar`, `grammar` or `defns`");
            return Err(error.suggest(keyword, SECTIONS));
        }
        let place = self.take(keyword.len());
        match keyword {
            "metavar" => self.declaration(Kind::Metavariable),
            "indexvar" => self.declaration(Kind::Index),
            "embed" => self.embed(),
            "homs" => self.hom_block(),
            "defns" | "funs" => self.definitions(keyword == "funs"),
            "begincoqsection" | "endcoqsection" | "coqvariable" => {
                self.spec.passed_over.push((place, format!("`{keyword}`")));
                self.name("a name").map(drop)
            }
            _ => {
                while self.has_entry()? {
                    self.entry(keyword)?;
                }
                Ok(())
            }
        }
    }

    fn entry(&mut self, section: &str) -> Read<()> {
        const SORT: &str = "a nonterminal or metavariable";
        if section == "grammar" {
            return self.declaration(Kind::Nonterminal);
        }
        let is_single = section == "substitutions" && self.eat_keyword("single")?;
        if section == "substitutions" && !is_single && !self.eat_keyword("multiple")? {
            return Err(self.expected("`single` or `multiple`"));
        }
        let first = self.name_place(SORT)?;
        match section {
            "subrules" => {
                self.expect("<::")?;
                let parent = self.name_place(SORT)?;
                self.spec.subrules.push((first, parent));
            }
            "contextrules" => {
                self.expect("_::")?;
                let whole = self.name_place(SORT)?;
                self.expect("::")?;
                let hole = self.name_place(SORT)?;
                self.spec.contexts.push(ContextRule { context: first, whole, hole });
            }
            "parsing" => {
                let priority = self.priority()?;
                let second = self.name_place("the name of a production")?;
                self.spec.priorities.push((first, priority, second));
            }
            _ => {
                let variables = self.name_place(SORT)?;
                self.expect("::")?;
                let name = self.name("the name of the function")?;
                if section == "freevars" {
                    self.spec.free_variables.push(name);
                } else {
                    let substitution = Substitution { is_single, terms: first, variables, name };
                    self.spec.substitutions.push(substitution);
                }
            }
        }
        self.homs().map(drop)
    }

    fn priority(&mut self) -> Read<Priority> {
        let priorities = [
            ("<=", Priority::Looser),
            ("left", Priority::Left),
            ("right", Priority::Right),
            ("non", Priority::NonAssociative),
        ];
        for (word, priority) in priorities {
            if self.eat(word)? {
                return Ok(priority);
            }
        }
        Err(self.expected("`<=`, `left`, `right` or `non`"))
    }

    fn embed(&mut self) -> Read<()> {
        while let Some((hom, place)) = self.hom()? {
            self.spec.passed_over.push((place, format!("embedded `{}` text", hom.name)));
        }
        Ok(())
    }

    fn hom_block(&mut self) -> Read<()> {
        let prefix = self.name("a prefix, or `''`")?;
        while self.eat("::")? {
            let place = self.name_place("the name of a production")?;
            let (bindings, annotations) = self.bindings_and_annotations()?;
            let name = format!("{prefix}{}", place.text());
            self.spec.additions.push(Addition { name, bindings, annotations, place });
        }
        Ok(())
    }

    fn declaration(&mut self, kind: Kind) -> Read<()> {
        let place = self.name_place("a name")?;
        let (mut roots, mut name) = (Vec::new(), place.text().to_owned());
        loop {
            let tex = self.homs()?.into_iter().find(|hom| hom.name == "tex").map(|hom| hom.text);
            roots.push(Root { name, tex });
            if !self.eat(",")? {
                break;
            }
            name = self.name("a name")?;
        }
        let mut prefix = String::new();
        if kind == Kind::Nonterminal {
            self.expect("::")?;
            prefix = self.name("a prefix for the names of productions, or `''`")?;
        }
        self.expect("::=")?;
        let (annotations, mut productions) = (self.annotations()?, Vec::new());
        while kind == Kind::Nonterminal && self.eat("|")? {
            let mut production = self.form()?;
            production.is_meta = self.flags()?.iter().any(|flag| flag == "M" || flag == "S");
            production.name = format!("{prefix}{}", self.name("the production's name")?);
            (production.bindings, production.annotations) = self.bindings_and_annotations()?;
            productions.push(production);
        }
        self.spec.declarations.push(Declaration { kind, roots, annotations, productions, place });
        Ok(())
    }

    /// The words up to `::`, as a production that has nothing else yet.
    fn form(&mut self) -> Read<Production> {
        let (mut words, mut span) = (Vec::new(), self.at..self.at);
        loop {
            self.at = self.source.text.len() - self.rest().trim_start().len();
            let word = self.rest().split(char::is_whitespace).next().unwrap_or_default();
            if word.is_empty() {
                let place = Place::new(self.source, span.start..span.start);
                return Err(Diagnostic::at(&place, "this form has no `::` after it")
                    .help("put spaces around the `::` that ends it"));
            }
            let taken = self.take(word.len()).span;
            if word == "::" {
                break;
            }
            span = if words.is_empty() { taken } else { span.start..taken.end };
            let text = Some(unquoted(word)).filter(|text| !text.is_empty()).unwrap_or(word);
            words.push(Word { text: text.to_owned(), is_quoted: text != word });
        }
        Ok(Production {
            name: String::new(),
            words,
            is_meta: false,
            bindings: vec![],
            annotations: Annotations::default(),
            place: Place::new(self.source, span),
        })
    }

    /// The names up to `::`.
    fn flags(&mut self) -> Read<Vec<String>> {
        let mut flags = Vec::new();
        while !self.eat("::")? {
            flags.push(self.name("`::`")?);
        }
        Ok(flags)
    }

    fn definitions(&mut self, are_functions: bool) -> Read<()> {
        self.name("a name for these definitions")?;
        let mut family = String::new();
        if !are_functions {
            self.expect("::")?;
            family = self.name("a prefix, or `''`")?;
        }
        self.expect("::=")?;
        self.homs()?;
        while self.eat_keyword(if are_functions { "fun" } else { "defn" })? {
            let mut form = self.form()?;
            let flags = self.flags()?;
            form.name = format!("{family}{}", self.name("the definition's name")?);
            let mut prefix = family.clone();
            if !are_functions {
                self.expect("::")?;
                prefix += &self.name("a prefix for the names of rules, or `''`")?;
            } else if flags.len() != 1 {
                let message = "a function needs one nonterminal for its result, between `::`s";
                return Err(Diagnostic::at(&form.place, message));
            }
            form.annotations = self.annotations()?;
            if !self.eat_keyword("by")? {
                return Err(self.expected("`by`"));
            }
            let result = flags.into_iter().next().filter(|_| are_functions);
            let rules = if are_functions { self.clauses()? } else { self.rules(&prefix)? };
            self.spec.definitions.push(Definition { form, result, rules });
        }
        Ok(())
    }

    /// The next lines that no blank line separates. There are none at the end of a definition.
    fn paragraph(&mut self) -> Read<Vec<Place>> {
        let mut lines = Vec::new();
        while !self.rest().is_empty() {
            let (line, indent) = (self.line().trim(), self.line().trim_start());
            let (indent, mut words) = (self.line().len() - indent.len(), line.split_whitespace());
            let first = words.next().unwrap_or_default();
            if SECTIONS.contains(&first) || first == "defn" || first == "fun" {
                break;
            } else if line.is_empty() {
                self.skip_line();
                if !lines.is_empty() {
                    break;
                }
            } else if line.starts_with('%') {
                self.line_comment();
            } else if line == ">>" {
                self.at += indent;
                self.block_comment()?;
            } else if first == "{{com" || first == "{{" && words.next() == Some("com") {
                let text = self.hom()?.map(|(hom, _)| hom.text).unwrap_or_default();
                self.comments.extend(text.lines().map(|line| line.trim().to_owned()));
            } else {
                lines
                    .push(Place::new(self.source, self.at + indent..self.at + indent + line.len()));
                self.skip_line();
            }
        }
        Ok(lines)
    }

    fn clauses(&mut self) -> Read<Vec<Rule>> {
        let mut clauses = Vec::new();
        while let lines @ [_, ..] = &self.paragraph()?[..] {
            for line in lines {
                let comments = std::mem::take(&mut self.comments);
                clauses.push(Rule {
                    name: String::new(),
                    premises: vec![],
                    conclusion: line.clone(),
                    annotations: Annotations { comments, homs: vec![] },
                });
            }
        }
        Ok(clauses)
    }

    fn rules(&mut self, prefix: &str) -> Read<Vec<Rule>> {
        let mut rules = Vec::new();
        while let lines @ [first, ..] = &self.paragraph()?[..] {
            let Some(bar) = lines.iter().position(|line| line.text().starts_with("----")) else {
                // Ott accepts these, to be typeset, and they define nothing.
                self.spec.passed_over.push((first.clone(), "lines with no bar".to_owned()));
                continue;
            };
            let conclusion = match &lines[bar + 1..] {
                [conclusion] => conclusion.clone(),
                [] => return Err(Diagnostic::at(&lines[bar], "this rule has no conclusion")),
                [_, second, ..] => {
                    return Err(Diagnostic::at(second, "a rule has one conclusion, on one line")
                        .help("leave a blank line before the next rule"));
                }
            };
            let (name, annotations) = self.bar(&lines[bar])?;
            let (name, premises) = (format!("{prefix}{name}"), lines[..bar].to_vec());
            rules.push(Rule { name, premises, conclusion, annotations });
        }
        Ok(rules)
    }

    /// `----- FLAGS :: NAME HOMS`.
    fn bar(&mut self, line: &Place) -> Read<(String, Annotations)> {
        let Some(colons) = line.text().find("::") else {
            return Err(
                Diagnostic::at(line, "this rule has no name").help("write `:: NAME` after the bar")
            );
        };
        let resume = std::mem::replace(&mut self.at, line.span.start + colons + 2);
        if self.line().trim().is_empty() {
            return Err(Diagnostic::at(line, "this rule has no name"));
        }
        let name = self.name("the rule's name")?;
        let mut annotations = Annotations::default();
        while self.line().trim_start().starts_with("{{") {
            annotations.homs.extend(self.hom()?.map(|(hom, _)| hom));
        }
        if !self.line().trim().is_empty() {
            return Err(Diagnostic::at(line, "only homs may follow the name of a rule")
                .note("a name has letters, digits, `_` and `'`"));
        }
        annotations.comments = std::mem::take(&mut self.comments);
        self.at = resume;
        Ok((name, annotations))
    }
}
