//! Limiting, measuring and ending all that a command starts, on Unix.

use std::fs;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitOptions};

use super::order::{Load, MAX_MEMORY_BYTES};

const MAX_CHASE: Duration = Duration::from_secs(2);

/// Keeps Ctrl-C, and a signal to the starter's group, from reaching this command.
pub fn set_apart(command: &mut Command) {
    command.process_group(0);
}

/// Sets limits that every process started from now on inherits, and adopts their orphans.
pub fn take_charge(file_bytes: u64) -> io::Result<()> {
    // Address space that is reserved and never used counts too, hence the margin.
    let data = cfg!(target_os = "linux").then_some((Resource::Data, 4 * MAX_MEMORY_BYTES));
    let limits = [(Resource::Fsize, file_bytes), (Resource::Core, 0), (Resource::Nofile, 1024)];
    for (resource, most) in limits.into_iter().chain(data) {
        let most = Some(process::getrlimit(resource).maximum.map_or(most, |hard| hard.min(most)));
        process::setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    #[cfg(target_os = "linux")]
    process::set_child_subreaper(Some(process::getpid()))?;
    Ok(())
}

pub fn usage() -> Load {
    let all = descendants();
    let pages: u64 = all.iter().map(|process| process.resident_pages).sum();
    let threads = all.iter().map(|process| process.threads).sum();
    Load { threads, memory_bytes: pages * rustix::param::page_size() as u64 }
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
            for pid in descendants().iter().filter_map(|process| Pid::from_raw(process.id)) {
                let _ = process::kill_process(pid, Signal::KILL);
            }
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
fn descendants() -> Vec<Process> {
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
    let (mut found, mut parents) = (Vec::new(), vec![std::process::id() as i32]);
    while let Some(parent) = parents.pop() {
        for child in others.extract_if(.., |process| process.parent == parent) {
            parents.push(child.id);
            found.push(child);
        }
    }
    found
}
