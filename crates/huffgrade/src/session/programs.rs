//! A run of the grader with `--run`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use huffgrade_sandbox::{Runner, Settings, scratch_parent};
use huffgrade_sites::{Contents, Submission};
use huffman_cli::{ScratchFolder, remove_all, terminal, usage};
use itertools::Itertools;

use crate::args::Args;
use crate::grade::cases::Suite;
use crate::grade::programs::{Graded, ProgramGrader, only_family};
use crate::run::Course;
use crate::run::keep::{self, Keeper};
use crate::wanted::wanted_files;

use super::{Session, is_collection};

/// Each of these could do a student's work for them.
const OUR_TOOLS: [&str; 7] =
    ["makecode", "encode", "decode", "huff", "puff", "huffview", "huffgrade"];

impl Session<'_> {
    pub(super) fn grade_programs(&mut self, recipe: &PathBuf) -> Result<()> {
        let Args { submission: path, running, policy, reference, text, .. } = self.args;
        let name = terminal::shown(path);
        ensure!(path.exists(), "{name}: no such file or folder");
        ensure!(is_collection(path), usage(format!("{name}: --run takes a folder or an archive")));
        let seed = running.seed.unwrap_or_else(|| fastrand::u32(..).into());
        let suite = match (reference, text) {
            (None, None) => Suite::built_in(*self.results.seed.insert(seed)),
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
        let (submissions, mut graded) =
            self.for_each_submission(&wanted, |it, contents| grade(&grader, it, contents))?;

        grader.class_family = only_family(&graded);
        for (submission, graded) in submissions.iter().zip(&mut graded) {
            if grader.class_family.is_some() && graded.fits_no_assignment() {
                *graded = grade(&grader, submission, &Contents::of(submission, &wanted))?;
            }
        }

        let tasks = graded.iter().filter_map(Graded::task).cloned().collect_vec();
        self.add_class(&submissions, &grader.finish(graded), &tasks);
        Ok(())
    }
}
