//! The session in `docs/grading.md` is what really happens.

use crate::common::Folder;

const PAGE: &str = include_str!("../../docs/grading.md");

fn blocks(language: &str) -> impl Iterator<Item = &str> {
    let fenced = PAGE.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn teacher_s_page_runs() {
    let folder = Folder::with("sums.rules", blocks("rules").next().unwrap());
    folder.write("class/first.deriv", blocks("deriv").next().unwrap());
    assert_eq!(blocks("console").count(), 2);
    for block in blocks("console") {
        let (command, shown) = block.strip_prefix("$ gavel ").unwrap().split_once('\n').unwrap();
        let mut args = Vec::new();
        for (index, part) in command.split('\'').enumerate() {
            if index % 2 == 1 { args.push(part) } else { args.extend(part.split_whitespace()) }
        }
        let run = folder.gavel(&args);
        assert_eq!(run.stderr + &run.stdout, shown);
    }
}
