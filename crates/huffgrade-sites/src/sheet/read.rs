//! A sheet as it is before anyone is graded: read, with its column chosen and its rows given out.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;

use super::join::{Join, Joiner, Owner};
use crate::download::class::Class;
use crate::site::{NO_SITE, SITES, Site, plain};
use crate::submission::names::has_extension;
use crate::table::cells::{Table, has_two_values};
use crate::table::{GradeColumn, Grid, Layout, Maximum, tidied};

const WORKBOOK_EXTENSIONS: [&str; 6] = ["xlsx", "xlsm", "xlsb", "xls", "ods", "numbers"];

/// A site's sheet of grades, and the column in it that is to be filled.
pub struct Sheet {
    pub(super) site: &'static Site,
    pub(super) grid: Grid,
    pub(super) layout: Layout,
    pub(super) column: GradeColumn,
    /// Whether it is to be written as UTF-16 with tabs, which Blackboard calls `.xls`.
    pub(super) is_for_xls: bool,
    /// When the site wrote it.
    pub(super) exported: Option<SystemTime>,
    /// The maximum of a row that has lost its own.
    usual_maximum: String,
    /// What a row says whose grade cannot be changed.
    locked_word: String,
}

/// A sheet in which each row's student is known.
pub struct JoinedSheet {
    pub(super) sheet: Sheet,
    pub(super) join: Join,
}

impl Sheet {
    /// The most that a sheet may have.
    pub const MAX_BYTES: u64 = 16 << 20;

    /// `column` is a heading or its first words. Only Moodle's sheet can do without,
    /// and only that needs the time at which it was `exported`.
    pub fn parse(
        bytes: &[u8],
        column: Option<&str>,
        exported: Option<SystemTime>,
    ) -> Result<Sheet> {
        ensure!(
            bytes.len() as u64 <= Sheet::MAX_BYTES,
            "it is larger than 16 MiB, which no sheet of grades is"
        );
        let grid = Grid::of(Table::parse(bytes)?)?;
        let of_a_site = SITES.iter().find_map(|&site| Some((site, (site.read_sheet)(&grid)?)));
        let (site, layout) = of_a_site.unwrap_or_else(|| (&NO_SITE, plain::sheet(&grid)));
        let column = layout.column_to_fill(&grid, column)?;
        let usual_maximum = match column.maximum {
            Maximum::InColumn(at) => {
                layout.rows.iter().map(|&row| grid.cell(row, at)).find(|cell| !cell.is_empty())
            }
            _ => None,
        };
        let (usual_maximum, locked_word) = (usual_maximum.unwrap_or_default().into(), "No".into());
        Ok(Sheet {
            site,
            grid,
            layout,
            column,
            is_for_xls: false,
            exported,
            usual_maximum,
            locked_word,
        })
    }

    /// Tells it the word for "No" by which its language marks a grade that cannot be changed.
    pub fn set_locked_word(&mut self, word: &str) {
        self.locked_word = tidied(word);
    }

    pub(super) fn is_locked(&self, row: usize) -> bool {
        let word = self.layout.can_change.map(|column| tidied(self.grid.cell(row, column)));
        word.is_some_and(|word| word.to_lowercase() == self.locked_word.to_lowercase())
    }

    /// Fails where no safe upload can be made of it.
    fn check_columns(&self) -> Result<()> {
        let Sheet { grid, layout, .. } = self;
        if let Some(heading) = layout.needed_columns.iter().find_map(|column| column.err()) {
            bail!(
                "the site's import needs the column {heading}; export the sheet again, and take nothing out"
            );
        }
        ensure!(
            layout.graded_at.is_none() || self.exported.is_some(),
            "the time of its export keeps later changes safe, and a pipe has none; name the file itself"
        );
        let Some(column) = layout.can_change else { return Ok(()) };
        let mut words =
            BTreeSet::from_iter(layout.rows.iter().map(|&row| tidied(grid.cell(row, column))));
        words.remove("");
        ensure!(
            words.len() < 2 || layout.rows.iter().any(|&row| self.is_locked(row)),
            "some grades cannot be changed, and the column \"{}\" says which with the words {}; give the one that means no with --locked WORD",
            grid.headings[column],
            words.iter().join(" and ")
        );
        Ok(())
    }

    /// Tells it the name that it will be saved under, which must not be a workbook's.
    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        self.is_for_xls = has_extension(path, "xls") && self.grid.table.separator == b'\t';
        let is_a_workbook = WORKBOOK_EXTENSIONS.iter().any(|known| has_extension(path, known));
        ensure!(
            self.is_for_xls || !is_a_workbook,
            "the sheet is written as CSV, so give it a name that ends in .csv"
        );
        Ok(())
    }

    /// Finds each student's row. Where the sheet shows what the download leaves open, `class` learns it.
    /// Fails if the two share no kind of ID, or a grade could not be put on the column's scale.
    pub fn join(mut self, class: &mut Class, match_names: bool) -> Result<JoinedSheet> {
        self.layout.rows.first().map(|&row| self.maximum(row)).transpose()?;
        let identify = class.site.unwrap_or(&NO_SITE).identify;
        identify(&mut class.submissions, &self.grid, &mut self.layout, &self.column.title)?;
        let Sheet { grid, layout, column, .. } = &self;
        let join = Joiner { grid, layout, column, match_names }.join(class)?;
        self.check_columns()?;
        for (&row, owner) in layout.rows.iter().zip(&join.owners) {
            if matches!(owner, Owner::Students(student_indices) if !student_indices.is_empty()) {
                self.maximum(row)?;
            }
        }
        Ok(JoinedSheet { sheet: self, join })
    }

    /// The cell or the words that say what full marks are in this row.
    pub(super) fn stated_maximum(&self, row: usize) -> Result<&str> {
        Ok(match &self.column.maximum {
            Maximum::Unstated => "",
            Maximum::Stated(maximum) => maximum,
            &Maximum::InColumn(column) => match self.grid.cell(row, column) {
                "" => &self.usual_maximum,
                own => own,
            },
            Maximum::NoPoints(why) => bail!("{why}"),
        })
    }

    /// None where points go in as they are. An assignment for extra credit is worth 0, and takes them so.
    pub(super) fn maximum(&self, row: usize) -> Result<Option<f64>> {
        let stated = self.stated_maximum(row)?;
        if stated.is_empty() {
            return Ok(None);
        }
        let maximum = self.number(stated).with_context(|| match has_two_values(stated) {
            true => format!(
                "the maximum grade is {stated:?}, and nothing shows whether that means {}; write it in the sheet without a mark between the thousands",
                stated.replace([',', '.'], "")
            ),
            false => format!("the maximum grade is {stated:?}, which is no number"),
        })?;
        Ok(Some(maximum).filter(|&maximum| maximum > 0.0))
    }

    pub(super) fn number(&self, cell: &str) -> Option<f64> {
        (self.site.read_number)(&self.grid, cell)
    }
}
