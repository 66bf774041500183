//! Which of a submission's sources make up its program. They lie at any depth, among old copies
//! and other assignments that may not compile.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::family::{FAMILIES, Family};
use super::source::Source;

/// Where the program is.
#[derive(Clone, Copy)]
pub struct Home<'a> {
    pub family: &'static Family,
    pub folder: &'a Path,
    package: &'a str,
}

/// A source as it is given to `javac`.
#[derive(PartialEq)]
pub struct Unit {
    pub path: PathBuf,
    pub text: String,
    pub package: String,
    pub is_own: bool,
    /// `javac` finds a class by its file's name, so it must be told of a file that holds others.
    pub has_hidden_class: bool,
}

/// How far from home a needed class is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Another assignment's `Queue` must not hide the JDK's, so this is tried first.
    Near,
    Anywhere,
}

pub struct Sources<'a> {
    pub own: &'a [Source],
    pub support: &'a [Source],
}

impl<'a> Sources<'a> {
    /// The folders that have most of a family's classes. Several, if they are equally near.
    pub fn homes(&self) -> Vec<Home<'a>> {
        let mut homes = Vec::new();
        for family in &FAMILIES {
            let is_main =
                |source: &&Source| family.mains.iter().any(|main| source.declares(main.class));
            let drivers: Vec<_> = self.support.iter().filter(is_main).collect();
            let is_needed = |source: &&Source| {
                drivers.iter().any(|driver| driver.uses.iter().any(|name| source.declares(name)))
            };
            let mut folders: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for source in self.own.iter().filter(|source| is_main(source) || is_needed(source)) {
                folders.entry(source.folder()).or_default().push(source);
            }
            for (folder, mut sources) in folders {
                sources.sort_by_key(|source| !is_main(source));
                let classes = BTreeSet::from_iter(sources.iter().map(|source| &source.name)).len();
                let latest = sources.iter().map(|source| source.upload.sequence).max();
                let rank = (classes, latest, Reverse(folder.iter().count()));
                homes.push((rank, Home { family, folder, package: &sources[0].package }));
            }
        }
        let best = homes.iter().map(|(rank, _)| *rank).max();
        homes.retain(|(rank, _)| Some(*rank) == best);
        let family = homes.first().map(|(_, home)| home.family);
        let is_first_family =
            |home: &Home<'_>| family.is_some_and(|family| std::ptr::eq(family, home.family));
        homes.into_iter().map(|(_, home)| home).filter(is_first_family).collect()
    }

    /// The source of `class` first, and then all that it may need. Empty if there is no such class.
    pub fn units(&self, class: &str, home: Home<'a>, reach: Reach) -> Vec<Unit> {
        let mut found: Vec<(&Source, &str, bool)> = Vec::new();
        let (mut waiting, mut seen) = (vec![class], BTreeSet::from([class]));
        while let Some(name) = waiting.pop() {
            let own =
                self.own_source(name, home, if name == class { Reach::Anywhere } else { reach });
            let support = self.support.iter().find(|source| source.declares(name));
            let Some(source) = support.or(own) else { continue };
            // Staff cannot know a student's package, so their files join it.
            let package = match support {
                Some(_) if source.package.is_empty() => {
                    own.map_or(home.package, |own| &own.package)
                }
                _ => &source.package,
            };
            match found.iter_mut().find(|(known, ..)| std::ptr::eq(*known, source)) {
                Some((.., has_hidden_class)) => *has_hidden_class |= source.name != name,
                None => found.push((source, package, source.name != name)),
            }
            waiting
                .extend(source.uses.iter().map(String::as_str).filter(|&name| seen.insert(name)));
        }
        let unit = |&(source, package, has_hidden_class): &(&Source, &str, bool)| {
            let is_own = !self.support.iter().any(|staff| std::ptr::eq(staff, source));
            let text = if is_own { source.text.clone() } else { joined(source, package, &found) };
            Unit {
                path: source.path_in(package),
                text,
                package: package.into(),
                is_own,
                has_hidden_class,
            }
        };
        found.iter().map(unit).collect()
    }

    fn own_source(&self, name: &str, home: Home<'_>, reach: Reach) -> Option<&'a Source> {
        let is_near = |source: &&Source| {
            let is_loose_upload =
                source.upload.sequence > 0 && source.upload.path.iter().count() == 1;
            source.folder() == home.folder || source.package != home.package || is_loose_upload
        };
        let shared = |source: &Source| {
            source.folder().iter().zip(home.folder).take_while(|(one, other)| one == other).count()
        };
        let candidates = self.own.iter().filter(|source| source.declares(name));
        candidates.filter(|source| reach == Reach::Anywhere || is_near(source)).min_by_key(
            |source| {
                let copy = source.copy_number();
                let place = (Reverse(shared(source)), source.upload.path.iter().count());
                (Reverse(source.upload.sequence), place, source.name != name, Reverse(copy))
            },
        )
    }
}

/// A support file as a member of `package`. The additions share its first line, so that the lines
/// in a stack trace stay right.
fn joined(source: &Source, package: &str, all: &[(&Source, &str, bool)]) -> String {
    if !source.package.is_empty() {
        return source.text.clone();
    }
    let mut text = if package.is_empty() { String::new() } else { format!("package {package}; ") };
    for (other, theirs, _) in all {
        if !theirs.is_empty() && *theirs != package && source.uses.contains(&other.name) {
            text += &format!("import {theirs}.{}; ", other.name);
        }
    }
    text + &source.text
}
