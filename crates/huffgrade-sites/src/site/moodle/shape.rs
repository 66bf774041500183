//! Finding the columns of a worksheet by their places and cells, since the headings follow the site's
//! language. Moodle writes them in this order, and those in brackets only if they are in use:
//!
//! identifier, [name and identity fields], status, [dates], [group], [marker], grade, maximum or scale,
//! [workflow state], whether the grade can be changed, [last change of the submission, [the student's
//! own text]], last change of the grade, [comments]

use std::collections::BTreeSet;

use crate::table::Grid;
use crate::table::cells::number;

/// The participants' rows of a sheet.
pub struct Columns<'a> {
    pub grid: &'a Grid,
    pub rows: &'a [usize],
}

/// The grade's column comes just before `maximum`.
#[derive(Clone, Copy)]
pub struct GradeColumns {
    /// It has the steps of the scale if `is_a_scale`.
    pub maximum: usize,
    pub is_a_scale: bool,
    pub can_change: Option<usize>,
}

impl<'a> Columns<'a> {
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let grid = self.grid;
        self.rows.iter().map(move |&row| grid.cell(row, column))
    }

    /// Identity fields before the status could look much the same, so the search begins at the right.
    pub fn grade_columns(&self) -> Option<GradeColumns> {
        let dates = (3..self.grid.headings.len()).rev().filter(|&column| self.has_dates(column));
        dates.flat_map(|date| self.readings_before(date)).next()
    }

    /// Between the maximum and a date stand at most the workflow state and the word for yes or no.
    fn readings_before(&self, date: usize) -> impl Iterator<Item = GradeColumns> {
        [1, 2, 0].into_iter().filter_map(move |words| {
            let maximum = date.checked_sub(1 + words).filter(|&maximum| maximum >= 2)?;
            let can_change = (words > 0).then_some(date - 1);
            let has_two_words_at_most = |column| BTreeSet::from_iter(self.cells(column)).len() <= 2;
            let is_followed_rightly = (maximum + 1..date).all(|column| self.has_words(column))
                && can_change.is_none_or(has_two_words_at_most);
            let is_a_scale = !self.has_maximum(maximum);
            let fits = !is_a_scale || (words > 0 && self.has_scale(maximum));
            let columns = GradeColumns { maximum, is_a_scale, can_change };
            (is_followed_rightly && fits).then_some(columns)
        })
    }

    /// The last change of the grade.
    pub fn last_date_after(&self, maximum: usize) -> Option<usize> {
        (maximum + 1..self.grid.headings.len()).rfind(|&column| self.has_dates(column))
    }

    /// One positive number in every row, after a column of numbers and empty cells.
    fn has_maximum(&self, column: usize) -> bool {
        let first = self.cells(column).next().and_then(decimal).filter(|&maximum| maximum > 0.0);
        first.is_some()
            && self.cells(column).all(|cell| decimal(cell) == first)
            && self.cells(column - 1).all(|grade| grade.is_empty() || decimal(grade).is_some())
    }

    /// One text in every row, which has each of the grades before it.
    fn has_scale(&self, column: usize) -> bool {
        let steps = self.cells(column).next().unwrap_or_default();
        !steps.is_empty()
            && self.cells(column).all(|cell| cell == steps)
            && self.cells(column - 1).all(|grade| steps.contains(grade))
    }

    fn has_words(&self, column: usize) -> bool {
        let is_words =
            |cell: &str| cell.contains(char::is_alphabetic) && !cell.contains(char::is_numeric);
        self.cells(column).all(is_words)
    }

    /// In any language a date has a day, a year and a time in digits. A dash means never.
    fn has_dates(&self, column: usize) -> bool {
        let numbers = |cell: &str| {
            cell.split(|found: char| !found.is_numeric()).filter(|run| !run.is_empty()).count()
        };
        self.cells(column).all(|cell| cell == "-" || numbers(cell) >= 3)
    }
}

/// Moodle does not group digits, so any one mark between them is the language's decimal mark.
pub fn decimal(cell: &str) -> Option<f64> {
    let is_a_mark = |found: char| !found.is_alphanumeric() && !found.is_whitespace();
    let is_unsigned = cell.starts_with(|found: char| found.is_ascii_digit());
    let value = cell.replace(is_a_mark, ".").parse().ok();
    value.filter(|value: &f64| is_unsigned && value.is_finite()).or_else(|| number(cell))
}
