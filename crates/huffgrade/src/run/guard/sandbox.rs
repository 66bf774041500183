//! The sandbox on Linux: Landlock for files, and seccomp for what Landlock does not cover.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use landlock::{ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetStatus};
use landlock::{Scope, path_beneath_rules};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};
use seccompiler::SeccompCmpOp::{self, MaskedEq, Ne};
use seccompiler::{BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition};
use seccompiler::{SeccompFilter, SeccompRule};

/// A system call, and the ways of making it that are meant. With none, every way is.
type Call = (i64, Vec<SeccompRule>);

// These have one number on every architecture.
const SYS_FCHMODAT2: i64 = 452;
const SYS_SETXATTRAT: i64 = 463;
const SYS_REMOVEXATTRAT: i64 = 466;

/// Confines this thread, and every process that it starts, for good.
pub fn confine_thread(
    readable: &[&Path],
    writable: &[&Path],
    may_change_modes: bool,
) -> Result<()> {
    let abi = ABI::V6;
    let write = AccessFs::from_all(abi) & !(AccessFs::MakeBlock | AccessFs::MakeChar);
    let status = Ruleset::default()
        .handle_access(AccessFs::from_all(abi))?
        .scope(Scope::from_all(abi))?
        .create()?
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(writable, write))?
        .restrict_self()?;
    ensure!(status.ruleset != RulesetStatus::NotEnforced, "this kernel has no Landlock");

    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    answer(refused()?, libc::EPERM).context("seccomp")?;
    answer(ignored(may_change_modes), 0).context("seccomp")
}

fn refused() -> Result<Vec<Call>> {
    let when = |argument, comparison: SeccompCmpOp, value: i32| -> Result<_> {
        let condition =
            SeccompCondition::new(argument, SeccompCmpArgLen::Dword, comparison, value as u64)?;
        Ok(vec![SeccompRule::new(vec![condition])?])
    };
    // Before Linux 6.2, Landlock lets any file that can be read be emptied.
    let empties =
        |flags| when(flags, MaskedEq((libc::O_ACCMODE | libc::O_TRUNC) as u64), libc::O_TRUNC);
    let mut calls = vec![
        (libc::SYS_openat, empties(2)?),
        #[cfg(target_arch = "x86_64")]
        (libc::SYS_open, empties(1)?),
        // A pair of datagram sockets can still send to any other.
        (libc::SYS_socketpair, when(1, MaskedEq(0xE), libc::SOCK_DGRAM)?),
        (libc::SYS_prlimit64, when(0, Ne, 0)?),
    ];
    let always = [
        libc::SYS_socket,
        libc::SYS_io_uring_setup,
        libc::SYS_truncate,
        libc::SYS_openat2,
        libc::SYS_keyctl,
        libc::SYS_add_key,
        libc::SYS_request_key,
        libc::SYS_shmget,
        libc::SYS_shmat,
        libc::SYS_shmctl,
        libc::SYS_semget,
        libc::SYS_semctl,
        libc::SYS_msgget,
        libc::SYS_msgsnd,
        libc::SYS_msgrcv,
        libc::SYS_msgctl,
        libc::SYS_mq_open,
    ];
    calls.extend(always.map(|call| (call, Vec::new())));
    Ok(calls)
}

/// Calls that honest programs make too, so they seem to succeed and do nothing: leaving the process
/// group, and changes to a file's metadata, which Landlock would allow anywhere.
fn ignored(may_change_modes: bool) -> Vec<Call> {
    let mut calls = vec![
        libc::SYS_setsid,
        libc::SYS_setpgid,
        libc::SYS_fchown,
        libc::SYS_fchownat,
        libc::SYS_utimensat,
        libc::SYS_setxattr,
        libc::SYS_lsetxattr,
        libc::SYS_fsetxattr,
        SYS_SETXATTRAT,
        libc::SYS_removexattr,
        libc::SYS_lremovexattr,
        libc::SYS_fremovexattr,
        SYS_REMOVEXATTRAT,
    ];
    #[cfg(target_arch = "x86_64")]
    calls.extend([
        libc::SYS_chown,
        libc::SYS_lchown,
        libc::SYS_utime,
        libc::SYS_utimes,
        libc::SYS_futimesat,
    ]);
    if !may_change_modes {
        calls.extend([libc::SYS_fchmod, libc::SYS_fchmodat, SYS_FCHMODAT2]);
        #[cfg(target_arch = "x86_64")]
        calls.push(libc::SYS_chmod);
    }
    calls.into_iter().map(|call| (call, Vec::new())).collect()
}

/// Makes these calls return `errno` without being carried out.
fn answer(calls: Vec<Call>, errno: i32) -> Result<()> {
    const X32_BIT: i64 = 1 << 30;
    let mut rules = BTreeMap::from_iter(calls.clone());
    if cfg!(target_arch = "x86_64") {
        rules.extend(calls.into_iter().map(|(call, ways)| (call | X32_BIT, ways)));
    }
    let (matched, arch) = (SeccompAction::Errno(errno as u32), std::env::consts::ARCH.try_into()?);
    let filter: BpfProgram =
        SeccompFilter::new(rules, SeccompAction::Allow, matched, arch)?.try_into()?;
    Ok(seccompiler::apply_filter(&filter)?)
}
