//! The grader's side of the sandbox: scratch folders, and a spec for each job.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};

use super::access::Access;
use super::protocol::{Confinement, Ending, JobDir, JobSpec, MachineFault};
use super::run::Run;
use super::scratch::{Folder, NO_ROOM, RemoveAll, ensure_room};
use super::tools::Toolchain;
use super::{installed, namespaces, processes, supervisor};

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
    /// The processor time for one step.
    pub step_time: Duration,
    /// What no job may read or see, even inside a system folder.
    pub secrets: Vec<PathBuf>,
    /// The names of programs that a job may not read or run, unless its toolchain lists the very file.
    pub forbidden_programs: &'static [&'static str],
}

/// Runs jobs, several at a time if it is called so.
pub struct Runner {
    settings: Settings,
    folders_made: AtomicUsize,
    sandbox: Sandbox,
    access: Access,
    /// A job that has to run alone locks this for writing, and every other job for reading.
    alone: RwLock<()>,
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

pub struct Job<'a> {
    /// The program and its arguments. A relative program is taken from the job's folder.
    pub command: Vec<OsString>,
    /// All that it is given to read.
    pub stdin: &'a str,
    /// What it needs besides the system.
    pub toolchain: &'a Toolchain,
    /// The length of a step's input. A build has none.
    pub input_bytes: Option<u64>,
    /// Less processor time than a step usually has.
    pub time_limit: Option<Duration>,
}

impl<'a> Job<'a> {
    /// A job with the wider limits of a build.
    pub fn build(command: Vec<OsString>, toolchain: &'a Toolchain) -> Job<'a> {
        Job { command, stdin: "", toolchain, input_bytes: None, time_limit: None }
    }
}

impl Runner {
    /// Takes the strongest sandbox that works here.
    pub fn new(settings: Settings) -> Result<Runner> {
        let sandboxed = settings.is_sandboxed;
        let forbidden =
            if sandboxed { installed::copies_of(settings.forbidden_programs) } else { Vec::new() };
        let secrets = settings.secrets.iter().chain([&settings.scratch]);
        let access = Access::new(secrets.cloned().collect(), forbidden);
        let (folders_made, alone) = Default::default();
        let mut runner = Runner { settings, folders_made, sandbox: Sandbox::Off, access, alone };
        let mut failure = None;
        for sandbox in if sandboxed { sandboxes_to_try()? } else { Vec::new() } {
            runner.sandbox = sandbox;
            let Err(error) = runner.try_sandbox() else { return Ok(runner) };
            failure = Some(error.root_cause().to_string());
        }
        let Some(why) = failure else { return Ok(runner) };
        bail!(
            "students' programs cannot be confined here ({why}); --no-sandbox runs them with all your rights"
        )
    }

    fn try_sandbox(&self) -> Result<()> {
        let (toolchain, folder) = (Toolchain::default(), self.new_folder()?);
        let ending = self.run(&Job::build(Vec::new(), &toolchain), &folder)??.ending;
        ensure!(ending == Ending::Succeeded, "a trial ended as {ending:?}");
        Ok(())
    }

    /// Whether a program that is in a scratch folder can be started.
    pub fn can_run_programs(&self) -> bool {
        processes::can_run_programs(&self.settings.scratch)
    }

    /// Whether a job can make files in `/tmp` and `/dev/shm`. With Landlock alone it cannot, since others share those.
    pub fn can_write_in_tmp(&self) -> bool {
        matches!(self.sandbox, Sandbox::Namespaces(_) | Sandbox::Off)
    }

    /// The folder that holds every job's.
    pub fn scratch(&self) -> &Path {
        &self.settings.scratch
    }

    pub fn new_folder(&self) -> Result<Folder> {
        let number = self.folders_made.fetch_add(1, Ordering::Relaxed);
        let path = self.settings.scratch.join(number.to_string());
        fs::create_dir(&path).context(NO_ROOM)?;
        Ok(Folder { path, remove_all: self.settings.remove_all })
    }

