//! Brightspace. The USERID of an entry is in no sheet, so only the student's name joins the two,
//! unless the site adds the student's number.

use super::definition::{NO_SITE, Site};
use super::label::{AttemptTime, Label, Part, number};
use crate::id::{Id, IdKind};
use crate::table::{GradeColumn, Grid, Importer, Layout, Maximum};

const DASH: &str = " - ";
/// A word with fewer, as in `Team 12`, is part of a name.
const MIN_DIGITS: usize = 4;

pub const SITE: Site = Site {
    read_names: |entries, _| entries.iter().map(|entry| label(entry.name)).collect(),
    own_file: Some("index.html"),
    read_sheet: sheet,
    has_private_numbers: true,
    advice_on_joining: |_, share_names| match share_names {
        true => "they share only names, so add --match-names",
        false => "export Brightspace's grades with Last Name and First Name, and add --match-names",
    },
    feedback_name: Err(
        "Brightspace takes feedback files that are named as in its download, so put each page into its student's folder",
    ),
    ..NO_SITE
};

/// `USERID-FOLDERID - WHO - TIME[ - original]`. Some sites have no space after WHO.
fn label(name: &str) -> Option<Label<'_>> {
    let (ids, rest) = name.split_once(DASH)?;
    let (id, folder) = ids.split_once('-')?;
    number(id).and(number(folder))?;
    rest.match_indices("- ").find_map(|(at, dash)| {
        let ((student, school_id), after) =
            (name_and_number(rest[..at].trim_end()), &rest[at + dash.len()..]);
        let (time, original) = after.split_once(DASH).unwrap_or((after, ""));
        let (attempt, part) = (attempt_time(time)?, Part::named(original));
        let mut label =
            Label { part, attempt, sequence: 1, ..Label::of(student, id, IdKind::BrightspaceUser) };
        label.ids.extend(school_id.map(|number| Id::new(IdKind::SchoolId, number)));
        label.ids.push(Id::new(IdKind::FullName, student));
        Some(label)
    })
}

/// `Full Name`, `N0123456 - Full Name` or `Full Name 101234567`.
fn name_and_number(who: &str) -> (&str, Option<&str>) {
    let is_a_number = |word: &str| {
        !word.contains(' ') && word.bytes().filter(u8::is_ascii_digit).count() >= MIN_DIGITS
    };
    let before = who.split_once(DASH).map(|(number, name)| (name, number));
    let mut splits = [before, who.rsplit_once(DASH), who.rsplit_once(' ')].into_iter().flatten();
    let found = splits.find(|(_, word)| is_a_number(word));
    found.map_or((who, None), |(name, number)| (name, Some(number)))
}

/// `Oct 10, 2025 1022 AM` or `10 October, 2025 22:22`.
fn attempt_time(text: &str) -> Option<AttemptTime> {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let words =
        Vec::from_iter(text.split_whitespace().map(|word| word.trim_end_matches([',', '.'])));
    let [first, second, year, clock, ref half @ ..] = words[..] else { return None };
    let (month, day) = if number(first).is_some() { (second, first) } else { (first, second) };
    let month = MONTHS.iter().position(|name| month.starts_with(name))? as u64;
    // Unpacking may turn a colon into something that the file system allows.
    let clock = number(&clock.replace([':', '_', '\u{F03A}'], ""))?;
    let (hour, minute) = (clock / 100, clock % 100);
    let hour = match &*half.concat().to_uppercase() {
        "" => hour,
        "AM" => hour % 12,
        "PM" => 12 + hour % 12,
        _ => return None,
    };
    Some([number(year)?, month, number(day)?, hour, minute, 0])
}

fn sheet(grid: &Grid) -> Option<Layout> {
    let columns = Vec::from_iter(grid.headings.iter().enumerate().filter_map(column));
    let has_details = columns.iter().any(|column| matches!(column.maximum, Maximum::Stated(_)));
    let end_of_line = grid.headed(&["end-of-line indicator"]);
    if !has_details && end_of_line.is_none() {
        return None;
    }
    let importer = Importer { columns_after_grade: 1, ..Importer::default() };
    let mut layout = Layout { columns, ..Layout::of(importer, grid.body.clone()) };
    let unmarked = |cell: &str| cell.trim_start_matches('#').to_owned();
    let ids @ [school_id, login] = ["orgdefinedid", "username"].map(|name| grid.headed(&[name]));
    layout.add_key(grid, IdKind::SchoolId, school_id, unmarked);
    layout.add_key(grid, IdKind::Login, login, unmarked);
    layout.add_key(grid, IdKind::Email, grid.headed(&["email"]), str::to_owned);
    layout.add_names(grid, None);
    layout.needed_columns = match ids {
        [None, None] => vec![Err("OrgDefinedId or Username")],
        _ => ids.into_iter().flatten().map(Ok).collect(),
    };
    layout.needed_columns.push(end_of_line.ok_or("End-of-Line Indicator"));
    Some(layout)
}

/// An assignment is headed `Title Points Grade <Numeric MaxPoints:25 Weight:10>`.
fn column((index, heading): (usize, &String)) -> Option<GradeColumn> {
    let (title, details) = heading.split_at(heading.to_ascii_lowercase().rfind(" points grade")?);
    let details = details.to_lowercase().replace("max points", "maxpoints");
    let after = details.split_once("maxpoints:").map(|(_, rest)| rest.trim_start());
    let points = after.and_then(|after| after.split([' ', '>']).next());
    let maximum = points.map_or(Maximum::Unstated, |points| Maximum::Stated(points.into()));
    Some(GradeColumn { index, title: title.into(), maximum })
}
