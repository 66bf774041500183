//! What goes back to the course site. All of it is checked before anyone is graded.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use huffgrade_sites::{Class, FeedbackZip, Grade, JoinedSheet, Sheet};
use huffman_cli::terminal::{self, shown};
use huffman_cli::{Content, Input, Output, Protected, Target, is_stream};

use crate::args::Args;
use crate::report::class::unjudged_zeros;
use crate::report::digest::{Digest, Problem};
use crate::report::{pages, rubric};
use crate::result::results::Results;

pub struct HandBack<'a> {
    args: &'a Args,
    /// Until the class is known.
    sheet: Option<Sheet>,
    joined: Option<JoinedSheet>,
    zip: Option<FeedbackZip>,
}

impl<'a> HandBack<'a> {
    pub fn new(args: &'a Args) -> Result<Self> {
        let sheet = args.style.fill.as_deref().map(|path| read_sheet(path, args)).transpose()?;
        Ok(HandBack { args, sheet, joined: None, zip: None })
    }

    /// Fails where the class cannot be handed back as asked, or an output cannot be written.
    pub fn prepare(&mut self, class: &mut Class, protected: &Protected) -> Result<()> {
        let style = &self.args.style;
        style.feedback.as_deref().map(|folder| pages::check(folder, protected)).transpose()?;
        for path in [&self.args.output, &style.feedback_zip].into_iter().flatten() {
            // Opening a pipe and closing it again would end it.
            if !is_stream(path) && (path.is_file() || path.is_dir() || !path.exists()) {
                create(&Target::named(path.clone()), protected)?;
            }
        }
        if let Some((sheet, path)) = self.sheet.take().zip(style.fill.as_deref()) {
            self.joined = Some(sheet.join(class, style.match_names).with_context(|| shown(path))?);
        }
        if style.feedback_zip.is_some() {
            let zip = FeedbackZip::for_class(class, "feedback.html");
            self.zip = Some(zip.context("--feedback-zip (--feedback DIR writes the pages)")?);
        }
        Ok(())
    }

    /// Grading may have taken long, so each is tried even if another fails.
    pub fn write(self, results: &mut Results, protected: &Protected) -> Result<()> {
        let (args, style) = (self.args, &self.args.style);
        let locked = self.joined.as_ref().map(JoinedSheet::locked_students).unwrap_or_default();
        let filled = self.joined.map(|sheet| fill(sheet, results, args, protected));
        let zipped = self
            .zip
            .zip(style.feedback_zip.as_deref())
            .map(|(zip, path)| write_zip(zip, &locked, path, results, protected));
        let paged =
            style.feedback.as_deref().map(|folder| pages::write(folder, results, protected));
        [filled, zipped, paged].into_iter().flatten().collect()
    }
}

pub fn create(target: &Target, protected: &Protected) -> Result<Output> {
    Output::create(target, Content::Report, false, protected)
}

fn read_sheet(path: &Path, args: &Args) -> Result<Sheet> {
    let mut bytes = Vec::new();
    Input::open(path)?
        .take(Sheet::MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .with_context(|| shown(path))?;
    let mut sheet =
        Sheet::parse(&bytes, args.style.column.as_deref()).with_context(|| shown(path))?;
    if args.style.no_comments {
        sheet.leave_out_comments();
    }
    args.style.locked.iter().for_each(|word| sheet.set_locked_word(word));
    if let Some(output) = &args.output {
        sheet.save_as(output).with_context(|| shown(output))?;
    }
    Ok(sheet)
}

fn fill(
    sheet: JoinedSheet,
    results: &mut Results,
    args: &Args,
    protected: &Protected,
) -> Result<()> {
    let digests = Digest::of_each(results);
    let class =
        Vec::from_iter(digests.iter().map(|digest| (&*digest.student().name, grade(digest))));
    let (filled, zeros) = (sheet.fill(&class)?, unjudged_zeros(&digests).len() as u64);
    let name = args.style.fill.as_deref().map(shown).unwrap_or_default();
    results.warnings.extend(filled.warnings.iter().map(|warning| format!("{name}: {warning}")));
    create(&args.output_target(), protected)?.finish_with(&filled.bytes)?;
    terminal::note(format_args!("{name}: {}", filled.account));
    if zeros > 0 {
        terminal::note(format_args!(
            "{name}: {} lost points with no output judged; before you upload, read \"Needs a look\" in --format summary or index.html",
            terminal::counted(zeros, "student")
        ));
    }
    Ok(())
}

fn grade(digest: &Digest<'_>) -> Option<Grade> {
    let mistake = |problem: &Problem<'_>| {
        let cost = if problem.is_costly() { "" } else { ", which costs nothing" };
        let title = format!("{}: {}{cost}.", problem.lead.file, problem.title());
        [
            vec![title, problem.lead.details.judgement.detail.clone()],
            problem.what_matters().0.sentences(),
        ]
        .concat()
        .join(" ")
    };
    let is_told = |problem: &&Problem<'_>| {
        problem.is_costly() || (problem.lead.step.is_some() && problem.lead.mark.failed())
    };
    let mut mistakes = Vec::from_iter(digest.problems.iter().filter(is_told).map(mistake));
    if !mistakes.is_empty() {
        mistakes.extend(rubric::sums(digest.rows));
    }
    Some(Grade { points: digest.total()?.0, share: digest.share()?, mistakes })
}

/// The `locked` students' grades cannot be changed, so a page could disagree with them.
fn write_zip(
    mut zip: FeedbackZip,
    locked: &BTreeSet<usize>,
    path: &Path,
    results: &mut Results,
    protected: &Protected,
) -> Result<()> {
    let class = Digest::of_each(results);
    locked.iter().for_each(|&student_index| zip.leave_out(student_index));
    let (bytes, left_out) =
        zip.pack(class.iter().map(|digest| pages::of_student(digest, results.seed)))?;
    let unnumbered = left_out.into_iter().map(|at| (at, "has no number in Moodle"));
    let without_a_page =
        unnumbered.chain(locked.iter().map(|&at| (at, "has a grade that cannot be changed")));
    let warnings = Vec::from_iter(without_a_page.map(|(at, why)| {
        format!("{}: {} {why}, and so no page in it", shown(path), class[at].student().name)
    }));
    results.warnings.extend(warnings);
    Output::create(&Target::named(path.into()), Content::Compressed, false, protected)?
        .finish_with(&bytes)
}
