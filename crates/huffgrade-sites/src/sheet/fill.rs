//! Which rows get a grade, and which are left as they are.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use huffman_words::{counted, printable};
use itertools::Itertools;

use super::join::Owner;
use super::read::{JoinedSheet, Sheet};
use crate::table::cells::{has_two_values, number};

const NAMES_IN_A_WARNING: usize = 10;

#[derive(Clone, Copy)]
pub struct Grade {
    /// Without the bonus.
    pub points: f64,
    /// What full marks are.
    pub out_of: f64,
    /// In the column's own points, so it is never scaled.
    pub bonus: f64,
}

/// A student's name and grade, if they could be graded.
type Graded<'a> = (&'a str, Option<Grade>);

/// A sheet that is ready for the site.
pub struct Filled {
    pub bytes: Vec<u8>,
    /// What was done, in a sentence.
    pub account: String,
    /// What staff should know before they upload it.
    pub warnings: Vec<String>,
    /// The places in [`Class::students`](crate::Class::students) of those whose grade on the site will
    /// not be ours. A team is among them if one member is.
    pub left_students: BTreeSet<usize>,
}

/// Why a row does not get its student's grade.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    Exempt,
    Locked,
    Reopened,
    OtherGrade,
}

struct Filler {
    sheet: Sheet,
    is_a_regrade: bool,
    warnings: Vec<String>,
    /// Of the table.
    changed_rows: Vec<usize>,
    /// Each student with the grade that they did not get.
    left: BTreeMap<Obstacle, Vec<String>>,
    /// Whether any cell has a decimal comma.
    has_any_comma: OnceCell<bool>,
}

impl JoinedSheet {
    /// `class` has each of [`Class::students`](crate::Class::students). Only a regrade replaces a grade.
    pub fn fill(self, class: &[Graded<'_>], is_a_regrade: bool) -> Result<Filled> {
        let JoinedSheet { sheet, join } = self;
        let (changed_rows, left, has_any_comma) = Default::default();
        let warnings = join.warnings;
        let mut filler =
            Filler { sheet, is_a_regrade, warnings, changed_rows, left, has_any_comma };
        let (mut absent, mut left_students) = (Vec::new(), BTreeSet::new());
        for (at, owner) in join.owners.iter().enumerate() {
            let Owner::Students(students) = owner else { continue };
            let submissions = Vec::from_iter(students.iter().map(|&student| class[student]));
            if students.is_empty() {
                absent.extend(filler.sheet.layout.who(at));
            } else if filler.fill_row(at, &submissions)?.is_some() {
                left_students.extend(students);
            }
        }
        for (student, who) in &join.unplaced {
            let share = class[*student].1.map(|grade| 100.0 * grade.share());
            let share = share.map(|share| format!(", so their {share:.0}% is not either"));
            filler.warnings.push(format!("{who} is not in it{}", share.unwrap_or_default()));
        }
        let account = filler.account(&join.matched_by)?;
        let Filler { sheet, mut warnings, changed_rows, left, .. } = filler;
        let lists = left.iter().map(|(obstacle, names)| (obstacle.in_words(), names));
        for (why, names) in lists.chain([("with no submission", &absent)]) {
            let line = |names: &[String]| format!("left as they were, {why}: {}", names.join("; "));
            warnings.extend(names.chunks(NAMES_IN_A_WARNING).map(line));
        }
        if sheet.grid.table.is_legacy {
            warnings
                .push("it is not in UTF-8, so its encoding was guessed; check the names".into());
        }
        Ok(Filled { bytes: sheet.into_upload(&changed_rows)?, account, warnings, left_students })
    }
}

impl Grade {
    fn share(self) -> f64 {
        if self.out_of > 0.0 { self.points / self.out_of } else { 0.0 }
    }

    fn in_a_column_of(self, maximum: Option<f64>) -> f64 {
        match maximum {
            Some(maximum) => (100.0 * (maximum * self.share() + self.bonus)).round() / 100.0,
            None => (1e9 * (self.points + self.bonus)).round() / 1e9,
        }
    }
}

impl Obstacle {
    fn in_words(self) -> &'static str {
        match self {
            Obstacle::Exempt => "since they are exempt",
            Obstacle::Locked => "since their grades cannot be changed",
            Obstacle::Reopened => "since a grade would use up their reopened attempt",
            Obstacle::OtherGrade => "with another grade, which --regrade would replace",
        }
    }
}

