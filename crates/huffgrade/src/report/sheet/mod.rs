//! `--fill`: a course site's own sheet, with one column filled.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use askama::filters::{Html, escape};
use huffman_cli::terminal::{printable, shown};

use super::digest::{Digest, Fault};
use crate::results::Results;
use huffgrade_sites::sheet::columns::{Columns, Site, split_identifier};
use huffgrade_sites::sheet::table::{Table, is_blank, number};

/// Our comment begins so. What staff wrote before it is kept, and an earlier one of ours is not.
const COMMENT_OPENING: &str = "<p>Automatic feedback:";
const NAMES_IN_A_WARNING: usize = 10;

pub struct Sheet {
    name: String,
    table: Table,
    columns: Columns,
    /// The one to fill.
    column: usize,
    warnings: Vec<String>,
}

type ById<'a> = BTreeMap<&'a str, &'a Digest<'a>>;

impl Sheet {
    /// Call it before grading, so that a mistake in the sheet or the column costs no time.
    pub fn read(path: &Path, column: Option<&str>) -> Result<Sheet> {
        let read = || -> Result<Sheet> {
            let table = Table::read(path)?;
            let columns = Columns::of(&table)?;
            let column = columns.to_fill(&table, column)?;
            Ok(Sheet { name: shown(path), table, columns, column, warnings: Vec::new() })
        };
        if path.is_file() { read().with_context(|| shown(path)) } else { read() }
    }

    /// The filled sheet, and what staff should know before they upload it.
    pub fn fill(mut self, results: &Results) -> Result<(Vec<u8>, Vec<String>)> {
        let class = Digest::of_each(results);
        let by_id = self.by_id(&class);
        let id_column = self.id_column(&by_id).with_context(|| self.name.clone())?;

        let (mut placed, mut absent) = (BTreeSet::new(), Vec::new());
        for row in self.columns.students.clone() {
            let id = self.id_in(row, id_column).to_owned();
            match by_id.get(&*id) {
                Some(digest) => {
                    self.fill_row(row, digest).with_context(|| self.name.clone())?;
                    placed.insert(id);
                }
                None if id.is_empty() => {}
                None => absent.push(self.who(row, &id)),
            }
        }
        ensure!(
            !placed.is_empty(),
            "{}: has none of the students' IDs; is it this class's sheet?",
            self.name
        );
        for (id, digest) in by_id.iter().filter(|(id, _)| !placed.contains(**id)) {
            let (student, score) = (&digest.student().student, digest.score());
            self.warn(format!("{student} (ID {id}) is not in it, so their {score} is not either"));
        }
        for names in absent.chunks(NAMES_IN_A_WARNING) {
            self.warn(format!("left as they were, with no submission: {}", names.join("; ")));
        }
        if self.table.is_legacy {
            self.warn("it is not in UTF-8, and was read as Windows-1252; check the names".into());
        }
        self.suit_the_importer();
        Ok((self.table.to_bytes()?, self.warnings))
    }

