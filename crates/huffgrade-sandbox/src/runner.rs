//! The grader's side of the guard: scratch folders, and an order for each job.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::access::Access;
use super::order::{Confinement, Desk, Ending, Order};
use super::run::Run;
use super::scratch::{Folder, RemoveAll};
use super::tools::Toolchain;
use super::{namespaces, processes, warden};

const BUILD_TIME: Duration = Duration::from_secs(60);
const BUILD_FILE_BYTES: u64 = 256 << 20;
/// A step may write this much, and more in proportion to its text.
const STEP_FILE_BYTES: u64 = 16 << 20;
const SANDBOX_VARIABLE: &str = "HUFFGRADE_SANDBOX";

/// What holds for every job.
pub struct Settings {
    /// A folder that only this user can enter, by its canonical path.
    pub scratch: PathBuf,
    /// How to remove a folder in it.
    pub remove_all: RemoveAll,
    /// Without it, a job has all of the user's rights, and only the limits hold.
    pub is_sandboxed: bool,
    /// The time for one step.
    pub step_time: Duration,
    /// What no job may read or see, even inside a system folder.
    pub secrets: Vec<PathBuf>,
}

/// Runs jobs, several at a time if it is called so.
pub struct Runner {
    settings: Settings,
    folders_made: AtomicUsize,
    sandbox: Sandbox,
    access: Access,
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
    /// The program and its arguments.
    pub command: Vec<OsString>,
    /// The only folder in which it may write.
    pub folder: &'a Path,
    /// All that it is given to read.
    pub stdin: &'a str,
    /// What it needs besides the system.
    pub toolchain: &'a Toolchain,
    /// The length of a step's input. A build has none.
    pub input_bytes: Option<u64>,
}

impl<'a> Job<'a> {
    /// A job with the wider limits of a build.
    pub fn build(command: Vec<OsString>, folder: &'a Path, toolchain: &'a Toolchain) -> Job<'a> {
        Job { command, folder, stdin: "", toolchain, input_bytes: None }
    }
}

impl Runner {
    /// Takes the strongest sandbox that works here.
    pub fn new(settings: Settings) -> Result<Runner> {
        let access =
            Access::new(settings.secrets.iter().chain([&settings.scratch]).map(PathBuf::as_path));
        let sandboxed = settings.is_sandboxed;
        let mut runner = Runner { settings, folders_made: 0.into(), sandbox: Sandbox::Off, access };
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
        let run = self.run(Job::build(Vec::new(), folder.path(), &Toolchain::default()))?;
        ensure!(run.ending == Ending::Succeeded, "a trial ended as {:?}", run.ending);
        Ok(())
    }

    /// Whether a program that is in a scratch folder can be started.
    pub fn can_run_programs(&self) -> bool {
        processes::can_run_programs(&self.settings.scratch)
    }

    /// An empty folder for a job.
    pub fn new_folder(&self) -> Result<Folder> {
        let number = self.folders_made.fetch_add(1, Ordering::Relaxed);
        let path = self.settings.scratch.join(number.to_string());
        fs::create_dir(&path).context("cannot create a scratch folder")?;
        Ok(Folder { path, remove_all: self.settings.remove_all })
    }

    /// Runs a job to its end.
    pub fn run(&self, job: Job<'_>) -> Result<Run> {
        self.run_in(&self.sandbox, job)
    }

    /// Only for the staff's own tools.
    pub fn run_unconfined(&self, job: Job<'_>) -> Result<Run> {
        self.run_in(&Sandbox::Off, job)
    }

    fn run_in(&self, sandbox: &Sandbox, job: Job<'_>) -> Result<Run> {
        let desk_folder = self.new_folder()?;
        let desk = Desk(desk_folder.path().into());
        fs::write(desk.stdin(), job.stdin)?;
        let (time, file_bytes) = match job.input_bytes {
            Some(bytes) => (self.settings.step_time, STEP_FILE_BYTES + 16 * bytes),
            None => (self.settings.step_time.max(BUILD_TIME), BUILD_FILE_BYTES),
        };
        let order = Order {
            confinement: self.confinement(sandbox, &job, &desk)?,
            command: job.command,
            environment: job.toolchain.environment(job.folder),
            folder: job.folder.into(),
            time,
            file_bytes,
            scratch: self.settings.scratch.clone().into(),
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
            may_change_modes: job.input_bytes.is_none(),
        }))
    }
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
