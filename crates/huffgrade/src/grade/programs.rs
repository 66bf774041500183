//! `--run`, from the top: build a submission, run each step and have it judged, explain, and score.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use huffgrade_sandbox::Runner;
use huffgrade_sites::{Contents, SearchedAll};
use huffman_cli::terminal::shown;
use huffman_judge::{Cause, Rules, Step};

use super::cases::{Case, Suite};
use super::decoder::Decoder;
use super::policy::Policy;
use super::score::Scorer;
use super::step_runner::{StepRunner, on_every_text};
use super::{own_format, small_case};
use crate::result::failure::{Failure, FailureKind};
use crate::result::reason::Reason;
use crate::result::results::{Row, total};
use crate::run::course::{Course, staff_contents};
use crate::run::program::Program;
use crate::run::task::Task;

pub struct ProgramGrader<'a> {
    pub course: &'a Course,
    pub suite: &'a Suite,
    pub runner: &'a Runner,
    pub policy: &'a Policy,
    /// Whether unusual texts are scored.
    pub strict: bool,
}

/// One submission's result.
pub struct Graded {
    work: Work,
    notes: Vec<String>,
}

/// Without a program, a student's rows depend on what the rest of the class was asked for.
enum Work {
    Run(Task, Vec<Row>),
    Absent(SearchedAll),
    Unknown(Reason),
}

impl Graded {
    pub fn task(&self) -> Option<&Task> {
        if let Work::Run(task, _) = &self.work { Some(task) } else { None }
    }
}