impl Filler {
    /// `at` counts the students' rows.
    fn fill_row(&mut self, at: usize, submissions: &[Graded<'_>]) -> Result<Option<Obstacle>> {
        let Sheet { grid, layout, column, site, .. } = &self.sheet;
        let (row, student) = (layout.rows[at], submissions[0].0);
        let (old, maximum) =
            (printable(grid.cell(row, column.index).as_bytes()), self.sheet.maximum(row)?);
        let values: Option<Vec<_>> =
            submissions.iter().map(|(_, grade)| Some((*grade)?.in_a_column_of(maximum))).collect();
        let Some(mut value) = values.into_iter().flatten().min_by(f64::total_cmp) else {
            self.warnings.push(format!("{student} could not be graded, and got no grade"));
            return Ok(None);
        };
        if submissions.len() > 1 {
            self.warnings
                .push(format!("{student} has two submissions, and the lower score counts"));
        }
        let importer = layout.importer.unwrap_or_default();
        if let Some(most) = maximum.filter(|&most| value > most && importer.refuses_extra_credit) {
            let site = importer.name;
            let warning =
                format!("{student} has {value} with the bonus, and {site} takes at most {most}");
            self.warnings.push(warning);
            value = most;
        }
        let has_a_grade = !["", "-"].iter().chain(site.ungraded_marks).contains(&&*old);
        let obstacle = if site.exempt_marks.iter().any(|mark| old.eq_ignore_ascii_case(mark)) {
            Obstacle::Exempt
        } else if (site.is_reopened)(&grid.table.rows[row]) {
            Obstacle::Reopened
        } else if self.sheet.number(&old) == Some(value) {
            return Ok(None);
        } else if self.sheet.is_locked(row) {
            Obstacle::Locked
        } else if has_a_grade && !self.is_a_regrade {
            Obstacle::OtherGrade
        } else {
            let change = || format!("{student} had the grade {old}, which is now {value}");
            self.warnings.extend(has_a_grade.then(change));
            return self.set(row, value).map(|()| None);
        };
        let who = layout.who(at).unwrap_or(student.into());
        let has = if has_a_grade { format!("has {old} and ") } else { String::new() };
        self.left.entry(obstacle).or_default().push(format!("{who} {has}earned {value}"));
        Ok(Some(obstacle))
    }

    fn set(&mut self, row: usize, value: f64) -> Result<()> {
        let importer = self.sheet.layout.importer.unwrap_or_default();
        let cell = match importer.zero {
            Some(zero) if value == 0.0 => zero.into(),
            _ if !importer.needs_decimal_points && self.has_decimal_commas(row)? => {
                value.to_string().replace('.', ",")
            }
            _ => value.to_string(),
        };
        self.sheet.grid.table.set(row, self.sheet.column.index, cell);
        self.changed_rows.push(row);
        Ok(())
    }

    fn has_decimal_commas(&self, row: usize) -> Result<bool> {
        let (table, maximum) = (&self.sheet.grid.table, self.sheet.stated_maximum(row)?);
        let has_one = |cell: &str| cell.rfind(',') > cell.rfind('.') && number(cell).is_some();
        Ok(if has_two_values(maximum) {
            let groups_thousands = self.sheet.number(maximum).is_some_and(|value| value >= 1000.0);
            maximum.contains(',') != groups_thousands
        } else if maximum.contains([',', '.']) {
            has_one(maximum)
        } else {
            let any_has_one = || table.rows.iter().flatten().any(|cell| has_one(cell.trim()));
            table.separator != b',' && *self.has_any_comma.get_or_init(any_has_one)
        })
    }

    fn account(&self, matched_by: &str) -> Result<String> {
        let Sheet { grid, layout, column, .. } = &self.sheet;
        let maximum =
            layout.rows.first().map(|&row| self.sheet.maximum(row)).transpose()?.flatten();
        let scale = maximum
            .map_or("with no maximum, so in points".into(), |maximum| format!("out of {maximum}"));
        let (filled, heading) = (self.changed_rows.len(), &grid.headings[column.index]);
        let outcome = match layout.rows.len() - filled {
            _ if filled == 0 => "no grade changes, so there is nothing to upload".into(),
            left => format!("{} filled, {left} left", counted(filled as u64, "row")),
        };
        Ok(format!("column \"{heading}\", {scale}, matched by {matched_by}: {outcome}"))
    }
}
