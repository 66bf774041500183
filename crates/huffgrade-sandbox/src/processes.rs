//! Limiting, measuring and ending all that a command starts, on Unix.

use std::collections::HashMap;
use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::fs::Mode;
use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitOptions};

use super::protocol::Load;

const MAX_TIME_TO_END_ALL: Duration = Duration::from_secs(2);

/// Keeps Ctrl-C, and a signal to the starter's group, from reaching this command.
pub fn use_own_group(command: &mut Command) {
    command.process_group(0);
}

/// Sets limits that every process started from now on inherits, and adopts their orphans.
pub fn set_limits(file_bytes: u64) -> io::Result<()> {
    // Memory is measured instead of limited, since a sanitizer reserves terabytes that it never uses.
    let limits = [(Resource::Fsize, file_bytes), (Resource::Core, 0), (Resource::Nofile, 1024)];
    for (resource, most) in limits {
        let most = Some(process::getrlimit(resource).maximum.map_or(most, |hard| hard.min(most)));
        process::setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    // What a build makes must not depend on the user's own.
    process::umask(Mode::from_raw_mode(0o022));
    #[cfg(target_os = "linux")]
    process::set_child_subreaper(Some(process::getpid()))?;
    Ok(())
}

/// That of all the processes below a supervisor.
pub fn load(supervisor: u32) -> Load {
    let all = descendants(supervisor);
    let pages: u64 = all.iter().map(|process| process.resident_pages).sum();
    let resident_bytes = pages * rustix::param::page_size() as u64;
    let of_orphans =
        Process::read(supervisor as i32).map_or(0, |supervisor| supervisor.ticks_of_children);
    let ticks: u64 = all.iter().map(|process| process.ticks + process.ticks_of_children).sum();
    let ticks_per_second = rustix::param::clock_ticks_per_second();
    Load {
        threads: all.iter().map(|process| process.threads).sum(),
        memory_bytes: resident_bytes + bytes_in_nameless_files(&all),
        processor_time: Duration::from_millis((ticks + of_orphans) * 1000 / ticks_per_second),
        wants_to_run: all.iter().any(Process::wants_to_run),
    }
}

/// Such a file is in no folder, and its pages are in no process's count.
fn bytes_in_nameless_files(processes: &[Process]) -> u64 {
    let listings =
        processes.iter().flat_map(|process| fs::read_dir(format!("/proc/{}/fd", process.id)));
    let files = listings.flatten().flatten().flat_map(|descriptor| descriptor.path().metadata());
    let nameless = files.filter(|file| file.is_file() && file.nlink() == 0);
    let blocks: HashMap<_, _> =
        nameless.map(|file| ((file.dev(), file.ino()), file.blocks())).collect();
    512 * blocks.values().sum::<u64>()
}

/// Bubblewrap, like a shell, exits with 128 and the number of the signal that ended its command.
pub fn with_signal_of_shell(status: ExitStatus) -> ExitStatus {
    let signal = status.code().map(|code| code - 128).filter(|signal| (1..32).contains(signal));
    signal.map_or(status, ExitStatus::from_raw)
}

/// Lets a process go on if it has been stopped.
pub fn wake(id: u32) {
    if let Some(pid) = Pid::from_raw(id as i32) {
        let _ = process::kill_process(pid, Signal::CONT);
    }
}

pub fn end_descendants(ancestor: u32) {
    for pid in descendants(ancestor).iter().filter_map(|process| Pid::from_raw(process.id)) {
        let _ = process::kill_process(pid, Signal::KILL);
    }
}

/// Ends `leader` and all that it started, and waits until they are gone.
pub fn end_all(leader: u32) {
    if let Some(group) = Pid::from_raw(leader as i32) {
        let _ = process::kill_process_group(group, Signal::KILL);
    }
    let start = Instant::now();
    while let Ok(reaped) = process::wait(WaitOptions::NOHANG) {
        // Processes that fork faster than they are found cannot, in the sandbox, have left the
        // supervisor's own group. That is ended at one stroke, the supervisor with it.
        if start.elapsed() > MAX_TIME_TO_END_ALL {
            let _ = process::kill_current_process_group(Signal::KILL);
        }
        if reaped.is_none() {
            end_descendants(std::process::id());
            std::thread::yield_now();
        }
    }
}

struct Process {
    id: i32,
    parent: i32,
    threads: u64,
    resident_pages: u64,
    ticks: u64,
    /// Of those that have ended and been waited for.
    ticks_of_children: u64,
}

impl Process {
    fn read(id: i32) -> Option<Process> {
        let fields = stat_fields(format!("/proc/{id}/stat").as_ref())?;
        // The manual numbers the state 3.
        let field = |number: usize| fields.split_whitespace().nth(number - 3)?.parse::<u64>().ok();
        Some(Process {
            id,
            parent: field(4)? as i32,
            threads: field(20)?,
            resident_pages: field(24)?,
            ticks: field(14)? + field(15)?,
            ticks_of_children: field(16)? + field(17)?,
        })
    }

    fn wants_to_run(&self) -> bool {
        let threads =
            fs::read_dir(format!("/proc/{}/task", self.id)).into_iter().flatten().flatten();
        let mut states = threads.filter_map(|thread| stat_fields(&thread.path().join("stat")));
        states.any(|fields| fields.starts_with(['R', 'D']))
    }
}

/// The fields of a `stat` file from the state on. The name before them may hold anything.
fn stat_fields(path: &Path) -> Option<String> {
    let stat = fs::read(path).ok()?;
    Some(str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?.trim_start().into())
}

/// Empty where there is no `/proc`.
fn descendants(ancestor: u32) -> Vec<Process> {
    let read = |entry: fs::DirEntry| Process::read(entry.file_name().to_str()?.parse().ok()?);
    let mut others: Vec<_> =
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect();
    let (mut found, mut parents) = (Vec::new(), vec![ancestor as i32]);
    while let Some(parent) = parents.pop() {
        for child in others.extract_if(.., |process| process.parent == parent) {
            parents.push(child.id);
            found.push(child);
        }
    }
    found
}

/// Whether the file system that holds `folder` lets programs run.
pub fn can_run_programs(folder: &Path) -> bool {
    #[cfg(target_os = "linux")]
    if let Ok(system) = rustix::fs::statvfs(folder) {
        return !system.f_flag.contains(rustix::fs::StatVfsMountFlags::NOEXEC);
    }
    folder.is_dir()
}

/// Whether the file system that holds `folder` has no room left for what an ordinary job writes.
pub fn is_full(folder: &Path) -> bool {
    const LEAST_BYTES: u64 = 256 << 10;
    const LEAST_FILES: u64 = 8;
    rustix::fs::statvfs(folder).is_ok_and(|system| {
        // Some file systems do not count one or the other.
        let lacks_bytes = system.f_blocks > 0 && system.f_bavail * system.f_frsize < LEAST_BYTES;
        lacks_bytes || (system.f_files > 0 && system.f_favail < LEAST_FILES)
    })
}
