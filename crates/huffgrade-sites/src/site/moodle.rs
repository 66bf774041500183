//! Moodle. An entry is `Full Name_ID_assignsubmission_KIND[_original]`, where name and ID may be a
//! group's. The grading worksheet shows which: for teams it has a column of groups.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::label::{Entry, Label, Part, number};
use super::site_trait::{FeedbackNamer, Site};
use crate::id::{Id, IdKind, could_be};
use crate::submission::contents::WantedFiles;
use crate::submission::upload::{Student, Submission};
use crate::table::cells;
use crate::table::grid::{Grid, tidied};
use crate::table::layout::{GradeColumn, Importer, Layout, Maximum};

/// How the headings read in some of Moodle's languages. Those for comments are parts of them.
const COMMENT_WORDS: [&str; 6] =
    ["feedback", "omment", "omentar", "omentár", "retroaliment", "opmerking"];
const GROUP_HEADINGS: [&str; 6] = ["group", "gruppe", "groupe", "grupo", "gruppo", "groep"];
const SCALE_HEADINGS: [&str; 6] = ["scale", "skala", "barème", "escala", "scala", "schaal"];
const ON_A_SCALE: &str = "the assignment is graded on a scale, and Moodle ignores a number there; \
                          set its grade type to Point, and export the worksheet again";

const IMPORTER: Importer = Importer {
    name: "Moodle",
    takes_semicolons: false,
    needs_decimal_points: true,
    refuses_extra_credit: true,
    needs_students_only: true,
};

pub struct Moodle;

impl Site for Moodle {
    fn read_names<'a>(&self, entries: &[Entry<'a>], _: &WantedFiles<'_>) -> Vec<Option<Label<'a>>> {
        labels(entries)
    }

    fn read_sheet(&self, grid: &Grid) -> Option<Layout> {
        worksheet(grid).or_else(|| gradebook(grid))
    }

    fn identify(
        &self,
        submissions: &mut [Submission],
        grid: &Grid,
        layout: &Layout,
        _: &str,
    ) -> Result<()> {
        let students = submissions.iter_mut().flat_map(|submission| &mut submission.students);
        identify(&mut Vec::from_iter(students), grid, layout)
    }

    fn has_private_numbers(&self) -> bool {
        true
    }

    fn advice_on_joining(&self, _: Option<IdKind>, _: bool) -> &'static str {
        "take the assignment's grading worksheet, and not the course's gradebook"
    }

    fn feedback_namer(&self) -> Result<FeedbackNamer, &'static str> {
        Ok(feedback_name)
    }
}

fn labels<'a>(entries: &[Entry<'a>]) -> Vec<Option<Label<'a>>> {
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
    label.ids.push(Id::new(IdKind::MoodleGroup, &as_in_a_file_name(&label.student)));
    Some(label)
}

