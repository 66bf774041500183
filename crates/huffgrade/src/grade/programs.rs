//! `--run`, from the top: build a submission, run each step and have it judged, explain, and score.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use huffgrade_sandbox::Runner;
use huffgrade_sites::{Class, Contents};
use huffman_cli::terminal::shown;
use huffman_judge::{Cause, Rules, Step};
use itertools::Itertools;

use super::cases::{Case, Suite};
use super::decoder::Decoder;
use super::exchange::Solution;
use super::policy::Policy;
use super::score::Scorer;
use super::secret::Secret;
use super::step_runner::{StepRunner, on_every_text};
use super::{array_length, own_format, small_case};
use crate::result::{FailureKind, Findings, Points, Reason, ReasonKind, Results, Searched};
use crate::run::keep::Keeper;
use crate::run::{Built, Course, Jobs, Program, Task, staff_contents, with_jobs};

pub struct ProgramGrader<'a> {
    pub course: &'a Course,
    pub suite: &'a Suite,
    pub runner: &'a Runner,
    pub policy: &'a Policy,
    /// Whether unusual texts are scored.
    pub strict: bool,
    /// The Java assignment that the class has shown, once its recognisable programs are graded.
    pub class_family: Option<&'static str>,
    /// There if the recipe says `exchange`, once the solution has been checked.
    pub solution: Option<Solution>,
}

pub struct Graded {
    work: Work,
    notes: Vec<String>,
    secret: Secret,
}

/// Without a program, a student's rows depend on what the rest of the class was asked for.
enum Work {
    Run(Task, Vec<Findings>),
    /// Ok if it is sure that there is no program. Perhaps with what was handed in instead.
    NoProgram(Searched, Option<String>),
}

impl Graded {
    pub fn task(&self) -> Option<&Task> {
        if let Work::Run(task, _) = &self.work { Some(task) } else { None }
    }

    pub fn fits_no_assignment(&self) -> bool {
        matches!(&self.work, Work::NoProgram(Err(reason), _) if reason.kind == ReasonKind::UnknownAssignment)
    }
}

/// The Java assignment of every program that shows one.
pub fn only_family(class: &[Graded]) -> Option<&'static str> {
    class.iter().filter_map(|graded| graded.task()?.family).all_equal_value().ok()
}

