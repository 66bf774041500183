//! Compiling a submission's Java, and the commands that run it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use huffman_cli::remove_all;
use huffman_cli::terminal::shown;

pub use super::family::is_asked_for;
use super::family::{FAMILIES, Main, filled};
use super::project::{Home, Reach, Sources, Unit};
use super::source::Source;
pub use super::source::is_source;
use crate::find::names::has_extension;
use crate::find::submission::Upload;
use crate::run::failure::{Failure, FailureKind};
use crate::run::folder;
use crate::run::guard::runner::{Folder, Job, Runner};
use crate::run::guard::tools::{Toolchain, find_in};
use crate::run::program::{Invocation, Program};
use crate::run::task::Task;

/// A quick start matters more than top speed. The encoding is fixed so that every JDK behaves alike.
const JVM_FLAGS: [&str; 7] = [
    "-XX:TieredStopAtLevel=1",
    "-Xshare:auto",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Xmx512m",
    "-Dfile.encoding=UTF-8",
    "-Djava.awt.headless=true",
];
const MAX_SOURCES: usize = 2000;
/// Of equally near copies of a program, this many are graded.
const MAX_COPIES: usize = 3;

pub struct Jdk {
    /// The folder of `java` and `javac`.
    bin: PathBuf,
    no_eof: bool,
    support: Vec<Source>,
    /// The support files that are not sources.
    extras: Vec<Upload>,
}

impl Jdk {
    pub fn find(support: &[Upload], no_eof: bool) -> Result<Jdk> {
        let home = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin").into());
        let javac = home
            .into_iter()
            .chain(env::var_os("PATH"))
            .find_map(|folders| find_in(&folders, "javac"));
        let javac = javac
            .context("--run java needs a JDK: javac is neither in JAVA_HOME nor on the PATH")?;
        // On Windows a canonical path has a prefix that Java refuses.
        let javac = if cfg!(unix) { javac.canonicalize()? } else { javac };
        Ok(Jdk {
            bin: javac.parent().unwrap_or(&javac).into(),
            no_eof,
            support: support.iter().filter_map(Source::read).collect(),
            extras: support.iter().filter(|file| !is_source(&file.path)).cloned().collect(),
        })
    }

    /// The task to assume when no submission shows one.
    pub fn likely_task(&self) -> Task {
        let is_supplied =
            |main: &Main| self.support.iter().any(|source| source.declares(main.class));
        let supplied = FAMILIES.iter().find(|family| family.mains.iter().any(is_supplied));
        supplied.unwrap_or(&FAMILIES[0]).task(self.no_eof)
    }

    /// The student's program: none if no family's classes are there, and several if copies differ.
    pub fn build(&self, runner: &Runner, files: &[Upload]) -> Result<Vec<Program>> {
        let own: Vec<_> = files.iter().filter_map(Source::read).take(MAX_SOURCES).collect();
        let sources = Sources { own: &own, support: &self.support };
        let mut homes = sources.homes();
        homes.dedup_by_key(|home| {
            home.family.mains.each_ref().map(|main| sources.units(main.class, *home, Reach::Near))
        });
        homes.truncate(MAX_COPIES);
        let build = |home: &Home<'_>| {
            let mut program = self.build_at(runner, &sources, *home)?;
            let (copies, place) = (homes.len(), shown(home.folder));
            program.notes.extend((copies > 1).then(|| {
                format!("{copies} copies of the program differ and are equally near: the worst, in {place}, was graded.")
            }));
            Ok(program)
        };
        homes.iter().map(build).collect()
    }

    fn build_at(&self, runner: &Runner, sources: &Sources<'_>, home: Home<'_>) -> Result<Program> {
        let folder = runner.new_folder()?;
        let template = folder.0.join("support");
        fs::create_dir(&template)?;
        folder::put_all(&template, self.extras.iter().map(|file| (&*file.path, file)))?;
        let mut compiler =
            Compiler { jdk: self, runner, folder: &folder, sources, home, own_files: Vec::new() };

        // One call serves both steps. Only if it fails is each tried alone, so that one may pass.
        let mains = &home.family.mains;
        let together = compiler.compile(mains, "all")?;
        let mut invocations = Vec::new();
        for (at, main) in mains.iter().enumerate() {
            let compiled = match &together {
                Err(_) if mains[0].class != mains[1].class => {
                    compiler.compile(&mains[at..=at], main.class)?
                }
                _ => together.clone(),
            };
            let package = sources
                .units(main.class, home, Reach::Near)
                .into_iter()
                .next()
                .map(|unit| unit.package);
            invocations.push(
                compiled.map(|class_path| {
                    self.invocation(main, &package.unwrap_or_default(), class_path)
                }),
            );
        }
        let own_files = compiler.own_files;
        let (task, toolchain) = (home.family.task(self.no_eof), self.readable(&folder));
        Ok(Program {
            task,
            invocations: mains.iter().map(|main| main.step).zip(invocations).collect(),
            _folder: folder,
            template,
            toolchain,
            own_files,
            notes: Vec::new(),
        })
    }

    fn invocation(&self, main: &Main, package: &str, class_path: OsString) -> Invocation {
        let class = if package.is_empty() {
            main.class.into()
        } else {
            format!("{package}.{}", main.class)
        };
        let mut command = vec![self.bin.join("java").into()];
        command.extend(JVM_FLAGS.map(OsString::from));
        command.extend(["-cp".into(), class_path, class.into()]);
        command.extend(main.argument.map(|word| filled(word).into()));
        let stdin = main.answers.iter().map(|word| filled(word) + "\n").collect();
        Invocation { command, stdin, prints_result: false }
    }

    fn readable(&self, folder: &Folder) -> Toolchain {
        let readable = vec![self.bin.parent().unwrap_or(&self.bin).into(), folder.0.clone()];
        Toolchain { readable, ..Toolchain::default() }
    }
}

