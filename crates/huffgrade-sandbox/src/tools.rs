//! Finding compilers and interpreters, and what they need in order to run.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs};

const SYSTEM_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
/// What marks the top of a virtual environment of Python's or of conda's.
const ENVIRONMENT_MARKS: [&str; 2] = ["pyvenv.cfg", "conda-meta"];
/// The parts of an installed toolchain. What else lies beside them may be private.
const TOOLCHAIN_PARTS: [&str; 6] = ["bin", "lib", "lib64", "libexec", "include", "pyvenv.cfg"];
/// What marks the top of a JDK, a JRE of Java 8 or Go, all of which is the toolchain's.
const WHOLE_TOOLCHAIN_MARKS: [&str; 4] = ["lib/modules", "lib/tools.jar", "lib/rt.jar", "pkg/tool"];
const MAX_LINKS: usize = 16;

/// What a job may read and which variables it gets, besides what every job does.
#[derive(Clone, Default)]
pub struct Toolchain {
    /// Files and folders.
    pub readable: Vec<PathBuf>,
    /// Names and values.
    pub variables: Vec<(OsString, OsString)>,
}

impl Toolchain {
    /// Starts with the virtual environment that the user has activated, if there is one.
    pub fn of_user() -> Toolchain {
        let mut toolchain = Toolchain::default();
        let is_active =
            |bin: &PathBuf| bin.is_absolute() && bin.parent().is_some_and(is_environment);
        let active = env::split_paths(&env::var_os("PATH").unwrap_or_default()).find(is_active);
        if cfg!(unix)
            && let Some(bin) = active
        {
            toolchain.admit(&bin.join("python3"));
            let path = [bin.as_os_str(), SYSTEM_PATH.as_ref()].join(OsStr::new(":"));
            toolchain.variables.push(("PATH".into(), path));
        }
        toolchain
    }

    /// Where a program of this name is: on the job's own `PATH`, or else on the user's.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        let own = self.variables.iter().rfind(|(variable, _)| variable == "PATH");
        let own = own.map_or(SYSTEM_PATH.into(), |(_, folders)| folders.clone());
        find_in(&own, name).or_else(|| find_in(&env::var_os("PATH")?, name))
    }

    /// Lets a job run `program`, with the installation that it or a link on the way belongs to.
    pub fn admit(&mut self, program: &Path) {
        let follow = |link: &PathBuf| {
            let target = link.parent()?.join(fs::read_link(link).ok()?);
            Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?))
        };
        for path in std::iter::successors(Some(program.to_owned()), follow).take(MAX_LINKS) {
            let bin = path.parent().filter(|folder| folder.ends_with("bin"));
            let top = bin.and_then(Path::parent);
            if let Some(top) = top.filter(|top| is_one_toolchain(top)) {
                self.readable.push(top.into());
            } else if let Some(top) = top.filter(|top| is_installation(top)) {
                for top in [top.to_owned()].into_iter().chain(base_of_environment(top)) {
                    self.readable.extend(TOOLCHAIN_PARTS.map(|part| top.join(part)));
                }
            }
            self.readable.push(path);
        }
    }

    /// All the variables of a job that runs in `folder`. Of two with one name, the later counts.
    pub(super) fn environment(&self, folder: &Path, tmp: &Path) -> Vec<(OsString, OsString)> {
        // The leak checker traces its own process, which the sandbox forbids.
        let fixed = [("LANG", "C.UTF-8"), ("ASAN_OPTIONS", "detect_leaks=0")];
        let mut variables = Vec::from(fixed.map(|(name, value)| (name.into(), value.into())));
        variables.push(("HOME".into(), folder.into()));
        // Go refuses a project in TMPDIR itself, and a build's cache must not be copied for each run.
        variables.extend(["TMPDIR", "XDG_CACHE_HOME"].map(|name| (name.into(), tmp.into())));
        if cfg!(windows) {
            variables.extend(["TEMP", "TMP"].map(|name| (name.into(), tmp.into())));
            let needed = ["PATH", "SystemRoot"].into_iter();
            variables.extend(needed.filter_map(|name| Some((name.into(), env::var_os(name)?))));
        } else {
            variables.push(("PATH".into(), SYSTEM_PATH.into()));
        }
        [variables, self.variables.clone()].concat()
    }
}

fn is_environment(top: &Path) -> bool {
    ENVIRONMENT_MARKS.iter().any(|mark| top.join(mark).exists())
}

fn is_one_toolchain(top: &Path) -> bool {
    // The kernel's `lib/modules` is a folder.
    let has = |mark: &&str| {
        top.join(mark).metadata().is_ok_and(|it| it.is_dir() == mark.starts_with("pkg"))
    };
    WHOLE_TOOLCHAIN_MARKS.iter().any(has)
}

/// A `bin` folder by itself may be the staff's, with their own solution in it.
fn is_installation(top: &Path) -> bool {
    is_environment(top) || (top.join("lib").is_dir() && top.join("include").is_dir())
}

/// The Python that a virtual environment was made from.
fn base_of_environment(top: &Path) -> Option<PathBuf> {
    let settings = fs::read_to_string(top.join("pyvenv.cfg")).ok()?;
    let bin = settings.lines().find_map(|line| line.strip_prefix("home = "))?;
    Some(Path::new(bin).parent()?.into())
}

/// The program of this name in a list of folders such as `PATH`.
pub fn find_in(folders: &OsStr, name: &str) -> Option<PathBuf> {
    let names = [name.to_owned(), format!("{name}{}", env::consts::EXE_SUFFIX)];
    let paths =
        env::split_paths(folders).flat_map(|folder| names.clone().map(|name| folder.join(name)));
    paths.filter(|path| path.is_absolute()).find(|path| path.is_file())
}
