//! Keeping a stranger's program in bounds.
//!
//! For each command the `runner` writes an `order` and starts this binary again as a `warden`. The
//! warden starts the command, watches its `processes`, its `clock` and its `disk` use, and ends them all: when it
//! is done, at a limit, or when the grader has gone by any means.
//!
//! In the sandbox the warden's child is this binary once more, as a `cell`: it confines itself and
//! then becomes the command. So nothing that is confined shares memory with anything that is not.
//! Where bubblewrap works, the cell also starts in `namespaces` of its own.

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
pub use protocol::{Ending, MAX_FOLDER_DEPTH, MAX_MEMORY_BYTES, MAX_PROCESSES};
pub use run::{Run, Unfair};
pub use runner::{Job, Runner, Settings};
pub use scratch::{Folder, NO_ROOM, RemoveAll, scratch_parent};
pub use tools::{Toolchain, find_in};

/// Acts as a warden or a cell, if this process was started as one. A program that has a [`Runner`]
/// must call this first of all.
pub fn if_asked(remove_all: RemoveAll) -> Option<ExitCode> {
    match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [flag, desk] if flag == protocol::WARDEN_FLAG => {
            Some(supervisor::serve(&protocol::Desk(desk.into()), remove_all))
        }
        [flag, desk] if flag == protocol::CELL_FLAG => {
            Some(child::enter(&protocol::Desk(desk.into())))
        }
        _ => None,
    }
}
