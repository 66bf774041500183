//! The process that carries out one order, and the grader's way to call on it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::process::{Command, ExitCode, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, bail};

use super::clock::{Clock, SAMPLE_EVERY, Ticker, overall_limit};
use super::disk::DiskWatch;
use super::processes;
use super::protocol::{self, CellNews, Desk, Ending, Order, Reply, Report, once_not_busy};
use super::scratch::{NO_ROOM, RemoveAll};

/// How long after the command's time is up a warden may take to reply.
const GRACE: Duration = Duration::from_secs(5);

enum Event {
    Exited(io::Result<ExitStatus>),
    GraderGone,
}

/// The grader's side: starts a warden for the order, and waits for its reply.
pub fn call(desk: &Desk, order: &Order) -> Result<Report> {
    desk.write_order(order)?;
    let mut command = Command::new(env::current_exe()?);
    command.arg(protocol::WARDEN_FLAG).arg(&desk.0);
    // Its input stays open until it is done: closing that says that the grader has gone.
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    processes::set_apart(&mut command);
    let mut warden = command.spawn()?;
    let (mut stdout, (sender, replies)) = (warden.stdout.take().expect("a pipe"), mpsc::channel());
    thread::spawn(move || {
        let mut reply = Vec::new();
        sender.send(stdout.read_to_end(&mut reply).map(|_| reply))
    });

    // Without a sandbox a program can stop or kill its warden. Then only that program fails.
    let (mut ticker, mut passed) = (Ticker::start(), Duration::ZERO);
    let reply = loop {
        if let Ok(reply) = replies.recv_timeout(SAMPLE_EVERY) {
            break serde_json::from_slice::<Reply>(&reply?).ok();
        }
        passed += ticker.tick();
        if let Some(report) = overdue(warden.id(), order.time, passed) {
            processes::end_descendants(warden.id());
            warden.kill()?;
            break Some(Ok(report));
        }
        processes::wake(warden.id());
    };
    let _lifeline = warden.stdin.take();
    let status = warden.wait()?;
    match reply {
        Some(reply) => reply.map_err(anyhow::Error::msg),
        // A confined program cannot have done that.
        None if order.confinement.is_some() => Ok(Report::Unwatched),
        None => Ok(Report::Ended(Ending::Failed(format!("its supervisor ended with {status}")))),
    }
}

/// What a warden should long have reported.
fn overdue(warden: u32, time: Duration, passed: Duration) -> Option<Report> {
    if passed < time + GRACE {
        None
    } else if processes::load(warden).processor_time >= time + GRACE {
        Some(Report::Ended(Ending::TimedOut))
    } else {
        (passed >= overall_limit(time) + GRACE).then_some(Report::Starved)
    }
}

/// The warden's side.
pub fn serve(desk: &Desk, remove_all: RemoveAll) -> ExitCode {
    let reply: Reply = supervise(desk, remove_all).map_err(|error| format!("{error:#}"));
    serde_json::to_writer(io::stdout(), &reply).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn supervise(desk: &Desk, remove_all: RemoveAll) -> Result<Report> {
    let order = desk.read_order()?;
    processes::take_charge(order.file_bytes).context("cannot set limits")?;
    let mut command = command_for(desk, &order)?;
    let written = vec![desk.stdout(), desk.stderr(), order.folder.clone().into()];
    let disk = DiskWatch::new(written, order.file_bytes);
    let mut child = match once_not_busy(|| command.spawn()) {
        Ok(child) => child,
        Err(error) if order.confinement.is_some() => return Err(error.into()),
        Err(error) => return Ok(Report::Ended(Ending::NotStarted(error.to_string()))),
    };

    let (leader, mut clock) = (child.id(), Clock::start(order.time));
    let (sender, events) = mpsc::channel();
    let exits = sender.clone();
    thread::spawn(move || exits.send(Event::Exited(child.wait())));
    // The grader never writes, so this read ends only when the grader does.
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        sender.send(Event::GraderGone)
    });
    loop {
        let event = events.recv_timeout(SAMPLE_EVERY);
        // Any job may have lost a write by now, whoever filled the disk.
        if processes::is_full(order.folder.as_ref()) {
            processes::end_all(leader);
            bail!(NO_ROOM);
        }
        match event {
            Ok(Event::Exited(status)) => {
                // Windows finds a process's children only through the process.
                if cfg!(unix) {
                    processes::end_all(leader);
                }
                let ending =
                    disk.limit_passed().map_or_else(|| ending_of(status?, desk, &order), Ok);
                return ending.map(Report::Ended);
            }
            Ok(Event::GraderGone) => {
                processes::end_all(leader);
                remove_all(order.scratch.as_ref());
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

/// The command itself, or the cell that becomes it.
fn command_for(desk: &Desk, order: &Order) -> Result<Command> {
    let mut command = match &order.confinement {
        None => order.to_command(),
        Some(confinement) => {
            let cell =
                [env::current_exe()?.into(), protocol::CELL_FLAG.into(), desk.0.clone().into()];
            let words = [&confinement.bubblewrap[..], &cell].concat();
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]).env_clear();
            command
        }
    };
    let append = |path| File::options().create(true).append(true).open(path);
    command.stdin(File::open(desk.stdin())?);
    command.stdout(append(desk.stdout())?).stderr(append(desk.stderr())?);
    processes::set_apart(&mut command);
    Ok(command)
}

/// It is an error if the sandbox itself failed, which is no student's fault.
fn ending_of(status: ExitStatus, desk: &Desk, order: &Order) -> Result<Ending> {
    if status.success() {
        return Ok(Ending::Succeeded);
    }
    let Some(confinement) = &order.confinement else {
        return Ok(Ending::Failed(status.to_string()));
    };
    let news = fs::read(desk.news()).unwrap_or_default();
    match serde_json::Deserializer::from_slice(&news).into_iter().flatten().last() {
        Some(CellNews::Confined) if confinement.bubblewrap.is_empty() => {
            Ok(Ending::Failed(status.to_string()))
        }
        Some(CellNews::Confined) => Ok(Ending::Failed(processes::behind_shell(status).to_string())),
        Some(CellNews::NotStarted(why)) => Ok(Ending::NotStarted(why)),
        None => bail!("{}", String::from_utf8_lossy(&fs::read(desk.stderr())?).trim()),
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
    ending.map(Report::Ended).or_else(|| clock.limit_passed(&load))
}
