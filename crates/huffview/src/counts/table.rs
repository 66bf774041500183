//! A table with a row for each symbol. Its heading says which columns to read, where that is in doubt.

use itertools::Itertools;

use super::cells::{Line, SEPARATORS, cells, first_word, is_a_heading, number_in, whole};
use super::entry::{Entry, Symbol};
use super::refusal::Refusal;

/// Words in headings, the surest first.
const OF_SYMBOLS: [&[&str]; 2] = [&["symbol", "char", "letter"], &["value", "byte", "ascii"]];
const OF_COUNTS: [&[&str]; 3] =
    [&["count"], &["freq", "occur", "weight"], &["prob", "share", "percent", "%"]];
const OF_NEITHER: [&str; 5] = ["code", "bit", "length", "total", "cumul"];

pub struct Table<'a> {
    /// In lower case. Empty if there is none for each column.
    headings: Vec<String>,
    rows: Vec<(Line<'a>, Vec<&'a str>)>,
    separator: &'static str,
}

impl<'a> Table<'a> {
    /// None unless one separator gives every row as many cells. A title may stand above the heading.
    pub fn of(lines: &[Line<'a>]) -> Option<Table<'a>> {
        let is_first_row = |&at: &usize| {
            could_be_a_row(lines[at].1, at.checked_sub(1).map_or("", |above| lines[above].1))
        };
        let (top, body) = lines.split_at((0..lines.len()).find(is_first_row)?);
        let heading = match top.last() {
            Some(&(_, line)) => Some(Some(line).filter(|line| is_a_heading(line))?),
            None => None,
        };
        let body = match body {
            [rest @ .., (_, last)] if is_a_total(last) => rest,
            _ => body,
        };
        // Under `Symbol, Count`, splitting at spaces would leave a comma in each cell.
        let of_the_heading = heading.is_some_and(|line| line.contains(", ")).then_some(", ");
        of_the_heading.into_iter().chain(SEPARATORS).find_map(|separator| {
            let rows = Vec::from_iter(body.iter().map(|&line| (line, cells(line.1, separator))));
            let width = rows.first()?.1.len();
            let headings =
                heading.map(|line| cells(line, separator)).filter(|cells| cells.len() == width);
            let headings = Vec::from_iter(headings.into_iter().flatten().map(str::to_lowercase));
            // In ` : 2` the sign may follow a space that is the symbol.
            let is_doubtful = |((_, line), cells): &(Line<'_>, Vec<&str>)| {
                line.starts_with(' ') && [":", "=", "-"].contains(&cells[0])
            };
            let is_even = rows.iter().all(|(_, cells)| cells.len() == width);
            let has_known_columns = width == 2 || (width > 2 && !headings.is_empty());
            let is_a_table = is_even && has_known_columns && !rows.iter().any(is_doubtful);
            is_a_table.then_some(Table { headings, rows, separator })
        })
    }

    /// Whether its lines are surely no list of entries.
    pub fn is_plain(&self) -> bool {
        let is_an_entry = |cells: &[&str]| {
            whole(cells[0], Symbol::read).is_some() && number_in(cells[1]).is_some()
        };
        !self.headings.is_empty()
            || (self.separator != " " && self.rows.iter().any(|(_, cells)| is_an_entry(cells)))
    }

    pub fn entries(&self) -> Result<Vec<Entry<'a>>, Refusal> {
        let Some((symbols, counts)) = self.columns() else {
            let why = "does not show which columns to read; head them Symbol and Count";
            return Err(Refusal::of(self.rows[0].0, why));
        };
        let is_a_value = |cell: &str| cell.len() > 1 && cell.parse::<u8>().is_ok();
        let are_characters =
            self.headings.get(symbols).is_some_and(|it| has_any(it, OF_SYMBOLS[0]))
                && !self.rows.iter().any(|(_, cells)| is_a_value(cells[symbols].trim()));
        let mut entries: Vec<Entry<'a>> = Vec::new();
        for (at, &((line, words), ref cells)) in self.rows.iter().enumerate() {
            let refusal = |why| Refusal::of((line, words), why);
            let number = number_in(cells[counts])
                .ok_or_else(|| refusal("has no count that can be read in just one way"))?;
            let is_the_sum = || {
                (entries.iter().map(|it| it.number.value).sum::<f64>() - number.value).abs() < 1e-6
            };
            let (is_blank, is_last) = (cells[symbols].trim().is_empty(), at + 1 == self.rows.len());
            let symbol = match whole(cells[symbols], Symbol::read) {
                None if is_blank && is_last && is_the_sum() => {
                    return Err(refusal(
                        "could count the space, or be a total; write space or total",
                    ));
                }
                None if is_blank && !cells[symbols].is_empty() => Symbol::Byte(b' '),
                None => return Err(refusal("has no symbol, such as a, space or \\n")),
                // Our own table has it, and the assignment adds it again.
                Some(Symbol::Eof) if number.value == 1.0 => continue,
                Some(Symbol::Digits(digit)) if are_characters && digit.len() == 1 => {
                    Symbol::Byte(digit.as_bytes()[0])
                }
                Some(symbol) => symbol,
            };
            entries.push(Entry { line, words, symbol, link: "", number });
        }
        Ok(entries)
    }

    /// Those of the symbols and of the counts.
    fn columns(&self) -> Option<(usize, usize)> {
        let width = self.rows[0].1.len();
        let has_numbers =
            |column: usize| self.rows.iter().any(|(_, cells)| number_in(cells[column]).is_some());
        let has_signs = |column: usize| {
            let symbol = |cells: &[&'a str]| whole(cells[column], Symbol::read);
            self.rows.iter().any(|(_, cells)| matches!(symbol(cells), Some(Symbol::Character(_))))
        };
        let counts = self.headed(&OF_COUNTS, &OF_NEITHER);
        let of_others = [OF_COUNTS.concat(), OF_NEITHER.into()].concat();
        let symbols = (self.headed(&OF_SYMBOLS[..1], &of_others))
            .or_else(|| (0..width).filter(|&column| has_signs(column)).exactly_one().ok())
            .or_else(|| self.headed(&OF_SYMBOLS[1..], &OF_COUNTS.concat()))
            .or((width == 2).then_some(usize::from(counts == Some(0))))?;
        let is_ruled_out =
            |column: usize| self.headings.get(column).is_some_and(|it| has_any(it, &OF_NEITHER));
        let others = (0..width).filter(|&column| column != symbols && !is_ruled_out(column));
        let candidates = others.filter(|&column| width == 2 || has_numbers(column));
        let counts = counts.or_else(|| candidates.exactly_one().ok())?;
        (symbols != counts).then_some((symbols, counts))
    }

    /// The one column whose heading has the surest of the `words`, and none of `unless`.
    fn headed(&self, words: &[&[&str]], unless: &[&str]) -> Option<usize> {
        let with = |words: &&[&str]| {
            let fits = |heading: &String| has_any(heading, words) && !has_any(heading, unless);
            Vec::from_iter(self.headings.iter().positions(fits))
        };
        words.iter().map(with).find(|columns| !columns.is_empty())?.into_iter().exactly_one().ok()
    }
}

fn has_any(heading: &str, words: &[&str]) -> bool {
    words.iter().any(|word| heading.contains(word))
}

/// It has a number. Unless the line `above` names the columns, it does not begin with a word as a title does.
fn could_be_a_row(line: &str, above: &str) -> bool {
    let above = above.to_lowercase();
    let is_headed = has_any(&above, OF_SYMBOLS[0]) && has_any(&above, &OF_COUNTS.concat());
    line.contains(|found: char| found.is_ascii_digit())
        && (is_headed
            || line.contains('\\')
            || whole(first_word(line).unwrap_or_default(), Symbol::read).is_some())
}

fn is_a_total(line: &str) -> bool {
    let mut words = line.split(|found: char| !found.is_alphabetic());
    words
        .any(|word| ["total", "totals", "sum"].iter().any(|total| word.eq_ignore_ascii_case(total)))
}
