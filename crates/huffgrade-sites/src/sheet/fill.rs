//! Putting the grades in, and leaving all else as the site's importer needs it.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use anyhow::Result;
use huffman_words::{counted, printable};

use super::comment;
use super::join::Owner;
use super::read::{JoinedSheet, Sheet};
use crate::table::cells::{has_two_values, is_blank, number};
use crate::table::layout::Importer;

const NAMES_IN_A_WARNING: usize = 10;
const COMMENTS_CAN_DO_HARM: &str = ". It has comments too. If attempts reopen automatically in this \
    assignment, a comment empties the grade in the gradebook: then add --no-comments";

/// What one student has earned.
pub struct Grade {
    /// For a column that has no maximum.
    pub points: f64,
    /// Of full marks: from 0 to 1, or more with a bonus.
    pub share: f64,
    /// For a sheet that takes comments, each in plain text.
    pub mistakes: Vec<String>,
}

/// A sheet that is ready for the site.
pub struct Filled {
    /// The file.
    pub bytes: Vec<u8>,
    /// What was done, in a sentence.
    pub account: String,
    /// What staff should know before they upload it.
    pub warnings: Vec<String>,
}

struct Filler {
    sheet: Sheet,
    warnings: Vec<String>,
    /// Of the table.
    filled_rows: BTreeSet<usize>,
    /// Rows that have a new grade and cannot take it, each with its student and that grade.
    locked_rows: BTreeMap<usize, String>,
    commented_rows: BTreeMap<usize, String>,
}

impl JoinedSheet {
    /// `class` has a name and a grade for each of [`Class::students`](crate::Class::students), or no
    /// grade for one who could not be graded.
    ///
    /// # Errors
    /// None that [`Sheet::join`] has not found.
    pub fn fill(self, class: &[(&str, Option<Grade>)]) -> Result<Filled> {
        let JoinedSheet { sheet, join } = self;
        let mut filler = Filler {
            sheet,
            warnings: join.warnings,
            filled_rows: BTreeSet::new(),
            locked_rows: BTreeMap::new(),
            commented_rows: BTreeMap::new(),
        };
        let mut absent = Vec::new();
        for (at, owner) in join.owners.iter().enumerate() {
            match owner {
                Owner::Students(student_indices) if student_indices.is_empty() => {
                    absent.extend(filler.sheet.layout.who(at))
                }
                Owner::Students(student_indices) => filler.fill_row(
                    at,
                    &Vec::from_iter(
                        student_indices.iter().map(|&student_index| &class[student_index]),
                    ),
                )?,
                Owner::InDoubt => {}
            }
        }
        for (student_index, who) in &join.unplaced {
            let share = class[*student_index]
                .1
                .as_ref()
                .map(|grade| format!(", so their {:.0}% is not either", 100.0 * grade.share));
            filler.warnings.push(format!("{who} is not in it{}", share.unwrap_or_default()));
        }
        filler.list("left as they were, with no submission", &absent);
        filler.warn_of_graded_rows();
        let account = filler.account(&join.matched_by)?;
        let bytes = filler.for_the_importer()?;
        Ok(Filled { bytes, account, warnings: filler.warnings })
    }
}

