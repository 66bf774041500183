//! Moodle. An entry is `Full Name_ID_assignsubmission_KIND[_original]`, where name and ID may be a
//! group's. The grading worksheet shows which: for teams it has a column of groups.

mod shape;

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use self::shape::{Columns, GradeColumns};
use super::definition::{Labels, NO_SITE, Site};
use super::label::{Entry, Label, Part, number};
use crate::id::{Id, IdKind, could_be, is_same_name, letters};
use crate::submission::{Student, Submission, WantedFiles};
use crate::table::{GradeColumn, Grid, Importer, Key, Layout, Maximum, tidied};

const ON_A_SCALE: &str = "the assignment is graded on a scale, and Moodle ignores a number there; \
                          set its grade type to Point, and export the worksheet again";

const IMPORTER: Importer = Importer {
    name: "Moodle",
    takes_semicolons: false,
    needs_decimal_points: true,
    refuses_extra_credit: true,
    needs_quotes: false,
    columns_after_grade: 1,
    // It skips a 0 where a grade was cleared, or only a comment was saved. It stores this as 0.
    zero: Some("0.000001"),
};

/// How the status of a reopened attempt begins. Nothing but this word shows one.
const REOPENED: [&str; 10] = [
    "Reopened",
    "Reabierto",
    "Reaberto",
    "Rouvert",
    "Erneut geöffnet",
    "Dibuka kembali",
    "Vėl atidarytas",
    "再オープン",
    "已經重新開啟",
    "أُعيد فتحه",
];

const STEM_LETTERS: usize = 6;

pub const SITE: Site = Site {
    read_names: labels,
    read_sheet: |grid| worksheet(grid).or_else(|| gradebook(grid)),
    read_number: |_, cell| shape::decimal(cell),
    is_reopened,
    identify: |submissions, grid, layout, _| identify(submissions, grid, layout),
    has_private_numbers: true,
    advice_on_joining: |_, _| "take the assignment's grading worksheet, and not the course's gradebook",
    feedback_name: Ok(feedback_name),
    ..NO_SITE
};

fn labels<'a>(entries: &[Entry<'a>], _: &WantedFiles<'_>) -> Labels<'a> {
    let mut labels = Vec::from_iter(entries.iter().map(|entry| label(entry.name)));
    let numbered = || labels.iter().flatten().filter(|label| label.id.is_some());
    let students: HashSet<_> = numbered().map(|label| label.student.clone()).collect();
    let ids: HashSet<_> = numbered().map(|label| label.id).collect();
    // Blind marking calls everyone by one word, in the site's language.
    let is_blind = |word: &String| word == "Participant" || (ids.len() > 1 && !word.contains(' '));
    if students.len() == 1 && students.iter().all(is_blind) {
        for label in labels.iter_mut().flatten() {
            label.student.extend(label.id.map(|id| format!(" {id}")));
        }
    }
    labels
}

/// The default group has no ID.
fn label(name: &str) -> Option<Label<'_>> {
    let (who, rest) = name.split_once("_assignsubmission_")?;
    let part = Part::named(rest.split_once('_').map_or("", |(_, original)| original));
    let mut label = match who.rsplit_once('_').filter(|(_, id)| number(id).is_some()) {
        Some((student, id)) => Label { part, ..Label::of(student, id, IdKind::MoodleEntry) },
        None => Label { submission: who.into(), student: who.into(), part, ..Label::default() },
    };
    label.ids.push(Id::new(IdKind::FullName, &label.student));
    label.ids.push(Id::new(IdKind::MoodleGroup, &tidied(&label.student)));
    Some(label)
}

