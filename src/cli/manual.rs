//! Completions and the man page, from the definitions of the command line.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Status, arguments::Cli, console};

fn print(text: &[u8]) -> Status {
    if console::print(text) { Status::Done } else { Status::Failed }
}

pub fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "engine", &mut script);
    print(&script)
}

/// One page, with a section for each command.
pub fn man_page() -> Status {
    let render = || {
        let (mut page, command) = (Vec::new(), Cli::command());
        let man = Man::new(command.clone());
        for section in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_options_section,
            Man::render_extra_section,
        ] {
            section(&man, &mut page)?;
        }
        for subcommand in command.get_subcommands() {
            let (man, mut text) = (Man::new(subcommand.clone()), Vec::new());
            man.render_description_section(&mut text)?;
            man.render_synopsis_section(&mut text)?;
            man.render_options_section(&mut text)?;
            let heading = format!(".SH \"ENGINE {}\"", subcommand.get_name().to_uppercase());
            page.extend(
                String::from_utf8_lossy(&text).replace(".SH ", ".SS ").replacen(".SS DESCRIPTION", &heading, 1).bytes(),
            );
        }
        io::Result::Ok(page)
    };
    render().map_or(Status::Failed, |page| print(&page))
}
