//! A recipe: a TOML file that says how to build and run a program in any language.

use std::ffi::OsString;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use huffman_cli::terminal::shown;
use serde::Deserialize;
use toml::Spanned;

use super::failure::{Failure, FailureKind};
use super::folder;
use super::guard::runner::{Job, Runner};
use super::guard::tools::Toolchain;
use super::program::{FileFormat, Invocation, Program, STEM, Step, Task, resolved, text_name};
use crate::find::names::{archive_stem, folded, has_extension, without_copy_marks};
use crate::find::submission::Upload;
use crate::saved;

const SOURCE_EXTENSIONS: [&str; 17] = [
    "c", "cc", "cpp", "cs", "go", "hs", "java", "js", "kt", "ml", "pl", "py", "rb", "rs", "scala",
    "sh", "ts",
];
const PROJECT_FILES: [&str; 5] = ["makefile", "cmakelists.txt", "cargo.toml", "go.mod", "pom.xml"];

type Words = Spanned<Vec<Spanned<String>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RecipeFile {
    format: FileFormat,
    build: Option<Words>,
    #[serde(default)]
    read: Vec<Spanned<String>>,
    makecode: Option<StepTable>,
    encode: Option<StepTable>,
    decode: Option<StepTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepTable {
    command: Words,
    stdin: Option<Spanned<String>>,
    stdout: Option<Spanned<String>>,
}

/// What is wrong with a recipe, and where.
struct RecipeError(Range<usize>, String);

pub struct Recipe {
    pub task: Task,
    build: Option<Vec<OsString>>,
    invocations: Vec<Invocation>,
    toolchain: Toolchain,
}

impl Recipe {
    pub fn read(path: &Path) -> Result<Recipe> {
        let name = shown(path);
        let bytes = fs::read(path).with_context(|| {
            format!("{name}: a recipe is java or a TOML file, and this cannot be read")
        })?;
        let text = saved::text(&bytes);
        let recipe = toml::from_str(&text)
            .map_err(|error| RecipeError(error.span().unwrap_or(0..0), error.message().into()))
            .and_then(Recipe::of)
            .map_err(|RecipeError(place, what)| {
                let line = 1 + text.bytes().take(place.start).filter(|&byte| byte == b'\n').count();
                anyhow!("{name}: line {line}: {what}")
            })?;
        ensure!(
            !recipe.invocations.is_empty(),
            "{name}: line 1: there is no [makecode], [encode] or [decode] step"
        );
        Ok(recipe)
    }

    fn of(file: RecipeFile) -> Result<Recipe, RecipeError> {
        let task = Task { format: file.format, steps: Vec::new(), has_faulty_driver: false };
        let mut recipe =
            Recipe { task, build: None, invocations: Vec::new(), toolchain: Toolchain::of_user() };
        for path in file.read {
            let found = Path::new(path.get_ref());
            if !found.is_absolute() || !found.exists() {
                return Err(RecipeError(
                    path.span(),
                    format!("{} is no absolute path on this machine", shown(found)),
                ));
            }
            recipe.toolchain.readable.push(found.into());
        }
        recipe.build = file.build.map(|words| recipe.command(&words, None)).transpose()?;
        for (step, table) in [
            (Step::MakeCode, file.makecode),
            (Step::Encode, file.encode),
            (Step::Decode, file.decode),
        ] {
            let Some(StepTable { command, stdin, stdout }) = table else { continue };
            if step == Step::MakeCode && !file.format.has_code_file() {
                return Err(RecipeError(
                    command.span(),
                    "this format has no code file, so it has no [makecode] step".into(),
                ));
            }
            let command = recipe.command(&command, Some(step))?;
            let stdin =
                stdin.map(|text| recipe.filled(&text, Some(step))).transpose()?.unwrap_or_default();
            if let Some(stdout) = &stdout
                && recipe.filled(stdout, Some(step))? != file.format.file_name(step)
            {
                return Err(RecipeError(stdout.span(), "stdout can only be \"{output}\"".into()));
            }
            recipe.task.steps.push(step);
            recipe.invocations.push(Invocation { command, stdin, prints_result: stdout.is_some() });
        }
        Ok(recipe)
    }

    /// A program that is not the student's is looked up now, so that no student fails for want of it.
    fn command(&mut self, words: &Words, step: Option<Step>) -> Result<Vec<OsString>, RecipeError> {
        let mut command = words.get_ref().iter().map(|word| self.filled(word, step));
        let name = command
            .next()
            .ok_or_else(|| RecipeError(words.span(), "the command is empty".into()))??;
        let arguments =
            command.map(|word| word.map(OsString::from)).collect::<Result<Vec<_>, _>>()?;
        let mut program = PathBuf::from(&name);
        if program.is_absolute() || !name.contains(std::path::is_separator) {
            let found = if program.is_absolute() {
                Some(program).filter(|path| path.is_file())
            } else {
                self.toolchain.find(&name)
            };
            program = found.ok_or_else(|| {
                let advice =
                    "each word is a string of its own, and a student's program begins with ./";
                RecipeError(
                    words.span(),
                    format!("there is no program {name:?} on this machine; {advice}"),
                )
            })?;
            self.toolchain.admit(&program);
        }
        Ok([vec![program.into()], arguments].concat())
    }

    /// Replaces each `{word}`. Other braces, such as a shell's `${name}`, stay.
    fn filled(&self, text: &Spanned<String>, step: Option<Step>) -> Result<String, RecipeError> {
        let format = self.task.format;
        let mut pieces = text.get_ref().split('{');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let is_word = |word: &str| {
                !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic())
            };
            let Some((word, rest)) =
                piece.split_once('}').filter(|(word, _)| is_word(word) && !filled.ends_with('$'))
            else {
                filled.extend(["{", piece]);
                continue;
            };
            let refuse = |why| Err(RecipeError(text.span(), format!("{{{word}}} {why}")));
            filled += &match (word, step) {
                (_, None) => return refuse("is not known yet when the program is built"),
                ("text", _) => text_name(),
                ("stem", _) => STEM.into(),
                ("code", _) if !format.has_code_file() => {
                    return refuse("does not exist in this format");
                }
                ("code", _) => format.file_name(Step::MakeCode),
                ("encoded", _) => format.file_name(Step::Encode),
                ("output", Some(step)) => format.file_name(step),
                _ => {
                    return refuse(
                        "is no placeholder: they are {text}, {code}, {encoded}, {output} and {stem}",
                    );
                }
            };
            filled += rest;
        }
        Ok(filled)
    }

    /// Whether a file is one that the recipe names, or that says how to build a project.
    pub fn is_asked_for(&self, path: &Path) -> bool {
        let name = folded(path);
        let mut words = self
            .invocations
            .iter()
            .map(|step| &step.command)
            .chain(&self.build)
            .flatten()
            .map(Path::new);
        let is_named = words.any(|word| word.is_relative() && folded(word) == name);
        PROJECT_FILES.contains(&&*name) || (is_named && !name.starts_with(STEM))
    }

    /// Whether a file shows that its folder is the top of a project.
    pub fn is_work(&self, path: &Path) -> bool {
        self.is_asked_for(path) || SOURCE_EXTENSIONS.iter().any(|known| has_extension(path, known))
    }

    pub fn build(&self, runner: &Runner, files: &[Upload], support: &[Upload]) -> Result<Program> {
        let folder = runner.new_folder()?;
        let own = self.layout(files);
        let all = own.iter().map(|(path, file)| (&**path, *file));
        let copied =
            folder::put_all(&folder.0, all.chain(support.iter().map(|file| (&*file.path, file))));
        let failure = match (copied, &self.build) {
            (Err(error), _) => Some(Failure::new(
                FailureKind::Limit,
                format!("The submission cannot be copied: {error:#}."),
            )),
            (Ok(()), None) => None,
            (Ok(()), Some(command)) => {
                let job = Job::build(resolved(command, &folder.0), &folder.0, &self.toolchain);
                Failure::of_build(&runner.run(job)?)
            }
        };
        let ready = |step: &Invocation| failure.clone().map_or_else(|| Ok(step.clone()), Err);
        Ok(Program {
            task: self.task.clone(),
            invocations: self.invocations.iter().map(ready).collect(),
            template: folder.0.clone(),
            _folder: folder,
            toolchain: self.toolchain.clone(),
            own_files: files.iter().map(|file| shown(file.node.name.as_ref())).collect(),
            notes: Vec::new(),
        })
    }

    /// Where each file goes, earlier uploads first so that later ones replace them. An archive is
    /// unpacked where it lies, and folders that only wrap the project are left out.
    fn layout<'a>(&self, files: &'a [Upload]) -> Vec<(PathBuf, &'a Upload)> {
        let is_archive = |part: &&std::ffi::OsStr| archive_stem(&part.to_string_lossy()).is_some();
        let unzipped = |file: &Upload| {
            let folders = file.path.parent().into_iter().flatten().filter(|part| !is_archive(part));
            folders.chain(file.path.file_name()).collect::<PathBuf>()
        };
        let mut layout: Vec<_> = files.iter().map(|file| (unzipped(file), file)).collect();
        layout.sort_by_key(|(_, file)| file.sequence);
        while let Some(wrapper) = self.wrapper(&layout) {
            layout = layout
                .into_iter()
                .map(|(path, file)| (path.strip_prefix(&wrapper).unwrap_or(&path).into(), file))
                .collect();
        }
        // A site numbers a file that is uploaded again.
        let with_plain_name = |(path, file): (PathBuf, &'a Upload)| {
            let is_numbered = file.sequence > 0 && file.path.iter().count() == 1;
            let plain = is_numbered.then(|| without_copy_marks(&path.to_string_lossy()));
            (plain.map_or(path, PathBuf::from), file)
        };
        layout.into_iter().map(with_plain_name).collect()
    }

    /// The one folder that holds all the work, unless the recipe itself names it.
    fn wrapper(&self, layout: &[(PathBuf, &Upload)]) -> Option<PathBuf> {
        let mut work = layout.iter().map(|(path, _)| path).filter(|path| self.is_work(path));
        let first = work.next()?;
        let top = Path::new(first.parent()?.iter().next()?);
        let mut words =
            self.invocations.iter().map(|step| &step.command).chain(&self.build).flatten();
        let is_named = words.any(|word| {
            Path::new(word).strip_prefix(".").unwrap_or(word.as_ref()).starts_with(top)
        });
        (!is_named && top != Path::new("src") && work.all(|path| path.starts_with(top)))
            .then(|| top.into())
    }
}
