//! The grader's side of the guard: what a command may see, and handing it to a warden.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, anyhow};
use huffman_cli::ScratchFolder;

use super::order::{Ending, Order, Reply, WARDEN_FLAG};
use super::{processes, sandbox};

const SYSTEM_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
/// What compilers and interpreters need, none of which is a user's.
const SYSTEM_FILES: [&str; 16] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/nix/store",
    "/dev/zero",
    "/dev/random",
    "/dev/urandom",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/proc/stat",
    "/sys/devices/system/cpu",
    "/sys/kernel/mm",
    "/sys/fs/cgroup",
];
/// How the names in `/etc` that they need begin.
const SYSTEM_SETTINGS: [&str; 9] = [
    "ld.so",
    "alternatives",
    "localtime",
    "passwd",
    "group",
    "nsswitch",
    "java",
    "python",
    "crypto-policies",
];
const BUILD_TIME: Duration = Duration::from_secs(60);
const BUILD_FILE_BYTES: u64 = 256 << 20;
/// A step may write this much, and more in proportion to its text.
const STEP_FILE_BYTES: u64 = 16 << 20;
const KEPT_OUTPUT_BYTES: u64 = 32 << 10;

pub struct Runner {
    scratch: ScratchFolder,
    folders_made: AtomicUsize,
    /// None without a sandbox.
    system: Option<Vec<PathBuf>>,
    /// What must stay unreadable even inside a readable folder.
    secrets: Vec<PathBuf>,
    pub step_time: Duration,
}

/// One command, to be run in `folder`.
pub struct Job<'a> {
    pub command: Vec<OsString>,
    pub folder: &'a Path,
    pub stdin: &'a str,
    /// What it may read besides its folder and the system.
    pub readable: &'a [PathBuf],
    /// The length of a step's text. A build has none.
    pub text_bytes: Option<u64>,
}

pub struct Run {
    pub ending: Ending,
    pub time_limit: Duration,
    pub stdout: PathBuf,
    pub stderr: PathBuf,
    _streams: Folder,
}

/// A new folder in the scratch folder, which is removed with this value.
pub struct Folder(pub PathBuf);

impl Runner {
    pub fn new(sandboxed: bool, step_time: Duration, secrets: &[&Path]) -> Result<Runner> {
        if sandboxed {
            let trial = thread::spawn(|| sandbox::confine_thread(&[], &[], false));
            trial.join().expect("no panic").map_err(|error| {
                anyhow!("students' programs cannot be confined here ({error:#}); --no-sandbox runs them with all your rights")
            })?;
        }
        let scratch = ScratchFolder::new()?;
        let home = env::home_dir().filter(|home| home.parent().is_some());
        let secrets = secrets.iter().copied().chain(home.as_deref()).chain([scratch.path()]);
        let secrets = secrets.filter_map(|path| path.canonicalize().ok()).collect();
        let mut runner =
            Runner { scratch, folders_made: 0.into(), system: None, secrets, step_time };
        let is_needed = |entry: &fs::DirEntry| {
            SYSTEM_SETTINGS
                .iter()
                .any(|start| entry.file_name().to_string_lossy().starts_with(start))
        };
        let settings = fs::read_dir("/etc").into_iter().flatten().flatten().filter(is_needed);
        let system = settings.map(|entry| entry.path()).chain(SYSTEM_FILES.map(PathBuf::from));
        runner.system = sandboxed.then(|| runner.without_secrets(system));
        Ok(runner)
    }

    pub fn new_folder(&self) -> Result<Folder> {
        let number = self.folders_made.fetch_add(1, Ordering::Relaxed);
        let path = self.scratch.path().join(number.to_string());
        fs::create_dir(&path).context("cannot create a scratch folder")?;
        Ok(Folder(path))
    }

