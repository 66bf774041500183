//! Which site a sheet is from, and what its rows and columns are.

use crate::download::names::composed;
use anyhow::{Result, bail};
use huffman_words::printable;

use super::table::{Table, is_blank, number};

/// How Moodle's heading for comments reads in some of its languages, in part.
const COMMENT_WORDS: [&str; 6] =
    ["feedback", "omment", "omentar", "omentár", "retroaliment", "opmerking"];
const MAXIMUM_HEADINGS: [&str; 5] =
    ["maximum grade", "maximum", "max", "max points", "points possible"];

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Canvas {
        id: usize,
        name: usize,
    },
    /// Its column of IDs has a word before each.
    Moodle {
        id: usize,
        name: usize,
        maximum: Option<usize>,
        comments: Option<usize>,
    },
    Other,
}

pub struct Columns {
    pub site: Site,
    /// The row of the headings.
    pub headings: usize,
    pub students: Vec<usize>,
    /// Canvas's row of each column's maximum.
    points_possible: Option<usize>,
}

impl Columns {
    pub fn of(table: &Table) -> Result<Columns> {
        // A title above the headings fills one cell, or two.
        let filled = |row: &Vec<String>| row.iter().filter(|cell| !cell.trim().is_empty()).count();
        let most = table.rows.iter().map(filled).max().unwrap_or(0);
        let is_headings =
            |row: &Vec<String>| filled(row) >= 2 && (2 * filled(row) > most || filled(row) > 2);
        let Some(headings) = table.rows.iter().position(is_headings) else {
            bail!("it has no row of headings; it needs a column of IDs and one to fill");
        };
        let below = (headings + 1..table.rows.len()).filter(|&row| !is_blank(&table.rows[row]));
        let is_maximum = |&row: &usize| {
            table.rows[row].iter().any(|cell| cell.trim().eq_ignore_ascii_case("points possible"))
        };
        let points_possible = below.clone().find(is_maximum);
        let students = below.filter(|&row| Some(row) != points_possible).collect();
        let mut columns = Columns { site: Site::Other, headings, students, points_possible };
        // A separator inside a cell that is not quoted moves the rest of its row to other columns.
        let is_too_wide = |&&row: &&usize| {
            !is_blank(table.rows[row].get(columns.width(table)..).unwrap_or_default())
        };
        if let Some(&row) = columns.students.iter().find(is_too_wide) {
            bail!(
                "the row that begins with {:?} has more cells than there are headings",
                table.cell(row, 0)
            );
        }
        columns.site =
            columns.canvas(table).or_else(|| columns.moodle(table)).unwrap_or(Site::Other);
        if let Site::Canvas { id, .. } = columns.site {
            // Above the students may be a row about posting, and the row of maxima in any language.
            let students = columns.students.iter().copied();
            let (students, others): (Vec<_>, Vec<_>) =
                students.partition(|&row| !table.cell(row, id).is_empty());
            let has_numbers =
                |&row: &usize| table.rows[row].iter().any(|cell| number(cell.trim()).is_some());
            let above =
                others.into_iter().filter(|row| students.first().is_none_or(|first| row < first));
            columns.points_possible = points_possible.or(above.into_iter().find(has_numbers));
            columns.students = students;
        }
        Ok(columns)
    }

    fn canvas(&self, table: &Table) -> Option<Site> {
        let name = self.headed(table, "student").or(self.headed(table, "lastname"))?;
        let has_its_marks =
            self.headed(table, "section").is_some() || self.points_possible.is_some();
        Some(Site::Canvas { id: self.headed(table, "id")?, name }).filter(|_| has_its_marks)
    }

    /// Its headings follow the site's language, so its cells have to tell.
    fn moodle(&self, table: &Table) -> Option<Site> {
        let identifier = self.headed(table, "identifier");
        let (id, name) = (identifier.unwrap_or(0), self.headed(table, "full name").unwrap_or(1));
        let word_of = |&row: &usize| split_identifier(table.cell(row, id)).map(|(word, _)| word);
        let word = self.students.iter().find_map(word_of).filter(|word| word.len() > 3)?;
        // Someone may have added a row, such as a total.
        let participants =
            Vec::from_iter(self.students.iter().filter(|row| word_of(row) == Some(word)));
        let cells = |column| participants.iter().map(move |&&row| table.cell(row, column));
        let is_maximum = |&column: &usize| {
            let first = cells(column).next().and_then(number).filter(|&maximum| maximum > 0.0);
            let are_grades =
                cells(column - 1).all(|cell| cell.is_empty() || number(cell).is_some());
            first.is_some() && cells(column).all(|cell| number(cell) == first) && are_grades
        };
        let maximum =
            self.headed(table, "maximum grade").or((3..self.width(table)).rfind(is_maximum));
        let is_about_comments = |&column: &usize| {
            let heading = self.heading(table, column).to_lowercase();
            let is_the_students = heading.starts_with("submission");
            COMMENT_WORDS.iter().any(|word| heading.contains(word)) && !is_the_students
        };
        let comments = (0..self.width(table)).rfind(is_about_comments);
        let is_moodles = identifier.is_some()
            || (maximum.is_some() && 2 * participants.len() > self.students.len());
        is_moodles.then_some(Site::Moodle { id, name, maximum, comments })
    }

