//! Reading a recipe's TOML file.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use huffgrade_sandbox::Toolchain;
use huffman_cli::terminal::shown;
use huffman_judge::{Assignment, Step};
use huffman_words::saved;
use itertools::Itertools;
use serde::Deserialize;
use toml::Spanned;

use crate::limited::{self, MAX_RECIPE_BYTES};
use crate::run::java::jvm_options;
use crate::run::{FileNames, Invocation, STEM, Task, text_name};

const NO_PLACEHOLDER: &str =
    "is no placeholder: they are {text}, {code}, {encoded}, {output} and {stem}";

type Words = Spanned<Vec<Spanned<String>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RecipeFile {
    format: FormatName,
    exchange: Option<Spanned<bool>>,
    build: Option<Words>,
    #[serde(default)]
    read: Vec<Spanned<String>>,
    #[serde(default)]
    env: BTreeMap<String, Spanned<String>>,
    makecode: Option<StepTable>,
    encode: Option<StepTable>,
    decode: Option<StepTable>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum FormatName {
    Short,
    ShortNoEof,
    Zip,
    Hzip,
    Own,
}

impl FormatName {
    fn assignment(self) -> &'static Assignment {
        match self {
            FormatName::Short => &Assignment::WASHINGTON,
            FormatName::ShortNoEof => &Assignment::WASHINGTON_NO_EOF,
            FormatName::Zip => &Assignment::BOSTON,
            FormatName::Hzip => &Assignment::HZIP,
            FormatName::Own => &Assignment::OWN_FORMAT,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepTable {
    command: Words,
    stdin: Option<Spanned<String>>,
    stdout: Option<Spanned<String>>,
    result: Option<Spanned<String>>,
}

/// What is wrong with a recipe, and where.
struct RecipeError(Range<usize>, String);

type Checked<T> = Result<T, RecipeError>;

fn refuse<T>(place: &Spanned<impl Sized>, why: impl Into<String>) -> Checked<T> {
    Err(RecipeError(place.span(), why.into()))
}

/// How to build and run a program, with every placeholder filled in and every tool found.
pub struct Recipe {
    pub task: Task,
    /// Whether each half is graded with the other half of the staff's solution.
    pub exchange: bool,
    pub(super) names: FileNames,
    pub(super) build: Option<Vec<OsString>>,
    pub(super) invocations: BTreeMap<Step, Invocation>,
    pub(super) toolchain: Toolchain,
}

impl Recipe {
    pub fn read(path: &Path) -> Result<Recipe> {
        let name = shown(path);
        let bytes = limited::read(path, MAX_RECIPE_BYTES, "a recipe")
            .context("a recipe is java or a TOML file")?;
        let text = saved::text(&bytes).with_context(|| name.clone())?;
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
        ensure!(
            recipe.task.assignment.has_known_format()
                || recipe.task.steps == [Step::Encode, Step::Decode],
            "{name}: line 1: the format \"own\" needs both [encode] and [decode], since only the round trip shows that a file holds the text"
        );
        Ok(recipe)
    }

    /// The build's command and each step's.
    pub(super) fn commands(&self) -> impl Iterator<Item = &Vec<OsString>> {
        self.build.iter().chain(self.invocations.values().map(|step| &step.command))
    }

    fn of(file: RecipeFile) -> Checked<Recipe> {
        let toolchain = toolchain(file.read, file.env)?;
        let assignment = file.format.assignment();
        let exchange = file.exchange.filter(|exchange| *exchange.get_ref());
        if let Some(exchange) = &exchange
            && assignment.has_known_format()
        {
            let why = "exchange goes with the format \"own\"; in this one each half is judged alone already";
            return refuse(exchange, why);
        }
        let mut recipe = Recipe {
            task: Task::new(assignment, Vec::new()),
            exchange: exchange.is_some(),
            names: FileNames::usual(assignment),
            build: None,
            invocations: BTreeMap::new(),
            toolchain,
        };
        recipe.build = file.build.map(|words| recipe.command(&words, None)).transpose()?;
        for (step, table) in Step::ALL.into_iter().zip([file.makecode, file.encode, file.decode]) {
            if let Some(table) = table {
                let invocation = recipe.invocation(step, table)?;
                recipe.invocations.insert(step, invocation);
                recipe.task.steps.push(step);
            }
        }
        let options =
            jvm_options(&recipe.commands().flatten().map(|word| word.display()).join(" "));
        // Of two variables with one name the later counts, and so the recipe's own does.
        recipe.toolchain.variables.insert(0, ("JAVA_TOOL_OPTIONS".into(), options.into()));
        Ok(recipe)
    }

    fn invocation(&mut self, step: Step, table: StepTable) -> Checked<Invocation> {
        if !self.task.assignment.steps.contains(&step) {
            let why = "this format has no code file, so it has no [makecode] step";
            return refuse(&table.command, why);
        }
        if let Some(result) = &table.result {
            self.name_result(step, result)?;
            if table.stdout.is_some() {
                return refuse(
                    result,
                    "the result is either a file or printed; take out result or stdout",
                );
            }
        }
        let command = self.command(&table.command, Some(step))?;
        let stdin = table.stdin.map(|text| self.filled(&text, Some(step))).transpose()?;
        if let Some(stdout) = &table.stdout
            && self.filled(stdout, Some(step))? != self.names.of(step)
        {
            return refuse(stdout, "stdout can only be \"{output}\"");
        }
        let (stdin, prints_result) = (stdin.unwrap_or_default(), table.stdout.is_some());
        Ok(Invocation { command, stdin, prints_result })
    }

    fn name_result(&mut self, step: Step, result: &Spanned<String>) -> Checked<()> {
        let refuse = |why: &str| refuse(result, format!("the result {why}"));
        let path = PathBuf::from(self.filled(result, Some(step))?);
        let parts = Vec::from_iter(path.components().filter(|part| *part != Component::CurDir));
        if parts.is_empty() || !parts.iter().all(|part| matches!(part, Component::Normal(_))) {
            return refuse("must be a file in the job's folder, such as \"{text}.huff\"");
        }
        let path = PathBuf::from_iter(parts);
        let others = Step::ALL.into_iter().filter(|&other| other != step);
        let mut taken = Vec::from_iter(others.map(|other| PathBuf::from(self.names.of(other))));
        taken.extend((step != Step::Decode).then(|| text_name().into()));
        if taken.iter().any(|other| path.starts_with(other) || other.starts_with(&path)) {
            return refuse(
                "needs a name of its own, or a file that we put there would pass for it",
            );
        }

        self.names.set(step, path.to_string_lossy().into());
        Ok(())
    }

    /// A program that is not the student's is looked up now, so that no student fails for want of it.
    fn command(&mut self, words: &Words, step: Option<Step>) -> Checked<Vec<OsString>> {
        let filled = words.get_ref().iter().map(|word| self.filled(word, step).map(OsString::from));
        let mut command: Vec<_> = filled.try_collect()?;
        let Some(program) = command.first().map(PathBuf::from) else {
            return refuse(words, "the command is empty");
        };
        let name = program.to_string_lossy();
        if program.is_relative() && name.contains(std::path::is_separator) {
            return Ok(command);
        }
        // An absolute path is found as itself.
        let Some(tool) = self.toolchain.find(&name) else {
            let advice = "each word is a string of its own, and a student's program begins with ./";
            return refuse(
                words,
                format!("there is no program {name:?} on this machine; {advice}"),
            );
        };
        self.toolchain.admit(&tool);
        command[0] = tool.into();
        Ok(command)
    }

    /// Replaces each `{word}`. Other braces, such as a shell's `${name}`, stay.
    fn filled(&self, text: &Spanned<String>, step: Option<Step>) -> Checked<String> {
        let assignment = self.task.assignment;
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
            let refuse = |why| refuse(text, format!("{{{word}}} {why}"));
            filled += &match (word, step) {
                (_, None) => return refuse("is not known yet when the program is built"),
                ("text", _) => text_name(),
                ("stem", _) => STEM.into(),
                ("code", _) if !assignment.has_code_file() => {
                    return refuse("does not exist in this format");
                }
                ("code", _) => self.names.of(Step::MakeCode).into(),
                ("encoded", _) => self.names.of(Step::Encode).into(),
                ("output", Some(step)) => self.names.of(step).into(),
                _ => return refuse(NO_PLACEHOLDER),
            };
            filled += rest;
        }
        Ok(filled)
    }
}

fn toolchain(
    read: Vec<Spanned<String>>,
    env: BTreeMap<String, Spanned<String>>,
) -> Checked<Toolchain> {
    let mut toolchain = Toolchain::of_user();
    for path in read {
        let found = Path::new(path.get_ref());
        if !found.is_absolute() || !found.exists() {
            let why = format!("{} is no absolute path on this machine", shown(found));
            return refuse(&path, why);
        }
        toolchain.readable.push(found.into());
    }
    for (name, value) in env {
        if name.is_empty() || name.contains(['=', '\0']) || value.get_ref().contains('\0') {
            return refuse(&value, format!("{name:?} cannot be set as a variable"));
        }
        toolchain.variables.push((name.into(), value.into_inner().into()));
    }
    Ok(toolchain)
}
