//! Brightspace. The USERID of an entry is in no sheet, so only the student's name joins the two.

use super::label::{AttemptTime, Entry, Label, Part, number};
use super::site_trait::{FeedbackNamer, Site};
use crate::id::{Id, IdKind};
use crate::submission::contents::WantedFiles;
use crate::table::grid::Grid;
use crate::table::layout::{GradeColumn, Importer, Layout, Maximum};

pub struct Brightspace;

impl Site for Brightspace {
    fn read_names<'a>(&self, entries: &[Entry<'a>], _: &WantedFiles<'_>) -> Vec<Option<Label<'a>>> {
        entries.iter().map(|entry| label(entry.name)).collect()
    }

    fn own_file(&self) -> Option<&'static str> {
        Some("index.html")
    }

    fn read_sheet(&self, grid: &Grid) -> Option<Layout> {
        sheet(grid)
    }

    fn has_private_numbers(&self) -> bool {
        true
    }

    fn advice_on_joining(&self, _: Option<IdKind>, share_names: bool) -> &'static str {
        match share_names {
            true => "they share only names, so add --match-names",
            false => {
                "export Brightspace's grades with Last Name and First Name, and add --match-names"
            }
        }
    }

    fn feedback_namer(&self) -> Result<FeedbackNamer, &'static str> {
        Err(
            "Brightspace takes feedback files that are named as in its download, so put each page into its student's folder",
        )
    }
}

/// `USERID-FOLDERID - Full Name - Oct 10, 2025 1022 AM[ - original]`.
fn label(name: &str) -> Option<Label<'_>> {
    const DASH: &str = " - ";
    let (ids, rest) = name.split_once(DASH)?;
    let (id, folder) = ids.split_once('-')?;
    number(id).and(number(folder))?;
    rest.match_indices(DASH).find_map(|(at, _)| {
        let (student, after) = (&rest[..at], &rest[at + DASH.len()..]);
        let (time, original) = after.split_once(DASH).unwrap_or((after, ""));
        let (attempt, part) = (attempt_time(time)?, Part::named(original));
        let mut label =
            Label { part, attempt, sequence: 1, ..Label::of(student, id, IdKind::BrightspaceUser) };
        label.ids.push(Id::new(IdKind::FullName, student));
        Some(label)
    })
}

fn attempt_time(text: &str) -> Option<AttemptTime> {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let [month, day, year, clock, half] = Vec::from_iter(text.split_whitespace())[..] else {
        return None;
    };
    let month = MONTHS.iter().position(|name| month.starts_with(name))? as u64;
    // Unpacking may turn a colon into something that the file system allows.
    let clock = number(&clock.replace([':', '_', '\u{F03A}'], ""))?;
    let (hour, minute) = (clock / 100, clock % 100);
    let noon = 12 * ["AM", "PM"].iter().position(|name| *name == half)? as u64;
    Some([number(year)?, month, number(day.trim_end_matches(','))?, noon + hour % 12, minute, 0])
}

fn sheet(grid: &Grid) -> Option<Layout> {
    let columns = Vec::from_iter(grid.headings.iter().enumerate().filter_map(column));
    let has_details = columns.iter().any(|column| matches!(column.maximum, Maximum::Stated(_)));
    if !has_details && grid.headed(&["end-of-line indicator"]).is_none() {
        return None;
    }
    let mut layout = Layout { columns, ..Layout::of(Importer::default(), grid.body.clone()) };
    let unmarked = |cell: &str| cell.trim_start_matches('#').to_owned();
    layout.add_key(grid, IdKind::SchoolId, grid.headed(&["orgdefinedid"]), unmarked);
    layout.add_key(grid, IdKind::Login, grid.headed(&["username"]), unmarked);
    layout.add_key(grid, IdKind::Email, grid.headed(&["email"]), str::to_owned);
    layout.add_names(grid, None);
    Some(layout)
}

/// An assignment is headed `Title Points Grade <Numeric MaxPoints:25 Weight:10>`.
fn column((index, heading): (usize, &String)) -> Option<GradeColumn> {
    let (title, details) = heading.split_at(heading.to_ascii_lowercase().rfind(" points grade")?);
    let details = details.to_lowercase().replace("max points", "maxpoints");
    let points = details
        .split_once("maxpoints:")
        .and_then(|(_, rest)| rest.trim_start().split([' ', '>']).next());
    Some(GradeColumn {
        index,
        title: title.into(),
        maximum: points.map_or(Maximum::Unstated, |points| Maximum::Stated(points.into())),
    })
}