/// Its headings follow the site's language, so its cells have to tell.
fn worksheet(grid: &Grid) -> Option<Layout> {
    let identifier = grid.headed(&["identifier"]);
    let (id, width) = (identifier.unwrap_or(0), grid.headings.len());
    let word_of = |&row: &usize| split_identifier(grid.cell(row, id)).map(|(word, _)| word);
    let word = grid.body.iter().find_map(word_of).filter(|word| word.len() > 3)?;
    // Someone may have added a row, such as a total.
    let rows = Vec::from_iter(grid.body.iter().copied().filter(|row| word_of(row) == Some(word)));
    let cells = |column| rows.iter().map(move |&row| grid.cell(row, column));
    let is_maximum = |&column: &usize| {
        let first = cells(column).next().and_then(cells::number).filter(|&maximum| maximum > 0.0);
        let are_grades =
            cells(column - 1).all(|cell| cell.is_empty() || cells::number(cell).is_some());
        first.is_some() && cells(column).all(|cell| cells::number(cell) == first) && are_grades
    };
    let scale = grid.headed(&SCALE_HEADINGS);
    let beside_grade = scale.or(grid.headed(&["maximum grade"])).or((3..width).rfind(is_maximum));
    if identifier.is_none() && (beside_grade.is_none() || 2 * rows.len() <= grid.body.len()) {
        return None;
    }

    let mut layout = Layout::of(IMPORTER, rows);
    let group = grid.headed(&GROUP_HEADINGS);
    add_groups(&mut layout, grid, group);
    let number_in = |cell: &str| split_identifier(cell).map_or("", |(_, number)| number).to_owned();
    layout.add_key(grid, IdKind::MoodleParticipant, Some(id), number_in);
    layout.add_key(grid, IdKind::Email, grid.headed(&["email address"]), str::to_owned);
    // A blind worksheet has no names. In English that is plain, and otherwise they come second.
    let name = grid.headed(&["full name"]).or(identifier.is_none().then_some(1));
    layout.add_names(grid, name);

    let maximum = match (scale, beside_grade) {
        (Some(_), _) => Maximum::NoPoints(ON_A_SCALE),
        (None, column) => column.map_or(Maximum::Unstated, Maximum::InColumn),
    };
    let others =
        (0..width).filter(|&index| ![Some(id), name, group, beside_grade].contains(&Some(index)));
    let column = |index: usize| GradeColumn {
        index,
        title: grid.headings[index].clone(),
        maximum: maximum.clone(),
    };
    layout.columns = others.map(column).collect();
    layout.usual_column =
        grid.headed(&["grade"]).or(beside_grade.and_then(|column| column.checked_sub(1)));
    layout.comments = grid.headings.iter().rposition(|heading| is_about_comments(heading));
    Some(layout)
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
fn add_groups(layout: &mut Layout, grid: &Grid, column: Option<usize>) {
    let names: HashSet<_> = column
        .iter()
        .flat_map(|&at| layout.rows.iter().map(move |&row| tidied(grid.cell(row, at))))
        .collect();
    layout.add_key(grid, IdKind::MoodleGroup, column, |name| {
        let cleaned = as_in_a_file_name(name);
        let is_unique =
            names.iter().filter(|other| as_in_a_file_name(other) == cleaned).count() == 1;
        if is_unique { cleaned } else { String::new() }
    });
}

fn as_in_a_file_name(name: &str) -> String {
    tidied(
        &name.replace('_', " ").replace(['&', '<', '>', '"', '`', '|', '\'', ':', '\\', '/'], ""),
    )
}

fn is_about_comments(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    let is_the_students = heading.starts_with("submission");
    COMMENT_WORDS.iter().any(|word| heading.contains(word)) && !is_the_students
}

/// `Participant 12` as its word and its number.
fn split_identifier(cell: &str) -> Option<(&str, &str)> {
    let word = cell.trim_end_matches(|found: char| found.is_ascii_digit());
    (word.len() < cell.len()).then(|| (word.trim_end(), &cell[word.len()..]))
}

/// Lets the worksheet decide whether the entries are teams or participants.
fn identify(students: &mut [&mut Student], grid: &Grid, layout: &Layout) -> Result<()> {
    let is_a_group = |student: &&mut Student| {
        let groups = layout.key(IdKind::MoodleGroup).map_or(&[][..], |key| &key.values);
        student
            .id_of(IdKind::MoodleGroup)
            .is_some_and(|name| groups.iter().any(|group| group == name))
    };
    if students.iter().any(is_a_group) {
        return Ok(());
    }
    students.iter_mut().for_each(|student| student.ids.retain(|id| id.kind != IdKind::MoodleGroup));
    let Some(numbers) = layout.key(IdKind::MoodleParticipant) else { return Ok(()) };
    for student in students {
        let Some(number) = student.id_of(IdKind::MoodleEntry).map(str::to_owned) else { continue };
        for at in (0..layout.rows.len()).filter(|&at| numbers.values[at] == number) {
            let identifier = tidied(grid.cell(layout.rows[at], numbers.column));
            let name = layout.names.get(at).unwrap_or(&identifier);
            ensure!(
                could_be(&student.name, name) || could_be(&student.name, &identifier),
                "number {number} is {name} here, and {} in the download; if that is a team, take the \
                 worksheet that has a Group column, and otherwise export both from one assignment again",
                student.name
            );
        }
        student.ids.push(Id::new(IdKind::MoodleParticipant, &number));
    }
    Ok(())
}

/// The name under which Moodle takes a feedback file for a student, or for every member of a team.
fn feedback_name(student: &Student, file: &str) -> Option<String> {
    let who = String::from_iter(
        student.name.chars().filter(|&found| found.is_alphanumeric() || found == ' '),
    );
    Some(format!("{who}_{}_assignsubmission_file_{file}", student.id_of(IdKind::MoodleEntry)?))
}