impl Filler {
    /// `at` counts the students' rows.
    fn fill_row(&mut self, at: usize, submissions: &[&(&str, Option<Grade>)]) -> Result<()> {
        let (row, column) = (self.sheet.layout.rows[at], self.sheet.column.index);
        let (student, old) =
            (submissions[0].0, printable(self.sheet.grid.cell(row, column).as_bytes()));
        let grades: Option<Vec<_>> = submissions.iter().map(|(_, grade)| grade.as_ref()).collect();
        let lowest =
            grades.into_iter().flatten().min_by(|one, other| one.share.total_cmp(&other.share));
        let Some(grade) = lowest else {
            self.warnings.push(format!("{student} could not be graded, and got no grade"));
            return Ok(());
        };
        if self.sheet.site.is_some_and(|site| site.must_keep(&old)) {
            self.warnings.push(format!("{student} has {old}, which was kept"));
            return Ok(());
        }
        if submissions.len() > 1 {
            self.warnings
                .push(format!("{student} has two submissions, and the lower score counts"));
        }
        let value = self.on_the_scale(row, student, grade)?;
        let with_grade =
            format!("{} with {value}", self.sheet.layout.who(at).as_deref().unwrap_or(student));
        if self.sheet.is_locked(row) {
            self.locked_rows.insert(row, with_grade);
            return Ok(());
        }
        if !comment::can_be_replaced(self.comment(row)) {
            self.commented_rows.insert(row, with_grade);
            return Ok(());
        }
        // The same grade in another spelling would be imported as a change.
        if self.sheet.number(&old) != Some(value) {
            if !["", "-"].contains(&&*old) {
                self.warnings.push(format!("{student} had the grade {old}, which is now {value}"));
            }
            let mark = if self.has_decimal_commas(row)? { "," } else { "." };
            self.sheet.grid.table.set(row, column, value.to_string().replace('.', mark));
        }
        if let Some(column) = self.comments_column() {
            self.sheet.grid.table.set(row, column, comment::of(&grade.mistakes));
        }
        self.filled_rows.insert(row);
        Ok(())
    }

    fn comments_column(&self) -> Option<usize> {
        self.sheet.layout.comments.clone().next().filter(|_| self.sheet.takes_comments)
    }

    /// With its spaces, which are all that is exported of a recording.
    fn comment(&self, row: usize) -> &str {
        let cell =
            self.comments_column().and_then(|column| self.sheet.grid.table.rows[row].get(column));
        cell.map_or("", String::as_str)
    }

    /// Moodle compares a row's date with its own, and cannot read most languages' dates or time zones.
    fn warn_of_graded_rows(&mut self) {
        let Some(column) = self.sheet.layout.graded_at else { return };
        let has_a_date = |&&row: &&usize| !["", "-"].contains(&self.sheet.grid.cell(row, column));
        let count = self.filled_rows.iter().filter(has_a_date).count() as u64;
        if count > 0 {
            self.warnings.push(format!(
                "{} had been graded or opened before. Outside English, or west of the server, Moodle skips those without a word. \
                 Then tick \"Allow updating records that have been modified more recently\". That also overwrites any grade or \
                 comment that was changed since the export, so export just before you fill",
                counted(count, "row")
            ));
        }
    }

    fn importer(&self) -> Importer {
        self.sheet.layout.importer.unwrap_or_default()
    }

    fn on_the_scale(&mut self, row: usize, student: &str, grade: &Grade) -> Result<f64> {
        let Some(maximum) = self.sheet.maximum(row)? else { return Ok(grade.points) };
        let value = (100.0 * maximum * grade.share).round() / 100.0;
        if value > maximum && self.importer().refuses_extra_credit {
            let site = self.importer().name;
            self.warnings.push(format!(
                "{student} has {value} with the bonus, and {site} takes at most {maximum}"
            ));
            return Ok(maximum);
        }
        Ok(value)
    }

    fn has_decimal_commas(&self, row: usize) -> Result<bool> {
        let (table, maximum) = (&self.sheet.grid.table, self.sheet.stated_maximum(row)?);
        let has_one = |cell: &str| cell.rfind(',') > cell.rfind('.') && number(cell).is_some();
        let is_the_sheets_way = if has_two_values(maximum) {
            let groups_thousands = self.sheet.number(maximum).is_some_and(|value| value >= 1000.0);
            maximum.contains(',') != groups_thousands
        } else if maximum.contains([',', '.']) {
            has_one(maximum)
        } else {
            table.separator != b',' && table.rows.iter().flatten().any(|cell| has_one(cell.trim()))
        };
        Ok(is_the_sheets_way && !self.importer().needs_decimal_points)
    }

    fn list(&mut self, what: &str, names: &[String]) {
        self.warnings.extend(
            names.chunks(NAMES_IN_A_WARNING).map(|names| format!("{what}: {}", names.join("; "))),
        );
    }

