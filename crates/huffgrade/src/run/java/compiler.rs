//! Compiling each step of a Java program, so that one step's trouble costs no other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huffgrade_sandbox::{Folder, Job};
use huffman_cli::remove_all;
use huffman_judge::Step;

use super::family::{JavaStep, Main, filled};
use super::jdk::Jdk;
use super::project::{Origin, Project, Reach, Unit};
use super::set_up_errors;
use crate::result::{Evidence, Failure, FailureKind, Reason, ReasonKind, Searched};
use crate::run::{BuildError, Ended, Invocation, Jobs, Start, folder};

/// The one class that students hand in and that no step starts with.
const NODE_CLASS: &str = "HuffmanNode";

pub struct Compiler<'a> {
    jdk: &'a Jdk,
    jobs: &'a Jobs<'a>,
    project: Project<'a>,
    /// Ok if every source was found and read.
    search: &'a Searched,
    /// The first has the staff's files. Each call of `javac` that succeeds adds its own.
    pub folders: Vec<Folder>,
    /// What became of each set of main classes.
    done: BTreeMap<BTreeSet<&'static str>, Compiled>,
    /// The names of the student's sources that were compiled.
    pub own_files: Vec<String>,
}

#[derive(Clone)]
enum Compiled {
    /// With its class path.
    Ready(Vec<PathBuf>),
    /// Every error is in the main class, so the student's classes lack something that it calls.
    FailedInMain(Failure),
    Failed(BuildError),
}

impl<'a> Compiler<'a> {
    pub fn new(
        jdk: &'a Jdk,
        jobs: &'a Jobs<'a>,
        project: Project<'a>,
        search: &'a Searched,
        staff_files: Folder,
    ) -> Self {
        let (folders, done, own_files) = (vec![staff_files], BTreeMap::new(), Vec::new());
        Compiler { jdk, jobs, project, search, folders, done, own_files }
    }

    /// From now on, the student's own copies of the course's classes count.
    pub fn take_own_copies(&mut self) {
        self.project.takes_own_copies = true;
        self.done.clear();
    }

    /// One call of `javac` serves all steps. Only if it fails is each tried alone.
    pub fn compile_steps(&mut self, steps: &[&JavaStep]) -> BTreeMap<Step, Start> {
        let mains = Vec::from_iter(steps.iter().map(|step| self.project.mains(step)));
        let together = self.compile(mains.iter().flatten().map(|mains| mains[0].class).collect());
        let mut invocations = BTreeMap::new();
        for (step, mains) in steps.iter().zip(mains) {
            let invocation = match (mains, &together) {
                (Err(class), _) => Err(self.lacks_a_class(class)),
                (Ok(mains), Compiled::Ready(class_path)) => self.invocation(mains[0], class_path),
                (Ok(mains), _) => self.compile_alone(step, &mains),
            };
            invocations.insert(step.step, invocation);
        }
        invocations
    }

    /// A driver for all steps fails for want of any method, so then ours for this step is tried.
    fn compile_alone(&mut self, step: &JavaStep, mains: &[&Main]) -> Start {
        let (main, later) = mains.split_first().expect("a step has a main class");
        match self.compile([main.class].into()) {
            Compiled::Ready(class_path) => self.invocation(main, &class_path),
            Compiled::FailedInMain(_) if !later.is_empty() => self.compile_alone(step, later),
            Compiled::FailedInMain(failure) if self.main_unit(main).origin != Origin::Student => {
                Err(self.lacks_a_method(step, main, failure).into())
            }
            Compiled::FailedInMain(failure) => {
                Err(self.lacks_staff_classes(main).unwrap_or(failure.into()))
            }
            Compiled::Failed(error) => Err(self.lacks_staff_classes(main).unwrap_or(error)),
        }
    }

    fn lacks_a_class(&self, class: &str) -> BuildError {
        let sentence = format!("There is no class {class}.");
        let failure =
            |search| Failure::new(Evidence::Search(search), FailureKind::NotFound, sentence);
        self.search.clone().map(failure).map_or_else(BuildError::from, BuildError::from)
    }

    /// The failure of a driver's build, told as a missing method if one can be named.
    fn lacks_a_method(&self, step: &JavaStep, main: &Main, failure: Failure) -> Failure {
        let absent = step.signatures.iter().filter(|signature| !self.project.has_method(signature));
        let mut needed = Vec::from_iter(absent.copied());
        // The staff's driver may call something else than the handout has.
        if needed.is_empty() && self.main_unit(main).origin == Origin::OurDriver {
            needed = step.signatures.into();
        }
        if needed.is_empty() {
            return failure;
        }
        let missing = "A method is missing, is private or has another signature.";
        let sentence = format!("{missing} This step needs `{}`.", needed.join("`, and `"));
        Failure::new(failure.evidence, FailureKind::NotFound, sentence)
    }

