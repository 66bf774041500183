//! The file that goes back. A site may write every cell that it is given, however old, so it gets
//! only the rows that change and the columns that it needs.

use std::time::SystemTime;

use anyhow::Result;

use super::read::Sheet;
use crate::table::Grid;
use crate::table::cells::Table;

impl Sheet {
    /// Whether `old` could be an earlier upload for this site: it begins alike, and is as wide.
    pub fn could_have_written(&self, old: &[u8]) -> bool {
        let columns = self.written_columns();
        Table::parse(old).and_then(Grid::of).is_ok_and(|old| {
            old.headings.len() == columns.len() && old.headings[0] == self.grid.headings[columns[0]]
        })
    }

    fn written_columns(&self) -> Vec<usize> {
        if self.layout.needed_columns.is_empty() {
            return (0..self.grid.headings.len()).collect();
        }
        let mut columns = Vec::from_iter(self.layout.needed_columns.iter().flatten().copied());
        let after = self.layout.importer.unwrap_or_default().columns_after_grade;
        columns.insert(columns.len().saturating_sub(after), self.column.index);
        columns
    }

    pub(super) fn into_upload(mut self, changed_rows: &[usize]) -> Result<Vec<u8>> {
        let columns = self.written_columns();
        let Sheet { grid: Grid { table, top, body, .. }, layout, is_for_xls, exported, .. } =
            &mut self;
        // Moodle skips a row that has changed since this time, and reads only this form in every language.
        if let Some((column, exported)) = layout.graded_at.zip(*exported) {
            let time = exported.clamp(SystemTime::UNIX_EPOCH, SystemTime::now());
            let time = humantime::format_rfc3339_seconds(time).to_string();
            changed_rows.iter().for_each(|&row| table.set(row, column, time.clone()));
        }
        if let Some(importer) = layout.importer {
            if !(*is_for_xls || (importer.takes_semicolons && table.separator == b';')) {
                table.separator = b',';
            }
            table.quotes_every_cell = importer.needs_quotes;
            let rows = if layout.needed_columns.is_empty() { body } else { changed_rows };
            let cells =
                |&row: &usize| columns.iter().map(|&at| table.cell(row, at).into()).collect();
            table.rows = [*top].iter().chain(rows).map(cells).collect();
        }
        if *is_for_xls { table.to_utf16() } else { table.to_utf8() }
    }
}
