//! Blackboard. The USER of an entry is the `Username` of its sheet.

use std::collections::HashSet;

use anyhow::{Result, bail};
use huffman_words::printable;

use super::definition::{Labels, NO_SITE, Site};
use super::label::{AttemptTime, Entry, Label, Part, number};
use crate::id::{Id, IdKind, letters};
use crate::submission::{Submission, WantedFiles};
use crate::table::{GradeColumn, Grid, Importer, Layout, Maximum, cells};

/// How a column may show its grades, other than as points.
const OTHER_DISPLAYS: [&str; 4] = ["Percentage", "Letter", "Text", "Complete/Incomplete"];
const NOT_IN_POINTS: &str =
    "the column does not show points; set its display to Score, and download the sheet again";

pub const SITE: Site = Site {
    read_names: labels,
    read_sheet: sheet,
    read_number,
    ungraded_marks: &["Needs Grading", "Needs Marking", "In Progress"],
    identify: |submissions, _, layout, title| identify(submissions, layout, title),
    advice_on_joining: |_, _| "take the Grade Center's download, which has a Username column",
    feedback_name: Err(
        "Blackboard takes a file only in the feedback of one attempt, so attach each page there",
    ),
    ..NO_SITE
};

/// `TITLE_USER_attempt_YYYY-MM-DD-hh-mm-ss_original`, or `.txt` after the time for a receipt.
/// Both TITLE and USER may hold `_`. Until a sheet decides, TITLE is all the words that the names share.
fn labels<'a>(entries: &[Entry<'a>], _: &WantedFiles<'_>) -> Labels<'a> {
    let attempts = Vec::from_iter(entries.iter().map(|entry| attempt(entry.name)));
    let starts =
        Vec::from_iter(attempts.iter().flatten().map(|(title_and_user, ..)| *title_and_user));
    let title_length = possible_titles(&starts).last().map_or(0, |title| title.len());

    let label = |(title_and_user, attempt, part): (&'a str, _, _)| {
        let user = &title_and_user[title_length..];
        let ids = vec![Id::new(IdKind::BlackboardEntry, title_and_user)];
        let label = Label::of(user, user, IdKind::Login);
        Label { submission: user.into(), part, attempt, sequence: 1, ids, ..label }
    };
    attempts.iter().map(|attempt| attempt.map(label)).collect()
}

/// What all the names begin with, up to and with each `_`, the shortest first.
fn possible_titles<'a>(starts: &[&'a str]) -> Vec<&'a str> {
    let first = starts.first().copied().unwrap_or_default();
    let titles = first.match_indices('_').map(|(at, _)| &first[..=at]);
    titles.filter(|title| starts.iter().all(|start| start.starts_with(title))).collect()
}

/// `TITLE_USER`, the time and the rest. The word before the time is in the site's language.
fn attempt(name: &str) -> Option<(&str, AttemptTime, Part<'_>)> {
    const TIME_LENGTH: usize = "YYYY-MM-DD-hh-mm-ss".len();
    name.match_indices('_').find_map(|(at, _)| {
        let (time, rest) = name[at + 1..].split_at_checked(TIME_LENGTH)?;
        let time: Vec<_> = time.split('-').map(number).collect::<Option<_>>()?;
        let (title_and_user, word) = name[..at].rsplit_once('_')?;
        let is_word = number(word).is_none();
        let part = if rest == ".txt" { Part::Receipt } else { Part::File(rest.strip_prefix('_')?) };
        let has_a_title = is_word && title_and_user.contains('_');
        has_a_title.then_some((title_and_user, time.try_into().ok()?, part))
    })
}