    fn lacks_staff_classes(&self, main: &Main) -> Option<BuildError> {
        let lacking = self.project.lacking_from_staff(main.class);
        let classes = self.project.family.staff_classes.join(", ");
        let sentence = format!("The grader does not have all of the course's {classes}.");
        let reason = Reason::new(ReasonKind::SetUp, sentence);
        (!lacking.is_empty()).then(|| reason.with_remedy("Give them with --support.").into())
    }

    fn main_unit(&self, main: &Main) -> Unit {
        self.project.units(main.class, Reach::Near).remove(0)
    }

    fn invocation(&self, main: &Main, class_path: &[PathBuf]) -> Start {
        let class = format!("{}.{}", self.main_unit(main).package, main.class);
        let mut command =
            self.jobs.or_stop(self.jdk.java(class_path, class.trim_start_matches('.')))?;
        command.extend(main.arguments.iter().map(|word| filled(word).into()));
        let stdin = main.answers.iter().map(|word| filled(word) + "\n").collect();
        Ok(Invocation { command, stdin, prints_result: false })
    }

    fn compile(&mut self, mains: BTreeSet<&'static str>) -> Compiled {
        if let Some(compiled) = self.done.get(&mains) {
            return compiled.clone();
        }
        let [near, anywhere] = [Reach::Near, Reach::Anywhere].map(|reach| {
            Vec::from_iter(mains.iter().flat_map(|main| self.project.units(main, reach)))
        });
        let mut compiled = self.javac(&near, &mains);
        if !matches!(compiled, Ok(Compiled::Ready(_)))
            && anywhere != near
            && let ready @ Ok(Compiled::Ready(_)) = self.javac(&anywhere, &mains)
        {
            compiled = ready;
        }
        let compiled = compiled.unwrap_or_else(|reason| Compiled::Failed(reason.into()));
        self.done.entry(mains).or_insert(compiled).clone()
    }

    fn javac(&mut self, units: &[Unit], mains: &BTreeSet<&str>) -> Result<Compiled, Reason> {
        let (compiled, sources): (Vec<_>, Vec<_>) =
            units.iter().partition(|unit| unit.origin == Origin::StaffCompiled);
        let own = sources.iter().filter(|unit| unit.origin == Origin::Student);
        self.own_files.extend(own.map(|unit| format!("{}.java", unit.name)));

        let support = self.folders[0].path();
        let jars = self.project.support.jars().map(|jar| support.join(jar));
        let mut class_path = Vec::from_iter([support.into()].into_iter().chain(jars));
        let named = sources.iter().filter(|unit| unit.must_be_named);
        let named = BTreeSet::from_iter(named.map(|unit| unit.path.clone()));
        if named.is_empty() {
            return Ok(Compiled::Ready(class_path));
        }
        let toolchain = self.jdk.toolchain(&self.folders[..1]);
        let job = Job::build(self.jobs.or_stop(self.jdk.javac(&class_path, named))?, &toolchain);
        let Ended { folder: place, run, output } = self.jobs.build(&job, |place| {
            let put = |unit: &&Unit| folder::put(place, &unit.path, unit.text.as_bytes());
            Ok(sources.iter().try_for_each(put)?)
        })?;
        let Some(failure) = output.failure else {
            // A student's source may hold a second class with the name of one of the staff's.
            for unit in compiled {
                remove_all(&place.path().join(unit.path.with_extension("class")));
            }
            class_path.insert(0, place.path().into());
            self.folders.push(place);
            return Ok(Compiled::Ready(class_path));
        };
        let sentence =
            failure.sentence.replacen("build", &format!("build with JDK {}", self.jdk.version), 1);
        let (failure, printed) = (Failure { sentence, ..failure }, run.stderr());
        Ok(match set_up_errors::of_build(&printed, self.jdk.version) {
            Some(reason) => Compiled::Failed(Reason { lines: failure.lines, ..reason }.into()),
            None if self.lacks_the_node_class(&printed) => {
                let sentence = format!(
                    "{NODE_CLASS}.java is missing. The program does not compile without that class."
                );
                Compiled::Failed(Failure::new(failure.evidence, failure.kind, sentence).into())
            }
            None if has_errors_only_in(mains, &printed) => Compiled::FailedInMain(failure),
            None => Compiled::Failed(failure.into()),
        })
    }

    /// Whether `javac` looked for that class, and no source has it.
    fn lacks_the_node_class(&self, printed: &str) -> bool {
        let is_about_it = |line: &str| {
            let words = Vec::from_iter(line.split_whitespace());
            matches!(words[..], ["symbol:", "class" | "variable", NODE_CLASS])
        };
        printed.lines().any(is_about_it)
            && !self.project.own.iter().any(|own| own.source.declares(NODE_CLASS))
    }
}

/// `javac` begins each error with `path/Class.java:line: error`.
fn has_errors_only_in(classes: &BTreeSet<&str>, printed: &str) -> bool {
    let errors = printed.lines().filter(|line| line.contains(": error"));
    let paths = errors.filter_map(|line| Some(Path::new(line.split_once(".java:")?.0)));
    let failing = BTreeSet::from_iter(paths.filter_map(|path| path.file_name()?.to_str()));
    !failing.is_empty() && failing.is_subset(classes)
}
