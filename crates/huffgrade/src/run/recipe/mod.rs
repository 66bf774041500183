//! A recipe: a TOML `file` that says how to build and run a program in any language.

mod file;
mod layout;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::File;
use std::path::Path;
use std::time::{Duration, SystemTime};

use anyhow::{Result, bail, ensure};
use huffgrade_sandbox::{Ending, Folder, Job, Runner};
use huffgrade_sites::{NodeKind, Upload};
use huffman_cli::terminal::{counted, shown};
use huffman_judge::Step;

pub use self::file::Recipe;
use self::layout::{Placed, is_source, with_plain_names};
use super::folder;
use super::job::Jobs;
use super::program::{BuildError, Invocation, Program};
use crate::result::{Reason, ReasonKind, excerpt};

/// Words of a source that uses `/tmp` or `/dev/shm`, whatever `TMPDIR` says.
const USES_OF_SHARED_FOLDERS: [&str; 6] =
    ["tmpfile(", "tmpnam(", "shm_open(", "sem_open(", "multiprocessing", "ProcessPoolExecutor"];
const HOUR: Duration = Duration::from_secs(3600);

impl Recipe {
    pub fn keep_steps(&mut self, steps: &[Step]) {
        self.task.steps.retain(|step| steps.contains(step));
        // There each half is needed to grade the other.
        if self.task.assignment.has_known_format() {
            self.invocations.retain(|step, _| steps.contains(step));
        }
    }

    /// Fails, with the remedy, where every student would fail through no fault of theirs.
    pub fn check_set_up(&self, runner: &Runner) -> Result<()> {
        let programs = BTreeSet::from_iter(self.commands().map(|command| Path::new(&command[0])));
        ensure!(
            runner.can_run_programs() || programs.iter().all(|program| program.is_absolute()),
            "the folder for temporary files is mounted noexec; set TMPDIR to one where programs can run"
        );
        let mut tools = programs.iter().filter(|path| path.is_absolute());
        tools.try_for_each(|tool| self.check_tool(runner, tool))
    }

    /// A tool need not know `--version`. But if that fails only in the sandbox, the sandbox is to blame.
    fn check_tool(&self, runner: &Runner, tool: &Path) -> Result<()> {
        // JDK 8 and Go know only these.
        let flag = match tool.file_stem().and_then(OsStr::to_str) {
            Some("java" | "javac") => "-version",
            Some("go") => "version",
            _ => "--version",
        };
        let command = vec![tool.into(), flag.into()];
        let job = Job { input_bytes: Some(0), ..Job::build(command, &self.toolchain) };
        let confined = runner.run(&job, &runner.new_folder()?)??;
        let why = match confined.how_it_ended() {
            Ending::NotStarted(why) => why.clone(),
            Ending::Failed { .. }
                if *runner.run_unconfined(&job)??.how_it_ended() == Ending::Succeeded =>
            {
                excerpt::last_lines(&confined.stderr()).join(" ")
            }
            _ => return Ok(()),
        };
        bail!(
            "{} cannot run in the sandbox ({why}); add the folders that it needs to the recipe's read \
             and its variables to env, or name the real program instead of a wrapper",
            shown(tool)
        )
    }

    pub fn build(
        &self,
        jobs: &Jobs<'_>,
        files: &[Upload],
        others: &[Upload],
        support: &[Upload],
    ) -> Program {
        let (built, own): (Vec<_>, Vec<_>) = (self.layout(files, others).into_iter())
            .partition(|(_, file)| self.build.is_some() && self.was_built(file));
        let support = Vec::from_iter(support.iter().map(|file| (file.path.clone(), file)));
        let mut layouts =
            with_plain_names(own).into_iter().map(|own| [own, support.clone()].concat());
        let mut made = self.make(jobs, &layouts.next().unwrap_or_default());
        if let (Err(BuildError::Failed(_)), Some(other)) = (&made, layouts.next()) {
            made = self.make(jobs, &other).or(made);
        }
        let ready = |invocation: &Invocation| {
            made.as_ref().map(|_| invocation.clone()).map_err(BuildError::clone)
        };
        Program {
            task: self.task.clone(),
            place: "in one archive, under one name".into(),
            names: self.names.clone(),
            invocations: self.invocations.iter().map(|(&step, how)| (step, ready(how))).collect(),
            template: made.as_ref().ok().map(|folder| folder.path().into()),
            _folders: made.into_iter().collect(),
            toolchain: self.toolchain.clone(),
            own_files: files.iter().map(|file| shown(file.node.name.as_ref())).collect(),
            sources: files.iter().filter(|file| is_source(&file.path)).cloned().collect(),
            notes: Vec::from_iter(note_on_built_files(&built)),
            doubt: doubt_about_tmp(jobs.runner, files),
        }
    }

    /// A folder with the files, and with what the build makes of them.
    fn make(&self, jobs: &Jobs<'_>, files: &[Placed<'_>]) -> Result<Folder, BuildError> {
        let fill = |folder: &Path| {
            folder::put_all(folder, files.iter().map(|(path, file)| (&**path, *file)))?;
            self.backdate(folder, files);
            Ok(folder::put_links(folder, files.iter().map(|(path, file)| (&**path, *file)))?)
        };
        let Some(command) = &self.build else { return Ok(jobs.folder(fill)?) };
        let ended = jobs.build(&Job::build(command.clone(), &self.toolchain), fill)?;
        ended.output.failure.map_or(Ok(ended.folder), |failure| Err(failure.into()))
    }

    /// Makes what a step runs older than all else, so that `make` builds it again if it knows how.
    /// The rest share one time, so that the order in which they were copied decides nothing.
    fn backdate(&self, root: &Path, files: &[Placed<'_>]) {
        let earlier = SystemTime::now() - HOUR;
        for (path, _) in files {
            let time = if self.is_run(path) { earlier - HOUR } else { earlier };
            let file = File::options().write(true).open(root.join(path));
            let _ = file.and_then(|file| file.set_modified(time));
        }
    }
}

fn doubt_about_tmp(runner: &Runner, files: &[Upload]) -> Option<Reason> {
    let mut sources =
        files.iter().filter(|file| !runner.can_write_in_tmp() && is_source(&file.path));
    let user = sources.find(|file| {
        let source =
            String::from_utf8_lossy(&file.node.head(1 << 20).unwrap_or_default()).replace(' ', "");
        USES_OF_SHARED_FOLDERS.iter().any(|words| source.contains(words))
    })?;
    let sentence = format!(
        "{} makes a file in /tmp or /dev/shm, which are closed in this sandbox, so its failures prove nothing.",
        user.shown()
    );
    let remedy = "Grade it where bubblewrap works, which gives it such folders of its own.";
    Some(Reason::new(ReasonKind::Undecided, sentence).with_remedy(remedy))
}

fn note_on_built_files(built: &[Placed<'_>]) -> Option<String> {
    let built = Vec::from_iter(built.iter().filter(|(_, entry)| entry.node.kind == NodeKind::File));
    let (first, files) = (shown(&built.first()?.0), counted(built.len() as u64, "compiled file"));
    let were = if built.len() == 1 { "was" } else { "were" };
    Some(format!("Only what the build makes counts, so {files} {were} left out, such as {first}."))
}