    pub fn run(&self, job: Job<'_>) -> Result<Run> {
        let streams = self.new_folder()?;
        let [stdin, stdout, stderr] = ["in", "out", "err"].map(|name| streams.0.join(name));
        fs::write(&stdin, job.stdin)?;
        let time =
            if job.text_bytes.is_some() { self.step_time } else { self.step_time.max(BUILD_TIME) };
        let readable = self.system.as_ref().map(|system| {
            let own = self.without_secrets(job.readable.iter().cloned());
            system.iter().chain(&own).map(Into::into).collect()
        });
        let order = Order {
            command: job.command,
            environment: environment(job.folder),
            folder: job.folder.into(),
            streams: [&stdin, &stdout, &stderr].map(Into::into),
            readable,
            may_change_modes: job.text_bytes.is_none(),
            time,
            file_bytes: job
                .text_bytes
                .map_or(BUILD_FILE_BYTES, |bytes| STEP_FILE_BYTES + 16 * bytes),
            scratch: self.scratch.path().into(),
        };
        let ending = send(&order).context("cannot run a student's program")?;
        Ok(Run { ending, time_limit: time, stdout, stderr, _streams: streams })
    }

    /// These paths, with a folder that holds a secret replaced by its other entries.
    fn without_secrets(&self, paths: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
        let mut waiting: Vec<_> = paths.filter_map(|path| path.canonicalize().ok()).collect();
        let mut open = Vec::new();
        while let Some(path) = waiting.pop() {
            if !self.secrets.iter().any(|secret| secret.starts_with(&path)) {
                open.push(path);
            } else if !self.secrets.contains(&path) {
                let entries = fs::read_dir(path).into_iter().flatten().flatten();
                waiting.extend(entries.map(|entry| entry.path()).filter(|path| !path.is_symlink()));
            }
        }
        open
    }
}

impl Run {
    /// The start and the end of what it printed on one stream.
    pub fn printed(stream: &Path) -> String {
        let read = || -> std::io::Result<Vec<u8>> {
            let (mut file, mut bytes) = (File::open(stream)?, Vec::new());
            (&file).take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes)?;
            let last = file.metadata()?.len().saturating_sub(KEPT_OUTPUT_BYTES);
            file.seek(SeekFrom::Start(last.max(bytes.len() as u64)))?;
            file.take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes).map(|_| bytes)
        };
        String::from_utf8_lossy(&read().unwrap_or_default()).into_owned()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        huffman_cli::remove_all(&self.0);
    }
}

/// Where a program of this name is: among the system's, which the sandbox can run, or else the user's.
pub fn find_program(name: &str) -> Option<PathBuf> {
    find_in(SYSTEM_PATH.into(), name).or_else(|| find_in(env::var_os("PATH")?, name))
}

pub fn find_in(folders: OsString, name: &str) -> Option<PathBuf> {
    let names = [name.to_owned(), format!("{name}{}", env::consts::EXE_SUFFIX)];
    let paths =
        env::split_paths(&folders).flat_map(|folder| names.clone().map(|name| folder.join(name)));
    paths.filter(|path| path.is_absolute()).find(|path| path.is_file())
}

fn environment(folder: &Path) -> Vec<(OsString, OsString)> {
    let mut variables = vec![("LANG".into(), "C.UTF-8".into())];
    variables.extend(["HOME", "TMPDIR"].map(|name| (name.into(), folder.into())));
    if cfg!(windows) {
        variables.extend(["TEMP", "TMP"].map(|name| (name.into(), folder.into())));
        let needed = ["PATH", "SystemRoot"].into_iter();
        variables.extend(needed.filter_map(|name| Some((name.into(), env::var_os(name)?))));
    } else {
        variables.push(("PATH".into(), SYSTEM_PATH.into()));
    }
    variables
}

fn send(order: &Order) -> Result<Ending> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(WARDEN_FLAG).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    processes::set_apart(&mut command);
    let mut warden = command.spawn()?;
    // It stays open until the warden is done: closing it says that the grader has gone.
    let mut lifeline = warden.stdin.take().expect("a pipe");
    // This error must not pass for a closed standard output, which ends a tool quietly.
    let sent = lifeline.write_all((serde_json::to_string(order)? + "\n").as_bytes());
    sent.map_err(|error| anyhow!("{error}"))?;
    let output = warden.wait_with_output()?;
    match serde_json::from_slice::<Reply>(&output.stdout) {
        Ok(reply) => reply.map_err(anyhow::Error::msg),
        // Where signals are not confined, the program can be the cause, so only it fails.
        Err(_) => Ok(Ending::Failed(format!("its supervisor ended with {}", output.status))),
    }
}
