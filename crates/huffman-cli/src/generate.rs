//! `TOOL --generate KIND`: the man page or shell completions, from the argument definitions.

use std::env;
use std::io::{self, Write};

use anyhow::Result;
use clap::{Arg, Command, ValueHint};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::usage;

const KINDS: [&str; 6] = ["man", "bash", "zsh", "fish", "elvish", "powershell"];

/// Adds `--generate` to the help.
pub(crate) fn with_flag(command: Command) -> Command {
    let flag = Arg::new("generate").long("generate").value_name("KIND").value_parser(KINDS);
    let help = "Print the man page or a shell's completions, and do nothing else";
    command.arg(flag.help(help).help_heading(None).exclusive(true))
}

/// Prints what the command line asks for, if that is all it asks.
pub(crate) fn if_asked(command: &Command) -> Option<Result<()>> {
    let mut arguments = env::args_os().skip(1);
    let kind = match arguments.next()?.to_str()?.strip_prefix("--generate")? {
        "" => arguments.next().unwrap_or_default().to_string_lossy().into_owned(),
        attached => attached.strip_prefix('=')?.into(),
    };
    Some(print(command.clone(), &kind))
}

/// Shells complete a value as a file name unless they are told that it is none.
fn with_hints(command: Command) -> Command {
    let hinted = |arg: Arg| {
        let is_other =
            arg.get_action().takes_values() && arg.get_value_hint() == ValueHint::Unknown;
        if is_other { arg.value_hint(ValueHint::Other) } else { arg }
    };
    command.mut_args(hinted).mut_subcommands(with_hints)
}

/// One page for the tool, so each subcommand is a section of it and has no page to be cited.
fn man_page(mut command: Command, text: &mut Vec<u8>) -> Result<()> {
    command.build();
    Man::new(command.clone().mut_subcommands(|subcommand| subcommand.hide(true))).render(text)?;
    for subcommand in command.get_subcommands().filter(|subcommand| subcommand.get_name() != "help")
    {
        let (page, mut section) = (Man::new(subcommand.clone()), Vec::new());
        page.render_description_section(&mut section)?;
        page.render_options_section(&mut section)?;
        let heading = format!(".SH \"OPTIONS OF {}\"", subcommand.get_name().to_uppercase());
        let section = String::from_utf8(section)?.replace(".SH OPTIONS\n", "");
        text.extend(section.replace(".SH DESCRIPTION", &heading).bytes());
    }
    Ok(())
}

fn print(command: Command, kind: &str) -> Result<()> {
    let mut text = Vec::new();
    match (kind, kind.parse::<Shell>()) {
        ("man", _) => man_page(command, &mut text)?,
        (_, Ok(shell)) => {
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut with_hints(command), name, &mut text);
        }
        _ => return Err(usage(format!("--generate takes one of {}", KINDS.join(", "))).into()),
    }
    Ok(io::stdout().write_all(&text)?)
}
