//! The grader's side of the guard: scratch folders, and an order for each job.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use huffman_cli::ScratchFolder;

use super::access::Access;
use super::order::{Confinement, Desk, Ending, Order};
use super::tools::Toolchain;
use super::{namespaces, processes, warden};

const BUILD_TIME: Duration = Duration::from_secs(60);
const BUILD_FILE_BYTES: u64 = 256 << 20;
/// A step may write this much, and more in proportion to its text.
const STEP_FILE_BYTES: u64 = 16 << 20;
const KEPT_OUTPUT_BYTES: u64 = 32 << 10;
const SANDBOX_VARIABLE: &str = "HUFFGRADE_SANDBOX";

pub struct Runner {
    scratch: ScratchFolder,
    folders_made: AtomicUsize,
    sandbox: Sandbox,
    access: Access,
    step_time: Duration,
}

#[derive(PartialEq)]
enum Sandbox {
    /// Landlock, inside the namespaces that this bubblewrap makes.
    Namespaces(PathBuf),
    Landlock,
    /// Landlock as Linux 5.13 had it, so that a newer kernel can show what an old one does.
    FirstLandlock,
    Off,
}

/// One command, to be run in `folder`.
pub struct Job<'a> {
    pub command: Vec<OsString>,
    pub folder: &'a Path,
    pub stdin: &'a str,
    pub toolchain: &'a Toolchain,
    /// The length of a step's text. A build has none.
    pub text_bytes: Option<u64>,
}

pub struct Run {
    pub ending: Ending,
    pub time_limit: Duration,
    desk: Folder,
    folder: PathBuf,
}

/// A new folder in the scratch folder, which is removed with this value.
pub struct Folder(pub PathBuf);

impl<'a> Job<'a> {
    pub fn build(command: Vec<OsString>, folder: &'a Path, toolchain: &'a Toolchain) -> Job<'a> {
        Job { command, folder, stdin: "", toolchain, text_bytes: None }
    }
}

impl Runner {
    /// Takes the strongest sandbox that works here.
    pub fn new(sandboxed: bool, step_time: Duration, secrets: &[&Path]) -> Result<Runner> {
        let scratch = ScratchFolder::new_in(&scratch_parent())?;
        let access = Access::new(secrets.iter().copied().chain([scratch.path()]));
        let mut runner =
            Runner { scratch, folders_made: 0.into(), sandbox: Sandbox::Off, access, step_time };
        let mut trial = Ok(());
        for sandbox in if sandboxed { sandboxes_to_try()? } else { Vec::new() } {
            runner.sandbox = sandbox;
            trial = runner.try_sandbox();
            if trial.is_ok() {
                break;
            }
        }
        trial.map(|()| runner).map_err(|error| {
            anyhow!(
                "students' programs cannot be confined here ({}); --no-sandbox runs them with all your rights",
                error.root_cause()
            )
        })
    }

    fn try_sandbox(&self) -> Result<()> {
        let folder = self.new_folder()?;
        let run = self.run(Job::build(Vec::new(), &folder.0, &Toolchain::default()))?;
        ensure!(run.ending == Ending::Succeeded, "a trial ended as {:?}", run.ending);
        Ok(())
    }

    /// Whether a program that is in a scratch folder can be started.
    pub fn can_run_programs(&self) -> bool {
        processes::can_run_programs(self.scratch.path())
    }

    pub fn new_folder(&self) -> Result<Folder> {
        let number = self.folders_made.fetch_add(1, Ordering::Relaxed);
        let path = self.scratch.path().join(number.to_string());
        fs::create_dir(&path).context("cannot create a scratch folder")?;
        Ok(Folder(path))
    }

    pub fn run(&self, job: Job<'_>) -> Result<Run> {
        self.run_in(&self.sandbox, job)
    }

    /// Only for the staff's own tools.
    pub fn run_unconfined(&self, job: Job<'_>) -> Result<Run> {
        self.run_in(&Sandbox::Off, job)
    }

