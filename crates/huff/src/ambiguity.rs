//! What `puff` says of a file that has several readings.

use huffman_cli::terminal;
use huffman_core::{Error, Reading};

/// Prints each reading on a line, after the flag that gives it.
pub fn show(file: &str, error: &Error, readings: &[Reading]) {
    terminal::note(format_args!("{file}: it is ambiguous: {error}; choose one:"));
    let row = |(index, reading): (usize, &Reading)| {
        // A flag gives the first reading of its rule, in which the leaves are in the table's order.
        let is_first = |rule| !readings[..index].iter().any(|earlier| earlier.rules.contains(rule));
        let rules = reading.rules.iter().filter(|&rule| is_first(rule));
        let flags = Vec::from_iter(rules.map(|rule| format!("--ties {rule}"))).join(" or ");
        let way = match flags.is_empty() {
            true => format!("({} with the table sorted)", reading.rules[0]),
            false => flags,
        };
        [format!("  {way}"), format!("\"{}\"", terminal::printable(&reading.excerpt))]
    };
    let rows = Vec::from_iter(readings.iter().enumerate().map(row));
    terminal::aligned(&rows, [false; 2]).iter().for_each(|line| terminal::line_to_stderr(line));
}
