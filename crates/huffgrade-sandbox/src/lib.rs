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
mod cell;
mod clock;
mod disk;
mod installed;
mod namespaces;
mod order;
#[cfg_attr(not(unix), path = "processes_elsewhere.rs")]
mod processes;
mod run;
mod runner;
#[cfg_attr(not(target_os = "linux"), path = "no_sandbox.rs")]
mod sandbox;
mod scratch;
mod tools;
mod warden;

use std::process::ExitCode;

pub use clock::waiting_limit;
pub use order::{Ending, MAX_FOLDER_DEPTH, MAX_MEMORY_BYTES, MAX_PROCESSES};
pub use run::{Run, Unfair};
pub use runner::{Job, Runner, Settings};
pub use scratch::{Folder, NO_ROOM, RemoveAll, scratch_parent};
pub use tools::{Toolchain, find_in};

/// Acts as a warden or a cell, if this process was started as one. A program that has a [`Runner`]
/// must call this first of all.
pub fn if_asked(remove_all: RemoveAll) -> Option<ExitCode> {
    match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [flag, desk] if flag == order::WARDEN_FLAG => {
            Some(warden::serve(&order::Desk(desk.into()), remove_all))
        }
        [flag, desk] if flag == order::CELL_FLAG => Some(cell::enter(&order::Desk(desk.into()))),
        _ => None,
    }
}
