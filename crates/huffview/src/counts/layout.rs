//! Where the entries stand: in a table, one after another, or in a row of symbols above a row of numbers.

use itertools::Itertools;

use super::cells::{Line, cells, is_a_heading, whole};
use super::entry::{BRACKETS, Entry, Number, Symbol};
use super::refusal::Refusal;
use super::table::Table;

const NO_ENTRY: &str = "is not one symbol and a number, such as a 45 or space 7";
const SEVERAL_NUMBERS: &str =
    "has several numbers; head the columns Symbol and Count, or write a:45 b:13";
const ROW_OR_ENTRIES: &str = "could be a row of symbols, or symbols with their counts; write each symbol and its count on a line";
const ONLY_NUMBERS: &str =
    "does not show which numbers are symbols; write each symbol with its count, as in a:45 b:13";

pub fn entries(text: &str) -> Result<Vec<Entry<'_>>, Refusal> {
    let text = text.trim_start_matches('\u{FEFF}');
    let (start, inside) = inside_braces(text).unwrap_or((0, text));
    let lines = (1 + text[..start].matches('\n').count()..)
        .zip(inside.lines().flat_map(|line| line.split('\r')));
    let lines = Vec::from_iter(lines.filter(|(_, line)| !is_blank_or_a_rule(line)));
    let Some(table) = Table::of(&lines) else { return without_a_table(&lines) };
    match (table.is_plain(), table.entries()) {
        (true, entries) => entries,
        (false, entries) => without_a_table(&lines).or_else(|refusal| entries.map_err(|_| refusal)),
    }
}

fn without_a_table<'a>(lines: &[Line<'a>]) -> Result<Vec<Entry<'a>>, Refusal> {
    match (one_after_another(lines), in_two_rows(lines)) {
        // Two lines of two numbers are what `makecode --counts` prints for two bytes.
        (Ok(entries), Some(_)) if entries.len() > 2 => Err(Refusal::of(lines[0], ROW_OR_ENTRIES)),
        (Err(_), Some(entries)) if !is_a_row_of_numbers(lines[0].1) => Ok(entries),
        (entries, _) => match lines.iter().find(|(_, line)| is_a_row_of_numbers(line)) {
            Some(&line) => Err(Refusal::of(line, ONLY_NUMBERS)),
            None => entries,
        },
    }
}

/// What a program's printed map or list holds, and where that starts.
fn inside_braces(text: &str) -> Option<(usize, &str)> {
    let start = text.find(['{', '['])? + 1;
    let inside = text[start..].trim_end().trim_end_matches([')', ';']).strip_suffix(['}', ']'])?;
    (!text[..start].contains(|found: char| found.is_ascii_digit())).then_some((start, inside))
}

fn is_blank_or_a_rule(line: &str) -> bool {
    let line = line.trim();
    // A spreadsheet saves an empty row as its separators.
    let is_blank = [',', ';'].iter().any(|&separator| line.trim_matches(separator).is_empty());
    is_blank || (line.contains("--") && line.chars().all(|found| "-|+: ".contains(found)))
}

fn one_after_another<'a>(lines: &[Line<'a>]) -> Result<Vec<Entry<'a>>, Refusal> {
    let body = match lines {
        [(_, first), body @ ..] if is_a_heading(first) && !body.is_empty() => body,
        _ => lines,
    };
    let entries: Vec<_> = body.iter().copied().map(entries_in).flatten_ok().try_collect()?;
    let is_indented = body.iter().all(|(_, line)| line.starts_with(' '));
    let others = entries.iter().filter(|entry| entry.symbol != Symbol::Character(' '));
    let uses = |link: &str| others.clone().any(|entry| entry.link.trim() == link);
    let has_two_readings = |entry: &&Entry<'_>| match entry.symbol {
        Symbol::Character('|') if entry.link == "|" => true,
        Symbol::Character(':' | '=' | '-' | '|' | ',' | ';') => {
            entry.link.is_empty() && uses(&entry.words[..1])
        }
        Symbol::Character(' ') => {
            entry.words.starts_with(' ') && is_indented && uses("") && !uses(entry.link)
        }
        _ => false,
    };
    match entries.iter().find(has_two_readings) {
        Some(entry) => Err(entry.refusal(
            "could count that sign, a space or a line end; write the sign in quotes, space or \\n",
        )),
        None => Ok(entries),
    }
}

