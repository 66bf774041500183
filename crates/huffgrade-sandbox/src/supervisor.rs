//! The process that runs and measures one job, and how the grader starts it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::process::{Command, ExitCode, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, bail};

use super::clock::{Clock, SAMPLE_EVERY, Ticker, overall_limit};
use super::disk::DiskWatch;
use super::protocol::{self, ChildStatus, Confinement, Ending, JobDir, JobSpec, MachineFault};
use super::protocol::{Reply, Report, report_of_failure, retry_while_busy};
use super::scratch::{NO_ROOM, RemoveAll};
use super::{namespaces, processes, sandbox};

/// How long after the command's time is up a supervisor may take to reply.
const GRACE: Duration = Duration::from_secs(5);

enum Event {
    Exited(io::Result<ExitStatus>),
    GraderGone,
}

/// The grader's side: starts a supervisor for the job, and waits for its reply.
pub fn call(job_dir: &JobDir, spec: &JobSpec) -> Result<Report> {
    job_dir.write_spec(spec)?;
    let mut command = Command::new(env::current_exe()?);
    command.arg(protocol::SUPERVISOR_FLAG).arg(&job_dir.0);
    // Its input stays open until it is done: closing that says that the grader has gone.
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    processes::use_own_group(&mut command);
    let mut supervisor = command.spawn()?;
    let (mut stdout, (sender, replies)) =
        (supervisor.stdout.take().expect("a pipe"), mpsc::channel());
    thread::spawn(move || {
        let mut reply = Vec::new();
        sender.send(stdout.read_to_end(&mut reply).map(|_| reply))
    });

    // Without a sandbox a program can stop or kill its supervisor. That must not stop the class.
    let (mut ticker, mut passed) = (Ticker::start(), Duration::ZERO);
    let reply = loop {
        if let Ok(reply) = replies.recv_timeout(SAMPLE_EVERY) {
            break serde_json::from_slice::<Reply>(&reply?).ok();
        }
        passed += ticker.tick();
        if let Some(report) = overdue(supervisor.id(), spec.time, passed) {
            processes::end_descendants(supervisor.id());
            supervisor.kill()?;
            break Some(Ok(report));
        }
        processes::wake(supervisor.id());
    };
    let _open_stdin = supervisor.stdin.take();
    supervisor.wait()?;
    reply.unwrap_or(Ok(Err(MachineFault::SupervisorKilled))).map_err(anyhow::Error::msg)
}

/// The report to assume for a supervisor that is long past its job's limits.
fn overdue(supervisor: u32, time: Duration, passed: Duration) -> Option<Report> {
    if passed < time + GRACE {
        None
    } else if processes::load(supervisor).processor_time >= time + GRACE {
        Some(Ok(Ending::TimedOut))
    } else {
        (passed >= overall_limit(time) + GRACE).then_some(Err(MachineFault::Starved))
    }
}

/// The supervisor's side.
pub fn serve(job_dir: &JobDir, remove_all: RemoveAll) -> ExitCode {
    let reply: Reply = supervise(job_dir, remove_all).map_err(|error| format!("{error:#}"));
    serde_json::to_writer(io::stdout(), &reply).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn supervise(job_dir: &JobDir, remove_all: RemoveAll) -> Result<Report> {
    let spec = job_dir.read_spec()?;
    processes::set_limits(spec.file_bytes).context("cannot set limits")?;
    let command = command_for(job_dir, &spec)?;
    let written =
        vec![job_dir.stdout(), job_dir.stderr(), job_dir.tmp(), spec.folder.clone().into()];
    let disk = DiskWatch::new(written, spec.file_bytes);
    let (exits, events) = mpsc::channel();
    let sender = exits.clone();
    let leader = match start(command, JobDir(job_dir.0.clone()), spec.clone(), exits) {
        Ok(leader) => leader,
        Err(error) if spec.confinement.is_some() => return Err(error),
        Err(error) => return Ok(Ok(Ending::NotStarted(error.to_string()))),
    };
    let mut clock = Clock::start(spec.time);
    // The grader never writes, so this read ends only when the grader does.
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        sender.send(Event::GraderGone)
    });
    loop {
        let event = events.recv_timeout(SAMPLE_EVERY);
        // Any job may have lost a write by now, whoever filled the disk.
        if processes::is_full(spec.folder.as_ref()) {
            processes::end_all(leader);
            bail!(NO_ROOM);
        }
        match event {
            Ok(Event::Exited(status)) => {
                // Windows finds a process's children only through the process.
                if cfg!(unix) {
                    processes::end_all(leader);
                }
                let limit = disk.limit_passed().map(Ok);
                return limit.map_or_else(|| report_of(status?, job_dir, &spec), Ok);
            }
            Ok(Event::GraderGone) => {
                processes::end_all(leader);
                remove_all(spec.scratch.as_ref());
                bail!("the grader has gone");
            }
            Err(_) => {
                if let Some(report) = limit_passed(&disk, &mut clock) {
                    processes::end_all(leader);
                    return Ok(report);
                }
            }
        }
    }
}

