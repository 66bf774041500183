//! The layouts in which course sites deliver a class. Each is one function from an entry's name.

use std::collections::BTreeMap;
use std::path::Path;

use huffman_cli::terminal::{counted, printable, shown};

use super::node::{Node, NodeKind};
use super::roster;
use super::submission::{Student, Submission, Upload};

/// What a site's name for an entry says about it.
#[derive(Default)]
struct Label<'a> {
    /// The submission's name, which all its entries share.
    submission: String,
    student: String,
    id: Option<&'a str>,
    late: bool,
    /// The student's name for it. Empty for a folder that holds the submission.
    original: &'a str,
    sequence: u64,
}

type Layout = fn(&str) -> Option<Label<'_>>;

const LAYOUTS: [Layout; 3] = [gradescope, moodle, canvas];

/// `submission_N`, whose students are in the roster.
fn gradescope(name: &str) -> Option<Label<'_>> {
    is_number(name.strip_prefix("submission_")?).then(|| Label {
        submission: name.into(),
        student: name.into(),
        ..Label::default()
    })
}

/// `Full Name_ID_assignsubmission_KIND_original`, where a folder has no original name.
fn moodle(name: &str) -> Option<Label<'_>> {
    let (who, rest) = name.split_once("_assignsubmission_")?;
    let (student, id) = who.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    let original = rest.split_once('_').map_or("", |(_, original)| original);
    let (submission, student) = (who.into(), student.into());
    Some(Label { submission, student, id: Some(id), original, ..Label::default() })
}

/// `NAME[_LATE]_USERID_FILEID_original` or `[LATE_]anon_ID_FILEID_original`. An answer that was
/// typed or linked has `text.html` or `link.html` after the user's number.
fn canvas(name: &str) -> Option<Label<'_>> {
    let words: Vec<_> = name.split('_').collect();
    (1..words.len() - 1).find_map(|at| {
        let (who, id) = (&words[..at], words[at]);
        let is_anonymous = matches!(who, ["anon"] | ["LATE", "anon"] | ["anon", "LATE"]);
        let is_id = is_number(id) || (is_anonymous && id != "LATE" && !id.is_empty());
        let rest = name.splitn(at + 2, '_').last().filter(|_| is_id)?;
        let (sequence, original) = match rest.split_once('_') {
            Some((file_id, original)) if is_number(file_id) => (file_id.parse().ok()?, original),
            _ => (0, Some(rest).filter(|rest| ["text.html", "link.html"].contains(rest))?),
        };
        let student = Vec::from_iter(who.iter().copied().filter(|&word| word != "LATE")).join("_");
        let (submission, late) = (format!("{student}_{id}"), who.contains(&"LATE"));
        Some(Label { submission, student, id: Some(id), late, original, sequence })
    })
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The class that these entries of one folder are, if they have a site's layout.
/// `is_work` knows a student's own folder, in which a name may look like a site's by chance.
pub fn recognise(
    entries: &[Node],
    is_work: &dyn Fn(&Path) -> bool,
    warnings: &mut Vec<String>,
) -> Option<Vec<Submission>> {
    let names: Vec<_> = entries.iter().map(|entry| entry.name.to_string_lossy()).collect();
    let roster = entries.iter().find(|entry| entry.name == roster::FILE_NAME);
    let labels = LAYOUTS.iter().find_map(|layout| {
        let labels: Vec<_> = names.iter().map(|name| layout(name)).collect();
        let known = || labels.iter().flatten();
        let is_sure = |label: &Label<'_>| label.sequence == 0 || is_work(label.original.as_ref());
        let has_loose_work = (labels.iter().zip(entries))
            .any(|(label, entry)| label.is_none() && is_work(entry.name.as_ref()));
        let is_a_class =
            known().count() * 2 > entries.len() || (known().any(is_sure) && !has_loose_work);
        // A class of plain folders may be named much as Canvas names its files.
        let has_site_names = (labels.iter().zip(entries)).any(|(label, entry)| {
            label
                .as_ref()
                .is_some_and(|label| label.sequence == 0 || entry.kind != NodeKind::Folder)
        });
        (is_a_class && has_site_names).then_some(labels)
    })?;

    let (mut class, mut strays) = (BTreeMap::new(), Vec::new());
    for (label, entry) in labels.into_iter().zip(entries) {
        match label {
            Some(label) => add(&mut class, label, entry.clone()),
            None if entry.name == roster::FILE_NAME => {}
            None => strays.push(shown(Path::new(&entry.name))),
        }
    }
    if let [first, more @ ..] = &strays[..] {
        let more =
            (!more.is_empty()).then(|| format!(" and {}", counted(more.len() as u64, "other")));
        let more = more.unwrap_or_default();
        warnings.push(format!("not named after a student, and so not graded: {first}{more}"));
    }
    match roster.map(roster::read) {
        Some(Ok(roster)) => {
            roster.into_iter().for_each(|(name, group)| enrol(&mut class, name, group))
        }
        Some(Err(error)) => warnings.push(format!(
            "{} cannot be read, so students are named after their folders: {}",
            roster::FILE_NAME,
            printable(format!("{error:#}").as_bytes())
        )),
        None => {}
    }
    Some(class.into_values().collect())
}

fn add(class: &mut BTreeMap<String, Submission>, label: Label<'_>, entry: Node) {
    let submission = class.entry(label.submission.clone()).or_insert_with(|| {
        let id = label.id.map(|id| printable(id.as_bytes()));
        let students = vec![Student { name: printable(label.student.as_bytes()), id }];
        let name = printable(label.submission.as_bytes());
        Submission { name, students, late: false, uploads: Vec::new() }
    });
    submission.late |= label.late;
    if !label.original.is_empty() {
        return submission.uploads.push(Upload::named(entry, label.original, label.sequence));
    }
    // A submission that has a folder is named after it: the first, which holds the files.
    if submission.uploads.is_empty() {
        submission.name = shown(Path::new(&entry.name));
    }
    submission.uploads.push(Upload::whole(entry));
}

/// Gives a submission its students. One without a folder still gets its row.
fn enrol(class: &mut BTreeMap<String, Submission>, name: String, students: Vec<Student>) {
    if students.is_empty() {
        return;
    }
    let empty = || Submission {
        name: name.clone(),
        students: Vec::new(),
        late: false,
        uploads: Vec::new(),
    };
    class.entry(name.clone()).or_insert_with(empty).students = students;
}
