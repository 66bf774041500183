//! Which of a submission's sources make up its program. They lie at any depth, among old copies
//! and other assignments that may not compile.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::family::{FAMILIES, Family, JavaStep, Main};
use super::source::{OwnSource, Source, copy_of_class};
use super::support::Support;

/// Whose source a class has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    StaffSource,
    StaffCompiled,
    Student,
    OurDriver,
}

/// A class as it is given to `javac`.
#[derive(PartialEq)]
pub struct Unit {
    pub name: String,
    pub package: String,
    pub origin: Origin,
    pub path: PathBuf,
    pub text: String,
    /// `javac` finds most files by itself. It must be told of the first, of those that only a
    /// compiled class needs, and of one that holds a class of another name.
    pub must_be_named: bool,
}

/// How far from the program's folder a needed class is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Another assignment's `Queue` must not hide the JDK's, so this is tried first.
    Near,
    Anywhere,
}

#[derive(Clone, Copy)]
pub struct Project<'a> {
    pub family: &'static Family,
    pub own: &'a [OwnSource],
    pub support: &'a Support,
    /// Our drivers and bit streams for the family.
    pub ours: &'a [Source],
    /// Whether the student's own copies of the course's classes count. They are mostly scratch.
    pub takes_own_copies: bool,
    /// Where the program is.
    pub folder: &'a Path,
    pub package: &'a str,
}

struct Needed<'a> {
    source: &'a Source,
    origin: Origin,
    package: &'a str,
    must_be_named: bool,
}

/// The family that the sources show most signs of. Of equal ones it is the first.
pub fn family_of(own: &[OwnSource], support: &Support) -> Option<&'static Family> {
    let signs = |family: &'static Family| {
        let project = Project::new(family, own, support);
        let sources = || own.iter().map(|own| &own.source);
        let has_class = |class: &&&str| sources().any(|source| source.declares(class));
        let classes = family.classes.iter().filter(has_class).count();
        let signatures = BTreeSet::from_iter(family.steps.iter().flat_map(|step| step.signatures));
        // Other courses have classes of the same names. With no signature to go by, one must take a file.
        let takes_a_file = |source: &Source| {
            !source.ignores_its_arguments()
                || family.staff_classes.iter().any(|&class| source.uses.contains(class))
        };
        if signatures.is_empty()
            && !sources().any(|source| project.is_asked_for(source) && takes_a_file(source))
        {
            return (false, 0);
        }
        let methods =
            signatures.into_iter().filter(|signature| project.has_method(signature)).count();
        let is_a_program = |source| project.is_main(source) && project.is_asked_for(source);
        let suits_a_course_driver =
            sources().any(|source| is_a_program(source) || project.is_needed_by_staff(source));
        (suits_a_course_driver, classes + methods)
    };
    let likeliest = FAMILIES.iter().rev().max_by_key(|family| signs(family))?;
    (signs(likeliest) != (false, 0)).then_some(likeliest)
}

/// Whether the sources seem to have the class and all the methods of one of the family's steps.
pub fn has_a_whole_step(family: &'static Family, own: &[OwnSource]) -> bool {
    let support = Support::default();
    let project = Project::new(family, own, &support);
    family.steps.iter().any(|step| {
        own.iter().any(|own| own.source.declares(step.class))
            && step.signatures.iter().all(|signature| project.has_method(signature))
    })
}

/// Whether the sources are an attempt at this assignment, and at no other course's: the file of a step's
/// class is there, and has some of the handout's methods or none at all, and no other signature for them.
pub fn is_an_attempt_at(family: &Family, own: &[OwnSource]) -> bool {
    let signatures = || family.steps.iter().flat_map(|step| step.signatures);
    let class_of = |own: &OwnSource| {
        let is_its_file = |class: &&str| copy_of_class(&own.upload.path, class).is_some();
        family.steps.iter().map(|step| step.class).find(is_its_file)
    };
    let files = Vec::from_iter(own.iter().filter_map(|own| Some((&own.source, class_of(own)?))));
    let is_the_handouts = |&(source, class): &(&Source, &str)| {
        let is_empty = source.methods.iter().all(|name| name == "main");
        is_empty || !source.declares(class) || signatures().any(|it| source.has_method(it))
    };
    let is_another_courses =
        |(source, _): &(&Source, &str)| signatures().any(|it| source.has_another_signature(it));
    files.iter().any(is_the_handouts) && !files.iter().any(is_another_courses)
}

