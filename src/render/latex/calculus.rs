//! A calculus: one command for each rule, and commands that gather them.

use super::math::{self, Setter};
use super::{Form, file, formulas, judgment, note, row, rows};
use crate::notation::SPELLINGS;
use crate::render::comments::Comments;
use crate::render::outline::{Equation, Group, Inference, Outline, Sort};
use crate::render::phrase::Phrase;
use crate::theory::Theory;
use std::collections::HashSet;
use std::fmt::Write;
use unicode_normalization::UnicodeNormalization;

const DIGITS: [&str; 10] =
    ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
const SECTIONS: [&str; 3] = ["Grammar", "Rules", "Properties"];

/// A name in the letters that a command may have: `T-App1` gives `TAppOne`.
fn letters(name: &str) -> String {
    let (mut out, mut starts_word) = (String::new(), true);
    for c in name.nfkd() {
        let spellings = SPELLINGS.iter().filter(|row| row.0.starts_with(c)).flat_map(|row| row.1);
        let word = match c {
            'a'..='z' | 'A'..='Z' => {
                out.push(if starts_word { c.to_ascii_uppercase() } else { c });
                None
            }
            '0'..='9' => Some(DIGITS[c as usize - '0' as usize]),
            '\'' | '′' => Some("Prime"),
            _ => spellings.copied().find(|word| word.bytes().all(|it| it.is_ascii_alphabetic())),
        };
        out.extend(word.map(letters));
        starts_word = !c.is_ascii_alphabetic();
    }
    out
}

struct Commands<'t> {
    setter: Setter<'t>,
    /// The calculus's name, so that a paper can have several.
    prefix: String,
    taken: HashSet<String>,
    definitions: String,
}

impl Commands<'_> {
    /// Defines a command for something with this name, and gives the command.
    fn define(&mut self, name: &str, body: &str) -> String {
        let stem = letters(name);
        let numbered =
            (2..).map(|number: usize| format!("{stem}No{}", letters(&number.to_string())));
        let mut candidates = std::iter::once(stem.clone()).chain(numbered);
        let free = candidates.find(|it| !it.is_empty() && !self.taken.contains(it));
        let command = format!("\\{}{}", self.prefix, free.as_deref().unwrap_or_default());
        self.taken.extend(free);
        let _ = writeln!(self.definitions, "\\newcommand{{{command}}}{{{body}}}");
        command
    }

    fn inference(&mut self, inference: &Inference, options: &str) -> String {
        let lines = |phrases: &[Phrase], between: &str| {
            let lines = phrases.iter().map(|phrase| judgment(self.setter, phrase));
            lines.collect::<Vec<_>>().join(between)
        };
        let premises = match &inference.premises[..] {
            [] => " ".to_owned(),
            premises => lines(premises, " \\\\\n   "),
        };
        let conclusions = lines(&inference.conclusions, " \\\\\\\\\n   ");
        let name = self.setter.rule_name(&inference.name);
        let body = format!(
            "\\inferrule*[{options}right={{{name}}}]\n  {{{premises}}}\n  {{{conclusions}}}"
        );
        self.define(&inference.name, &body)
    }

    /// Rules or properties side by side, and then the comments on them.
    fn inferences<'i>(
        &mut self,
        all: impl Iterator<Item = &'i Inference>,
        options: &str,
    ) -> String {
        let (all, mut out) = (Vec::from_iter(all), String::new());
        for run in all.chunk_by(|_, next| next.comments.headings.is_empty()) {
            out += &headings(&run[0].comments);
            out += &formulas(&run.iter().map(|it| self.inference(it, options)).collect::<Vec<_>>());
            for inference in run.iter().filter(|it| !it.comments.notes.is_empty()) {
                let name = self.setter.rule_name(&inference.name);
                let text = math::prose(&inference.comments.notes.join(" "));
                out += &note(&format!("\\textsc{{{name}}}: {text}"));
            }
        }
        out
    }

    fn group(&mut self, group: &Group) -> String {
        let setter = self.setter;
        let form = format!("\\gavelform{{{}}}\n", setter.math(&group.form));
        let heading = headings(&group.comments) + &form + &notes(&group.comments.notes);
        if !group.is_function {
            return heading + &self.inferences(group.rules.iter().map(|rule| &rule.1), "");
        }
        let equations = group.rules.iter().map(|(rule, inference)| {
            let Equation { call, result, conditions } = Equation::new(setter.theory, *rule);
            let [call, result] = [call, result].map(|phrase| setter.breakable(&phrase));
            notes(&inference.comments.all())
                + &row(&call, "=", &result, &inline(setter, &conditions))
        });
        heading + &rows(&equations.collect::<Vec<_>>())
    }
}

