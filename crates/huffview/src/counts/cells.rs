//! A line as cells.

use super::entry::{Number, Symbol};

/// With its number, from 1.
pub type Line<'a> = (usize, &'a str);

/// A space stands for any run of white space. A comma is last, since it may be a decimal mark.
pub const SEPARATORS: [&str; 6] = ["\t", "|", ";", " - ", " ", ","];

/// A cell in quotes keeps them, and may hold the separator.
pub fn cells<'a>(line: &'a str, separator: &str) -> Vec<&'a str> {
    let mut rest = match separator {
        " " => line.trim(),
        "|" => line.trim().strip_prefix('|').and_then(|it| it.strip_suffix('|')).unwrap_or(line),
        _ => line,
    };
    let mut cells = Vec::new();
    loop {
        let quote = rest.chars().next().filter(|first| "\"'".contains(*first));
        let is_closed =
            |&at: &usize| at > 2 && (at == rest.len() || rest[at..].starts_with(separator));
        let closed =
            quote.and_then(|quote| rest.match_indices(quote).map(|(at, _)| at + 1).find(is_closed));
        let Some(end) = closed.or_else(|| rest.find(separator)).filter(|&end| end < rest.len())
        else {
            cells.push(rest);
            return cells;
        };
        cells.push(&rest[..end]);
        rest = if separator == " " {
            rest[end..].trim_start()
        } else {
            &rest[end + separator.len()..]
        };
    }
}

/// What `read` makes of a cell, if it takes all of it.
pub fn whole<'a, T>(cell: &'a str, read: impl Fn(&'a str) -> Option<(T, &'a str)>) -> Option<T> {
    read(cell.trim()).filter(|(_, rest)| rest.is_empty()).map(|(value, _)| value)
}

/// With a decimal point or comma. None for `1,200`, whose comma could group thousands.
pub fn number_in(cell: &str) -> Option<Number> {
    let parts = cell.trim().trim_matches('"').split_once(',');
    let could_group = parts.is_some_and(|(start, end)| {
        !start.starts_with('0') && end.len() == 3 && !end.ends_with('%')
    });
    let is_doubtful = could_group || cell.trim().starts_with(',');
    if is_doubtful { None } else { whole(&cell.replace(',', "."), Number::read) }
}

/// Words, and none that could be a symbol or a count.
pub fn is_a_heading(line: &str) -> bool {
    !line.contains(|found: char| found.is_ascii_digit())
        && first_word(line).is_some_and(|first| whole(first, Symbol::read).is_none())
}

pub fn first_word(line: &str) -> Option<&str> {
    line.split(|found: char| !found.is_alphanumeric()).find(|word| !word.is_empty())
}