    /// The column to fill: the one that `wanted` is the heading of, or else the only one that it begins.
    pub fn to_fill(&self, table: &Table, wanted: Option<&str>) -> Result<usize> {
        let candidates = Vec::from_iter(
            (0..self.width(table)).filter(|&column| self.can_be_filled(table, column)),
        );
        let listed = |columns: &[usize]| {
            let headings =
                columns.iter().map(|&column| format!("\"{}\"", self.heading(table, column)));
            Vec::from_iter(headings).join(", ")
        };
        let Some(wanted) = wanted else {
            if let Site::Moodle { maximum, .. } = self.site
                && let Some(grade) =
                    self.headed(table, "grade").or(maximum.map(|column| column - 1))
            {
                return Ok(grade);
            }
            bail!("say with --column which to fill: {}", listed(&candidates));
        };
        let wanted = composed(wanted.trim()).to_lowercase();
        let matching =
            |is_match: fn(&str, &str) -> bool| {
                let columns = candidates.iter().copied();
                Vec::from_iter(columns.filter(|&column| {
                    is_match(&self.heading(table, column).to_lowercase(), &wanted)
                }))
            };
        let exact =
            matching(|heading, wanted| heading == wanted || title_of(heading) == Some(wanted));
        let found = if exact.is_empty() {
            matching(|heading, wanted| heading.starts_with(wanted))
        } else {
            exact
        };
        match found[..] {
            [only] => Ok(only),
            [] => bail!(
                "no column that can be filled begins with \"{wanted}\"; there are {}",
                listed(&candidates)
            ),
            _ => bail!("several columns begin with \"{wanted}\": {}", listed(&found)),
        }
    }

    fn can_be_filled(&self, table: &Table, column: usize) -> bool {
        let heading = self.heading(table, column);
        match self.site {
            Site::Canvas { .. } => title_of(&heading).is_some(),
            Site::Moodle { id, name, maximum, .. } => {
                ![Some(id), Some(name), maximum].contains(&Some(column))
            }
            Site::Other => !heading.is_empty(),
        }
    }

    /// The cell that says what full marks are for one student's grade.
    pub fn maximum<'a>(&self, table: &'a Table, row: usize, column: usize) -> Option<&'a str> {
        let own_column = match self.site {
            Site::Moodle { maximum, .. } => maximum,
            _ => MAXIMUM_HEADINGS.iter().find_map(|heading| self.headed(table, heading)),
        };
        let cell = self.points_possible.map(|row| table.cell(row, column));
        cell.or(own_column.map(|column| table.cell(row, column)))
    }

    pub fn width(&self, table: &Table) -> usize {
        table.rows[self.headings].len()
    }

    /// Safe to print.
    pub fn heading(&self, table: &Table, column: usize) -> String {
        let words = Vec::from_iter(table.cell(self.headings, column).split_whitespace());
        printable(composed(&words.join(" ")).as_bytes())
    }

    fn headed(&self, table: &Table, heading: &str) -> Option<usize> {
        (0..self.width(table))
            .find(|&column| self.heading(table, column).eq_ignore_ascii_case(heading))
    }
}

/// Canvas heads an assignment `Title (number)`.
fn title_of(heading: &str) -> Option<&str> {
    let (title, id) = heading.strip_suffix(')')?.rsplit_once('(')?;
    number(id).map(|_| title.trim_end())
}

/// `Participant 12` as its word and its ID.
pub fn split_identifier(cell: &str) -> Option<(&str, &str)> {
    let word = cell.trim_end_matches(|found: char| found.is_ascii_digit());
    (word.len() < cell.len()).then(|| (word.trim_end(), &cell[word.len()..]))
}