    fn account(&self, matched_by: &str) -> Result<String> {
        let Sheet { grid, layout, column, .. } = &self.sheet;
        let maximum =
            layout.rows.first().map(|&row| self.sheet.maximum(row)).transpose()?.flatten();
        let scale = maximum
            .map_or("with no maximum, so in points".into(), |maximum| format!("out of {maximum}"));
        let filled = self.filled_rows.len();
        let has_comments = self.comments_column().is_some() && filled > 0;
        let warning = if has_comments { COMMENTS_CAN_DO_HARM } else { "" };
        Ok(format!(
            "column \"{}\", {scale}, matched by {matched_by}: {} filled, {} left{warning}",
            grid.headings[column.index],
            counted(filled as u64, "row"),
            layout.rows.len() - filled
        ))
    }

    /// The rows that the importer would do harm with: one that is no participant's breaks the import, and
    /// a comment that it has exported would come back without its layout.
    fn harmful_rows(&mut self) -> Vec<usize> {
        let Sheet { grid, layout, .. } = &self.sheet;
        if !self.importer().needs_students_only {
            return Vec::new();
        }
        let other_rows =
            Vec::from_iter(grid.body.iter().copied().filter(|row| !layout.rows.contains(row)));
        let would_be_flattened = |&(_, row): &(usize, usize)| {
            let has_no_new_grade = !self.filled_rows.contains(&row)
                && !self.locked_rows.contains_key(&row)
                && !self.commented_rows.contains_key(&row);
            has_no_new_grade && comment::is_flattened(self.comment(row))
        };
        let commented =
            Vec::from_iter(layout.rows.iter().copied().enumerate().filter(would_be_flattened));
        let first_cell = |&row: &usize| {
            let cell = grid.table.rows[row].iter().find(|cell| !cell.trim().is_empty());
            printable(cell.map_or("", |cell| cell.trim()).as_bytes())
        };
        let other_names = Vec::from_iter(other_rows.iter().map(first_cell));
        let commented_names =
            Vec::from_iter(commented.iter().filter_map(|&(at, _)| layout.who(at)));
        self.list("left out, since a row that is no participant's breaks the import", &other_names);
        self.list(
            "left out, since they have no new grade and importing would flatten their comments",
            &commented_names,
        );
        let mut rows =
            Vec::from_iter(other_rows.into_iter().chain(commented.into_iter().map(|(_, row)| row)));
        for (left_out, why) in [
            (take(&mut self.locked_rows), "left out, since their grades cannot be changed"),
            (
                take(&mut self.commented_rows),
                "left out, since importing would replace what staff put in their comments; --no-comments fills them, and that sheet goes up before any feedback zip",
            ),
        ] {
            rows.extend(left_out.keys());
            self.list(why, &Vec::from_iter(left_out.into_values()));
        }
        rows
    }

    /// An importer takes the first row for the headings, and needs every row as wide as those.
    fn for_the_importer(&mut self) -> Result<Vec<u8>> {
        let harmful = self.harmful_rows();
        let Sheet { grid, layout, is_for_xls, takes_comments, .. } = &mut self.sheet;
        let table = &mut grid.table;
        if table.is_legacy {
            self.warnings
                .push("it is not in UTF-8, and was read as Windows-1252; check the names".into());
        }
        if let Some(importer) = layout.importer {
            let takes_its_separator =
                *is_for_xls || (importer.takes_semicolons && table.separator == b';');
            table.separator = if takes_its_separator { table.separator } else { b',' };
            harmful.into_iter().for_each(|row| table.rows[row].clear());
            table.rows.drain(..grid.top);
            table.rows.retain(|row| !is_blank(row));
            table
                .rows
                .iter_mut()
                .for_each(|row| row.resize(row.len().max(grid.headings.len()), String::new()));
            if !*takes_comments && !layout.comments.is_empty() {
                table.rows.iter_mut().for_each(|row| drop(row.drain(layout.comments.clone())));
            }
        }
        if *is_for_xls { table.to_utf16() } else { table.to_utf8() }
    }
}
