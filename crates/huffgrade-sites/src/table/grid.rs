//! A table with its headings found, whichever site it is from.

use std::collections::HashMap;

use anyhow::{Result, bail};
use huffman_words::printable;
use itertools::Itertools;

use super::cells::{Table, has_two_values, is_blank, number, number_with};
use crate::submission::names::composed;

pub struct Grid {
    pub table: Table,
    /// The row of the headings.
    pub top: usize,
    /// The rows below that which are not blank.
    pub body: Vec<usize>,
    /// Safe to print.
    pub headings: Vec<String>,
    /// The decimal mark of the cells that show one, if they agree.
    pub decimal_mark: Option<char>,
    /// The first column for each [`plain`] heading.
    columns: HashMap<String, usize>,
}

impl Grid {
    pub fn of(table: Table) -> Result<Grid> {
        // A title above the headings fills one cell, or two.
        let filled = |row: &Vec<String>| row.iter().filter(|cell| !cell.trim().is_empty()).count();
        let most = table.rows.iter().map(filled).max().unwrap_or(0);
        let is_headings =
            |row: &Vec<String>| filled(row) >= 2 && (2 * filled(row) > most || filled(row) > 2);
        let Some(top) = table.rows.iter().position(is_headings) else {
            bail!("it has no row of headings; it needs a column of IDs and one to fill");
        };
        let headings = Vec::from_iter(table.rows[top].iter().map(|cell| tidied(cell)));
        let body =
            Vec::from_iter((top + 1..table.rows.len()).filter(|&row| !is_blank(&table.rows[row])));
        // A separator inside a cell that is not quoted moves the rest of its row to other columns.
        let is_too_wide =
            |&&row: &&usize| !is_blank(table.rows[row].get(headings.len()..).unwrap_or_default());
        if let Some(&row) = body.iter().find(is_too_wide) {
            let first = table.cell(row, 0);
            bail!("the row that begins with {first:?} has more cells than there are headings");
        }
        let decimal_mark = decimal_mark(body.iter().flat_map(|&row| &table.rows[row]));
        let columns =
            headings.iter().enumerate().rev().map(|(at, heading)| (plain(heading), at)).collect();
        Ok(Grid { table, top, body, headings, decimal_mark, columns })
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.table.cell(row, column)
    }

    /// The value of a cell of this sheet. A point is a decimal point unless the sheet shows otherwise.
    pub fn number(&self, cell: &str) -> Option<f64> {
        match self.decimal_mark {
            Some(mark) if has_two_values(cell) => number_with(cell, Some(mark)),
            _ => number(cell),
        }
    }

    /// The first column with one of these headings, however they are spaced and capitalised.
    pub fn headed(&self, wanted: &[&str]) -> Option<usize> {
        wanted.iter().find_map(|wanted| self.columns.get(&plain(wanted)).copied())
    }

    /// The row that has each column's maximum, by its English name.
    pub fn points_possible(&self) -> Option<usize> {
        let is_its_name = |cell: &String| cell.trim().eq_ignore_ascii_case("points possible");
        self.body.iter().copied().find(|&row| self.table.rows[row].iter().any(is_its_name))
    }
}

/// On one line, with single spaces, and safe to print.
pub fn tidied(cell: &str) -> String {
    printable(composed(&cell.split_whitespace().join(" ")).as_bytes())
}

fn plain(heading: &str) -> String {
    heading.replace([' ', '_', '-'], "").to_lowercase()
}

fn decimal_mark<'a>(cells: impl Iterator<Item = &'a String>) -> Option<char> {
    let is_plain = |cell: &&str| !has_two_values(cell) && number(cell).is_some();
    let plain = cells.map(|cell| cell.trim()).filter(is_plain);
    plain
        .filter_map(|cell| cell.chars().rfind(|found| ",.".contains(*found)))
        .all_equal_value()
        .ok()
}
