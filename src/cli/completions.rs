//! `cfgame completions`.

use std::io::{self, Write};

use clap::builder::PossibleValuesParser;
use clap::{Command, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;

use super::Status;

const MAN: &str = "man";

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell to complete for, or `man` for the man page
    #[arg(value_parser = targets())]
    shell: String,
}

fn targets() -> PossibleValuesParser {
    let shells = Shell::value_variants().iter().filter_map(Shell::to_possible_value);
    PossibleValuesParser::new(shells.chain([MAN.into()]))
}

pub(super) fn run(args: Args, mut cli: Command) -> anyhow::Result<Status> {
    // The generator panics if a write fails, so it writes to memory.
    let mut text = Vec::new();
    match Shell::from_str(&args.shell, false) {
        Ok(shell) => clap_complete::generate(shell, &mut cli, "cfgame", &mut text),
        Err(_) => man_page(cli, &mut text)?,
    }
    io::stdout().write_all(&text)?;
    Ok(Status::Answered)
}

/// One page with every command in it, since standard output holds one file.
fn man_page(command: Command, out: &mut Vec<u8>) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for subcommand in command.get_subcommands() {
        writeln!(out, ".SS {}", subcommand.get_name())?;
        let page = Man::new(subcommand.clone());
        for render in [
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            section_body(&page, render, out)?;
        }
    }
    writeln!(out, ".SH NOTES")?;
    section_body(&page, Man::render_extra_section, out)
}

/// A section as a paragraph, without its heading.
fn section_body(
    page: &Man,
    render: fn(&Man, &mut dyn Write) -> io::Result<()>,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let mut section = Vec::new();
    render(page, &mut section)?;
    for line in String::from_utf8_lossy(&section).lines() {
        writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }
    Ok(())
}
