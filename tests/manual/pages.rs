//! Follows a page of the manual as a reader would.
//!
//! In a `sh` block each line is a command. In a `console` block a command follows `$ `, and its output
//! follows it, up to a `…`. A command exits with 0 unless its comment says `exits with N`. A `rules`
//! block is added to the reader's rule file, or is a file of its own if it starts with `// NAME.rules`.
//! A `diff` block edits the reader's file.

use crate::common::{Folder, Run, edit, repository};
use std::path::PathBuf;
use std::process::Command;

struct Reader {
    folder: Folder,
    directory: PathBuf,
    commands: usize,
}

fn own_file(block: &str) -> Option<&str> {
    block.lines().next()?.strip_prefix("// ").filter(|name| name.ends_with(".rules"))
}

impl Reader {
    /// `None` for a command that is not gavel's, such as `cargo`.
    fn run(&mut self, line: &str) -> Option<Run> {
        let words = shlex::split(line).expect("a shell command");
        let program = match words.first()?.as_str() {
            "gavel" => env!("CARGO_BIN_EXE_gavel"),
            "gavel-kernel" => env!("CARGO_BIN_EXE_gavel-kernel"),
            "cd" => {
                self.directory.push(&words[1]);
                return None;
            }
            _ => return None,
        };
        let status = line.split_once("exits with ").map_or("0", |(_, rest)| &rest[..1]);
        let arguments = words[1..].iter().take_while(|word| *word != ">");
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.directory).env("NO_COLOR", "1");
        self.commands += 1;
        let run = Run::of(&mut command);
        assert_eq!(run.status.to_string(), status, "{line}\n{run}");
        Some(run)
    }

    fn console(&mut self, block: &str) {
        for entry in format!("\n{block}").split("\n$ ").skip(1) {
            let (line, shown) = entry.split_once('\n').unwrap_or((entry, ""));
            let run = self.run(line).expect("a command of gavel's");
            let printed = run.stdout + &run.stderr;
            match shown.trim_end().strip_suffix('…') {
                Some(start) => assert!(printed.starts_with(start), "{line}\n{printed}"),
                None => assert_eq!(printed.trim_end(), shown.trim_end(), "{line}"),
            }
        }
    }

    fn follow(folder: Folder, page: &str, rule_file: &str) -> Reader {
        let page = std::fs::read_to_string(repository(page)).expect(page);
        let mut reader = Reader { directory: folder.path(""), folder, commands: 0 };
        for block in page.split("```").skip(1).step_by(2) {
            let (language, text) = block.split_once('\n').expect("a fenced block");
            let rules = || reader.folder.read(rule_file);
            let side =
                |sign| text.lines().filter_map(|it| it.strip_prefix(sign)).collect::<String>();
            match language {
                "sh" => text.lines().for_each(|line| drop(reader.run(line))),
                "console" => reader.console(text),
                "rules" if own_file(text).is_some() => {
                    let name = own_file(text).expect("a name");
                    reader.folder.write(name, text);
                    assert_eq!(reader.folder.gavel(&["rules", name]).exits(0).stderr, "");
                }
                "rules" => reader.folder.write(rule_file, format!("{}\n{text}", rules())),
                "diff" => reader.folder.write(rule_file, edit(&rules(), &side('-'), &side('+'))),
                _ => {}
            }
        }
        reader
    }
}

#[test]
fn the_tutorial_ends_in_a_typeset_rule() {
    let reader = Reader::follow(Folder::empty(), "docs/tutorial.md", "tiny/tiny.rules");
    assert!(reader.commands >= 10);
    assert!(reader.folder.read("tiny/tiny.tex").contains("Snd"));
}

#[test]
fn the_notation_of_papers_works_as_shown() {
    assert!(Reader::follow(Folder::empty(), "docs/notation.md", "").commands >= 20);
}

#[test]
fn the_commands_of_the_readme_work() {
    let program = "examples/val2string.sml";
    let folder = Folder::with(program, std::fs::read(repository(program)).expect(program));
    assert!(Reader::follow(folder, "README.md", "").commands >= 5);
}

#[test]
fn the_page_on_ott_ends_in_a_campaign() {
    let source = "examples/records.ott";
    let folder = Folder::with(source, std::fs::read(repository(source)).expect(source));
    assert!(Reader::follow(folder, "docs/ott.md", "records.rules").commands >= 3);
}

#[test]
fn the_examples_of_searching_work() {
    assert!(Reader::follow(Folder::empty(), "docs/search.md", "").commands >= 2);
    assert!(
        Reader::follow(Folder::with("sums.rules", ""), "docs/aids.md", "sums.rules").commands >= 4
    );
}

#[test]
fn links_lead_somewhere() {
    let docs = std::fs::read_dir(repository("docs")).expect("the docs");
    let pages = docs.map(|entry| entry.expect("a page").path()).chain([repository("README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(&page).expect("a page");
        let prose: String =
            text.split("```").step_by(2).flat_map(|it| it.split('`').step_by(2)).collect();
        for (link, _) in prose.split("](").skip(1).filter_map(|rest| rest.split_once([')', '#'])) {
            let is_there = link.contains("://") || page.with_file_name(link).exists();
            assert!(is_there, "{} links to {link}", page.display());
        }
    }
}
