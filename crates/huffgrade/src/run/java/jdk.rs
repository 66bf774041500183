//! Finding a JDK, showing that it works in the sandbox, and the commands that call it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use huffgrade_sandbox::{Ending, Folder, Job, Runner, Toolchain, find_in};
use huffman_cli::terminal::shown;
use itertools::Itertools;

use crate::result::Failure;
use crate::run::folder;

/// A quick start matters more than top speed. The encoding is fixed so that every JDK behaves alike.
const JVM_FLAGS: [&str; 8] = [
    "-XX:TieredStopAtLevel=1",
    "-Xshare:auto",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Xmx512m",
    "-Dfile.encoding=UTF-8",
    "-Djava.awt.headless=true",
    // Java ignores TMPDIR, and a program may write only in its own folder.
    "-Djava.io.tmpdir=.",
];
/// With `-g`, an exception names the variable that was null.
const JAVAC_FLAGS: [&str; 6] =
    ["-g", "-encoding", "UTF-8", "-proc:none", "-nowarn", "-Xprefer:source"];
const OWN_SOURCES: [(&str, &str); 2] = [
    ("huffgrade/Launch.java", include_str!("drivers/Launch.java")),
    ("huffgrade/Trial.java", include_str!("drivers/Trial.java")),
];

/// The same flags for any JVM that a recipe starts. Its own `commands` override them, but a JVM
/// refuses two collectors, or a first heap above the largest.
pub fn jvm_options(commands: &str) -> String {
    let sizes_the_heap = ["-Xms", "HeapSize", "RAM"].iter().any(|flag| commands.contains(flag));
    let flags = JVM_FLAGS.into_iter().filter(|flag| !(sizes_the_heap && flag.starts_with("-Xmx")));
    // This picks the serial collector unless another is named.
    let serial = "-XX:+IgnoreUnrecognizedVMOptions -XX:+NeverActAsServerClassMachine";
    flags.map(|flag| if flag.ends_with("GC") { serial } else { flag }).join(" ")
}

pub struct Jdk {
    home: PathBuf,
    /// As in 8 or 17.
    pub version: u32,
    /// Holds the compiled `Launch`, which starts every program.
    launcher: Folder,
}

impl Jdk {
    /// Fails unless a trivial program can be built and run, since no student's could be either.
    pub fn find(runner: &Runner) -> Result<Jdk> {
        let mut jdk = Jdk { home: find_home()?, launcher: runner.new_folder()?, version: 0 };
        if let Some(error) = jdk.trial(runner)? {
            bail!(
                "the JDK in {} cannot build and run a trivial program here, so nobody was graded: {error}; \
                 set JAVA_HOME to another JDK, or try --no-sandbox to see whether the sandbox is the cause",
                shown(&jdk.home)
            );
        }
        Ok(jdk)
    }

    /// Builds the launcher, and learns the version. Returns what went wrong.
    fn trial(&mut self, runner: &Runner) -> Result<Option<String>> {
        let in_words =
            |failure: Failure| format!("{} {}", failure.sentence, failure.lines.join(" "));
        let command = self.javac(&[], OWN_SOURCES.map(|(path, _)| path.into()))?;
        for (path, text) in OWN_SOURCES {
            folder::put(self.launcher.path(), path.as_ref(), text.as_bytes())?;
        }
        let toolchain = self.toolchain(&[]);
        let run = runner.run(&Job::build(command, &toolchain), &self.launcher)??;
        if let Ending::NotStarted(why) = run.how_it_ended() {
            return Ok(Some(format!("The build could not be started: {why}.")));
        }
        if let Some(failure) = Failure::of_build(&run) {
            return Ok(Some(in_words(failure)));
        }

        let job =
            Job { stdin: "result\n", ..Job::build(self.java(&[], "huffgrade.Trial")?, &toolchain) };
        let place = runner.new_folder()?;
        let run = runner.run(&job, &place)??;
        // Java 8 calls itself 1.8.
        let written = fs::read_to_string(place.path().join("result")).unwrap_or_default();
        self.version = written.trim_start_matches("1.").parse().unwrap_or(0);
        let silent = || "The program wrote no file.".into();
        Ok(Failure::of_step(&run, &[], false).map(in_words).or((self.version == 0).then(silent)))
    }

    /// What a job needs in order to use the JDK and the classes in `folders`.
    pub fn toolchain(&self, folders: &[Folder]) -> Toolchain {
        let folders = folders.iter().chain([&self.launcher]).map(|folder| folder.path().into());
        Toolchain { readable: folders.chain([self.home.clone()]).collect(), ..Toolchain::default() }
    }

    /// For a job whose own folder has the `files`.
    pub fn javac(
        &self,
        class_path: &[PathBuf],
        files: impl IntoIterator<Item = PathBuf>,
    ) -> Result<Vec<OsString>> {
        let mut command = vec![self.home.join("bin").join("javac").into()];
        command.extend(JVM_FLAGS.map(|flag| format!("-J{flag}").into()));
        command.extend(JAVAC_FLAGS.map(OsString::from));
        command.extend(["-cp".into(), env::join_paths([&[".".into()], class_path].concat())?]);
        // A name that begins with - or @ would be an option.
        command.extend(files.into_iter().map(|file| Path::new(".").join(file).into()));
        Ok(command)
    }

    /// The arguments of `class` may follow.
    pub fn java(&self, class_path: &[PathBuf], class: &str) -> Result<Vec<OsString>> {
        let class_path = env::join_paths([&[self.launcher.path().into()], class_path].concat())?;
        let mut command = vec![self.home.join("bin").join("java").into()];
        command.extend(JVM_FLAGS.map(OsString::from));
        command.extend(["-cp".into(), class_path, "huffgrade.Launch".into(), class.into()]);
        Ok(command)
    }
}

fn find_home() -> Result<PathBuf> {
    let in_home = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin").into());
    let mut places = in_home.into_iter().chain(env::var_os("PATH"));
    let javac = places
        .find_map(|folders| find_in(&folders, "javac"))
        .context("--run java needs a JDK: javac is neither in JAVA_HOME nor on the PATH")?;
    // On Windows a canonical path has a prefix that Java refuses.
    let real = if cfg!(unix) { javac.canonicalize()? } else { javac.clone() };
    let home = real.ancestors().nth(2).filter(|home| is_a_jdk(home)).map(PathBuf::from);
    let (home, name) = (home.or_else(|| home_behind_wrapper(&javac)), shown(&javac));
    home.context(format!(
        "{name} is not in a JDK, and does not say where its JDK is; set JAVA_HOME"
    ))
}

fn is_a_jdk(home: &Path) -> bool {
    let has_compiler = find_in(home.join("bin").as_os_str(), "javac").is_some();
    has_compiler
        && ["lib/modules", "lib/tools.jar"].iter().any(|classes| home.join(classes).exists())
}

/// Version managers and macOS put a wrapper on the `PATH`, which the sandbox could not follow.
fn home_behind_wrapper(javac: &Path) -> Option<PathBuf> {
    let mut command = Command::new(javac);
    command.args(["-J-XshowSettings:properties", "-version"]).stdin(Stdio::null());
    let settings = String::from_utf8_lossy(&command.output().ok()?.stderr).into_owned();
    let home = settings.lines().find_map(|line| line.trim().strip_prefix("java.home = "))?;
    // JDK 8 names the `jre` folder inside it.
    Path::new(home).ancestors().take(2).find(|home| is_a_jdk(home)).map(PathBuf::from)
}
