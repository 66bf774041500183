//! All that the general code knows of a course site.

use std::collections::BTreeMap;

use anyhow::Result;

use super::label::{Entry, Label};
use crate::id::IdKind;
use crate::submission::{Node, Student, Submission, WantedFiles};
use crate::table::{Grid, Layout};

pub type Labels<'a> = Vec<Option<Label<'a>>>;
type FeedbackName = fn(&Student, &str) -> Option<String>;

pub struct Site {
    /// What each entry's name says, if it is one that this site gives.
    pub read_names: for<'a> fn(&[Entry<'a>], &WantedFiles<'_>) -> Labels<'a>,
    /// The file that the site writes beside the students' entries.
    pub own_file: Option<&'static str>,
    /// Takes the students from that file, if it lists them. The error is a warning.
    pub read_roster: fn(&Node, &mut BTreeMap<String, Submission>) -> Result<(), String>,

    /// What the rows and columns mean, if the sheet is this site's.
    pub read_sheet: fn(&Grid) -> Option<Layout>,
    /// The value of a grade or a maximum.
    pub read_number: fn(&Grid, &str) -> Option<f64>,
    /// A grade's cell that has one of these is left as it is, also in a regrade.
    pub exempt_marks: &'static [&'static str],
    /// These say that there is no grade yet.
    pub ungraded_marks: &'static [&'static str],
    /// Whether the row's grade would go to a new attempt that has no work yet.
    pub is_reopened: fn(&[String]) -> bool,

    /// Adds the IDs that only the sheet can settle. It is given the title of the column to fill.
    pub identify: fn(&mut [Submission], &Grid, &mut Layout, &str) -> Result<()>,
    /// Whether the numbers in its download are in no roster, so that an equal number proves nothing.
    pub has_private_numbers: bool,
    /// A warning about a student whose row has been found, given their name in the download and there.
    pub warn_of_match: fn(&str, &str) -> Option<String>,
    /// What to do if the sheet lacks the download's kind of ID, given whether both have names.
    pub advice_on_joining: fn(Option<IdKind>, bool) -> &'static str,
    /// The name under which it takes a student's feedback file, or what to do if it takes no zip of those.
    pub feedback_name: Result<FeedbackName, &'static str>,
}

/// For folders and sheets that staff made. Each site says how it differs from this.
pub const NO_SITE: Site = Site {
    read_names: |_, _| Vec::new(),
    own_file: None,
    read_roster: |_, _| Ok(()),
    read_sheet: |_| None,
    read_number: Grid::number,
    exempt_marks: &[],
    ungraded_marks: &[],
    is_reopened: |_| false,
    identify: |_, _, _, _| Ok(()),
    has_private_numbers: false,
    warn_of_match: |_, _| None,
    advice_on_joining: |_, _| "",
    feedback_name: Err("these folders are from no site, so send each page to its student"),
};