fn headings(comments: &Comments) -> String {
    comments.headings.iter().map(|it| format!("\\gavelheading{{{}}}\n", math::prose(it))).collect()
}

fn notes(notes: &[String]) -> String {
    notes.iter().map(|text| note(&math::prose(text))).collect()
}

fn inline(setter: Setter, phrase: &Phrase) -> String {
    if phrase.tokens.is_empty() { String::new() } else { format!("${}$", setter.breakable(phrase)) }
}

fn sort_rows(setter: Setter, sort: &Sort) -> Vec<String> {
    let head = setter.math(&sort.head);
    let mut found =
        Vec::from_iter(sort.atoms.map(|it| row(&head, "", &format!("\\gavelwords{{{it}}}"), "")));
    for (index, line) in sort.lines.iter().enumerate() {
        let productions: Vec<_> = line.productions.iter().map(|it| setter.breakable(it)).collect();
        let comments = line.notes.iter().map(|text| math::prose(text));
        let mut remarks: Vec<_> =
            std::iter::once(inline(setter, &line.remark)).chain(comments).collect();
        remarks.retain(|remark| !remark.is_empty());
        let remark = match remarks.is_empty() {
            true => String::new(),
            false => format!("{{\\footnotesize {}}}", remarks.join(". ")),
        };
        let (head, sign) = if index == 0 { (head.as_str(), "{::=}") } else { ("", "|") };
        found.push(row(head, sign, &productions.join(" \\;\\mid\\; "), &remark));
    }
    if let Some(first) = found.first_mut() {
        first.insert_str(0, &format!("  \\gavelgap\n{}", notes(&sort.notes)));
    }
    found
}

/// As a fragment it only defines commands, such as `\stlcTApp` and `\stlcGrammar`.
pub(crate) fn calculus(theory: &Theory, form: Form) -> String {
    let lookalikes = &super::lookalikes::spellings(theory);
    let (outline, setter) = (Outline::new(theory), Setter { theory, lookalikes });
    let mut prefix = letters(outline.name.rsplit('/').next().unwrap_or_default());
    // LaTeX keeps the names that start with `end` for itself.
    if prefix.is_empty() || prefix.starts_with("End") {
        prefix.insert_str(0, "Calculus");
    }
    prefix[..1].make_ascii_lowercase();
    let taken = SECTIONS.iter().map(|&section| section.to_owned()).collect();
    let mut commands = Commands { setter, prefix, taken, definitions: String::new() };
    let grammar: Vec<_> = outline.grammar.iter().flat_map(|sort| sort_rows(setter, sort)).collect();
    let contents = [
        rows(&grammar),
        outline.groups.iter().map(|group| commands.group(group)).collect(),
        commands.inferences(outline.properties.iter(), "myfraction=\\gaveldouble,"),
    ];
    let mut body: String = outline.summary.iter().map(|it| math::prose(it) + "\\par\n").collect();
    if !outline.extends.is_empty() {
        let _ = writeln!(body, "It includes {}.\\par", math::text(&outline.extends.join(", ")));
    }
    for (section, contents) in SECTIONS.iter().zip(contents) {
        commands.taken.remove(*section);
        let command = commands.define(section, &format!("%\n{contents}"));
        if !contents.is_empty() {
            let _ = writeln!(body, "\\section*{{{section}}}\n{command}");
        }
    }
    file(
        form,
        &outline.name,
        &commands.definitions,
        if form == Form::Document { &body } else { "" },
    )
}
