//! A sheet of text cells, read as people save it.

use anyhow::{Result, ensure};
use csv::{QuoteStyle, ReaderBuilder, Terminator, WriterBuilder};
use huffman_words::saved;
use itertools::Itertools;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// Enough rows to tell the separator by.
const SAMPLED_ROWS: usize = 100;

pub struct Table {
    pub rows: Vec<Vec<String>>,
    pub separator: u8,
    /// Whether Excel would need a byte-order mark to read it in UTF-8, or it had one.
    needs_mark: bool,
    /// Whether its encoding had to be guessed.
    pub is_legacy: bool,
    has_crlf: bool,
    pub quotes_every_cell: bool,
}

impl Table {
    pub fn parse(bytes: &[u8]) -> Result<Table> {
        let is_workbook =
            bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0");
        ensure!(
            !is_workbook,
            "it is a workbook; export the sheet from the site as CSV, or save it as CSV"
        );

        let text = saved::text(bytes)?;
        // Old DOS programs end a file with Ctrl-Z.
        let (separator, text) = separator_and_rest(text.trim_end_matches('\x1A'));
        let rows = reader(text, separator)
            .into_records()
            .map(|row| Ok(row?.iter().map(String::from).collect()));
        Ok(Table {
            rows: rows.collect::<Result<_>>()?,
            separator,
            needs_mark: bytes.starts_with("\u{FEFF}".as_bytes()) || str::from_utf8(bytes).is_err(),
            is_legacy: str::from_utf8(bytes).is_err() && !bytes.contains(&0),
            has_crlf: text.contains("\r\n"),
            quotes_every_cell: false,
        })
    }

    /// A row may be shorter than the headings.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", |cell| cell.trim())
    }

    pub fn set(&mut self, row: usize, column: usize, value: String) {
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = value;
    }

    pub fn to_utf16(&self) -> Result<Vec<u8>> {
        let text = String::from_utf8(self.to_utf8()?)?;
        let units =
            "\u{FEFF}".encode_utf16().chain(text.trim_start_matches('\u{FEFF}').encode_utf16());
        Ok(units.flat_map(u16::to_le_bytes).collect())
    }

    pub fn to_utf8(&self) -> Result<Vec<u8>> {
        let start = if self.needs_mark { "\u{FEFF}" } else { "" };
        let terminator = if self.has_crlf { Terminator::CRLF } else { Terminator::Any(b'\n') };
        let mut builder = WriterBuilder::new();
        builder.delimiter(self.separator).terminator(terminator).flexible(true);
        if self.quotes_every_cell {
            builder.quote_style(QuoteStyle::Always);
        }
        let mut writer = builder.from_writer(Vec::from(start));
        self.rows.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(writer.into_inner()?)
    }
}

pub fn is_blank(row: &[String]) -> bool {
    row.iter().all(|cell| cell.trim().is_empty())
}

/// Excel's first line `sep=;` says it. Otherwise it is the one that gives the most rows one width.
fn separator_and_rest(text: &str) -> (u8, &str) {
    if let Some(rest) = text.strip_prefix("sep=")
        && let [separator, b'\r' | b'\n', ..] = *rest.as_bytes()
    {
        return (separator, &rest[1..]);
    }
    let evenness = |&separator: &u8| {
        let rows = reader(text, separator).into_records().take(SAMPLED_ROWS).flatten();
        let widths = rows.map(|row| row.len()).filter(|&width| width > 1).counts();
        widths.into_iter().map(|(width, rows)| (rows, width)).max()
    };
    (SEPARATORS.into_iter().rev().max_by_key(evenness).unwrap_or(b','), text)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// The value of a cell, with a decimal point or a decimal comma. None for `1,200`, which could be either.
pub fn number(cell: &str) -> Option<f64> {
    number_with(cell, (!cell.contains(',')).then_some('.'))
}

/// Whether its one mark could be a decimal mark, or could group thousands.
pub fn has_two_values(cell: &str) -> bool {
    cell.split_once([',', '.']).is_some_and(|(whole, rest)| {
        let is_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
        is_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

/// The sheet's `decimal_mark` decides where the cell itself does not.
pub fn number_with(cell: &str, decimal_mark: Option<char>) -> Option<f64> {
    let plain = match (cell.rfind(','), cell.rfind('.')) {
        _ if has_two_values(cell) && !cell.contains(decimal_mark?) => cell.replace([',', '.'], ""),
        (Some(comma), Some(point)) if comma < point => cell.replace(',', ""),
        (Some(_), Some(_)) => cell.replace('.', "").replace(',', "."),
        _ => cell.replace(',', "."),
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}