impl ProgramGrader<'_> {
    pub fn grade(&self, contents: &Contents, keeper: Option<Keeper>) -> Result<Graded> {
        with_jobs(self.runner, keeper, |jobs| self.grade_with(jobs, contents))
    }

    fn grade_with(&self, jobs: &Jobs<'_>, contents: &Contents) -> Graded {
        let mut notes = contents.notes.clone();
        let built = (self.course.build(contents, jobs, &mut notes, self.class_family))
            .unwrap_or_else(|reason| Built { programs: Vec::new(), reason: Some(reason) });
        let mut graded =
            Vec::from_iter(built.programs.iter().map(|it| (it, self.grade_program(it, jobs))));
        let score = |(_, files): &(&Program, Vec<Findings>)| {
            let total: Option<Points> = files.iter().map(|file| file.mark().score()).sum();
            total.map_or(-1.0, |points| points.0)
        };
        graded.sort_by(|one, other| score(one).total_cmp(&score(other)));
        let rivalry =
            Reason::of_rivals(graded.iter().map(|copy| (score(copy), copy.0.place.clone())));
        let missing_source = self.course.missing_source(contents);
        let work = match graded.into_iter().next() {
            Some((program, mut files)) => {
                for file in &mut files {
                    let doubt = built.reason.clone().or_else(|| self.doubt(file, contents));
                    file.facts.doubt = doubt.or(rivalry.clone()).or(file.facts.doubt.take());
                }
                notes.extend(missing_source);
                Work::Run(program.task.clone(), files)
            }
            None => {
                let search = contents.complete_search().map_err(Reason::from);
                let search = search.and_then(|search| built.reason.map_or(Ok(search), Err));
                notes.extend(if search.is_err() { missing_source.clone() } else { None });
                Work::NoProgram(search, missing_source)
            }
        };
        Graded { work, notes, secret: Secret::find(contents, &[], self.policy.bonus) }
    }

    fn grade_program(&self, program: &Program, jobs: &Jobs<'_>) -> Vec<Findings> {
        let mut runner = StepRunner::new(program, jobs, self.rules(&program.task));
        let mut files = Vec::new();
        for &step in &program.task.steps {
            files.extend(self.grade_step(&mut runner, self.scorer(&program.task, step)));
        }
        files[0].notes.extend(program.notes.iter().cloned());
        files.iter_mut().for_each(|file| file.facts.doubt = program.doubt.clone());
        files
    }

    fn grade_step(&self, runner: &mut StepRunner<'_>, scorer: Scorer<'_>) -> Vec<Findings> {
        let (assignment, step) = (scorer.task.assignment, scorer.step);
        let cases = self.suite.cases_for(scorer.task, step);
        let scored = Vec::from_iter(cases.iter().filter(|case| scorer.is_scored(case)));
        let is_given_files = step == Step::Decode && assignment.has_known_format();
        runner.is_scored = true;
        let decoder = is_given_files.then(|| Decoder::settle(runner, &scored));
        let mut attempt = |case: &Case, is_scored| {
            runner.is_scored = is_scored;
            let tried = match decoder {
                Some(decoder) => decoder.attempt(runner, case),
                None if !assignment.has_known_format() => match &self.solution {
                    Some(solution) => solution.attempt(runner, step, case),
                    None => own_format::attempt(runner, step, case),
                },
                None => runner.attempt(step, case, &[]),
            };
            if case.has_short_array {
                array_length::attempt(runner, step, case, tried?)
            } else {
                tried
            }
        };

        let attempts =
            on_every_text(cases, (assignment, step), |case| attempt(case, scorer.is_scored(case)));
        let refuted = scorer.refuted(cases, &attempts);
        let mut files = scorer.findings(cases, &attempts, refuted);
        files[0].notes.extend(decoder.and_then(Decoder::note));

        let fails_by_itself =
            |file: &Findings| file.mark().failed() && file.details.skipped_after.is_none();
        let can_shrink = |case: &Case| !case.trips_driver(scorer.task) && !case.has_short_array;
        let failed =
            (0..cases.len()).filter(|&at| fails_by_itself(&files[at]) && can_shrink(&cases[at]));
        if let Some(at) = failed.min_by_key(|&at| !files[at].mark().is_required())
            && let Ok(first) = &attempts[at]
        {
            let attempt = |small: &Case| attempt(small, scorer.is_scored(&cases[at]));
            files[at].details.small_case =
                small_case::find((&cases[at], first, &files[at]), scorer, refuted, attempt);
        }
        files
    }

    /// What was not opened may hold a class that seems to be missing, or a newer program.
    fn doubt(&self, file: &Findings, contents: &Contents) -> Option<Reason> {
        let mut sources = contents.files.iter().filter(|file| self.course.is_work(&file.path));
        let unopened = match file.failure_kind().is_some_and(FailureKind::is_before_running) {
            true => contents.complete_search().err(),
            false => sources.find_map(|source| contents.could_replace(source)),
        };
        unopened.map(Reason::from)
    }

    /// Each submission's findings.
    pub fn finish(&self, class: Vec<Graded>) -> Vec<Vec<Findings>> {
        let tasks = || class.iter().filter_map(Graded::task);
        let tally = tasks().counts();
        let commonest = tasks().max_by_key(|task| tally[task]).cloned();
        let usual = commonest.unwrap_or_else(|| self.course.likely_task());
        let findings = |Graded { work, notes, secret }| {
            let mut files = match work {
                Work::Run(_, files) => files,
                Work::NoProgram(search, instead) => {
                    let detail =
                        instead.unwrap_or_else(|| self.course.nothing_found(self.class_family));
                    self.without_a_program(&usual, &search, &detail)
                }
            };
            files[0].notes.extend(notes);
            secret.add_to(&mut files);
            files
        };
        class.into_iter().map(findings).collect()
    }

    fn without_a_program(&self, task: &Task, search: &Searched, detail: &str) -> Vec<Findings> {
        let of_step = |&step: &Step| {
            let (cases, scorer) = (self.suite.cases_for(task, step), self.scorer(task, step));
            cases.iter().map(move |case| scorer.not_found(case, search, detail))
        };
        task.steps.iter().flat_map(of_step).collect()
    }

    /// Checks the staff's own solution, and keeps it if students' files are to be exchanged with it.
    pub fn take_solution(&mut self, path: &Path) -> Result<()> {
        self.check_solution(path)?;
        if self.course.exchanges_files() {
            let built = with_jobs(self.runner, None, |jobs| {
                self.course.build(&staff_contents(path), jobs, &mut Vec::new(), None)
            })?;
            let program = built.unwrap_or_default().programs.into_iter().find(Program::can_run);
            let program = program.with_context(|| {
                format!("{}: the solution did not build a second time", shown(path))
            })?;
            self.solution = Some(Solution::new(program));
        }
        Ok(())
    }

    /// If the solution loses a point, a right student would too. Its assignment is everyone's.
    fn check_solution(&self, path: &Path) -> Result<()> {
        ensure!(path.exists(), "{}: no such file or folder", shown(path));
        let graded = self.grade(&staff_contents(path), None)?;
        graded.task().iter().for_each(|task| self.course.fix_assignment(task));
        let (files, mut results) = (self.finish(vec![graded]), Results::default());
        results.add(&Class::of_one_file("").submissions[0], &files[0]);
        let Some(row) = results.rows.iter().find(|row| row.mark.is_costly()) else { return Ok(()) };
        let detail =
            row.mark.reason().map_or(row.details.judgement.detail.clone(), Reason::for_staff);
        let printed = row.error_lines().iter().chain(&row.details.printed);
        let why = [detail].into_iter().chain(printed.cloned());
        bail!(
            "{}: the solution does not get full marks, so nobody was graded; it fails {}: {}",
            shown(path),
            row.file,
            Vec::from_iter(why.chain(row.details.explanation.sentences())).join(" ")
        )
    }

    fn rules(&self, task: &Task) -> Rules {
        let mut rules = Rules { needs_bare_lines: true, ..self.policy.rules() };
        rules.allowed.extend(task.has_faulty_driver.then_some(Cause::FinalNewlineUncounted));
        rules
    }

    fn scorer<'t>(&self, task: &'t Task, step: Step) -> Scorer<'t> {
        let (rules, worth) = (self.rules(task), self.policy.worth_of(step));
        Scorer { task, step, rules, worth, strict: self.strict }
    }
}
