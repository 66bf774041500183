//! What a site's file says that the rows and columns of a sheet are.

use std::collections::HashMap;

use anyhow::{Result, bail};
use itertools::Itertools;

use super::grid::{Grid, tidied};
use crate::id::{Id, IdKind, is_same_name, sorted_letters};

#[derive(Default)]
pub struct Layout {
    /// None for a sheet that no site imports, which keeps its form.
    pub importer: Option<Importer>,
    /// The students' rows.
    pub rows: Vec<usize>,
    /// The columns that say whose a row is, the surest first.
    pub keys: Vec<Key>,
    /// The name in each of `rows`. Empty if the sheet has none.
    pub names: Vec<String>,
    /// The places in `names`, by their sorted letters.
    pub names_by_letters: HashMap<Vec<char>, Vec<usize>>,
    pub columns: Vec<GradeColumn>,
    /// The column to fill if the user names none.
    pub usual_column: Option<usize>,
    /// What an upload needs besides the grade, or the heading of what the sheet lacks. If this is
    /// empty, every cell is kept.
    pub needed_columns: Vec<Result<usize, &'static str>>,
    /// The column that says whether a row's grade can be changed.
    pub can_change: Option<usize>,
    /// The column that says when a grade last changed.
    pub graded_at: Option<usize>,
}

/// Where a site's importer differs from the usual one, which takes commas and any grade.
#[derive(Clone, Copy, Default)]
pub struct Importer {
    /// Its site's name.
    pub name: &'static str,
    pub takes_semicolons: bool,
    pub needs_decimal_points: bool,
    pub refuses_extra_credit: bool,
    pub needs_quotes: bool,
    /// How many of the needed columns come after the grade.
    pub columns_after_grade: usize,
    /// What to write for 0, if the importer would skip that.
    pub zero: Option<&'static str>,
}

pub struct Key {
    /// None where a heading does not say.
    pub kind: Option<IdKind>,
    pub column: usize,
    /// For each student's row.
    pub values: Vec<String>,
    places: HashMap<String, Vec<usize>>,
}

impl Key {
    pub fn new(kind: Option<IdKind>, column: usize, values: Vec<String>) -> Key {
        let mut places = values.iter().cloned().zip(0..).into_group_map();
        places.remove("");
        Key { kind, column, values, places }
    }

    /// The places in `values` that have this one. An empty value is nobody's.
    pub fn places_of(&self, value: &str) -> &[usize] {
        self.places.get(value).map_or(&[], Vec::as_slice)
    }

    pub fn is_blank(&self) -> bool {
        self.places.is_empty()
    }
}

#[derive(Clone)]
pub struct GradeColumn {
    pub index: usize,
    /// Its heading, without what the site adds to the assignment's name.
    pub title: String,
    pub maximum: Maximum,
}

#[derive(Clone)]
pub enum Maximum {
    Unstated,
    /// As it is written.
    Stated(String),
    /// Each row has it, in this column.
    InColumn(usize),
    /// The column takes no points. This says why, and what to do.
    NoPoints(&'static str),
}

impl Layout {
    pub fn of(importer: Importer, rows: Vec<usize>) -> Layout {
        Layout { importer: Some(importer), rows, ..Layout::default() }
    }

    /// Adds a column of IDs, if the sheet has it. `id_in` takes one out of its cell.
    pub fn add_key(
        &mut self,
        grid: &Grid,
        kind: IdKind,
        column: Option<usize>,
        id_in: impl Fn(&str) -> String,
    ) {
        let Some(column) = column else { return };
        let value = |&row: &usize| Id::new(kind, &id_in(&tidied(grid.cell(row, column)))).value;
        self.keys.push(Key::new(Some(kind), column, self.rows.iter().map(value).collect()));
    }

    /// Takes the names from a column of first names and one of last names, or else from one of whole names.
    pub fn add_names(&mut self, grid: &Grid, whole: Option<usize>) {
        let columns =
            match (grid.headed(&["first name"]), grid.headed(&["last name", "surname"]), whole) {
                (Some(first), Some(last), _) => vec![first, last],
                (_, _, Some(whole)) => vec![whole],
                _ => return,
            };
        let name = |&row: &usize| tidied(&columns.iter().map(|&at| grid.cell(row, at)).join(" "));
        self.names = self.rows.iter().map(name).collect();
        let values = self.names.iter().map(|name| Id::new(IdKind::FullName, name).value).collect();
        self.keys.push(Key::new(Some(IdKind::FullName), columns[0], values));
        let letters = self.names.iter().map(|name| sorted_letters(name));
        self.names_by_letters = letters.zip(0..).into_group_map();
    }

    /// The first place in `names` that has this one, with the last name first or last.
    pub fn place_of_name(&self, name: &str) -> Option<usize> {
        let alike = self.names_by_letters.get(&sorted_letters(name))?;
        alike.iter().copied().find(|&at| is_same_name(name, &self.names[at]))
    }

    pub fn key(&self, kind: IdKind) -> Option<&Key> {
        self.keys.iter().find(|key| key.kind == Some(kind))
    }

    /// What to call the person in one of `rows`. None if it names nobody.
    pub fn who(&self, at: usize) -> Option<String> {
        let ids = self.keys.iter().filter(|key| key.kind.is_none_or(|kind| kind.is_one_persons()));
        let id = ids.map(|key| &key.values[at]).find(|id| !id.is_empty());
        match (self.names.get(at).filter(|name| !name.is_empty()), id) {
            (Some(name), Some(id)) if name != id => Some(format!("{name} ({id})")),
            (name, id) => name.or(id).cloned(),
        }
    }

    /// The column that `wanted` is the heading or title of, or else the only one whose first words it is.
    pub fn column_to_fill(&self, grid: &Grid, wanted: Option<&str>) -> Result<GradeColumn> {
        let heading = |column: &GradeColumn| &grid.headings[column.index];
        let listed = |columns: &[&GradeColumn]| {
            columns.iter().map(|column| format!("\"{}\"", heading(column))).join(", ")
        };
        let all = Vec::from_iter(&self.columns);
        let Some(wanted) = wanted.map(|wanted| tidied(wanted).to_lowercase()) else {
            return match all.iter().find(|column| Some(column.index) == self.usual_column) {
                Some(&usual) => Ok(usual.clone()),
                None => bail!("say with --column which to fill: {}", listed(&all)),
            };
        };
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            let matches = |column: &&GradeColumn| {
                [heading(column), &column.title].iter().any(|name| is_match(&name.to_lowercase()))
            };
            Vec::from_iter(self.columns.iter().filter(matches))
        };
        let mut found = matching(&|name| name == wanted);
        if found.is_empty() {
            found = matching(&|name| name.strip_prefix(&wanted).is_some_and(begins_between_words));
        }
        match found[..] {
            [only] => Ok(only.clone()),
            [] => bail!(
                "no column that can be filled begins with the words \"{wanted}\"; there are {}",
                listed(&all)
            ),
            _ => bail!("several columns begin with \"{wanted}\": {}", listed(&found)),
        }
    }
}

/// Whether the rest of a heading begins where a word has ended. `HW1` is no word of `HW10` or `HW1.5`.
fn begins_between_words(rest: &str) -> bool {
    !rest.strip_prefix(['.', '-', '_']).unwrap_or(rest).starts_with(char::is_alphanumeric)
}
