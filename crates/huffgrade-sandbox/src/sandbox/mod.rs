//! The sandbox on Linux: Landlock for files, and seccomp for `calls`.

mod calls;
mod harmless;

use std::convert::Infallible;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use landlock::{ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr};
use landlock::{RulesetCreatedAttr, RulesetStatus, Scope, path_beneath_rules};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};

use super::protocol::Confinement;

/// Confines this process, and every process that it starts, for good. It must have one thread.
pub fn confine(confinement: &Confinement, stdin: &Path, writable: &[&Path]) -> Result<()> {
    let abi = if confinement.as_first_landlock { ABI::V1 } else { ABI::V6 };
    let has_namespaces = !confinement.bubblewrap.is_empty();
    let scopes_signals = abi == ABI::V6 && kernel_scopes_signals();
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
    let could_signal_others = !has_namespaces && !scopes_signals;
    calls::filter(confinement.may_change_modes, could_signal_others).context("seccomp")
}

/// Linux can since 6.12.
fn kernel_scopes_signals() -> bool {
    Ruleset::default().set_compatibility(CompatLevel::HardRequirement).scope(Scope::Signal).is_ok()
}

pub fn become_command(command: &mut Command) -> io::Result<Infallible> {
    Err(command.exec())
}