impl<'a> Project<'a> {
    pub fn new(family: &'static Family, own: &'a [OwnSource], support: &'a Support) -> Self {
        let (folder, package) = (Path::new(""), "");
        Project { family, own, support, ours: &[], takes_own_copies: false, folder, package }
    }

    /// The project in each folder that has most of the family's classes, and is as near as any.
    pub fn copies(&self) -> Vec<Project<'a>> {
        let is_wanted =
            |it: &&OwnSource| self.is_asked_for(&it.source) || self.is_needed_by_staff(&it.source);
        let folders = self.own.iter().filter(is_wanted).into_group_map_by(|own| own.folder());
        let folders = folders.into_iter().sorted_by_key(|(folder, _)| *folder);
        let best = folders.max_set_by_key(|(folder, sources)| {
            let classes = sources.iter().unique_by(|own| &own.source.name).count();
            let latest = sources.iter().map(|own| own.upload.sequence).max();
            (classes, latest, Reverse(folder.iter().count()))
        });
        let copy = |(folder, sources): (&'a Path, Vec<&'a OwnSource>)| {
            let sources = sources.into_iter().map(|own| &own.source);
            let first = sources.min_by_key(|it| (!self.is_main(it), !self.is_asked_for(it)));
            Project { folder, package: first.map_or("", |source| &source.package), ..*self }
        };
        best.into_iter().map(copy).collect()
    }

    /// Whether one of the classes that students hand in seems to have this method.
    pub fn has_method(&self, signature: &str) -> bool {
        let mut asked_for = self.own.iter().filter(|own| self.is_asked_for(&own.source));
        asked_for.any(|own| own.source.has_method(signature))
    }

    /// The course's classes of which the student has a copy.
    pub fn own_copies(&self) -> BTreeSet<&'a str> {
        let names = self.own.iter().map(|own| &*own.source.name);
        names.filter(|name| self.family.is_supplied(name)).collect()
    }

    /// The classes that could start a step, the best first. The error names the class that is lacking.
    pub fn mains(&self, step: &JavaStep) -> Result<Vec<&'static Main>, &'static str> {
        let has_own_class = self.own.iter().any(|own| own.source.declares(step.class));
        let can_start = |main: &&Main| match self.find(main.class, Reach::Anywhere) {
            // One edition's HuffmanCompressor is only a library.
            Some((source, _)) if step.mains.len() > 1 && !source.has_main() => false,
            Some((source, Origin::StaffCompiled | Origin::OurDriver)) => {
                has_own_class || !source.uses.contains(step.class)
            }
            // Other courses have drivers of the same names.
            Some((_, Origin::Student)) => has_own_class,
            found => found.is_some(),
        };
        let mains = Vec::from_iter(step.mains.iter().filter(can_start));
        if mains.is_empty() { Err(step.class) } else { Ok(mains) }
    }

    /// The unit of `class` first, and then all that it may need.
    pub fn units(&self, class: &str, reach: Reach) -> Vec<Unit> {
        let needed = self.needed(class, reach);
        // A compiled driver cannot join the student's package, so the student's classes leave it.
        let is_fixed =
            |main: &Needed| main.origin == Origin::StaffCompiled && main.package.is_empty();
        let leaves_package = needed.first().is_some_and(is_fixed);
        let unit = |one: &Needed<'_>| {
            let (package, text) = match one.origin {
                _ if leaves_package && one.package == self.package => {
                    ("", one.source.without_package())
                }
                Origin::Student | Origin::StaffCompiled => (one.package, one.source.text.clone()),
                Origin::StaffSource | Origin::OurDriver => (one.package, joined(one, &needed)),
            };
            let (name, path) = (one.source.name.clone(), one.source.path_in(package));
            let Needed { origin, must_be_named, .. } = *one;
            Unit { name, package: package.into(), origin, path, text, must_be_named }
        };
        needed.iter().map(unit).collect()
    }

    /// The classes that only staff can supply, which `class` needs and nobody has.
    pub fn lacking_from_staff(&self, class: &str) -> Vec<&'static str> {
        let needed = self.needed(class, Reach::Anywhere);
        let is_lacking = |name: &&str| {
            needed.iter().any(|one| one.source.uses.contains(*name))
                && self.find(name, Reach::Anywhere).is_none()
        };
        self.family.staff_classes.iter().copied().filter(is_lacking).collect()
    }

    fn needed(&self, class: &str, reach: Reach) -> Vec<Needed<'a>> {
        let mut needed: Vec<Needed<'a>> = Vec::new();
        let (mut waiting, mut seen) = (vec![(class, true)], BTreeSet::from([class]));
        while let Some((name, must_be_named)) = waiting.pop() {
            let reach = if name == class { Reach::Anywhere } else { reach };
            let Some((source, origin)) = self.find(name, reach) else { continue };
            // Staff cannot know a student's package, so their sources join it, and so do ours.
            let package = match origin {
                Origin::StaffSource | Origin::OurDriver if source.package.is_empty() => {
                    self.own_source(name, reach).map_or(self.package, |own| &own.package)
                }
                _ => &source.package,
            };
            let must_be_named = must_be_named || source.name != name;
            match needed.iter_mut().find(|known| std::ptr::eq(known.source, source)) {
                Some(known) => known.must_be_named |= must_be_named,
                None => needed.push(Needed { source, origin, package, must_be_named }),
            }
            let unseen = source.uses.iter().map(String::as_str).filter(|&name| seen.insert(name));
            let is_compiled_driver = origin == Origin::StaffCompiled && name == class;
            waiting.extend(unseen.map(|name| (name, is_compiled_driver)));
        }
        needed
    }

    fn find(&self, name: &str, reach: Reach) -> Option<(&'a Source, Origin)> {
        let among = |sources: &'a [Source], origin| {
            sources.iter().find(|source| source.declares(name)).map(|source| (source, origin))
        };
        let is_supplied = self.family.is_supplied(name);
        let own = || Some((self.own_source(name, reach)?, Origin::Student));
        if let Some(copy) = (is_supplied && self.takes_own_copies).then(own).flatten() {
            return Some(copy);
        }
        // A jar may hold anything, so only the course's own classes in it replace a student's.
        let compiled = if is_supplied { &self.support.compiled[..] } else { &[] };
        let is_scratch = is_supplied && !self.family.staff_classes.contains(&name);
        among(&self.support.sources, Origin::StaffSource)
            .or_else(|| among(compiled, Origin::StaffCompiled))
            .or_else(|| if is_scratch { None } else { own() })
            .or_else(|| among(self.ours, Origin::OurDriver))
    }

    fn own_source(&self, name: &str, reach: Reach) -> Option<&'a Source> {
        let is_near = |own: &&OwnSource| {
            own.folder() == self.folder
                || own.source.package != self.package
                || own.upload.is_loose_upload()
        };
        let rank = |own: &&OwnSource| {
            let shared =
                own.folder().iter().zip(self.folder).take_while(|(one, other)| one == other);
            let place = (Reverse(shared.count()), own.upload.path.iter().count());
            let has_other_name = own.source.name != name;
            (Reverse(own.upload.sequence), place, has_other_name, Reverse(own.copy_number()))
        };
        let candidates = self.own.iter().filter(|own| own.source.declares(name));
        let best =
            candidates.filter(|own| reach == Reach::Anywhere || is_near(own)).min_by_key(rank);
        best.map(|own| &own.source)
    }

    fn is_main(&self, source: &Source) -> bool {
        source.has_main() && self.family.mains().any(|main| source.declares(main.class))
    }

    fn is_asked_for(&self, source: &Source) -> bool {
        self.family.classes.iter().any(|class| source.declares(class))
    }

    /// Whether a driver that the staff supplied uses it.
    fn is_needed_by_staff(&self, source: &Source) -> bool {
        let compiled =
            self.support.compiled.iter().filter(|class| self.family.is_supplied(&class.name));
        let mut drivers =
            self.support.sources.iter().chain(compiled).filter(|staff| self.is_main(staff));
        drivers.any(|driver| driver.uses.iter().any(|name| source.declares(name)))
    }
}

/// A supplied source as a member of its package. The additions share its first line, so that the
/// lines in a stack trace stay right.
fn joined(supplied: &Needed<'_>, all: &[Needed<'_>]) -> String {
    let Needed { source, package, .. } = supplied;
    if !source.package.is_empty() {
        return source.text.clone();
    }
    let mut text = if package.is_empty() { String::new() } else { format!("package {package}; ") };
    for other in all.iter().filter(|other| !other.package.is_empty() && other.package != *package) {
        if source.uses.contains(&other.source.name) {
            text += &format!("import {}.{}; ", other.package, other.source.name);
        }
    }
    text + &source.text
}
