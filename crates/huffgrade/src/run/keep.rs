//! `--keep`: a copy of a submission's folders, and the commands to try them by hand.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use huffgrade_sandbox::Job;
use huffman_cli::terminal::{printable, shown};
use huffman_cli::{remove_all, usage};
use itertools::Itertools;

use super::folder;

/// Keeps, for the build and for each step, the first job that failed, or else the first job.
pub struct Keeper {
    folder: PathBuf,
    scratch: PathBuf,
    /// By the job's name: whether it failed, and its command.
    kept: BTreeMap<&'static str, (bool, String)>,
}

/// Makes the folder for all submissions, and gives its canonical path.
pub fn prepare(path: &Path) -> Result<PathBuf> {
    let is_free = fs::read_dir(path).map_or(!path.exists(), |mut entries| entries.next().is_none());
    ensure!(is_free, usage(format!("{}: --keep takes a folder that is new or empty", shown(path))));
    fs::create_dir_all(path).and_then(|()| path.canonicalize()).with_context(|| shown(path))
}

impl Keeper {
    pub fn new(parent: &Path, submission: &str, scratch: &Path) -> Result<Keeper> {
        let is_odd = |found: char| !found.is_alphanumeric() && !"-_".contains(found);
        let name = String::from_iter(submission.replace(is_odd, "_").chars().take(60));
        let (mut folder, mut number) = (parent.join(&name), 1);
        while let Err(error) = fs::create_dir(&folder) {
            ensure!(folder.exists(), "{}: {error}", shown(&folder));
            number += 1;
            folder = parent.join(format!("{name}-{number}"));
        }
        Ok(Keeper { folder, scratch: scratch.into(), kept: BTreeMap::new() })
    }

    /// `fill` gives a folder the files that the job started with.
    pub fn keep(
        &mut self,
        name: &'static str,
        job: &Job<'_>,
        has_failed: bool,
        fill: impl Fn(&Path) -> Result<()>,
    ) -> Result<()> {
        if self.kept.get(name).is_some_and(|&(earlier_failed, _)| earlier_failed || !has_failed) {
            return Ok(());
        }
        let place = self.folder.join(name);
        remove_all(&place);
        fs::create_dir(&place).with_context(|| shown(&place))?;
        // The grader has already said so if the files cannot be copied.
        let _ = fill(&place);
        // Java's classes lie in other scratch folders.
        for source in &job.toolchain.readable {
            let Ok(number) = source.strip_prefix(&self.scratch) else { continue };
            let copy = self.folder.join(number);
            if fs::create_dir(&copy).is_ok() {
                folder::copy(source, &copy).with_context(|| shown(&copy))?;
            }
        }
        self.kept.insert(name, (has_failed, self.command(&place, job)));
        Ok(())
    }

    /// As lines for a Unix shell, the build first.
    pub fn print_commands(&self) {
        let lines =
            String::from_iter(self.kept.values().map(|(_, command)| format!("{command}\n")));
        let _ = io::stderr().write_all(lines.as_bytes());
    }

    fn command(&self, place: &Path, job: &Job<'_>) -> String {
        let (scratch, kept) = (self.scratch.to_string_lossy(), self.folder.to_string_lossy());
        let variables = job.toolchain.variables.iter();
        let variables =
            variables.map(|(name, value)| format!("{}={}", name.display(), value.display()));
        let command = job.command.iter().map(|it| it.to_string_lossy().replace(&*scratch, &kept));
        let words = variables.chain(command).map(|word| quoted(&word)).join(" ");
        let input = job.stdin.replace('\\', r"\\").replace('%', "%%").replace('\n', r"\n");
        let (place, input) = (quoted(&place.to_string_lossy()), quoted(&input));
        format!("cd {place} && printf {input} | env {words}")
    }
}

fn quoted(word: &str) -> String {
    let is_plain = |found: char| found.is_ascii_alphanumeric() || "+,-./:=_".contains(found);
    match word {
        _ if !word.is_empty() && word.chars().all(is_plain) => word.into(),
        _ if word.contains(char::is_control) => {
            format!("'{}'", printable(word.replace('\'', "").as_bytes()))
        }
        _ => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