fn entries_in((number, line): Line<'_>) -> Result<Vec<Entry<'_>>, Refusal> {
    // A spreadsheet's cell that holds only a space.
    let after_a_space = line.strip_prefix(" \t").or(line.strip_prefix(" ,"));
    if let Some(count) = after_a_space.and_then(|rest| whole(rest, Number::read)) {
        let symbol = Symbol::Byte(b' ');
        return Ok(vec![Entry { line: number, words: line, symbol, link: ",", number: count }]);
    }
    let mut entries = Vec::new();
    let is_a_gap = |found: char| found.is_whitespace() || BRACKETS.contains(&found);
    let (mut rest, mut unread, mut last_end) = (line, line, None);
    while let Some(first) = rest.chars().next() {
        if let Some((entry, after)) = Entry::read(number, rest) {
            // With one separator before and after it, a number is a further column and no symbol.
            let gap = &line[last_end.unwrap_or(0)..line.len() - rest.len()];
            let is_a_number = matches!(entry.symbol, Symbol::Digits(_));
            if last_end.is_some() && is_a_number && gap.trim() == entry.link.trim() {
                return Err(Refusal::of((number, line), SEVERAL_NUMBERS));
            }
            last_end = Some(line.len() - after.len());
            entries.push(entry);
            rest = after_separator(after);
            unread = rest;
        } else if is_a_gap(first) {
            rest = &rest[first.len_utf8()..];
        } else {
            return Err(Refusal::of((number, unread), NO_ENTRY));
        }
    }
    Ok(entries)
}

/// Takes one comma and one space, so that a second of either can be the next symbol.
fn after_separator(text: &str) -> &str {
    let text = text.trim_start_matches([')', ']']);
    let text = text.strip_prefix([',', ';']).unwrap_or(text);
    text.strip_prefix(' ').unwrap_or(text)
}

fn in_two_rows<'a>(lines: &[Line<'a>]) -> Option<Vec<Entry<'a>>> {
    let &[(line, symbols), (_, numbers)] = lines else { return None };
    let [symbols, numbers] = [symbols, numbers].map(|row| row_of(row, numbers));
    // A row may begin with its name.
    let names = usize::from(whole(numbers.first()?, Number::read).is_none());
    let entry = |(&cell, number): (&&'a str, &&str)| {
        let symbol = if cell == " " { Symbol::Byte(b' ') } else { whole(cell, Symbol::read)? };
        Some(Entry { line, words: cell, symbol, link: "", number: whole(number, Number::read)? })
    };
    let has_its_name = names == 0 || whole(symbols.first()?, Symbol::read).is_none();
    let is_a_table = symbols.len() == numbers.len() && symbols.len() > names + 1 && has_its_name;
    if is_a_table { symbols.iter().zip(&numbers).skip(names).map(entry).collect() } else { None }
}

/// As a program prints an array of counts. Read in pairs, every other count would be a byte's value.
fn is_a_row_of_numbers(line: &str) -> bool {
    let cells = row_of(line, line);
    cells.len() > 2 && cells.iter().all(|cell| whole(cell, Number::read).is_some())
}

/// The cells of `row`, by the separator that `model` has.
fn row_of<'a>(row: &'a str, model: &str) -> Vec<&'a str> {
    match ["\t", "|", ";", ","].into_iter().find(|separator| model.contains(separator)) {
        Some("|") => cells(row, "|"),
        Some(separator) => row.trim_end_matches(separator).split(separator).collect(),
        None => row.split_whitespace().collect(),
    }
}
