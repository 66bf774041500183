//! The process that carries out one order.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode, ExitStatus};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result};

use super::order::{self, Ending, Order, Reply};
use super::{processes, sandbox};

const SAMPLE_EVERY: Duration = Duration::from_millis(50);

enum Event {
    Exited(io::Result<ExitStatus>),
    GraderGone,
}

/// Acts as a warden, if this process was started as one.
pub fn if_asked() -> Option<ExitCode> {
    env::args_os().skip(1).eq([order::WARDEN_FLAG]).then(|| {
        let reply: Reply = serve().map_err(|error| format!("{error:#}"));
        serde_json::to_writer(io::stdout(), &reply)
            .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
    })
}

fn serve() -> Result<Ending> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line)?;
    processes::take_charge(order.file_bytes).context("cannot set limits")?;
    // Only the thread that starts the command is confined.
    let started = thread::scope(|scope| scope.spawn(|| start(&order)).join().expect("no panic"))?;
    let mut child = match started {
        Ok(child) => child,
        Err(error) => return Ok(Ending::NotStarted(error.to_string())),
    };
    let (leader, deadline) = (child.id(), Instant::now() + order.time);
    let (sender, events) = mpsc::channel();
    let exits = sender.clone();
    thread::spawn(move || exits.send(Event::Exited(child.wait())));
    // The grader never writes again, so this read ends only when the grader does.
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        sender.send(Event::GraderGone)
    });
    let (mut ending, mut has_exited) = (None, false);
    while ending.is_none() {
        ending = match events.recv_timeout(SAMPLE_EVERY) {
            Ok(Event::Exited(status)) => {
                has_exited = true;
                Some(if is_flooded(&order) { Ending::Flooded } else { ending_of(status) })
            }
            Ok(Event::GraderGone) => break,
            Err(_) => limit_passed(&order, deadline),
        };
    }
    // Windows finds a process's children only through the process.
    if cfg!(unix) || !has_exited {
        processes::end_all(leader);
    }
    if ending.is_none() {
        huffman_cli::remove_all(order.scratch.as_ref());
    }
    ending.context("the grader has gone")
}

/// The inner error is the command's own.
fn start(order: &Order) -> Result<io::Result<Child>> {
    let [stdin, stdout, stderr] = order.streams.each_ref().map(Path::new);
    let append = |path| File::options().create(true).append(true).open(path);
    let mut command = Command::new(&order.command[0]);
    command.args(&order.command[1..]).current_dir(&order.folder);
    command.env_clear().envs(order.environment.iter().cloned());
    command.stdin(File::open(stdin)?).stdout(append(stdout)?).stderr(append(stderr)?);
    if let Some(readable) = &order.readable {
        let readable: Vec<_> = readable.iter().map(Path::new).chain([stdin]).collect();
        let writable = [order.folder.as_ref(), stdout, stderr, "/dev/null".as_ref()];
        sandbox::confine_thread(&readable, &writable, order.may_change_modes)?;
    }
    processes::set_apart(&mut command);
    // A process that another of the grader's threads has just started may hold the file open.
    for _ in 0..100 {
        match command.spawn() {
            Err(error) if error.kind() == ErrorKind::ExecutableFileBusy => {
                thread::sleep(SAMPLE_EVERY)
            }
            result => return Ok(result),
        }
    }
    Ok(command.spawn())
}

fn ending_of(status: io::Result<ExitStatus>) -> Ending {
    match status {
        Ok(status) if status.success() => Ending::Succeeded,
        Ok(status) => Ending::Failed(status.to_string()),
        Err(error) => Ending::Failed(error.to_string()),
    }
}

fn limit_passed(order: &Order, deadline: Instant) -> Option<Ending> {
    let usage = processes::usage();
    if usage.threads > order::MAX_PROCESSES {
        Some(Ending::TooManyProcesses)
    } else if usage.memory_bytes > order::MAX_MEMORY_BYTES {
        Some(Ending::TooMuchMemory)
    } else if is_flooded(order) {
        Some(Ending::Flooded)
    } else {
        (Instant::now() >= deadline).then_some(Ending::TimedOut)
    }
}

/// Whether a file has reached its limit, or the folder its own.
fn is_flooded(order: &Order) -> bool {
    let mut paths: Vec<PathBuf> =
        order.streams.iter().chain([&order.folder]).map(Into::into).collect();
    let (mut entries, mut bytes) = (0, 0);
    while let Some(path) = paths.pop() {
        let Ok(metadata) = path.symlink_metadata() else { continue };
        if metadata.is_dir() {
            paths.extend(
                fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path()),
            );
        }
        (entries, bytes) = (entries + 1, bytes + metadata.len());
        if metadata.len() >= order.file_bytes
            || entries > order::MAX_FOLDER_ENTRIES
            || bytes > order::MAX_FOLDER_BYTES
        {
            return true;
        }
    }
    false
}
