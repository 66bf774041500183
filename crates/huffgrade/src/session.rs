//! One run of the grader, from the arguments to the results.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use huffgrade_sandbox::{Runner, Settings, scratch_parent};
use huffgrade_sites::names::has_extension;
use huffgrade_sites::{Class, Contents, Expect, Node, Submission, WantedFiles};
use huffman_cli::{
    Progress, Protected, ScratchFolder, Usage, is_standard_stream, remove_all, terminal,
};
use huffman_judge::{Assignment, Step};
use rayon::prelude::*;

use crate::args::Args;
use crate::grade::cases::Suite;
use crate::grade::files::FileGrader;
use crate::grade::patterns;
use crate::grade::programs::{Graded, ProgramGrader, only_family};
use crate::hand_back::HandBack;
use crate::key;
use crate::result::results::Results;
use crate::result::row::Findings;
use crate::run::course::Course;
use crate::run::keep::{self, Keeper};
use crate::wanted::{is_archive, wanted_files};

/// Each of these could do a student's work for them.
const OUR_TOOLS: [&str; 7] =
    ["makecode", "encode", "decode", "huff", "puff", "huffview", "huffgrade"];

pub struct Session<'a> {
    args: &'a Args,
    pub hand_back: HandBack<'a>,
    pub results: Results,
    /// The files that were read, which the report must not replace.
    pub inputs: Vec<PathBuf>,
}

impl<'a> Session<'a> {
    pub fn new(args: &'a Args, hand_back: HandBack<'a>) -> Self {
        let named = [
            Some(&args.submission),
            args.reference.as_ref(),
            args.text.as_ref(),
            args.style.fill.as_ref(),
        ];
        let inputs = named.into_iter().flatten().cloned().collect();
        Session { args, hand_back, results: Results::default(), inputs }
    }

    pub fn grade(&mut self) -> Result<()> {
        match &self.args.running.run {
            Some(recipe) => self.grade_programs(recipe)?,
            None => self.grade_files()?,
        }
        self.results.has_a_tie_rule = self.args.policy.ties.is_some();
        // A decoder's rows do not show their format.
        let encoded = || self.results.rows.iter().filter(|row| row.step != Some(Step::Decode));
        let has_zip = encoded().any(|row| has_extension(row.file.as_ref(), "zip"));
        if self.results.has_a_tie_rule && encoded().next().is_some() && !has_zip {
            self.results.warnings.push("--ties does nothing: it concerns only 0x0BC0 files".into());
        }
        for &(step, _) in &self.args.policy.weights {
            if !self.results.rows.iter().any(|row| row.step == Some(step)) {
                let warning =
                    format!("--weights names {}, a step that was not graded", step.name());
                self.results.warnings.push(warning);
            }
        }
        Ok(())
    }

    fn grade_programs(&mut self, recipe: &PathBuf) -> Result<()> {
        let Args { submission: path, running, policy, reference, text, .. } = self.args;
        ensure!(path.exists(), "{}: no such file or folder", terminal::shown(path));
        ensure!(
            is_collection(path),
            Usage(format!("{}: --run takes a folder or an archive", terminal::shown(path)))
        );
        let suite = match (reference, text) {
            (None, None) => {
                let seed = running.seed.unwrap_or_else(|| fastrand::u32(..).into());
                self.results.seed = Some(seed);
                Suite::built_in(seed)
            }
            _ => Suite::of_key(reference.as_deref(), text.as_deref())?,
        };
        self.results.warnings.extend(suite.doubts.iter().cloned());
        let recipe_file = Some(recipe).filter(|recipe| recipe.as_os_str() != "java");
        let own =
            suite.paths.iter().chain(recipe_file).chain(&running.support).chain(&running.solution);
        let kept = running.keep.as_deref().map(keep::prepare).transpose()?;
        let staff = self.staff_paths(own.chain(&kept));
        let scratch = ScratchFolder::new_in(&scratch_parent())?;
        let runner = Runner::new(Settings {
            scratch: scratch.path().into(),
            remove_all,
            is_sandboxed: !running.no_sandbox,
            step_time: running.timeout,
            secrets: staff.iter().chain([path]).cloned().collect(),
            forbidden_programs: &OUR_TOOLS,
        })?;

        let course = Course::new(recipe, running, self.args.no_eof, &runner)?;
        let mut grader = ProgramGrader {
            course: &course,
            suite: &suite,
            runner: &runner,
            policy,
            strict: running.strict,
            class_family: None,
            solution: None,
        };
        if let Some(solution) = &running.solution {
            grader.take_solution(solution)?;
        }
        let (is_asked_for, is_work) =
            (|path: &Path| course.is_asked_for(path), |path: &Path| course.is_work(path));
        let wanted = wanted_files(&is_asked_for, &is_work, staff);
        let grade = |grader: &ProgramGrader<'_>, submission: &Submission, contents: &Contents| {
            let keeper =
                kept.as_deref().map(|kept| Keeper::new(kept, &submission.name, runner.scratch()));
            grader.grade(contents, keeper.transpose()?)
        };
        let (submissions, mut graded) = self
            .for_each_submission(&wanted, |submission, contents| {
                grade(&grader, submission, contents)
            })?;