/// An English heading settles what its column is. In any other language the shape has to tell.
fn worksheet(grid: &Grid) -> Option<Layout> {
    let identifier = grid.headed(&["identifier"]);
    let (id, width) = (identifier.unwrap_or(0), grid.headings.len());
    let word_of = |&row: &usize| split_identifier(grid.cell(row, id)).map(|(word, _)| word);
    let word = grid.body.iter().find_map(word_of).filter(|word| word.len() > 3)?;
    // Someone may have added a row, such as a total.
    let rows = Vec::from_iter(grid.body.iter().copied().filter(|row| word_of(row) == Some(word)));
    let columns = Columns { grid, rows: &rows };
    let shape = if 2 * rows.len() > grid.body.len() { columns.grade_columns() } else { None };
    if identifier.is_none() && shape.is_none() {
        return None;
    }
    let headed = |heading, is_a_scale| {
        let can_change = grid.headed(&["grade can be changed"]);
        grid.headed(&[heading]).map(|maximum| GradeColumns { maximum, is_a_scale, can_change })
    };
    let found = headed("scale", true).or(headed("maximum grade", false)).or(shape);
    let grade = grid.headed(&["grade"]).or(found.and_then(|found| found.maximum.checked_sub(1)));

    let mut layout = Layout::of(IMPORTER, rows.clone());
    let number_in = |cell: &str| split_identifier(cell).map_or("", |(_, number)| number).to_owned();
    group_columns(grid, grade).into_iter().for_each(|column| add_groups(&mut layout, grid, column));
    layout.add_key(grid, IdKind::MoodleParticipant, Some(id), number_in);
    let has_addresses = |&column: &usize| columns.cells(column).all(|cell| cell.contains('@'));
    let email = grid.headed(&["email address"]).or((1..grade.unwrap_or(0)).find(has_addresses));
    layout.add_key(grid, IdKind::Email, email, str::to_owned);
    // A blind worksheet has the status in place of the names, with dashes between its parts.
    let is_blind = grade == Some(2) || columns.cells(1).all(|cell| cell.contains(" -"));
    let name = grid.headed(&["full name"]).or((identifier.is_none() && !is_blind).then_some(1));
    layout.add_names(grid, name);

    layout.can_change = found.and_then(|found| found.can_change);
    let last_date = found.and_then(|found| columns.last_date_after(found.maximum));
    let last_date =
        last_date.filter(|&date| Some(date) != grid.headed(&["last modified (submission)"]));
    layout.graded_at = grid.headed(&["last modified (grade)"]).or(last_date);
    layout.needed_columns = vec![Ok(id), layout.graded_at.ok_or("Last modified (grade)")];

    let maximum = match found {
        Some(found) if found.is_a_scale => Maximum::NoPoints(ON_A_SCALE),
        _ => found.map_or(Maximum::Unstated, |found| Maximum::InColumn(found.maximum)),
    };
    let comments = grid.headed(&["feedback comments"]);
    let maxima = found.map(|found| found.maximum);
    let known = [Some(id), name, maxima, layout.can_change, layout.graded_at, comments];
    for index in (0..width).filter(|index| !known.contains(&Some(*index))) {
        let (title, maximum) = (grid.headings[index].clone(), maximum.clone());
        layout.columns.push(GradeColumn { index, title, maximum });
    }
    layout.usual_column = grade;
    Some(layout)
}

fn is_reopened(row: &[String]) -> bool {
    let mut statuses = row.iter().filter_map(|cell| cell.split(" -").next());
    statuses.any(|status| REOPENED.contains(&status.trim()))
}

/// Where the group may be: just before the grade, or before the marker. The download decides.
fn group_columns(grid: &Grid, grade: Option<usize>) -> Vec<usize> {
    match (grid.headed(&["group"]), grade) {
        (Some(column), _) => vec![column],
        (None, Some(grade)) => (grade.saturating_sub(2).max(2)..grade).collect(),
        (None, None) => Vec::new(),
    }
}

/// The course's gradebook, which has no participant numbers.
fn gradebook(grid: &Grid) -> Option<Layout> {
    grid.headed(&["last downloaded from this course"])?;
    let mut layout = Layout { rows: grid.body.clone(), ..Layout::default() };
    layout.add_key(grid, IdKind::SchoolId, grid.headed(&["id number"]), str::to_owned);
    layout.add_key(grid, IdKind::Login, grid.headed(&["username"]), str::to_owned);
    layout.add_key(grid, IdKind::Email, grid.headed(&["email address"]), str::to_owned);
    layout.add_names(grid, None);
    layout.columns = super::plain::any_column(grid);
    Some(layout)
}

/// Two groups whose names differ only in what a file name cannot have are matched with neither.
fn add_groups(layout: &mut Layout, grid: &Grid, column: usize) {
    let names = layout.rows.iter().map(|&row| tidied(grid.cell(row, column)));
    let uses = names.unique().counts_by(|name| as_in_a_file_name(&name));
    layout.add_key(grid, IdKind::MoodleGroup, Some(column), |name| {
        Some(as_in_a_file_name(name)).filter(|own| uses[own] == 1).unwrap_or_default()
    });
}

/// Moodle escapes a team's name as HTML, and then takes out what a file's name cannot have.
fn as_in_a_file_name(name: &str) -> String {
    let escaped = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let cleaned = escaped.replace('_', " ").replace(['&', '"', '`', '|', '\'', ':', '\\', '/'], "");
    tidied(&cleaned.replace(['?', '*'], "_"))
}

/// `Participant 12` as its word and its number.
fn split_identifier(cell: &str) -> Option<(&str, &str)> {
    let word = cell.trim_end_matches(|found: char| found.is_ascii_digit());
    (word.len() < cell.len()).then(|| (word.trim_end(), &cell[word.len()..]))
}