/// Gives the command's process ID. A thread of its own starts it and waits for it, since the broker
/// takes over that thread's calls too.
fn start(
    mut command: Command,
    job_dir: JobDir,
    mut spec: JobSpec,
    exits: mpsc::Sender<Event>,
) -> Result<u32> {
    let mut spawn = move || {
        if let Some(confinement) = &spec.confinement
            && sandbox::start_broker(confinement, &spec, &job_dir)
        {
            spec.confinement = Some(Confinement { has_broker: true, ..confinement.clone() });
            job_dir.write_spec(&spec)?;
        }
        anyhow::Ok(retry_while_busy(|| command.spawn())?)
    };
    let (started, leader) = mpsc::channel();
    thread::spawn(move || {
        match spawn() {
            Ok(mut child) => {
                _ = (started.send(Ok(child.id())), exits.send(Event::Exited(child.wait())))
            }
            Err(error) => _ = started.send(Err(error)),
        }
        // Once no thread is left that the broker answers for, it can no longer wait, and would spin.
        thread::park();
    });
    leader.recv()?
}

/// The command itself, or the child that becomes it.
fn command_for(job_dir: &JobDir, spec: &JobSpec) -> Result<Command> {
    let mut command = match &spec.confinement {
        None => spec.to_command(),
        Some(confinement) => {
            let (binary, job_dir) = match confinement.bubblewrap.is_empty() {
                true => (env::current_exe()?, job_dir.0.clone()),
                false => (namespaces::OWN_BINARY.into(), namespaces::JOB_DIR.into()),
            };
            let child = [binary.into(), protocol::CHILD_FLAG.into(), job_dir.into()];
            let words = [&confinement.bubblewrap[..], &child].concat();
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]).env_clear();
            command
        }
    };
    let append = |path| File::options().create(true).append(true).open(path);
    command.stdin(File::open(job_dir.stdin())?);
    command.stdout(append(job_dir.stdout())?).stderr(append(job_dir.stderr())?);
    processes::use_own_group(&mut command);
    Ok(command)
}

/// It is an error if the sandbox itself failed, which is no student's fault.
fn report_of(status: ExitStatus, job_dir: &JobDir, spec: &JobSpec) -> Result<Report> {
    if status.success() {
        return Ok(Ok(Ending::Succeeded));
    }
    let Some(confinement) = &spec.confinement else { return Ok(report_of_failure(status)) };
    let written = fs::read(job_dir.child_status()).unwrap_or_default();
    match serde_json::Deserializer::from_slice(&written).into_iter().flatten().last() {
        Some(ChildStatus::Confined) => Ok(report_of_failure(match confinement.bubblewrap[..] {
            [] => status,
            _ => processes::with_signal_of_shell(status),
        })),
        Some(ChildStatus::NotStarted(why)) => Ok(Ok(Ending::NotStarted(why))),
        None => bail!("{}", String::from_utf8_lossy(&fs::read(job_dir.stderr())?).trim()),
    }
}

fn limit_passed(disk: &DiskWatch, clock: &mut Clock) -> Option<Report> {
    let load = processes::load(std::process::id());
    let ending = if load.threads > protocol::MAX_PROCESSES {
        Some(Ending::TooManyProcesses)
    } else if load.memory_bytes > protocol::MAX_MEMORY_BYTES {
        Some(Ending::TooMuchMemory)
    } else {
        disk.limit_passed()
    };
    ending.map(Ok).or_else(|| clock.limit_passed(&load))
}
