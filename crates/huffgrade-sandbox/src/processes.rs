//! Limiting, measuring and ending all that a command starts, on Unix.

use std::collections::HashMap;
use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitOptions};

use super::order::Load;

const MAX_CHASE: Duration = Duration::from_secs(2);

/// Keeps Ctrl-C, and a signal to the starter's group, from reaching this command.
pub fn set_apart(command: &mut Command) {
    command.process_group(0);
}

/// Sets limits that every process started from now on inherits, and adopts their orphans.
pub fn take_charge(file_bytes: u64) -> io::Result<()> {
    // Memory is measured instead of limited, since a sanitizer reserves terabytes that it never uses.
    let limits = [(Resource::Fsize, file_bytes), (Resource::Core, 0), (Resource::Nofile, 1024)];
    for (resource, most) in limits {
        let most = Some(process::getrlimit(resource).maximum.map_or(most, |hard| hard.min(most)));
        process::setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    #[cfg(target_os = "linux")]
    process::set_child_subreaper(Some(process::getpid()))?;
    Ok(())
}

pub fn load() -> Load {
    let all = descendants(std::process::id());
    let pages: u64 = all.iter().map(|process| process.resident_pages).sum();
    let resident_bytes = pages * rustix::param::page_size() as u64;
    let threads = all.iter().map(|process| process.threads).sum();
    Load { threads, memory_bytes: resident_bytes + bytes_in_nameless_files(&all) }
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
pub fn behind_shell(status: ExitStatus) -> ExitStatus {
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
        // warden's own group. That is ended at one stroke, the warden with it.
        if start.elapsed() > MAX_CHASE {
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
}

/// Empty where there is no `/proc`.
fn descendants(ancestor: u32) -> Vec<Process> {
    let read = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The name comes in brackets before the fields, and may hold anything.
        let fields = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        let field = |number: usize| fields.split_whitespace().nth(number - 3)?.parse::<u64>().ok();
        Some(Process {
            id,
            parent: field(4)? as i32,
            threads: field(20)?,
            resident_pages: field(24)?,
        })
    };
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
pub fn can_run_programs(folder: &std::path::Path) -> bool {
    #[cfg(target_os = "linux")]
    if let Ok(system) = rustix::fs::statvfs(folder) {
        return !system.f_flag.contains(rustix::fs::StatVfsMountFlags::NOEXEC);
    }
    folder.is_dir()
}
