//! `TOOL --generate KIND`: the man page or shell completions, from the argument definitions.

use std::env;
use std::io::{self, Write};

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use crate::Usage;

/// Prints what the command line asks for, if that is all it asks.
pub(crate) fn if_asked(command: Command) -> Option<Result<()>> {
    let mut arguments = env::args_os().skip(1);
    (arguments.next()? == "--generate")
        .then(|| print(command, &arguments.next().unwrap_or_default().to_string_lossy()))
}

fn print(mut command: Command, kind: &str) -> Result<()> {
    let mut text = Vec::new();
    match (kind, kind.parse::<Shell>()) {
        ("man", _) => {
            command.build();
            clap_mangen::Man::new(command.clone()).render(&mut text)?;
            // One page for the tool, so its subcommands' options follow as sections of it.
            for subcommand in
                command.get_subcommands().filter(|subcommand| subcommand.get_name() != "help")
            {
                let mut options = Vec::new();
                clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
                let heading =
                    format!(".SH \"OPTIONS OF {}\"", subcommand.get_name().to_uppercase());
                text.extend(String::from_utf8(options)?.replace(".SH OPTIONS", &heading).bytes());
            }
        }
        (_, Ok(shell)) => {
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut command, name, &mut text);
        }
        _ => {
            return Err(Usage(
                "--generate takes man, bash, zsh, fish, elvish or powershell".into(),
            )
            .into());
        }
    }
    Ok(io::stdout().write_all(&text)?)
}
