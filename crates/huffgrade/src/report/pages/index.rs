//! The staff's page: the spread of scores, the commonest mistakes, and a list that leads to each student.

use askama::Template;

use crate::report::class::{Doubt, commonest, needs_a_look};
use crate::report::digest::Digest;
use crate::report::words;
use crate::result::Results;

/// Scores are grouped by tenths, and full marks stand alone.
const BANDS: usize = 10;
const SHOWN_MISTAKES: usize = 12;

#[derive(Template)]
#[template(path = "index.html")]
struct IndexPage<'a> {
    students: Vec<(&'a Digest<'a>, &'a String)>,
    /// The files of the students who are not in this run.
    earlier_pages: Vec<String>,
    full_marks: usize,
    charts: [(&'static str, Vec<Bar>); 2],
    doubts: Vec<Doubt>,
    seed: Option<String>,
}

struct Bar {
    label: String,
    students: usize,
    /// Of the longest bar.
    percent: usize,
}

/// `names` are the files of the students' pages.
pub fn page(
    class: &[Digest<'_>],
    names: &[String],
    earlier_pages: Vec<String>,
    results: &Results,
) -> String {
    let mut mistakes = commonest(class);
    mistakes.truncate(SHOWN_MISTAKES);
    let page = IndexPage {
        students: class.iter().zip(names).collect(),
        earlier_pages,
        full_marks: class.iter().filter(|digest| digest.has_full_marks()).count(),
        charts: [("Scores", bars(spread(class))), ("Commonest mistakes", bars(mistakes))],
        doubts: needs_a_look(class, results),
        seed: results.seed.map(words::seed),
    };
    page.render().expect("a String takes any text")
}

fn spread(class: &[Digest<'_>]) -> Vec<(String, usize)> {
    let mut counts = [0; BANDS + 1];
    for share in class.iter().filter_map(Digest::share) {
        // 0.7 times 10 must not round down to 6.
        counts[((share * BANDS as f64 + 1e-9) as usize).min(BANDS)] += 1;
    }
    let label = |band: usize| match band {
        BANDS => "100%".into(),
        _ => format!("{}\u{2013}{}%", 100 / BANDS * band, 100 / BANDS * (band + 1) - 1),
    };
    (0..=BANDS).rev().map(|band| (label(band), counts[band])).collect()
}

fn bars(counts: Vec<(String, usize)>) -> Vec<Bar> {
    let most = counts.iter().map(|&(_, students)| students).max().unwrap_or(0).max(1);
    let bar = |(label, students)| Bar { label, students, percent: 100 * students / most };
    counts.into_iter().map(bar).collect()
}