struct Compiler<'a> {
    jdk: &'a Jdk,
    runner: &'a Runner,
    folder: &'a Folder,
    sources: &'a Sources<'a>,
    home: Home<'a>,
    own_files: Vec<String>,
}

impl Compiler<'_> {
    /// Compiles into a subfolder of that name, and returns the class path.
    fn compile(&mut self, mains: &[Main], name: &str) -> Result<Result<OsString, Failure>> {
        let units = |reach| {
            Vec::from_iter(
                mains.iter().map(|main| self.sources.units(main.class, self.home, reach)),
            )
        };
        let (near, anywhere) = (units(Reach::Near), units(Reach::Anywhere));
        if let Some(at) = near.iter().position(Vec::is_empty) {
            return Ok(Err(Failure::new(
                FailureKind::NotFound,
                format!("There is no class {}.", mains[at].class),
            )));
        }
        match self.javac(&near, name)? {
            Err(failure) if anywhere != near => {
                Ok(self.javac(&anywhere, name)?.map_err(|_| failure))
            }
            result => Ok(result),
        }
    }

    fn javac(&mut self, programs: &[Vec<Unit>], name: &str) -> Result<Result<OsString, Failure>> {
        let (place, support) = (self.folder.0.join(name), self.folder.0.join("support"));
        remove_all(&place);
        fs::create_dir(&place)?;
        let mut files = Vec::new();
        for (at, unit) in programs.iter().flat_map(|units| units.iter().enumerate()) {
            if let Err(error) = folder::put(&place, &unit.path, unit.text.as_bytes()) {
                return Ok(Err(Failure::new(
                    FailureKind::CompileError,
                    format!("{} cannot be copied: {error}.", shown(&unit.path)),
                )));
            }
            // A name that begins with - or @ would be an option.
            files.extend(
                (at == 0 || unit.has_hidden_class).then(|| Path::new(".").join(&unit.path).into()),
            );
            self.own_files.extend(
                unit.path.file_name().filter(|_| unit.is_own).map(|name| shown(name.as_ref())),
            );
        }
        files.sort();
        files.dedup();
        let jars = self.jdk.extras.iter().filter(|file| has_extension(&file.path, "jar"));
        let class_path = env::join_paths(
            [place.clone(), support.clone()]
                .into_iter()
                .chain(jars.map(|jar| support.join(&jar.path))),
        )?;
        let mut command = vec![self.jdk.bin.join("javac").into()];
        command.extend(JVM_FLAGS.map(|flag| format!("-J{flag}").into()));
        command.extend(["-encoding", "UTF-8", "-proc:none", "-nowarn", "-cp"].map(OsString::from));
        command.extend([class_path.clone()].into_iter().chain(files));
        let readable = &self.jdk.readable(self.folder);
        let run = self.runner.run(Job::build(command, &place, readable))?;
        Ok(Failure::of_build(&run).map_or(Ok(class_path), Err))
    }
}
