//! The sandbox on Linux: Landlock for files, and seccomp for `calls`.

mod broker;
mod calls;
mod harmless;
mod landlock_version;
mod notification;

use std::convert::Infallible;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use landlock::{ABI, Access, AccessFs, Ruleset, RulesetAttr};
use landlock::{RulesetCreatedAttr, RulesetStatus, Scope, path_beneath_rules};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};

pub use self::broker::start as start_broker;
use super::protocol::Confinement;

/// Confines this process, and every process that it starts, for good. It must have one thread.
pub fn confine(confinement: &Confinement, stdin: &Path, writable: &[&Path]) -> Result<()> {
    let abi = if confinement.as_first_landlock { ABI::V1 } else { ABI::V6 };
    let has_namespaces = !confinement.bubblewrap.is_empty();
    let scopes_signals = landlock_version::scopes_signals(confinement);
    // In its own namespace, /proc shows nobody else.
    let own_processes = Path::new(if has_namespaces { "/proc" } else { "/proc/self" });
    let readable = confinement.readable.iter().map(Path::new).chain([stdin, own_processes]);
    let write = AccessFs::from_all(abi) & !(AccessFs::MakeBlock | AccessFs::MakeChar);

    let mut ruleset = Ruleset::default().handle_access(AccessFs::from_all(abi))?;
    if scopes_signals {
        ruleset = ruleset.scope(Scope::from_all(abi))?;
    }
    let status = ruleset
        .create()?
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(writable, write))?
        .restrict_self()?;
    ensure!(status.ruleset != RulesetStatus::NotEnforced, "this kernel has no Landlock");

    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    calls::filter(calls::Rights {
        // In namespaces, all that is not the job's is mounted read-only.
        may_change_modes: confinement.may_change_modes
            && (has_namespaces || confinement.has_broker),
        may_truncate: confinement.has_broker || landlock_version::governs_truncation(confinement),
        could_signal_others: !has_namespaces && !scopes_signals,
    })
    .context("seccomp")
}

pub fn become_command(command: &mut Command) -> io::Result<Infallible> {
    Err(command.exec())
}
