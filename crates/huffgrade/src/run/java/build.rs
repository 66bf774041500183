//! From a submission's files to a Java program that is ready to run.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use anyhow::{Result, anyhow, bail};
use huffgrade_sandbox::Runner;
use huffgrade_sites::Upload;
use huffgrade_sites::names::{folded, without_copy_marks};
use huffman_cli::terminal::shown;
use huffman_cli::usage;
use huffman_judge::{Assignment, Step};
use itertools::Itertools;

use super::compiler::Compiler;
use super::family::{FAMILIES, Family, Main, bit_streams, is_asked_for};
use super::jdk::Jdk;
use super::project::{Project, Reach, family_of, has_a_whole_step, is_an_attempt_at};
use super::source::{OwnSource, Source, is_source};
use super::support::Support;
use crate::result::{Reason, ReasonKind, Searched};
use crate::run::{Built, FileNames, Jobs, Program, Task, folder};

const MAX_SOURCES: usize = 2000;
/// Of equally near copies of a program, this many are graded.
const MAX_COPIES: usize = 3;

/// What the user has said about the assignment.
pub struct JavaChoices {
    pub family: Option<&'static Family>,
    pub steps: Vec<Step>,
    pub no_eof: bool,
}

pub struct JavaBuilder {
    jdk: Jdk,
    support: Support,
    choices: JavaChoices,
    /// That of the staff's solution.
    pub solutions_family: OnceLock<&'static Family>,
}

impl JavaBuilder {
    pub fn new(runner: &Runner, support: &[Upload], choices: JavaChoices) -> Result<JavaBuilder> {
        let support = Support::read(support)?;
        refuse_solutions(&support, &choices)?;
        let (jdk, solutions_family) = (Jdk::find(runner)?, OnceLock::new());
        Ok(JavaBuilder { support, jdk, choices, solutions_family })
    }

    /// The task to assume when no submission shows one.
    pub fn likely_task(&self) -> Task {
        let is_supplied = |main: &Main| self.support.has(main.class);
        let possible = || FAMILIES.iter().filter(|family| !self.task(family).steps.is_empty());
        let supplied = possible().find(|family| family.mains().any(is_supplied));
        self.task(self.fixed_family().or(supplied).or(possible().next()).unwrap_or(&FAMILIES[0]))
    }

    fn fixed_family(&self) -> Option<&'static Family> {
        self.choices.family.or(self.solutions_family.get().copied())
    }

    fn task(&self, family: &Family) -> Task {
        let mut task = family.task(self.choices.no_eof, &self.choices.steps);
        if task.assignment == &Assignment::WASHINGTON {
            let with_our_driver =
                family.steps.iter().filter(|it| !self.support.has(it.mains[0].class));
            task.steps_with_any_length.extend(with_our_driver.map(|it| it.step));
        }
        task
    }

    /// Why there is no program, for a student whose files have none.
    pub fn nothing_found(&self, class_family: Option<&str>) -> String {
        let classes = match self.fixed_family().or(class_family.and_then(Family::named)) {
            Some(family) => family.steps.iter().map(|step| step.class).collect(),
            None => BTreeSet::from_iter(FAMILIES.iter().map(|family| family.steps[0].class)),
        };
        let classes = Vec::from_iter(classes).join(" or ");
        format!("No program was found. It needs the class {classes}.")
    }

    /// The student's program: none if no family's classes are there, and several if copies differ.
    /// `class_family` is the one that the rest of the class shows.
    pub fn build(
        &self,
        jobs: &Jobs<'_>,
        versions: &[Vec<Upload>],
        search: Searched,
        class_family: Option<&str>,
    ) -> Result<Built, Reason> {
        let mut built = Built::default();
        let versions = Vec::from_iter(versions.iter().map(|files| read_sources(files, &mut built)));
        let search = built.reason.clone().map_or(search, Err);
        let shown_family = || versions.iter().find_map(|own| family_of(own, &self.support));
        let is_attempted =
            |family: &&Family| versions.iter().all(|own| is_an_attempt_at(family, own));
        let known =
            self.fixed_family().or(class_family.and_then(Family::named).filter(is_attempted));
        let family = known.or_else(shown_family);
        if let Some(family) = family.filter(|family| !self.task(family).steps.is_empty()) {
            for own in &versions {
                built.programs.extend(self.build_copies(jobs, family, own, &search)?);
            }
        }
        let is_a_guess = known.is_none() && versions.iter().any(|own| !own.is_empty());
        let fits = |family| {
            built.programs.iter().any(Program::can_run)
                || versions.iter().any(|own| has_a_whole_step(family, own))
        };
        if is_a_guess && !family.is_some_and(fits) {
            built.programs.clear();
            built.reason.get_or_insert_with(unknown_assignment);
        }
        Ok(built)
    }

    fn build_copies(
        &self,
        jobs: &Jobs<'_>,
        family: &'static Family,
        own: &[OwnSource],
        search: &Searched,
    ) -> Result<Vec<Program>, Reason> {
        let drivers = family.mains().filter_map(|main| Some((main.class, main.driver?)));
        let ours = drivers.chain(bit_streams(self.task(family).assignment).iter().copied());
        let ours = Vec::from_iter(ours.map(|(class, text)| Source::parse(class, text.into())));
        let mut copies =
            Project { ours: &ours, ..Project::new(family, own, &self.support) }.copies();
        copies.dedup_by_key(|it| {
            family.mains().map(|main| it.units(main.class, Reach::Near)).collect_vec()
        });
        copies.truncate(MAX_COPIES);
        let build = |&copy| {
            let mut program = self.build_copy(jobs, copy, search)?;
            let (copies, place) = (copies.len(), &program.place);
            program.notes.extend((copies > 1).then(|| {
                format!("{copies} copies of the program differ and are equally near. This is the one {place}.")
            }));
            Ok(program)
        };
        copies.iter().map(build).collect()
    }

    fn build_copy(
        &self,
        jobs: &Jobs,
        project: Project,
        search: &Searched,
    ) -> Result<Program, Reason> {
        let extras = || self.support.extras.iter().map(|file| (&*file.path, file));
        let staff_files = jobs.folder(|place| folder::put_all(place, extras()))?;
        let (template, mut task) = (staff_files.path().to_owned(), self.task(project.family));
        // Only its own encoder can write the bits that a Bellevue decoder reads.
        let is_needed = |step| {
            task.steps.contains(&step)
                || (step == Step::Encode && task.assignment.decodes_from_counts())
        };
        let mut steps = project.family.steps.iter().filter(|own| is_needed(own.step)).collect_vec();
        let mut compiler = Compiler::new(&self.jdk, jobs, project, search, staff_files);
        let (mut invocations, mut notes) = (compiler.compile_steps(&steps), Vec::new());
        steps.retain(|step| invocations[&step.step].is_err());
        if !steps.is_empty() && !project.own_copies().is_empty() {
            let first_files = compiler.own_files.len();
            compiler.take_own_copies();
            let mut built = compiler.compile_steps(&steps);
            built.retain(|_, invocation| invocation.is_ok());
            let was_used =
                |class: &&str| compiler.own_files[first_files..].contains(&format!("{class}.java"));
            let copies = project.own_copies().into_iter().filter(was_used).join(", ");
            notes.extend(built.keys().map(|step| {
                format!("For {step}, the classes do not compile with the course's, so the submission's own {copies} took their place.")
            }));
            task.steps_with_any_length.retain(|step| !built.contains_key(step));
            invocations.extend(built);
        }
        notes.extend(note_on_fixed_length(&task));
        let (Compiler { folders, own_files, .. }, place) = (compiler, shown(project.folder));
        Ok(Program {
            place: if place.is_empty() { "at the top".into() } else { format!("in {place}") },
            toolchain: self.jdk.toolchain(&folders),
            names: FileNames::usual(task.assignment),
            task,
            invocations,
            _folders: folders,
            template: Some(template),
            own_files,
            sources: project.own.iter().map(|own| own.upload.clone()).collect(),
            notes,
            doubt: None,
        })
    }
}

