//! One run of the grader, from the arguments to the results.

mod programs;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use huffgrade_sites::names::has_extension;
use huffgrade_sites::{Class, Contents, Expect, Node, Submission, WantedFiles};
use huffman_cli::{Protected, is_standard_stream, terminal, usage};
use huffman_judge::Assignment;

use crate::args::Args;
use crate::grade::files::FileGrader;
use crate::grade::patterns;
use crate::hand_back::HandBack;
use crate::key;
use crate::parallel::in_parallel;
use crate::result::{Findings, Results};
use crate::run::Task;
use crate::wanted::{is_archive, wanted_files};

pub struct Session<'a> {
    args: &'a Args,
    pub hand_back: HandBack<'a>,
    pub results: Results,
    /// The files that were read, which the report must not replace.
    pub inputs: Vec<PathBuf>,
}

impl<'a> Session<'a> {
    pub fn new(args: &'a Args, hand_back: HandBack<'a>) -> Self {
        let named = [&args.reference, &args.text, &args.style.fill].into_iter().flatten();
        let inputs = named.chain([&args.submission]).cloned().collect();
        Session { args, hand_back, results: Results::default(), inputs }
    }

    pub fn grade(&mut self) -> Result<()> {
        match &self.args.running.run {
            Some(recipe) => self.grade_programs(recipe)?,
            None => self.grade_files()?,
        }
        self.results.has_a_tie_rule = self.args.policy.ties.is_some();
        self.results.warnings.extend(self.args.policy.unused_flags(&self.results.rows));
        Ok(())
    }

    fn add_class(&mut self, submissions: &[Submission], class: &[Vec<Findings>], tasks: &[Task]) {
        for (submission, files) in submissions.iter().zip(class) {
            self.results.add(submission, files);
        }
        let class = self.results.submissions();
        let mut warnings = patterns::set_up_faults(&class);
        warnings.extend(patterns::mixed_assignments(tasks));
        warnings.extend(patterns::step_that_nobody_has(&class));
        // A solution with full marks has shown that the set-up is not to blame.
        if self.args.running.solution.is_none() {
            warnings.extend(patterns::shared_failures(&class));
        }
        self.results.warnings.extend(warnings);
    }

    fn grade_files(&mut self) -> Result<()> {
        let Args { submission: path, policy, reference, text, no_eof, .. } = self.args;
        let key = key::load(reference.as_deref(), text.as_deref(), *no_eof, path)?;
        let warnings = &mut self.results.warnings;
        warnings.extend(key.iter().filter_map(|file| file.doubt.clone()));
        if policy.require_short && !key.iter().any(|file| file.has_short) {
            warnings.push("--require-short does nothing: the key has no .short file".into());
        }
        let grader = FileGrader::new(&key, policy);
        let staff = self.staff_paths(key.iter().flat_map(|file| &file.paths));
        let is_work = &|path: &Path| grader.is_work(path);
        let wanted = wanted_files(is_work, is_work, staff);
        let wants_zip = key.iter().any(|file| file.assignment == &Assignment::BOSTON);
        if !is_collection(path) || (wants_zip && Node::at(path).is_zip_in_name_only()) {
            let is_code =
                grader.is_work(path) || has_extension(path, "code") || is_standard_stream(path);
            ensure!(is_code || path.exists(), "{}: no such file or folder", terminal::shown(path));
            self.inputs.extend(key::beside(path, "short"));
            let mut class = Class::of_one_file(&terminal::shown(path));
            self.prepare_hand_back(&mut class)?;
            self.results.add(&class.submissions[0], &[grader.grade_file(path, &wanted)?]);
            return Ok(());
        }
        let (submissions, class) =
            self.for_each_submission(&wanted, |_, contents| Ok(grader.grade(contents)))?;
        self.add_class(&submissions, &class, &[]);
        Ok(())
    }

    fn for_each_submission<T: Send>(
        &mut self,
        wanted: &WantedFiles<'_>,
        grade: impl Fn(&Submission, &Contents) -> Result<T> + Sync,
    ) -> Result<(Vec<Submission>, Vec<T>)> {
        let mut class = Class::at(&self.args.submission, self.args.expect(), wanted)?;
        ensure!(
            self.args.expect() != Expect::One || class.submissions.len() <= 1,
            usage(format!(
                "--format gradescope is for one submission, but {} looks like a class; if it is one, add --single",
                terminal::shown(&self.args.submission)
            ))
        );
        self.results.warnings.append(&mut class.warnings);
        self.prepare_hand_back(&mut class)?;
        self.results.may_lack_a_student = class.may_lack_a_student;
        let (done, all) = (AtomicUsize::new(0), class.submissions.len());
        let graded = in_parallel(&class.submissions, self.args.jobs(), |submission| {
            let contents = Contents::of(submission, wanted);
            let graded = grade(submission, &contents)?;
            if self.args.verbose {
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                terminal::note(format_args!("{done} of {all} done: {}", submission.name));
            }
            Ok((graded, contents.inputs))
        })?;
        let (results, inputs): (Vec<_>, Vec<_>) = graded.into_iter().unzip();
        self.inputs.extend(inputs.into_iter().flatten());
        Ok((class.submissions, results))
    }

    fn prepare_hand_back(&mut self, class: &mut Class) -> Result<()> {
        self.hand_back.prepare(class, &Protected::files(&self.inputs))
    }

    /// The canonical paths of the staff's own files and folders.
    fn staff_paths<'p>(&mut self, files: impl Iterator<Item = &'p PathBuf>) -> Vec<PathBuf> {
        let paths: Vec<_> = files.cloned().chain(self.args.reference.clone()).collect();
        self.inputs.extend(paths.iter().cloned());
        let style = &self.args.style;
        // What an earlier run left among the submissions is no student's either.
        let handed_back = [&self.args.output, &style.feedback, &style.feedback_zip, &style.fill];
        let all = paths.iter().chain(handed_back.into_iter().flatten());
        all.filter_map(|path| path.canonicalize().ok()).collect()
    }
}

/// Whether `path` is a folder or an archive, under any name.
fn is_collection(path: &Path) -> bool {
    let node = Node::at(path);
    let has_signature = || node.head(4).is_ok_and(|head| head == b"PK\x03\x04");
    path.is_dir() || (path.is_file() && (is_archive(path) || has_signature()))
}
