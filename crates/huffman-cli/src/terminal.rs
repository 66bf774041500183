//! Messages for people. Nothing from a file or its name reaches them as a control character.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use huffman_words::shortened;
pub use huffman_words::{aligned, counted, hex, printable, printable_lines, ratio, shown};

/// A longer message is shown by its two ends.
const MAX_LINE_CHARS: usize = 1200;

static IS_QUIET: AtomicBool = AtomicBool::new(false);

/// Prints a line on standard error, after the tool's name.
pub fn note(message: impl Display) {
    line_to_stderr(&format!("{}: {message}", crate::command_line::tool_name()));
}

/// Prints a warning about a file, unless [`be_quiet`] was called.
pub fn warn(file: &str, message: impl Display) {
    if !IS_QUIET.load(Ordering::Relaxed) {
        note(format_args!("warning: {file}: {message}"));
    }
}

pub fn be_quiet() {
    IS_QUIET.store(true, Ordering::Relaxed);
}

/// Prints a line on standard error as it is.
pub fn line_to_stderr(line: &str) {
    // With standard error gone there is nobody left to tell.
    let line = shortened(printable(without_error_numbers(line).as_bytes()), MAX_LINE_CHARS);
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

/// Rust ends each error of the system in its number, as `(os error 2)`, after the words for it.
pub(crate) fn without_error_numbers(message: &str) -> String {
    let mut parts = message.split(" (os error ");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |message, part| {
        match part.trim_start_matches(|found: char| found.is_ascii_digit()).strip_prefix(')') {
            Some(rest) => message + rest,
            None => message + " (os error " + part,
        }
    })
}