    fn run_in(&self, sandbox: &Sandbox, job: Job<'_>) -> Result<Run> {
        let desk_folder = self.new_folder()?;
        let desk = Desk(desk_folder.0.clone());
        fs::write(desk.stdin(), job.stdin)?;
        let (time, file_bytes) = match job.text_bytes {
            Some(bytes) => (self.step_time, STEP_FILE_BYTES + 16 * bytes),
            None => (self.step_time.max(BUILD_TIME), BUILD_FILE_BYTES),
        };
        let order = Order {
            confinement: self.confinement(sandbox, &job, &desk)?,
            command: job.command,
            environment: job.toolchain.environment(job.folder),
            folder: job.folder.into(),
            time,
            file_bytes,
            scratch: self.scratch.path().into(),
        };
        let ending = warden::call(&desk, &order).context("cannot run a student's program")?;
        Ok(Run { ending, time_limit: time, desk: desk_folder, folder: job.folder.into() })
    }

    fn confinement(
        &self,
        sandbox: &Sandbox,
        job: &Job<'_>,
        desk: &Desk,
    ) -> Result<Option<Confinement>> {
        let own = &job.toolchain.readable;
        let bubblewrap = match sandbox {
            Sandbox::Off => return Ok(None),
            Sandbox::Landlock | Sandbox::FirstLandlock => Vec::new(),
            Sandbox::Namespaces(bubblewrap) => {
                let visible = [own, &[env::current_exe()?][..]].concat();
                namespaces::command(bubblewrap, &self.access, &visible, &[job.folder, &desk.0])
            }
        };
        Ok(Some(Confinement {
            readable: self.access.readable(own).into_iter().map(Into::into).collect(),
            bubblewrap,
            as_first_landlock: *sandbox == Sandbox::FirstLandlock,
            may_change_modes: job.text_bytes.is_none(),
        }))
    }
}

/// The system's folder for temporary files, unless that forbids programs and another does not.
fn scratch_parent() -> PathBuf {
    let usual = env::temp_dir();
    if !usual.is_dir() || processes::can_run_programs(&usual) {
        return usual;
    }
    let mut others = ["/var/tmp", "/tmp"].map(PathBuf::from).into_iter();
    others.find(|folder| processes::can_run_programs(folder)).unwrap_or(usual)
}

fn sandboxes_to_try() -> Result<Vec<Sandbox>> {
    let namespaces = Toolchain::default().find("bwrap").map(Sandbox::Namespaces);
    Ok(match &*env::var(SANDBOX_VARIABLE).unwrap_or_default() {
        "" => namespaces.into_iter().chain([Sandbox::Landlock]).collect(),
        "bubblewrap" => vec![namespaces.context("bubblewrap's bwrap is not on the PATH")?],
        "landlock" => vec![Sandbox::Landlock],
        "landlock-1" => vec![Sandbox::FirstLandlock],
        other => {
            bail!("{SANDBOX_VARIABLE} is {other:?}, and must be bubblewrap, landlock or landlock-1")
        }
    })
}

impl Run {
    pub fn stdout_path(&self) -> PathBuf {
        Desk(self.desk.0.clone()).stdout()
    }

    pub fn stdout(&self) -> String {
        self.printed(&self.stdout_path())
    }

    pub fn stderr(&self) -> String {
        self.printed(&Desk(self.desk.0.clone()).stderr())
    }

    /// What it printed on one stream, without our scratch folders, which mean nothing to a student.
    fn printed(&self, stream: &Path) -> String {
        let text = String::from_utf8_lossy(&start_and_end(stream).unwrap_or_default()).into_owned();
        let folder = self.folder.to_string_lossy();
        let text = text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "");
        let scratch = self.desk.0.parent().expect("the scratch folder").to_string_lossy();
        let mut pieces = text.split(&*scratch);
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            let numbered = piece.trim_start_matches(MAIN_SEPARATOR);
            text + "." + numbered.trim_start_matches(|found: char| found.is_ascii_digit())
        })
    }
}

fn start_and_end(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&file).take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    let last = file.metadata()?.len().saturating_sub(KEPT_OUTPUT_BYTES);
    file.seek(SeekFrom::Start(last.max(bytes.len() as u64)))?;
    file.take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}

impl Drop for Folder {
    fn drop(&mut self) {
        huffman_cli::remove_all(&self.0);
    }
}