        grader.class_family = only_family(&graded);
        for (submission, graded) in submissions.iter().zip(&mut graded) {
            if grader.class_family.is_some() && graded.fits_no_assignment() {
                *graded = grade(&grader, submission, &Contents::of(submission, &wanted))?;
            }
        }

        let mixed = patterns::mixed_assignments(graded.iter().filter_map(Graded::task));
        self.add_class(&submissions, &grader.finish(graded), mixed);
        Ok(())
    }

    fn add_class(
        &mut self,
        submissions: &[Submission],
        class: &[Vec<Findings>],
        mixed: Option<String>,
    ) {
        for (submission, files) in submissions.iter().zip(class) {
            self.results.add(submission, files);
        }
        let class = self.results.submissions();
        let mut warnings = patterns::set_up_faults(&class);
        warnings.extend(mixed.into_iter().chain(patterns::step_that_nobody_has(&class)));
        // A solution with full marks has shown that the set-up is not to blame.
        if self.args.running.solution.is_none() {
            warnings.extend(patterns::shared_failures(&class));
        }
        self.results.warnings.extend(warnings);
    }

    fn grade_files(&mut self) -> Result<()> {
        let Args { submission: path, policy, .. } = self.args;
        let key = key::load(
            self.args.reference.as_deref(),
            self.args.text.as_deref(),
            self.args.no_eof,
            path,
        )?;
        self.results.warnings.extend(key.iter().filter_map(|file| file.doubt.clone()));
        if policy.require_short && !key.iter().any(|file| file.has_short) {
            self.results
                .warnings
                .push("--require-short does nothing: the key has no .short file".into());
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
        self.add_class(&submissions, &class, None);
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
            Usage(format!(
                "--format gradescope is for one submission, but {} looks like a class; if it is one, add --single",
                terminal::shown(&self.args.submission)
            ))
        );
        self.results.warnings.append(&mut class.warnings);
        self.prepare_hand_back(&mut class)?;
        self.results.may_lack_a_student = class.may_lack_a_student;
        let graded = in_parallel(&class.submissions, self.args.jobs(), |submission| {
            let contents = Contents::of(submission, wanted);
            Ok((grade(submission, &contents)?, contents.inputs))
        })?;
        let (results, inputs): (Vec<_>, Vec<_>) = graded.into_iter().unzip();
        self.inputs.extend(inputs.into_iter().flatten());
        Ok((class.submissions, results))
    }

    fn prepare_hand_back(&mut self, class: &mut Class) -> Result<()> {
        self.hand_back.prepare(class, &Protected::files(self.inputs.iter().map(PathBuf::as_path)))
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

/// The result of `work` for each item, with a progress bar. The first error ends the rest.
fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let progress = Mutex::new((Progress::of_items(), 0));
    let work_and_count = |item| {
        let result = work(item);
        let (bar, done) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        bar.update("grading", *done, Some(items.len() as u64));
        result
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.min(items.len()).max(1)).build()?;
    // One at a time, so that a slow student holds up nobody else.
    pool.install(|| items.par_iter().with_max_len(1).map(work_and_count).collect())
}

/// Whether `path` is a folder or an archive, under any name.
fn is_collection(path: &Path) -> bool {
    let node = Node::at(path);
    let has_signature = || node.head(4).is_ok_and(|head| head == b"PK\x03\x04");
    path.is_dir() || (path.is_file() && (is_archive(path) || has_signature()))
}
