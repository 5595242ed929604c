//! `gavel completions` and `gavel man`, both made from the definitions of the arguments.

use super::{Outcome, Status, output};
use crate::source::Diagnostic;
use clap::CommandFactory;
use std::io::{self, Write};

/// Print a script that completes gavel's commands in a shell
#[derive(clap::Args)]
pub(super) struct Completions {
    shell: clap_complete::Shell,
}

pub(super) fn completions(arguments: &Completions) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut super::Arguments::command(),
        "gavel",
        &mut script,
    );
    output::text(String::from_utf8_lossy(&script));
    Ok(Status::Success)
}

pub(super) fn man() -> Outcome {
    let mut page = Vec::new();
    write_page(&mut page)
        .map_err(|error| Diagnostic::new(format!("cannot make the page: {error}")))?;
    output::text(String::from_utf8_lossy(&page));
    Ok(Status::Success)
}

/// One page holds every command, so that there is one file to install.
fn write_page(out: &mut Vec<u8>) -> io::Result<()> {
    let mut gavel = super::Arguments::command().disable_help_subcommand(true);
    gavel.build();
    let page = clap_mangen::Man::new(gavel.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    writeln!(out, ".nf\n{}\n.fi", super::STATUSES)?;
    for command in gavel.get_subcommands() {
        writeln!(out, ".SH \"GAVEL {}\"", command.get_name().to_uppercase())?;
        let (page, mut sections) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    Ok(())
}
