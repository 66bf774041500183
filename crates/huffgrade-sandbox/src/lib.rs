//! Runs a program that cannot be trusted, within limits.
//!
//! For each job the `runner` writes a job spec, and starts this binary again as a `supervisor`. The
//! supervisor starts the command and measures its `processes`, its `clock` and its `disk` use. It ends
//! them all when the command exits, when it passes a limit, or when the grader has gone.
//!
//! In the sandbox the supervisor starts this binary once more, as a `child` that confines itself and
//! then executes the command. So no confined process shares memory with one that is not confined.
//! Where bubblewrap works, the child also gets `namespaces` of its own.

mod access;
mod child;
mod clock;
mod disk;
mod installed;
mod namespaces;
#[cfg_attr(not(unix), path = "processes_elsewhere.rs")]
mod processes;
mod protocol;
mod run;
mod runner;
#[cfg_attr(not(target_os = "linux"), path = "no_sandbox.rs")]
mod sandbox;
mod scratch;
mod supervisor;
mod tools;

use std::process::ExitCode;

pub use clock::waiting_limit;
pub use protocol::{Ending, MAX_FOLDER_DEPTH, MAX_MEMORY_BYTES, MAX_PROCESSES, MachineFault};
pub use run::Run;
pub use runner::{Job, Runner, Settings};
pub use scratch::{Folder, NO_ROOM, RemoveAll, scratch_parent};
pub use tools::{Toolchain, find_in};

/// Acts as a supervisor or a child, if this process was started as one. A program that has a [`Runner`]
/// must call this first of all.
pub fn if_asked(remove_all: RemoveAll) -> Option<ExitCode> {
    let [flag, job_dir] = &Vec::from_iter(std::env::args_os().skip(1))[..] else { return None };
    let job_dir = protocol::JobDir(job_dir.into());
    match flag.to_str()? {
        protocol::SUPERVISOR_FLAG => Some(supervisor::serve(&job_dir, remove_all)),
        protocol::CHILD_FLAG => Some(child::enter(&job_dir)),
        _ => None,
    }
}
