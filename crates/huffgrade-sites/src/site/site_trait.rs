//! All that the general code knows of a course site.

use std::collections::BTreeMap;

use anyhow::Result;

use super::label::{Entry, Label};
use crate::id::IdKind;
use crate::submission::{Node, Student, Submission, WantedFiles};
use crate::table::{Grid, Layout};

/// Gives the name under which a site takes a student's feedback file, if it takes one.
pub type FeedbackNamer = fn(&Student, &str) -> Option<String>;

pub trait Site: Sync {
    // The download.

    /// What each entry's name says, if it is one that this site gives.
    fn read_names<'a>(
        &self,
        entries: &[Entry<'a>],
        wanted: &WantedFiles<'_>,
    ) -> Vec<Option<Label<'a>>>;

    /// The file that the site writes beside the students' entries.
    fn own_file(&self) -> Option<&'static str> {
        None
    }

    /// Takes the students from [`Site::own_file`], if it lists them. The error is a warning.
    fn read_roster(
        &self,
        _file: &Node,
        _class: &mut BTreeMap<String, Submission>,
    ) -> Result<(), String> {
        Ok(())
    }

    // The sheet.

    /// What the rows and columns mean, if the sheet is this site's.
    fn read_sheet(&self, grid: &Grid) -> Option<Layout>;

    /// The value of a grade or a maximum.
    fn read_number(&self, cell: &str, grid: &Grid) -> Option<f64> {
        grid.number(cell)
    }

    /// Whether a grade's cell must be left as it is, also in a regrade.
    fn must_keep(&self, _cell: &str) -> bool {
        false
    }

    /// Whether a grade's cell says that there is none yet.
    fn is_ungraded(&self, _cell: &str) -> bool {
        false
    }

    /// Whether the row's grade would go to a new attempt that has no work yet.
    fn is_reopened(&self, _row: &[String]) -> bool {
        false
    }

    // Joining this site's download to a sheet.

    /// Adds the IDs that only the sheet can settle. `title` is that of the column to fill.
    fn identify(
        &self,
        _submissions: &mut [Submission],
        _grid: &Grid,
        _layout: &mut Layout,
        _title: &str,
    ) -> Result<()> {
        Ok(())
    }

    /// Whether the numbers in its download are in no roster, so that an equal number proves nothing.
    fn has_private_numbers(&self) -> bool {
        false
    }

    /// A warning about the student whose row has been found, given both names.
    fn warn_of_match(&self, _in_download: &str, _in_sheet: &str) -> Option<String> {
        None
    }

    /// What to do if the sheet has no kind of ID that the download has.
    fn advice_on_joining(&self, id: Option<IdKind>, share_names: bool) -> &'static str;

    // Feedback.

    /// The error says what to do for a site that takes no zip of feedback.
    fn feedback_namer(&self) -> Result<FeedbackNamer, &'static str>;
}