impl ProgramGrader<'_> {
    /// Where nothing says which of several programs was meant, the worst counts.
    pub fn grade(&self, contents: &Contents) -> Result<Graded> {
        let mut notes = contents.notes.clone();
        let built = self.course.build(contents, self.runner, &mut notes)?;
        let mut graded = Vec::new();
        for program in &built.programs {
            graded.push((program.task.clone(), self.grade_program(program)?));
        }
        let score = |(_, rows): &(Task, Vec<Row>)| total(rows).map_or(-1.0, |points| points.0);
        let worst = graded.into_iter().min_by(|one, other| score(one).total_cmp(&score(other)));

        let work = match (worst, contents.searched_all(), built.reason) {
            (Some((task, mut rows)), _, reason) => {
                self.withdraw_doubtful_failures(&mut rows, contents, reason);
                Work::Run(task, rows)
            }
            (None, Err(unopened), _) => Work::Unknown(unopened.into()),
            (None, Ok(_), Some(reason)) => Work::Unknown(reason),
            (None, Ok(search), None) => Work::Absent(search),
        };
        Ok(Graded { work, notes })
    }

    fn grade_program(&self, program: &Program) -> Result<Vec<Row>> {
        let mut runner = StepRunner::new(program, self.runner, self.rules(&program.task));
        let mut rows = Vec::new();
        for &step in &program.task.steps {
            rows.extend(self.grade_step(&mut runner, self.scorer(&program.task, step))?);
        }
        rows[0].notes.extend(program.notes.iter().cloned());
        Ok(rows)
    }

    fn grade_step(&self, runner: &mut StepRunner<'_>, scorer: Scorer<'_>) -> Result<Vec<Row>> {
        let (assignment, step) = (scorer.task.assignment, scorer.step);
        let cases = self.suite.cases(assignment);
        let scored = Vec::from_iter(cases.iter().filter(|case| scorer.is_scored(case)));
        let is_given_files = step == Step::Decode && assignment.has_known_format();
        let decoder = is_given_files.then(|| Decoder::settle(runner, &scored)).transpose()?;
        let mut attempt = |case: &Case| match decoder {
            Some(decoder) => decoder.attempt(runner, case),
            None if !assignment.has_known_format() => own_format::attempt(runner, step, case),
            None => runner.attempt(step, case, &[]),
        };

        let attempts = on_every_text(cases, (assignment, step), &mut attempt)?;
        let refuted = scorer.refuted(cases, &attempts);
        let mut rows = scorer.rows(cases, &attempts, refuted);
        rows[0].notes.extend(decoder.and_then(Decoder::note));

        let fails_by_itself = |row: &Row| row.mark.failed() && row.skipped_after.is_none();
        let failed = (0..cases.len())
            .filter(|&at| fails_by_itself(&rows[at]) && !cases[at].trips_driver(scorer.task));
        if let Some(at) = failed.min_by_key(|&at| !rows[at].mark.is_required())
            && let Ok(first) = &attempts[at]
        {
            rows[at].small_case =
                small_case::find((&cases[at], first, &rows[at]), scorer, refuted, attempt)?;
        }
        Ok(rows)
    }

    /// A class that seems to be missing may be in anything that was not opened, and so may a newer program.
    fn withdraw_doubtful_failures(
        &self,
        rows: &mut [Row],
        contents: &Contents,
        unread: Option<Reason>,
    ) {
        let mut sources = contents.files.iter().filter(|file| self.course.is_work(&file.path));
        let newer = sources.find_map(|source| contents.could_replace(source));
        for row in rows {
            let never_ran = row.failure_kind().is_some_and(FailureKind::is_before_running);
            let unopened = if never_ran { contents.searched_all().err() } else { newer };
            if let Some(reason) = unread.clone().or(unopened.map(Reason::from)) {
                row.withdraw_failure(&reason);
            }
        }
    }

    /// Each submission's rows.
    pub fn finish(&self, class: Vec<Graded>) -> Vec<Vec<Row>> {
        let tasks = || class.iter().filter_map(Graded::task);
        let mut tally: HashMap<_, usize> = HashMap::new();
        tasks().for_each(|task| *tally.entry(task).or_default() += 1);
        let commonest = tasks().max_by_key(|task| tally[task]).cloned();
        let usual = commonest.unwrap_or_else(|| self.course.likely_task());
        let rows = |Graded { work, notes }| {
            let mut rows = match work {
                Work::Run(_, rows) => rows,
                Work::Absent(search) => self.rows_without_a_program(&usual, Ok(search)),
                Work::Unknown(reason) => self.rows_without_a_program(&usual, Err(reason)),
            };
            let detail = rows[0].judgement.detail.clone();
            rows[0].notes.extend(notes.into_iter().filter(|note| *note != detail));
            rows
        };
        class.into_iter().map(rows).collect()
    }

    fn rows_without_a_program(&self, task: &Task, search: Result<SearchedAll, Reason>) -> Vec<Row> {
        let failure = Failure::new(FailureKind::NotFound, self.course.nothing_found());
        let mut rows = Vec::new();
        for &step in &task.steps {
            for case in self.suite.cases(task.assignment) {
                let (name, worth) =
                    (case.file_name(task.assignment, step), self.scorer(task, step).worth_of(case));
                rows.push(match search.clone() {
                    Ok(search) => Row {
                        step: Some(step),
                        setback: Some(failure.clone().into()),
                        ..Row::missing(name, worth, search, &failure.sentence)
                    },
                    Err(reason) => Row::step_not_graded(name, worth, step, reason),
                });
            }
        }
        rows
    }

    /// If the staff's own solution loses a point, a right student would too.
    pub fn check_solution(&self, path: &Path) -> Result<()> {
        ensure!(path.exists(), "{}: no such file or folder", shown(path));
        let rows = self.finish(vec![self.grade(&staff_contents(path))?]).remove(0);
        let Some(row) = rows.iter().find(|row| row.mark.is_costly()) else { return Ok(()) };
        let detail = row.mark.reason().map_or(row.judgement.detail.clone(), Reason::for_staff);
        let printed = row.setback.iter().flat_map(|setback| setback.lines()).chain(&row.printed);
        let why = [detail].into_iter().chain(printed.cloned());
        bail!(
            "{}: the solution does not get full marks, so nobody was graded; it fails {}: {}",
            shown(path),
            row.file,
            Vec::from_iter(why.chain(row.explanation.sentences())).join(" ")
        )
    }

    fn rules(&self, task: &Task) -> Rules {
        let mut rules = self.policy.rules();
        rules.allowed.extend(task.has_faulty_driver.then_some(Cause::FinalNewlineUncounted));
        rules
    }

    fn scorer<'t>(&self, task: &'t Task, step: Step) -> Scorer<'t> {
        Scorer {
            task,
            step,
            rules: self.rules(task),
            worth: self.policy.worth(),
            strict: self.strict,
        }
    }
}
