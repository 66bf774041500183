//! The running tool's command line, for messages that show a better one.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use huffman_words::shown;

struct Tool {
    name: String,
    has_force_flag: bool,
}

static TOOL: OnceLock<Tool> = OnceLock::new();

pub(crate) fn remember(command: &clap::Command) {
    let mut commands = std::iter::once(command).chain(command.get_subcommands());
    let has_force_flag =
        commands.any(|command| command.get_arguments().any(|flag| flag.get_id() == "force"));
    TOOL.get_or_init(|| Tool { name: command.get_name().into(), has_force_flag });
}

pub fn tool_name() -> &'static str {
    TOOL.get().map_or("huffman", |tool| &tool.name)
}

pub(crate) fn has_force_flag() -> bool {
    TOOL.get().is_some_and(|tool| tool.has_force_flag)
}

/// The command that was given, with `replace` applied to each argument. Those of `files` that
/// were answers to prompts become arguments.
pub(crate) fn rewritten(files: &[&Path], replace: impl Fn(&Path) -> PathBuf) -> String {
    let mut arguments = Vec::new();
    for argument in wild::args_os().skip(1) {
        // A file may be joined to its flag, as in `--output=FILE` and `-oFILE`.
        let joined = argument.to_str().filter(|text| text.starts_with('-')).and_then(|text| {
            files.iter().find_map(|file| Some((text.strip_suffix(file.to_str()?)?, file)))
        });
        match joined.filter(|(flag, _)| flag.len() == 2 || flag.ends_with('=')) {
            Some((flag, file)) => {
                arguments.extend([flag.trim_end_matches('=').into(), file.into()])
            }
            None => arguments.push(PathBuf::from(argument)),
        }
    }
    if !files.iter().any(|file| arguments.iter().any(|argument| argument == file)) {
        arguments.extend(files.iter().map(PathBuf::from));
    }
    let words = arguments.iter().map(|argument| as_argument(&replace(argument)));
    Vec::from_iter([tool_name().to_owned()].into_iter().chain(words)).join(" ")
}

/// A path as one word of a command.
pub fn as_argument(path: &Path) -> String {
    let text = shown(path);
    let is_plain = |found: char| found.is_alphanumeric() || "+,-./:=@\\_".contains(found);
    match text.chars().all(is_plain) {
        true => text,
        false if cfg!(windows) => format!("\"{text}\""),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