    /// Runs a job in `folder`, the only one in which it may write. The outer error is a fault of
    /// the machine that would hit every job.
    pub fn run(&self, job: &Job<'_>, folder: &Folder) -> Result<Result<Run, MachineFault>> {
        let _beside_others = self.alone.read().unwrap_or_else(PoisonError::into_inner);
        self.run_in(&self.sandbox, job, folder)
    }

    /// As [`Runner::run`], but while no other job runs.
    pub fn run_alone(&self, job: &Job<'_>, folder: &Folder) -> Result<Result<Run, MachineFault>> {
        let _alone = self.alone.write().unwrap_or_else(PoisonError::into_inner);
        self.run_in(&self.sandbox, job, folder)
    }

    /// Only for the staff's own tools.
    pub fn run_unconfined(&self, job: &Job<'_>) -> Result<Result<Run, MachineFault>> {
        self.run_in(&Sandbox::Off, job, &self.new_folder()?)
    }

    fn run_in(
        &self,
        sandbox: &Sandbox,
        job: &Job<'_>,
        folder: &Folder,
    ) -> Result<Result<Run, MachineFault>> {
        let job_dir_folder = self.new_folder()?;
        let job_dir = JobDir(job_dir_folder.path().into());
        fs::write(job_dir.stdin(), job.stdin)
            .and_then(|()| fs::create_dir(job_dir.tmp()))
            .context(NO_ROOM)?;
        let has_namespaces = matches!(sandbox, Sandbox::Namespaces(_));
        let tmp = if has_namespaces { namespaces::TMP.into() } else { job_dir.tmp() };
        let (time, file_bytes) = match job.input_bytes {
            Some(bytes) => (self.settings.step_time, STEP_FILE_BYTES + 16 * bytes),
            None => (self.settings.step_time.max(BUILD_TIME), BUILD_FILE_BYTES),
        };
        let time = job.time_limit.map_or(time, |limit| limit.min(time));
        let mut command = job.command.clone();
        if let Some(program) = command.first_mut() {
            *program = folder.path().join(&program).into();
        }
        let spec = JobSpec {
            confinement: self.confinement(sandbox, job, folder.path(), &job_dir)?,
            command,
            environment: job.toolchain.environment(folder.path(), &tmp),
            folder: folder.path().into(),
            tmp: tmp.into(),
            time,
            file_bytes,
            scratch: self.settings.scratch.clone().into(),
        };
        let start = Instant::now();
        let report = supervisor::call(&job_dir, &spec);
        let elapsed = start.elapsed();
        ensure_room(&job_dir.0)?;
        let ending = match report.context("cannot run a student's program")? {
            Ok(ending) => ending,
            Err(fault) => return Ok(Err(fault)),
        };
        let is_missing = |program: &&Path| {
            program.is_relative() && matches!(folder.path().join(program).try_exists(), Ok(false))
        };
        let not_started =
            if let Ending::NotStarted(_) = ending { job.command.first() } else { None };
        Ok(Ok(Run {
            missing_program: not_started.map(Path::new).filter(is_missing).map(PathBuf::from),
            ending,
            time_limit: time,
            elapsed,
            job_dir,
            _removes_job_dir: job_dir_folder,
            folder: folder.path().into(),
        }))
    }

    fn confinement(
        &self,
        sandbox: &Sandbox,
        job: &Job<'_>,
        folder: &Path,
        job_dir: &JobDir,
    ) -> Result<Option<Confinement>> {
        let own = &job.toolchain.readable;
        let bubblewrap = match sandbox {
            Sandbox::Off => return Ok(None),
            Sandbox::Landlock | Sandbox::FirstLandlock => Vec::new(),
            Sandbox::Namespaces(bubblewrap) => {
                namespaces::command(bubblewrap, &self.access, own, folder, job_dir)?
            }
        };
        Ok(Some(Confinement {
            readable: self.access.readable(own).into_iter().map(Into::into).collect(),
            bubblewrap,
            as_first_landlock: *sandbox == Sandbox::FirstLandlock,
            has_broker: false,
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
