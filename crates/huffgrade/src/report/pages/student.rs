//! One student's page. It is made from their own rows alone.

use askama::Template;
use huffman_judge::Cause;
use huffman_judge::decoded::Parting;
use huffview::comparison;
use itertools::Itertools;

use crate::report::digest::Digest;
use crate::report::problem::Problem;
use crate::report::{rubric, words};
use crate::result::{Picture, Row, Trees};

#[derive(Template)]
#[template(path = "student.html")]
struct StudentPage<'a> {
    digest: &'a Digest<'a>,
    cards: Vec<Card<'a>>,
    /// Each file with what there is to say besides its mistakes.
    remarks: Vec<(&'a str, String)>,
    seed: Option<String>,
}

/// One problem.
struct Card<'a> {
    rank: &'static str,
    is_costly: bool,
    title: String,
    files: String,
    skipped: Option<String>,
    row: &'a Row,
    advice: Vec<String>,
    /// Advice on how the file is written, which is not what fails it.
    asides: Vec<&'static str>,
    printed: String,
    /// A piece of HTML.
    trees: Option<String>,
    texts: Option<&'a Parting>,
    /// The symbols that differ, which are listed where no trees are drawn.
    differences: String,
}

pub fn page(digest: &Digest<'_>, seed: Option<u64>) -> String {
    let with_remarks = digest.rows.iter().filter(|row| words::has_remarks(row));
    let remarks = with_remarks.map(|row| (&*row.file, words::remarks_and_message(row).join("\n")));
    let passed = digest.rows.iter().filter(|row| row.mark.passed() && row.mark.is_scored());
    let measured = passed.filter(|row| row.details.has_figures);
    let figures = measured.map(|row| (&*row.file, row.details.judgement.detail.clone()));
    let problems = digest.problems.iter().sorted_by(|one, other| {
        (other.gain.total_cmp(&one.gain)).then(other.cost().total_cmp(&one.cost()))
    });
    let cards = problems.enumerate().map(|(at, problem)| card(problem, at == 0)).collect();
    let (remarks, seed) = (remarks.chain(figures).collect(), seed.map(words::seed_for_a_student));
    StudentPage { digest, cards, remarks, seed }.render().expect("a String takes any text")
}

fn card<'a>(problem: &'a Problem<'a>, is_first: bool) -> Card<'a> {
    let row = problem.lead;
    let picture = row.details.small_case.as_ref().and_then(|small| small.picture.as_ref());
    let (trees, texts) = match picture.or(row.details.picture.as_ref()) {
        Some(Picture::Trees(trees)) => (Some(side_by_side(trees)), None),
        Some(Picture::Texts(parting)) => (None, Some(parting)),
        None => (None, None),
    };
    let rank = match (problem.is_costly(), is_first) {
        _ if row.mark.reason().is_some() => "For the staff to look at",
        (true, true) => "Fix this first",
        (true, false) => "Then this",
        (false, _) => "This costs nothing",
    };
    let (matters, asides) = problem.what_matters();
    Card {
        rank,
        is_costly: problem.is_costly() && row.mark.failed(),
        title: problem.title(),
        files: problem.files().join(", "),
        skipped: words::skipped(problem),
        row,
        advice: matters.sentences(),
        asides: asides.iter().map(Cause::advice).collect(),
        printed: words::printed(row).join("\n"),
        differences: words::differences(&row.details.judgement).join("\n"),
        trees,
        texts,
    }
}

fn side_by_side(Trees { theirs, right, counts, .. }: &Trees) -> String {
    let right = right.clone().map(|code| (code, counts.clone()));
    comparison::render((theirs.code.clone(), theirs.counts.clone()), right)
}
