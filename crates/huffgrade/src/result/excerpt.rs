//! The few lines that matter of what a compiler or a program printed.

use huffgrade_sandbox::Run;
use huffman_cli::terminal::printable;
use itertools::{Itertools, chain};

const MAX_LINES: usize = 6;
const MAX_LINE_CHARS: usize = 160;
/// A linker says "error" only in its last line, which names nothing.
const ERROR_WORDS: [&str; 3] = ["error", "undefined reference", "multiple definition"];

/// From the first error on.
pub fn of_build(printed: &str) -> Vec<String> {
    let is_an_error =
        |line: &str| ERROR_WORDS.iter().any(|word| line.to_lowercase().contains(word));
    let lines = tidied(printed.lines().skip_while(|line| !is_an_error(line)));
    if lines.is_empty() { last_lines(printed) } else { lines }
}

/// A Java exception, the first frame outside the JDK, and the student's own first.
pub fn of_stack_trace(printed: &str, own_files: &[String]) -> Option<Vec<String>> {
    let lines = printed.lines().collect_vec();
    let is_frame = |line: &str| line.starts_with("\tat ");
    let first = lines.windows(2).position(|pair| !is_frame(pair[0]) && is_frame(pair[1]))?;
    // Only the JDK's frames name a module.
    let is_the_programs = |line: &&str| !line.contains('/') && !line.contains("huffgrade.Launch");
    let frames =
        lines[first..].iter().copied().filter(|line| is_frame(line)).filter(is_the_programs);
    let is_own = |frame: &&str| own_files.iter().any(|file| frame.contains(&format!("({file}:")));
    Some(tidied(chain!([lines[first]], frames.clone().next(), frames.clone().find(is_own)).dedup()))
}

/// What stays the same whenever a program crashes at one line.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// Its exit status or signal, in words.
    pub ending: String,
    /// The error without its particulars.
    pub error: String,
    /// The innermost frames, if it printed any.
    pub frames: Vec<String>,
}

impl Place {
    /// Java has its frames after the error, and Python before.
    pub fn of(ending: &str, lines: &[String]) -> Place {
        let starting =
            |start| lines.iter().filter(move |line| line.trim_start().starts_with(start));
        let (error, frames) = match starting("File \"").next_back() {
            Some(frame) => (lines.last(), vec![frame]),
            None => (lines.first(), starting("at ").collect()),
        };
        let error = error.and_then(|error| error.split(':').next()).unwrap_or_default();
        // A stack overflows at any line of the recursion.
        let frames = frames.into_iter().cloned();
        let frames = if error.contains("StackOverflow") { Vec::new() } else { frames.collect() };
        Place { ending: ending.into(), error: error.into(), frames }
    }
}

/// The last line that names an error. Python prints it after its frames and Node.js before them, and
/// both indent those.
pub fn named_error(printed: &str) -> Option<String> {
    let names_one = |line: &&str| {
        !line.starts_with(char::is_whitespace)
            && ["error", "exception", "panic"].iter().any(|word| line.to_lowercase().contains(word))
    };
    tidied(printed.lines().rev().filter(names_one)).into_iter().next()
}

/// The names of files that a program says it could not find.
pub fn files_not_found(printed: &str) -> impl Iterator<Item = &str> {
    let says_so = |line: &&str| line.contains("No such file") || line.contains("NoSuchFile");
    let ends_a_name = |found: char| !found.is_alphanumeric() && !"._-".contains(found);
    let words = printed.lines().filter(says_so).flat_map(move |line| line.split(ends_a_name));
    words.filter(|word| word.trim_matches('.').contains('.'))
}

/// The end of its error messages, or else of what it printed.
pub fn last_words(run: &Run) -> Vec<String> {
    let errors = last_lines(&run.stderr());
    if errors.is_empty() { last_lines(&run.stdout()) } else { errors }
}

/// What a program that failed had printed before, without the lines that are `shown` already.
pub fn besides(shown: &[String], run: &Run) -> Vec<String> {
    let errors = run.stderr();
    let mut messages =
        errors.lines().filter(|line| !line.starts_with('\t') && !line.starts_with("huffgrade, "));
    let mut lines = last_lines(&(run.stdout() + "\n" + &messages.join("\n")));
    lines.retain(|line| !shown.contains(line));
    lines
}

pub fn last_lines(printed: &str) -> Vec<String> {
    tidied(printed.lines().rev()).into_iter().rev().dedup().collect()
}

fn tidied<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let shown = |line: &str| {
        let line: String = line.trim_end().chars().take(MAX_LINE_CHARS).collect();
        printable(line.replace('\t', "    ").as_bytes())
    };
    // Every JVM of a recipe says that it has our options.
    let is_ours = |line: &str| line.starts_with("Picked up JAVA_TOOL_OPTIONS");
    let said = lines.filter(|line| !line.trim().is_empty() && !is_ours(line));
    said.take(MAX_LINES).map(shown).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_linkers_error_begins_with_what_it_lacks() {
        let printed = "cc m.o\nm.c: undefined reference to `pop'\ncollect2: error: ld returned 1\n";
        assert_eq!(super::of_build(printed)[0], "m.c: undefined reference to `pop'");
    }
}
