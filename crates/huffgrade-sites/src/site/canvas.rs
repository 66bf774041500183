//! Canvas. The USERID of an entry is the `ID` of its gradebook. An entry is `NAME[_LATE]_USERID_FILEID_original`, or
//! `[LATE_]anon_ID_FILEID_original`. A typed or linked answer is `NAME_USERID_text.html` or
//! `NAME_USERID_link.html`.
//!
//! NAME may end in a number and the original may begin with one, so `team_1_101_9001_x.code` has
//! two readings. The other names of the download help to choose.

use std::collections::HashSet;

use itertools::Itertools;

use super::definition::{Labels, NO_SITE, Site};
use super::label::{Entry, Label, Part, number};
use crate::id::{IdKind, letters, sorted_letters};
use crate::submission::WantedFiles;
use crate::table::{GradeColumn, Grid, Importer, Layout, Maximum, cells};

/// Groups are numbered from 1, and a site's users are far more.
const MAX_GROUP_NUMBER: u64 = 999;

/// Those that may come before `Section`, in the order that the importer needs.
const STUDENT_HEADINGS: [&str; 8] = [
    "student",
    "lastname",
    "firstname",
    "id",
    "sis user id",
    "sis login id",
    "integration id",
    "root account",
];

pub const SITE: Site = Site {
    read_names: labels,
    read_sheet: sheet,
    // The student is excused, or was not assigned the work.
    exempt_marks: &["EX", "N/A"],
    warn_of_match: warn_of_a_group,
    advice_on_joining: |id, _| match id {
        Some(IdKind::CanvasAnonymous) => "post the grades to lift anonymity, and download again",
        _ => "take the export of Canvas's gradebook",
    },
    feedback_name: Err(
        "Canvas takes back only files with the names of the download, so attach each page to a comment in SpeedGrader",
    ),
    ..NO_SITE
};

fn labels<'a>(entries: &[Entry<'a>], wanted: &WantedFiles<'_>) -> Labels<'a> {
    let readings = Vec::from_iter(entries.iter().map(|entry| readings(entry.name)));
    // Canvas delivers files, and a class of plain folders may be named much as it names those.
    if readings.iter().zip(entries).all(|(each, entry)| each.is_empty() || entry.is_folder) {
        return vec![None; entries.len()];
    }
    let certain = || readings.iter().filter(|each| each.len() == 1).flatten();
    let known_submissions: HashSet<_> = certain().map(|label| &label.submission).collect();
    let known_lengths: HashSet<_> = certain().map(lengths_of_ids).collect();
    let uses_of_file_id = readings.iter().flatten().counts_by(|label| label.sequence);
    // The signs that a reading is the true one, the strongest first.
    let signs = |label: &&Label<'a>| {
        let group_number = label.student.rsplit('_').next().and_then(number);
        [
            known_submissions.contains(&label.submission),
            label.late,
            uses_of_file_id[&label.sequence] == 1,
            group_number.is_none_or(|number| number <= MAX_GROUP_NUMBER),
            matches!(label.part, Part::File(original) if (wanted.is_asked_for)(original.as_ref())),
            known_lengths.contains(&lengths_of_ids(label)),
            // A site has more files than users.
            label.id.and_then(number).is_none_or(|user| user <= label.sequence),
        ]
    };
    readings.iter().map(|each| each.iter().max_by_key(signs).cloned()).collect()
}

fn lengths_of_ids(label: &Label<'_>) -> (Option<usize>, usize) {
    (label.id.map(str::len), label.sequence.to_string().len())
}

/// Each way to read a name. They differ in where a row of numbers is split.
fn readings(name: &str) -> Vec<Label<'_>> {
    let words = Vec::from_iter(name.split('_'));
    let with_id_at = |at: usize| {
        let (who, id) = (&words[..at], words[at]);
        let is_anonymous = matches!(who, ["anon"] | ["LATE", "anon"] | ["anon", "LATE"]);
        let is_id = number(id).is_some() || (is_anonymous && id != "LATE" && !id.is_empty());
        let rest = name.splitn(at + 2, '_').last()?;
        let (sequence, original) = match rest {
            "text.html" | "link.html" => (0, rest),
            _ => rest.split_once('_').and_then(|(file, rest)| Some((number(file)?, rest)))?,
        };
        let student = who.iter().filter(|&&word| word != "LATE").join("_");
        let (late, part) = (who.contains(&"LATE"), Part::named(original));
        let kind = if is_anonymous { IdKind::CanvasAnonymous } else { IdKind::CanvasUser };
        is_id.then(|| Label { late, part, sequence, ..Label::of(&student, id, kind) })
    };
    let all = (1..words.len() - 1).map(with_id_at);
    all.skip_while(Option::is_none).map_while(|reading| reading).collect()
}

fn sheet(grid: &Grid) -> Option<Layout> {
    let (name, id) = (grid.headed(&["student", "lastname"])?, grid.headed(&["id"])?);
    grid.headed(&["section"]).or(grid.points_possible())?;
    // Above the students may be a row about posting, and the row of maxima in any language.
    let named_maxima = grid.points_possible();
    let is_a_students = |&row: &usize| !grid.cell(row, id).is_empty() && Some(row) != named_maxima;
    let has_numbers =
        |&row: &usize| grid.table.rows[row].iter().any(|cell| cells::number(cell.trim()).is_some());
    let mut above = grid.body.iter().copied().take_while(|row| !is_a_students(row));
    let maxima = named_maxima.or(above.find(has_numbers));

    let importer = Importer { takes_semicolons: true, ..Importer::default() };
    let mut layout =
        Layout::of(importer, grid.body.iter().copied().filter(is_a_students).collect());
    layout.add_key(grid, IdKind::CanvasUser, Some(id), str::to_owned);
    layout.add_key(grid, IdKind::SchoolId, grid.headed(&["sis user id"]), str::to_owned);
    layout.add_key(grid, IdKind::Login, grid.headed(&["sis login id"]), str::to_owned);
    layout.add_names(grid, Some(name));
    let present = STUDENT_HEADINGS.iter().filter_map(|heading| grid.headed(&[heading])).map(Ok);
    layout.needed_columns = present.chain([grid.headed(&["section"]).ok_or("Section")]).collect();
    for (index, heading) in grid.headings.iter().enumerate() {
        let Some(title) = title_of(heading).map(String::from) else { continue };
        let maximum =
            maxima.map_or(Maximum::Unstated, |row| Maximum::Stated(grid.cell(row, index).into()));
        layout.columns.push(GradeColumn { index, title, maximum });
    }
    Some(layout)
}

/// An assignment is headed `Title (number)`.
fn title_of(heading: &str) -> Option<&str> {
    let (title, id) = heading.strip_suffix(')')?.rsplit_once('(')?;
    number(id).map(|_| title.trim_end())
}

/// A group's files carry the ID of one member, and a NAME that is not that member's.
fn warn_of_a_group(in_download: &str, in_sheet: &str) -> Option<String> {
    let is_a_group = sorted_letters(in_download) != sorted_letters(in_sheet)
        && !letters(in_sheet).contains(&letters(in_download));
    is_a_group.then(|| {
        format!("{in_download} seems to be a group, and Canvas names just one member, so the upload has only {in_sheet}; Canvas gives that grade to the whole group")
    })
}