    /// A student who has no ID from a site goes by the name of their folder.
    fn by_id<'a>(&mut self, class: &'a [Digest<'a>]) -> ById<'a> {
        let mut by_id = ById::new();
        for digest in class {
            let student = digest.student();
            let id = student.student_id.as_deref().unwrap_or(&student.student);
            if let Some(other) = by_id.insert(id, digest) {
                self.warn(format!("two submissions have the ID {id}, and the lower score counts"));
                if other.share() < digest.share() {
                    by_id.insert(id, other);
                }
            }
        }
        by_id
    }

    fn id_column(&self, by_id: &ById<'_>) -> Result<usize> {
        match self.columns.site {
            Site::Canvas { id, .. } | Site::Moodle { id, .. } => return Ok(id),
            Site::Other => {}
        }
        let matches = |column| {
            let cells =
                self.columns.students.iter().map(|&row| (row, self.table.cell(row, column)));
            BTreeSet::from_iter(cells.filter(|(_, cell)| by_id.contains_key(cell)))
        };
        let has_most_ids = |&column: &usize| {
            let ids = BTreeSet::from_iter(matches(column).into_iter().map(|(_, id)| id));
            column != self.column && 2 * ids.len() > by_id.len()
        };
        let columns = Vec::from_iter((0..self.columns.width(&self.table)).filter(has_most_ids));
        let Some(&first) = columns.first() else {
            bail!(
                "no column has most of the students' IDs, such as {}",
                by_id.keys().next().unwrap_or(&"")
            );
        };
        if let Some(&rival) = columns.iter().find(|&&column| matches(column) != matches(first)) {
            let [one, other] =
                [first, rival].map(|column| self.columns.heading(&self.table, column));
            bail!(
                "both \"{one}\" and \"{other}\" could be the students' IDs; take one of them out"
            );
        }
        Ok(first)
    }

    fn id_in(&self, row: usize, column: usize) -> &str {
        let cell = self.table.cell(row, column);
        match self.columns.site {
            Site::Moodle { .. } => split_identifier(cell).map_or(cell, |(_, id)| id),
            _ => cell,
        }
    }

    fn who(&self, row: usize, id: &str) -> String {
        let who = match self.columns.site {
            Site::Canvas { name, .. } | Site::Moodle { name, .. } => {
                format!("{} ({id})", self.table.cell(row, name))
            }
            Site::Other => id.into(),
        };
        printable(who.as_bytes())
    }

    fn fill_row(&mut self, row: usize, digest: &Digest<'_>) -> Result<()> {
        let student = &digest.student().student;
        let Some((total, share)) = digest.total().zip(digest.share()) else {
            self.warn(format!("{student} could not be graded, and was left as they were"));
            return Ok(());
        };
        let grade = self.grade(row, digest, total.0, share)?;
        let old = printable(self.table.cell(row, self.column).as_bytes());
        if !old.is_empty() && number(&old) != Some(grade) {
            self.warn(format!("{student} had the grade {old}, which is now {grade}"));
        }
        // The same grade in another spelling would be imported as a change.
        if number(&old) != Some(grade) {
            let mark = if self.has_decimal_commas(row) { "," } else { "." };
            self.table.set(row, self.column, grade.to_string().replace('.', mark));
        }
        if let Site::Moodle { comments: Some(column), .. } = self.columns.site {
            let by_staff =
                self.table.cell(row, column).split(COMMENT_OPENING).next().unwrap_or_default();
            self.table.set(row, column, format!("{by_staff}{}", comment(digest)));
        }
        Ok(())
    }

    fn grade(&mut self, row: usize, digest: &Digest<'_>, total: f64, share: f64) -> Result<f64> {
        let Some(cell) = self.columns.maximum(&self.table, row, self.column) else {
            return Ok(total);
        };
        let maximum = number(cell)
            .with_context(|| format!("the maximum grade is {cell:?}, which is no number"))?;
        // An assignment for extra credit is worth 0, and takes points as they are.
        if maximum <= 0.0 {
            return Ok(total);
        }
        let grade = (100.0 * maximum * share).round() / 100.0;
        if grade > maximum && matches!(self.columns.site, Site::Moodle { .. }) {
            let student = &digest.student().student;
            self.warn(format!(
                "{student} has {grade} with the bonus, and Moodle takes at most {maximum}"
            ));
            return Ok(maximum);
        }
        Ok(grade)
    }

    /// Moodle reads a point in every language.
    fn has_decimal_commas(&self, row: usize) -> bool {
        let has_one = |cell: &str| cell.contains(',') && number(cell).is_some();
        let maximum = self.columns.maximum(&self.table, row, self.column);
        let mut cells = self.table.rows.iter().flatten();
        let is_the_sheets_way = match maximum.filter(|cell| cell.contains([',', '.'])) {
            Some(maximum) => has_one(maximum),
            None => self.table.separator != b',' && cells.any(|cell| has_one(cell.trim())),
        };
        is_the_sheets_way && !matches!(self.columns.site, Site::Moodle { .. })
    }

    /// An importer takes the first row for the headings, and needs every row as wide as those.
    fn suit_the_importer(&mut self) {
        self.table.separator = match (self.columns.site, self.table.separator) {
            (Site::Other, _) => return,
            (Site::Canvas { .. }, b';') => b';',
            _ => b',',
        };
        let width = self.columns.width(&self.table);
        self.table.rows.drain(..self.columns.headings);
        self.table.rows.retain(|row| !is_blank(row));
        for row in self.table.rows.iter_mut().filter(|row| row.len() < width) {
            row.resize(width, String::new());
        }
    }

    fn warn(&mut self, what: String) {
        self.warnings.push(format!("{}: {what}", self.name));
    }
}

/// The student's mistakes as HTML.
fn comment(digest: &Digest<'_>) -> String {
    let item = |fault: &Fault<'_>| {
        let title = format!("{}: {}.", fault.lead.file, fault.briefs().join("; "));
        let sentences = [title, fault.lead.judgement.detail.clone()]
            .into_iter()
            .chain(fault.explanation.sentences());
        let Ok(text) = escape(Vec::from_iter(sentences).join(" "), Html);
        format!("<li>{text}</li>")
    };
    let items = String::from_iter(digest.costly_faults().map(item));
    if items.is_empty() {
        format!("{COMMENT_OPENING} no mistake was found.</p>")
    } else {
        format!("{COMMENT_OPENING}</p><ul>{items}</ul>")
    }
}