fn note_on_fixed_length(task: &Task) -> Option<String> {
    let mut fixed = task.steps.iter().filter(|step| !task.steps_with_any_length.contains(step));
    let names = fixed.join(" and ");
    (task.assignment == &Assignment::WASHINGTON && !names.is_empty()).then(|| {
        format!("An array of another length than 256 was not tried for {names}, since the driver fixes 256.")
    })
}

/// The staff's class would stand in for the student's, or could be called by it.
fn refuse_solutions(support: &Support, choices: &JavaChoices) -> Result<()> {
    for family in choices.family.map_or(&FAMILIES[..], std::slice::from_ref) {
        if let Some(class) = family.classes_for(&choices.steps).find(|class| support.has(class)) {
            bail!(usage(format!(
                "--support has the class {class}, which students must write; take it out, and give your own solution with --solution"
            )));
        }
    }
    Ok(())
}

fn unknown_assignment() -> Reason {
    let sentence =
        "The program fits no known assignment: it has not the classes and methods of any.";
    Reason::new(ReasonKind::UnknownAssignment, sentence)
        .with_remedy("To grade it as one all the same, name that with --family.")
}

/// A source that is not read becomes the reason of `built`.
fn read_sources(files: &[Upload], built: &mut Built) -> Vec<OwnSource> {
    let mut sources = Vec::new();
    let uploads = files.iter().filter(|file| is_source(&file.path) && !is_compiled(file));
    for (number, upload) in uploads.enumerate() {
        let too_many = || Err(anyhow!("there are more than {MAX_SOURCES} sources"));
        let source = if number < MAX_SOURCES { Source::read(upload) } else { too_many() };
        match source {
            Ok(source) => sources.push(OwnSource { upload: upload.clone(), source }),
            Err(why) => _ = built.reason.get_or_insert(Reason::unreadable(&upload.shown(), why)),
        }
    }
    sources
}

/// Names a compiled class that the assignment asks for, where no source of it was handed in.
pub fn missing_source(files: &[Upload]) -> Option<String> {
    let as_source = |file: &Upload| file.path.with_extension("java");
    let asked_for = files.iter().filter(|file| is_asked_for(&as_source(file)));
    let (compiled, sources): (Vec<_>, Vec<_>) = asked_for.partition(|file| is_compiled(file));
    let class_of = |file: &Upload| without_copy_marks(&folded(&as_source(file)));
    let has_source = |class: &Upload| {
        sources.iter().any(|it| is_source(&it.path) && class_of(it) == class_of(class))
    };
    let class = compiled.into_iter().find(|class| !has_source(class))?;
    Some(format!(
        "The source is missing: {} is a compiled class. Hand in the .java file that you wrote.",
        class.shown()
    ))
}

fn is_compiled(file: &Upload) -> bool {
    file.node.head(4).is_ok_and(|head| head == b"\xCA\xFE\xBA\xBE")
}