fn sheet(grid: &Grid) -> Option<Layout> {
    let columns = Vec::from_iter(grid.headings.iter().enumerate().filter_map(column));
    columns.first()?;
    let importer = Importer { needs_quotes: true, ..Importer::default() };
    let mut layout = Layout { columns, ..Layout::of(importer, grid.body.clone()) };
    // In any language, the login comes after the two names.
    let login = grid.headed(&["username"]).or((layout.columns[0].index > 2).then_some(2));
    layout.needed_columns = vec![login.ok_or("Username")];
    layout.add_key(grid, IdKind::Login, login, str::to_owned);
    layout.add_key(grid, IdKind::SchoolId, grid.headed(&["student id"]), str::to_owned);
    layout.add_names(grid, None);
    Some(layout)
}

/// It groups digits as its language does, so only in English is `1,200` or `1.200` plain.
fn read_number(grid: &Grid, cell: &str) -> Option<f64> {
    let is_english = grid.headings.iter().any(|heading| heading.contains("[Total Pts"));
    let mark = if cells::has_two_values(cell) { grid.decimal_mark } else { None };
    cells::number_with(cell, mark.or(is_english.then_some('.')))
}

/// An assignment is headed `Title [Total Pts: 25 Score] |1344236`, with words in the site's language.
fn column((index, heading): (usize, &String)) -> Option<GradeColumn> {
    let (start, id) = heading.rsplit_once('|')?;
    number(id.trim())?;
    let (title, details) = start.trim_end().strip_suffix(']')?.rsplit_once('[')?;
    // Some languages group digits with a space or an apostrophe.
    let is_a_number = |word: &&str| word.starts_with(|found: char| found.is_ascii_digit());
    let words = details.split([' ', '\'', '\u{2019}']).skip_while(|word| !is_a_number(word));
    let points =
        Some(String::from_iter(words.take_while(is_a_number))).filter(|it| !it.is_empty())?;
    let maximum = if OTHER_DISPLAYS.iter().any(|display| details.ends_with(display)) {
        Maximum::NoPoints(NOT_IN_POINTS)
    } else {
        Maximum::Stated(points)
    };
    Some(GradeColumn { index, title: title.trim_end().into(), maximum })
}

/// Lets the sheet decide where the title ends: by the heading of its column, or else by its logins.
fn identify(submissions: &mut [Submission], layout: &Layout, heading: &str) -> Result<()> {
    let entry = |submission: &Submission| {
        submission.students[0].id_of(IdKind::BlackboardEntry).unwrap_or_default().to_owned()
    };
    let entries = Vec::from_iter(submissions.iter().map(entry));
    let titles = possible_titles(&Vec::from_iter(entries.iter().map(String::as_str)));
    let logins = layout.keys.iter().filter(|key| key.kind.is_none_or(|kind| kind == IdKind::Login));
    let logins = HashSet::<_>::from_iter(logins.flat_map(|key| &key.values).map(String::as_str));
    let found =
        |title: &str| entries.iter().filter(|entry| logins.contains(&entry[title.len()..])).count();
    let those = |fits: &dyn Fn(&str) -> bool| {
        Vec::from_iter(titles.iter().copied().filter(|title| fits(title)))
    };

    let with_some = those(&|title| found(title) > 0);
    let signs = [
        those(&|title| letters(title) == letters(heading)),
        with_some.clone(),
        those(&|title| found(title) == entries.len()),
    ];
    let title = match (signs.iter().find(|titles| titles.len() == 1), &with_some[..]) {
        (Some(only), _) => only[0],
        (None, [one, other, ..]) => {
            let [one, other] =
                [one, other].map(|title| printable(&entries[0].as_bytes()[title.len()..]));
            bail!(
                "the download's names could mean the login {one} or {other}, and it has such logins of both kinds; take out the rows of those who handed nothing in"
            )
        }
        (None, _) => titles.last().copied().unwrap_or_default(),
    };
    for (submission, entry) in submissions.iter_mut().zip(&entries) {
        let (login, student) =
            (printable(&entry.as_bytes()[title.len()..]), &mut submission.students[0]);
        student.ids.push(Id::new(IdKind::Login, &login));
        (student.name, student.id, submission.name) = (login.clone(), Some(login.clone()), login);
    }
    Ok(())
}
