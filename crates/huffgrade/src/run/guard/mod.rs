//! Keeping a stranger's program in bounds.
//!
//! For each command the `runner` starts this binary again as a `warden` and hands it an `order`.
//! The warden starts the command, watches its `processes`, and ends them all: when it is done, at a
//! limit, or when the grader has gone by any means. So the grader itself is never confined or limited.

pub mod order;
#[cfg_attr(not(unix), path = "processes_elsewhere.rs")]
mod processes;
pub mod runner;
#[cfg_attr(not(target_os = "linux"), path = "no_sandbox.rs")]
mod sandbox;
pub mod warden;
