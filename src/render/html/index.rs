//! The index of a folder of artifacts.

use super::page;
use crate::render::comments;
use crate::source::counted;
use crate::theory::Theory;
use maud::html;

const STYLE: &str = include_str!("index.css");
/// Of a goal's text, so many characters are shown.
const LONGEST_GOAL: usize = 78;

/// A calculus, whose files are in the folder with its name.
pub(crate) struct Listing {
    name: String,
    summary: Option<String>,
    rules: usize,
    /// The names of its page and of its core theory.
    files: [&'static str; 2],
    goals: Vec<Goal>,
}

struct Goal {
    name: String,
    text: String,
    extensions: Vec<&'static str>,
}

impl Listing {
    pub fn new(theory: &Theory, page: &'static str, core: &'static str) -> Self {
        let opening = theory.sources.last().map(|(_, source)| comments::opening(source));
        Listing {
            name: theory.name.clone(),
            summary: opening.and_then(|paragraphs| paragraphs.into_iter().next()),
            rules: (0..theory.rules.len()).filter(|&rule| theory.is_declared(rule)).count(),
            files: [page, core],
            goals: vec![],
        }
    }

    pub fn add_goal(&mut self, name: &str, text: &str, extensions: Vec<&'static str>) {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut characters: Vec<char> = text.chars().collect();
        // Goals often start alike, with a context, so more of the end is kept.
        if characters.len() > LONGEST_GOAL {
            let middle = LONGEST_GOAL / 4..characters.len() - LONGEST_GOAL * 2 / 3;
            characters.splice(middle, " … ".chars());
        }
        let text = String::from_iter(characters);
        self.goals.push(Goal { name: name.to_owned(), text, extensions });
    }

    fn link(&self, file: &str) -> String {
        let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        format!("{}/{file}", self.name).bytes().map(encode).collect()
    }
}

pub(crate) fn index(calculi: &[Listing]) -> String {
    let body = html! {
        p {
            "Each goal has a written derivation and a certificate or, if it must fail, a refutation. "
            "To recheck one, run "
            code { "gavel-kernel" } " on its calculus’s core theory and that file."
        }
        @for calculus in calculi {
            @let [page, core] = calculus.files.map(|file| calculus.link(file));
            h2 { a href=(page) { (calculus.name) } }
            @if let Some(summary) = &calculus.summary { p { (summary) } }
            p.note {
                a href=(page) { (counted(calculus.rules as u64, "rule")) }
                " · " a href=(core) { "core theory" }
            }
            "\n"
            ul.goals {
                @for goal in &calculus.goals {
                    li {
                        span { (goal.name) }
                        code { (goal.text) }
                        span {
                            @for extension in &goal.extensions {
                                @let file = format!("{}.{extension}", goal.name);
                                a href=(calculus.link(&file)) { "." (extension) } " "
                            }
                        }
                    }
                    "\n"
                }
            }
        }
    };
    page("Artifacts", &[STYLE], body)
}
