//! A sheet as it is before anyone is graded: read, with its column chosen and its rows given out.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::join::{Join, Joiner, Owner};
use crate::download::class::Class;
use crate::site::{SITES, Site, plain};
use crate::submission::names::has_extension;
use crate::table::cells::{Table, number};
use crate::table::grid::Grid;
use crate::table::layout::{GradeColumn, Layout, Maximum};

const WORKBOOK_EXTENSIONS: [&str; 6] = ["xlsx", "xlsm", "xlsb", "xls", "ods", "numbers"];

/// A site's sheet of grades, and the column in it that is to be filled.
pub struct Sheet {
    /// None for a sheet that staff made.
    pub(super) site: Option<&'static dyn Site>,
    pub(super) grid: Grid,
    pub(super) layout: Layout,
    pub(super) column: GradeColumn,
    /// Whether it is to be written as UTF-16 with tabs, which Blackboard calls `.xls`.
    pub(super) is_for_xls: bool,
}

/// A sheet in which each row's student is known.
pub struct JoinedSheet {
    pub(super) sheet: Sheet,
    pub(super) join: Join,
}

impl Sheet {
    /// The most that a sheet may have.
    pub const MAX_BYTES: u64 = 16 << 20;

    /// `column` is a heading or its first words. Only Moodle's sheet can do without.
    ///
    /// # Errors
    /// If it is no sheet, or the column is not plain to see or takes no points.
    pub fn parse(bytes: &[u8], column: Option<&str>) -> Result<Sheet> {
        ensure!(
            bytes.len() as u64 <= Sheet::MAX_BYTES,
            "it is larger than 16 MiB, which no sheet of grades is"
        );
        let grid = Grid::of(Table::parse(bytes)?)?;
        let (site, layout) =
            SITES.iter().find_map(|&site| Some((site, site.read_sheet(&grid)?))).unzip();
        let layout = layout.unwrap_or_else(|| plain::sheet(&grid));
        let column = layout.column_to_fill(&grid, column)?;
        Ok(Sheet { site, grid, layout, column, is_for_xls: false })
    }

    /// Tells it the name that it will be saved under.
    ///
    /// # Errors
    /// If that is a workbook's.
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
    ///
    /// # Errors
    /// If the two share no kind of ID, or a grade could not be put on the column's scale.
    pub fn join(self, class: &mut Class, match_names: bool) -> Result<JoinedSheet> {
        let Sheet { grid, layout, column, .. } = &self;
        layout.rows.first().map(|&row| self.maximum(row)).transpose()?;
        let join = Joiner { grid, layout, column, match_names }.join(class)?;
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
            // A row that has lost its own has the others'.
            &Maximum::InColumn(column) => {
                let rows = [row].into_iter().chain(self.layout.rows.iter().copied());
                rows.map(|row| self.grid.cell(row, column))
                    .find(|cell| !cell.is_empty())
                    .unwrap_or_default()
            }
            Maximum::NoPoints(why) => bail!("{why}"),
        })
    }

    /// None where points go in as they are. An assignment for extra credit is worth 0, and takes them so.
    pub(super) fn maximum(&self, row: usize) -> Result<Option<f64>> {
        let stated = self.stated_maximum(row)?;
        if stated.is_empty() {
            return Ok(None);
        }
        let maximum = number(stated)
            .with_context(|| format!("the maximum grade is {stated:?}, which is no number"))?;
        Ok(Some(maximum).filter(|&maximum| maximum > 0.0))
    }
}
