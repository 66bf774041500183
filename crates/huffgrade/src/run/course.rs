//! How the programs of a class are built.

use std::path::Path;

use anyhow::{Result, ensure};
use huffgrade_sandbox::Runner;
use huffgrade_sites::{Contents, Node, Upload};
use huffman_cli::terminal::shown;
use huffman_cli::usage;

use super::java::build::{JavaBuilder, JavaChoices, missing_source};
use super::java::family::{self, Family};
use super::java::is_source;
use super::job::Jobs;
use super::program::Built;
use super::recipe::Recipe;
use super::run_args::RunArgs;
use super::task::Task;
use crate::result::{Reason, ReasonKind};
use crate::wanted::wanted_files;

pub enum Course {
    Java(JavaBuilder),
    /// With the staff's support files.
    Recipe(Recipe, Vec<Upload>),
}

impl Course {
    /// Fails, with the remedy, where the set-up would fail every student.
    pub fn new(recipe: &Path, args: &RunArgs, no_eof: bool, runner: &Runner) -> Result<Course> {
        let support = args.support.as_deref().map(support_files).transpose()?.unwrap_or_default();
        let course = if recipe.as_os_str() == "java" {
            let choices = JavaChoices { family: args.family, steps: args.steps(), no_eof };
            Course::Java(JavaBuilder::new(runner, &support, choices)?)
        } else {
            let misplaced = "--family goes with --run java; a recipe has its format";
            ensure!(args.family.is_none(), usage(misplaced));
            let mut recipe = Recipe::read(recipe)?;
            let unpaired =
                "the recipe says exchange = true, so give your own program with --solution";
            ensure!(!recipe.exchange || args.solution.is_some(), usage(unpaired));
            recipe.keep_steps(&args.steps());
            recipe.check_set_up(runner)?;
            Course::Recipe(recipe, support)
        };
        let has_steps = !course.likely_task().steps.is_empty();
        ensure!(has_steps, usage("--steps names no step of this assignment"));
        Ok(course)
    }

    /// The task to assume when no submission shows one.
    pub fn likely_task(&self) -> Task {
        match self {
            Course::Java(builder) => builder.likely_task(),
            Course::Recipe(recipe, _) => recipe.task.clone(),
        }
    }

    /// From now on, every submission is graded as this assignment.
    pub fn fix_assignment(&self, task: &Task) {
        if let (Course::Java(builder), Some(family)) = (self, task.family.and_then(Family::named)) {
            builder.solutions_family.get_or_init(|| family);
        }
    }

    pub fn missing_source(&self, contents: &Contents) -> Option<String> {
        matches!(self, Course::Java(_)).then(|| missing_source(&contents.files))?
    }

    pub fn exchanges_files(&self) -> bool {
        matches!(self, Course::Recipe(recipe, _) if recipe.exchange)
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

    /// `notes` gets what the student should know of the choice of files. `class_family` is the Java
    /// assignment that the rest of the class shows.
    pub fn build(
        &self,
        contents: &Contents,
        jobs: &Jobs<'_>,
        notes: &mut Vec<String>,
        class_family: Option<&str>,
    ) -> Result<Built, Reason> {
        let too_many =
            || Reason::new(ReasonKind::Unreadable, "Too many of the files have one name.");
        let versions = contents.versions().ok_or_else(too_many)?;
        if versions.len() > 1 {
            notes.push("An archive has several files of one name, and each was tried.".into());
        }
        match self {
            Course::Java(builder) => {
                let search = contents.complete_search().map_err(Reason::from);
                let built = builder.build(jobs, &versions, search, class_family)?;
                if built.programs.is_empty() {
                    notes.extend(contents.nearest_names("huffmantree.java", |_| false));
                }
                Ok(built)
            }
            Course::Recipe(..) if contents.files.is_empty() => Ok(Built::default()),
            Course::Recipe(recipe, support) => {
                let build = |files: &Vec<_>| recipe.build(jobs, files, &contents.others, support);
                Ok(Built { programs: versions.iter().map(build).collect(), reason: None })
            }
        }
    }

    /// What to tell a student whose files make no program.
    pub fn nothing_found(&self, class_family: Option<&str>) -> String {
        match self {
            Course::Java(builder) => builder.nothing_found(class_family),
            Course::Recipe(..) => "No file was handed in.".into(),
        }
    }
}

fn support_files(folder: &Path) -> Result<Vec<Upload>> {
    ensure!(folder.is_dir(), "{}: --support takes a folder", shown(folder));
    let contents = staff_contents(folder);
    ensure!(contents.notes.is_empty(), "{}: {}", shown(folder), contents.notes.join(" "));
    Ok(contents.files)
}

pub fn staff_contents(path: &Path) -> Contents {
    Contents::within(&Node::at(path), &wanted_files(&|_| false, &|_| true, Vec::new()))
}
