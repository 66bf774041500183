//! `--run`: from each submission's files to its program's rows.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use huffman_cli::Usage;
use huffman_cli::terminal::shown;

use super::run_args::RunArgs;
use crate::find::contents::{Assignment, Contents};
use crate::find::node::Node;
use crate::find::submission::Upload;
use crate::grade::programs::ProgramGrader;
use crate::results::{Points, Row};
use crate::run::failure::{Failure, FailureKind};
use crate::run::guard::runner::Runner;
use crate::run::java::build::{JavaBuilder, JavaChoices};
use crate::run::java::{family, is_source};
use crate::run::program::Program;
use crate::run::recipe::Recipe;
use crate::run::task::Task;

/// How the programs of a class are built.
pub enum Course {
    Java(JavaBuilder),
    /// With the staff's support files.
    Recipe(Recipe, Vec<Upload>),
}

/// One submission's result. Without a program, its rows depend on what the rest of the class was asked for.
pub struct Outcome {
    graded: Result<(Task, Vec<Row>), Failure>,
    notes: Vec<String>,
}

impl Outcome {
    pub fn task(&self) -> Option<&Task> {
        self.graded.as_ref().ok().map(|(task, _)| task)
    }
}

impl Course {
    /// Fails, with the remedy, where the set-up would fail every student.
    pub fn new(recipe: &Path, args: &RunArgs, no_eof: bool, runner: &Runner) -> Result<Course> {
        let support = args.support.as_deref().map(support_files).transpose()?.unwrap_or_default();
        let course = if recipe.as_os_str() == "java" {
            let choices = JavaChoices { family: args.family, steps: args.steps(), no_eof };
            Course::Java(JavaBuilder::new(runner, &support, choices)?)
        } else {
            ensure!(
                args.family.is_none(),
                Usage("--family goes with --run java; a recipe has its format".into())
            );
            let mut recipe = Recipe::read(recipe)?;
            recipe.keep_steps(&args.steps());
            recipe.check_set_up(runner)?;
            Course::Recipe(recipe, support)
        };
        ensure!(
            !course.likely_task().steps.is_empty(),
            Usage("--steps names no step of this assignment".into())
        );
        Ok(course)
    }

    fn likely_task(&self) -> Task {
        match self {
            Course::Java(builder) => builder.likely_task(),
            Course::Recipe(recipe, _) => recipe.task(),
        }
    }

    pub fn is_asked_for(&self, path: &Path) -> bool {
        match self {
            Course::Java(_) => family::is_asked_for(path),
            Course::Recipe(recipe, _) => recipe.is_asked_for(path),
        }
    }

    pub fn is_work(&self, path: &Path) -> bool {
        match self {
            Course::Java(_) => is_source(path),
            Course::Recipe(recipe, _) => recipe.is_work(path),
        }
    }

    /// Where nothing says which of several programs was meant, the worst counts.
    pub fn grade(&self, contents: &Contents, grader: &ProgramGrader<'_>) -> Result<Outcome> {
        let mut notes = contents.notes.clone();
        let has_work = contents.files.iter().any(|file| self.is_work(&file.path));
        let versions = match (contents.versions(), &contents.damage) {
            (_, Some(damage)) if !has_work => return Ok(unreadable(damage, notes)),
            (None, _) => return Ok(unreadable("Too many of the files have one name.", notes)),
            (Some(versions), _) => versions,
        };
        if versions.len() > 1 {
            notes
                .push("An archive has several files of one name, and the worst was graded.".into());
        }
        let mut graded = Vec::new();
        for files in versions {
            for program in self.build(&files, grader.runner, &mut notes)? {
                graded.push((program.task.clone(), grader.grade(&program)?));
            }
        }
        let score = |(_, rows): &(Task, Vec<Row>)| Points::total(rows).0;
        let worst = graded.into_iter().min_by(|one, other| score(one).total_cmp(&score(other)));
        let graded = worst.ok_or_else(|| match (&contents.damage, self) {
            (Some(damage), _) => Failure::new(FailureKind::Unreadable, damage),
            (None, Course::Recipe(..)) => {
                Failure::new(FailureKind::NotFound, "No file was handed in.")
            }
            (None, Course::Java(builder)) => {
                notes.extend(contents.nearest_names("huffmantree.java"));
                builder.nothing_found()
            }
        });
        Ok(Outcome { graded, notes })
    }

    fn build(
        &self,
        files: &[Upload],
        runner: &Runner,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Program>> {
        match self {
            Course::Java(builder) => builder.build(runner, files, notes),
            Course::Recipe(..) if files.is_empty() => Ok(Vec::new()),
            Course::Recipe(recipe, support) => Ok(vec![recipe.build(runner, files, support)?]),
        }
    }

    /// Each outcome's rows.
    pub fn finish(&self, outcomes: Vec<Outcome>, grader: &ProgramGrader<'_>) -> Vec<Vec<Row>> {
        let tasks = || outcomes.iter().filter_map(Outcome::task);
        let mut tally: HashMap<_, usize> = HashMap::new();
        tasks().for_each(|task| *tally.entry(task).or_default() += 1);
        let usual =
            tasks().max_by_key(|task| tally[task]).cloned().unwrap_or_else(|| self.likely_task());
        let rows = |Outcome { graded, notes }| {
            let mut rows =
                graded.map_or_else(|failure| grader.fail(&usual, &failure), |(_, rows)| rows);
            let detail = rows[0].judgement.detail.clone();
            rows[0].notes.extend(notes.into_iter().filter(|note| *note != detail));
            rows
        };
        outcomes.into_iter().map(rows).collect()
    }

    /// If the staff's own solution loses a point, a right student would too.
    pub fn check_solution(&self, path: &Path, grader: &ProgramGrader<'_>) -> Result<()> {
        ensure!(path.exists(), "{}: no such file or folder", shown(path));
        let outcome = self.grade(&staff_contents(path), grader)?;
        let rows = self.finish(vec![outcome], grader).remove(0);
        let Some(row) = rows.iter().find(|row| row.required && !row.passed) else { return Ok(()) };
        let printed = row.failure.iter().flat_map(|failure| &failure.lines).chain(&row.printed);
        let why = [row.judgement.detail.clone()].into_iter().chain(printed.cloned());
        bail!(
            "{}: the solution does not get full marks, so nobody was graded; it fails {}: {}",
            shown(path),
            row.file,
            Vec::from_iter(why.chain(row.explanation.sentences())).join(" ")
        )
    }
}

fn unreadable(why: &str, notes: Vec<String>) -> Outcome {
    Outcome { graded: Err(Failure::new(FailureKind::Unreadable, why)), notes }
}

fn support_files(folder: &Path) -> Result<Vec<Upload>> {
    ensure!(folder.is_dir(), "{}: --support takes a folder", shown(folder));
    let contents = staff_contents(folder);
    ensure!(contents.notes.is_empty(), "{}: {}", shown(folder), contents.notes.join(" "));
    Ok(contents.files)
}

fn staff_contents(path: &Path) -> Contents {
    let assignment = Assignment { is_asked_for: &|_| false, is_work: &|_| true, staff: Vec::new() };
    Contents::within(&Node::at(path), &assignment)
}