/// Lets the worksheet decide whether the entries are teams or participants.
fn identify(submissions: &mut [Submission], grid: &Grid, layout: &mut Layout) -> Result<()> {
    let mut students = Vec::from_iter(submissions.iter_mut().flat_map(|it| &mut it.students));
    let mut names = students.iter().map(|student| student.id_of(IdKind::FullName));
    let share_a_name = names.all_equal() && students.len() > 1;
    let row_of = |student: &&mut Student| participants_row(student, share_a_name, grid, layout);
    let rows = Vec::from_iter(students.iter().map(row_of));
    let participants = rows.iter().flatten().filter(|row| row.has_the_name).count();
    let is_its_namesake = |(student, row): &(&&mut Student, &Option<ParticipantsRow>)| {
        row.as_ref().is_some_and(|row| is_same_name(&student.name, &row.name))
    };
    let namesakes = students.iter().zip(&rows).filter(is_its_namesake).count();
    let teams_in = |key: &Key| {
        let names = students.iter().filter_map(|student| student.id_of(IdKind::MoodleGroup));
        names.filter(|name| !key.places_of(name).is_empty()).count()
    };
    let is_of_groups = |key: &Key| key.kind == Some(IdKind::MoodleGroup);
    // A marker may have a team's name or a student's. Of two equal columns, the group's is the earlier.
    let best =
        layout.keys.iter().filter(|key| is_of_groups(key)).rev().max_by_key(|key| teams_in(key));
    let teams = best.map_or(0, teams_in);
    let is_plain = grid.headed(&["group"]).is_some() || teams > namesakes;
    if let Some(key) = best
        && teams > 0
        && teams == students.len()
        && !is_plain
    {
        let heading = &grid.headings[key.column];
        bail!(
            "the download could be of students or of the teams in \"{heading}\"; if that column has teams, \
             rename it to Group, and otherwise take it out"
        );
    }
    let groups = if teams > 0 && is_plain { best.map(|key| key.column) } else { None };
    layout.keys.retain(|key| !is_of_groups(key) || Some(key.column) == groups);
    if groups.is_some() {
        return Ok(());
    }
    let mostly_fits = 2 * participants > students.len();
    for (student, row) in students.iter_mut().zip(rows) {
        student.ids.retain(|id| id.kind != IdKind::MoodleGroup);
        let Some(number) = student.id_of(IdKind::MoodleEntry).map(str::to_owned) else { continue };
        // The join leaves out a single student who has another row's name.
        let has_another_row = layout.place_of_name(&student.name).is_some();
        if let Some(ParticipantsRow { name, has_the_name: false }) = row {
            ensure!(
                mostly_fits && has_another_row,
                "number {number} is {name} here, and {} in the download; if that is a team, take the \
                 worksheet that has a Group column, and otherwise export both from one assignment again",
                student.name
            );
        }
        student.ids.push(Id::new(IdKind::MoodleParticipant, &number));
    }
    Ok(())
}

/// The row that has the number of an entry of the download.
struct ParticipantsRow {
    name: String,
    /// Whether it has the entry's name too.
    has_the_name: bool,
}

fn participants_row(
    student: &Student,
    all_share_a_name: bool,
    grid: &Grid,
    layout: &Layout,
) -> Option<ParticipantsRow> {
    let (numbers, number) =
        (layout.key(IdKind::MoodleParticipant)?, student.id_of(IdKind::MoodleEntry)?);
    let at = *numbers.places_of(number).first()?;
    let identifier = tidied(grid.cell(layout.rows[at], numbers.column));
    let word = |name: &str| letters(name.strip_suffix(number).unwrap_or(name));
    // Blind marking calls everyone by one word, whose ending the sheet may have in another form.
    let stem = |name: &str| String::from_iter(word(name).chars().take(STEM_LETTERS));
    let is_anonymous = (all_share_a_name && layout.names.is_empty())
        || word(&student.name) == word(&identifier)
        || (layout.names.is_empty() && stem(&student.name) == stem(&identifier))
        || could_be(&student.name, &identifier);
    let name = layout.names.get(at).cloned().unwrap_or(identifier);
    Some(ParticipantsRow { has_the_name: is_anonymous || could_be(&student.name, &name), name })
}

/// The name under which Moodle takes a feedback file for a student, or for every member of a team.
fn feedback_name(student: &Student, file: &str) -> Option<String> {
    let who = student.name.replace(|found: char| !found.is_alphanumeric() && found != ' ', "");
    Some(format!("{who}_{}_assignsubmission_file_{file}", student.id_of(IdKind::MoodleEntry)?))
}
