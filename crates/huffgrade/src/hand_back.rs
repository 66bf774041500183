//! What goes back to the course site. All of it is checked before anyone is graded.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use huffgrade_sites::{Class, FeedbackZip, Filled, Grade, JoinedSheet, Sheet};
use huffman_cli::terminal::{self, shown};
use huffman_cli::{Content, Output, Protected, Target, is_stream};
use itertools::Itertools;

use crate::args::Args;
use crate::limited;
use crate::outputs::{OutputKind, create};
use crate::report::class::unjudged_zeros;
use crate::report::digest::Digest;
use crate::report::pages;
use crate::result::Results;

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
        let main = self.sheet.as_ref().map_or(OutputKind::Report, OutputKind::Sheet);
        let outputs = [(&self.args.output, main), (&style.feedback_zip, OutputKind::FeedbackZip)];
        for (path, kind) in outputs {
            // Opening a pipe and closing it again would end it.
            let can_be_tried = |path: &&PathBuf| {
                !is_stream(path) && (path.is_file() || path.is_dir() || !path.exists())
            };
            if let Some(path) = path.as_ref().filter(can_be_tried) {
                create(&Target::named(path.clone()), kind, protected)?;
            }
        }
        if let Some((sheet, path)) = self.sheet.take().zip(style.fill.as_deref()) {
            self.joined = Some(sheet.join(class, style.match_names).with_context(|| shown(path))?);
        }
        if style.feedback_zip.is_some() {
            let zip = FeedbackZip::for_class(class, pages::NAME_IN_A_ZIP);
            self.zip = Some(zip.context("--feedback-zip (--feedback DIR writes the pages)")?);
        }
        Ok(())
    }

    /// Grading may have taken long, so each is tried even if another fails.
    pub fn write(self, results: &mut Results, protected: &Protected) -> Result<()> {
        let (args, style) = (self.args, &self.args.style);
        let filled = self.joined.map(|sheet| fill(sheet, results, args)).transpose()?;
        let (filled, left_students) = filled.map(|it| (it.bytes, it.left_students)).unzip();
        let filled = filled.map(|bytes| {
            // `prepare` has checked the kind of the file in its place.
            Output::create(&args.output_target(), Content::Report, true, protected)?
                .finish_with(&bytes)
        });
        let zipped = self.zip.zip(style.feedback_zip.as_deref()).map(|(zip, path)| {
            write_zip(&zip, &left_students.unwrap_or_default(), path, results, protected)
        });
        let paged =
            style.feedback.as_deref().map(|folder| pages::write(folder, results, protected));
        [filled, zipped, paged].into_iter().flatten().collect()
    }
}

fn read_sheet(path: &Path, args: &Args) -> Result<Sheet> {
    let bytes = limited::read(path, Sheet::MAX_BYTES, "a sheet")?;
    let file = fs::metadata(path).ok().filter(|it| it.is_file() && !is_stream(path));
    let (column, exported) = (args.style.column.as_deref(), file.and_then(|it| it.modified().ok()));
    let mut sheet = Sheet::parse(&bytes, column, exported).with_context(|| shown(path))?;
    args.style.locked.iter().for_each(|word| sheet.set_locked_word(word));
    if let Some(output) = &args.output {
        sheet.save_as(output).with_context(|| shown(output))?;
    }
    Ok(sheet)
}

fn fill(sheet: JoinedSheet, results: &mut Results, args: &Args) -> Result<Filled> {
    let digests = Digest::of_each(results);
    let class = digests.iter().map(|digest| (&*digest.student().name, grade(digest))).collect_vec();
    let filled = sheet.fill(&class, args.style.regrade)?;
    let zeros = unjudged_zeros(&digests).len() as u64;
    let name = args.style.fill.as_deref().map(shown).unwrap_or_default();
    results.warnings.extend(filled.warnings.iter().map(|warning| format!("{name}: {warning}")));
    terminal::note(format_args!("{name}: {}", filled.account));
    if zeros > 0 {
        terminal::note(format_args!(
            "{name}: {} lost points with no output judged; before you upload, read \"Needs a look\" in --format summary or index.html",
            terminal::counted(zeros, "student")
        ));
    }
    Ok(filled)
}

fn grade(digest: &Digest<'_>) -> Option<Grade> {
    let points = digest.without_bonus()?.0;
    Some(Grade { points, out_of: digest.most().0, bonus: digest.total()?.0 - points })
}

/// The `left_students` keep another grade than ours, so a page would disagree with it.
fn write_zip(
    zip: &FeedbackZip,
    left_students: &BTreeSet<usize>,
    path: &Path,
    results: &mut Results,
    protected: &Protected,
) -> Result<()> {
    let class = Digest::of_each(results);
    let pages = class.iter().map(|digest| pages::of_student(digest, results.seed));
    let (bytes, unnumbered) = zip.pack(pages, left_students)?;
    let without_a_page = (unnumbered.iter().map(|&at| (at, "has no number in Moodle")))
        .chain(left_students.iter().map(|&at| (at, "was left out of the sheet")));
    let warnings = Vec::from_iter(without_a_page.map(|(at, why)| {
        format!("{}: {} {why}, and so has no page in it", shown(path), class[at].student().name)
    }));
    results.warnings.extend(warnings);
    create(&Target::named(path.into()), OutputKind::FeedbackZip, protected)?.finish_with(&bytes)
}
