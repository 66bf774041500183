//! The system calls that a confined program cannot make.

use std::collections::BTreeMap;

use anyhow::Result;
use seccompiler::SeccompCmpOp::{self, Eq, MaskedEq, Ne};
use seccompiler::{BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition};
use seccompiler::{SeccompFilter, SeccompRule};

/// A system call, and the ways of making it that are meant. With none, every way is.
type Call = (i64, Vec<SeccompRule>);

// These have one number on every architecture.
const SYS_FCHMODAT2: i64 = 452;
const SYS_SETXATTRAT: i64 = 463;
const SYS_REMOVEXATTRAT: i64 = 466;
const F_SETOWN_EX: u32 = 15;
const FIOSETOWN: u32 = 0x8901;
const SIOCSPGRP: u32 = 0x8902;
/// `FS_IOC_RESVSP`, `FS_IOC_RESVSP64` and `FS_IOC_ZERO_RANGE`, which do what `fallocate` does.
const RESERVING_IOCTLS: [u32; 3] = [0x4030_5828, 0x4030_582A, 0x4030_5839];

pub fn filter(may_change_modes: bool, could_signal_others: bool) -> Result<()> {
    let mut refused = [outside_files()?, network()?, other_processes()?].concat();
    if could_signal_others {
        refused.extend(signals_to_others()?);
    }
    answer(refused, libc::EPERM)?;
    // Programs know what to do without these, and what they hold would escape the limits.
    answer(always(&[libc::SYS_memfd_create, libc::SYS_memfd_secret]), libc::ENOSYS)?;
    let reserving = RESERVING_IOCTLS.map(|request| when(&[(1, Eq, request)]));
    let reserving = (libc::SYS_ioctl, reserving.into_iter().collect::<Result<_>>()?);
    answer(vec![(libc::SYS_fallocate, Vec::new()), reserving], libc::EOPNOTSUPP)?;
    answer([ignored()?, changes_of_mode(may_change_modes)?].concat(), 0)
}

/// Before Linux 6.2, Landlock lets any file that can be read be emptied.
fn outside_files() -> Result<Vec<Call>> {
    let emptying = MaskedEq((libc::O_ACCMODE | libc::O_TRUNC) as u64);
    let empties = |flags| when(&[(flags, emptying.clone(), libc::O_TRUNC as u32)]);
    let mut calls = always(&[libc::SYS_truncate, libc::SYS_openat2, libc::SYS_io_uring_setup]);
    calls.push((libc::SYS_openat, vec![empties(2)?]));
    #[cfg(target_arch = "x86_64")]
    calls.push((libc::SYS_open, vec![empties(1)?]));
    Ok(calls)
}

fn network() -> Result<Vec<Call>> {
    // A pair of datagram sockets can still send to any other.
    let datagrams = when(&[(1, MaskedEq(0xE), libc::SOCK_DGRAM as u32)])?;
    Ok(vec![(libc::SYS_socket, Vec::new()), (libc::SYS_socketpair, vec![datagrams])])
}

fn other_processes() -> Result<Vec<Call>> {
    let mut calls = always(&[
        libc::SYS_ptrace,
        libc::SYS_process_vm_readv,
        libc::SYS_process_vm_writev,
        libc::SYS_process_madvise,
        libc::SYS_pidfd_getfd,
        libc::SYS_kcmp,
        libc::SYS_move_pages,
        libc::SYS_migrate_pages,
        libc::SYS_perf_event_open,
        libc::SYS_setns,
        libc::SYS_unshare,
        libc::SYS_keyctl,
        libc::SYS_add_key,
        libc::SYS_request_key,
        libc::SYS_shmget,
        libc::SYS_shmat,
        libc::SYS_shmctl,
        libc::SYS_semget,
        libc::SYS_semctl,
        libc::SYS_semop,
        libc::SYS_semtimedop,
        libc::SYS_msgget,
        libc::SYS_msgsnd,
        libc::SYS_msgrcv,
        libc::SYS_msgctl,
        libc::SYS_mq_open,
        libc::SYS_mq_unlink,
    ]);
    calls.push((libc::SYS_prlimit64, vec![when(&[(0, Ne, 0)])?]));
    Ok(calls)
}

/// Where nothing else keeps signals in, only the command itself and its whole group can be sent one.
/// The exceptions are signals that neither end nor stop a process, which runtimes send to threads.
fn signals_to_others() -> Result<Vec<Call>> {
    let own = std::process::id();
    let is_harmful = |signal: u8| {
        [0, libc::SIGURG, libc::SIGCHLD, libc::SIGWINCH]
            .map(|harmless| (signal, Ne, harmless as u32))
    };
    let to_another = |signal: u8| -> Result<_> {
        let targets = [0, own, own.wrapping_neg()].map(|allowed| (0, Ne, allowed));
        Ok(vec![when(&[&targets[..], &is_harmful(signal)].concat())?])
    };
    let either = |values: [u32; 2]| -> Result<_> {
        values.into_iter().map(|value| when(&[(1, Eq, value)])).collect()
    };
    Ok(vec![
        (libc::SYS_kill, to_another(1)?),
        (libc::SYS_tkill, to_another(1)?),
        (libc::SYS_rt_sigqueueinfo, to_another(1)?),
        (libc::SYS_tgkill, to_another(2)?),
        (libc::SYS_rt_tgsigqueueinfo, to_another(2)?),
        (libc::SYS_pidfd_send_signal, Vec::new()),
        // The owner of a descriptor is sent a signal when it is ready.
        (libc::SYS_fcntl, either([libc::F_SETOWN as u32, F_SETOWN_EX])?),
        (libc::SYS_ioctl, either([FIOSETOWN, SIOCSPGRP])?),
    ])
}

/// Calls that honest programs make too, so they seem to succeed and do nothing.
fn ignored() -> Result<Vec<Call>> {
    let leaving_the_group = [libc::SYS_setsid, libc::SYS_setpgid];
    // These could be aimed at any process of the user.
    let scheduling = [
        libc::SYS_setpriority,
        libc::SYS_ioprio_set,
        libc::SYS_sched_setaffinity,
        libc::SYS_sched_setattr,
        libc::SYS_sched_setparam,
        libc::SYS_sched_setscheduler,
    ];
    // Landlock would allow these on any file.
    let metadata = [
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
    let mut calls = always(&[&leaving_the_group[..], &scheduling, &metadata].concat());
    #[cfg(target_arch = "x86_64")]
    calls.extend(always(&[
        libc::SYS_chown,
        libc::SYS_lchown,
        libc::SYS_utime,
        libc::SYS_utimes,
        libc::SYS_futimesat,
    ]));
    // This would keep the warden from seeing its open files.
    calls.push((libc::SYS_prctl, vec![when(&[(0, Eq, libc::PR_SET_DUMPABLE as u32)])?]));
    Ok(calls)
}

/// Landlock would allow these on any file too. A build needs `chmod +x`, so it may set the modes
/// that leave the owner every right and let nobody else write. Those lock nobody out of anything.
fn changes_of_mode(is_a_build: bool) -> Result<Vec<Call>> {
    const OWNERS_RIGHTS: [u32; 3] = [0o400, 0o200, 0o100];
    const NEVER_SET: [u32; 5] = [0o4000, 0o2000, 0o1000, 0o020, 0o002];
    let ways = |mode: u8| -> Result<Vec<_>> {
        let lacking = OWNERS_RIGHTS.map(|bit| when(&[(mode, MaskedEq(bit.into()), 0)]));
        let having = NEVER_SET.map(|bit| when(&[(mode, MaskedEq(bit.into()), bit)]));
        if is_a_build { lacking.into_iter().chain(having).collect() } else { Ok(Vec::new()) }
    };
    Ok(vec![
        (libc::SYS_fchmod, ways(1)?),
        (libc::SYS_fchmodat, ways(2)?),
        (SYS_FCHMODAT2, ways(2)?),
        #[cfg(target_arch = "x86_64")]
        (libc::SYS_chmod, ways(1)?),
    ])
}

fn always(calls: &[i64]) -> Vec<Call> {
    calls.iter().map(|&call| (call, Vec::new())).collect()
}

/// The way of making a call in which each of these arguments, by its number, compares so.
fn when(conditions: &[(u8, SeccompCmpOp, u32)]) -> Result<SeccompRule> {
    let conditions = conditions.iter().cloned().map(|(argument, comparison, value)| {
        SeccompCondition::new(argument, SeccompCmpArgLen::Dword, comparison, value.into())
    });
    Ok(SeccompRule::new(conditions.collect::<Result<_, _>>()?)?)
}

/// Makes these calls return `errno` without being carried out.
fn answer(calls: Vec<Call>, errno: i32) -> Result<()> {
    const X32_BIT: i64 = 1 << 30;
    /// The x32 calls that do not have the number of their 64-bit twin.
    const X32_OWN_CALLS: std::ops::RangeInclusive<i64> = 512..=547;
    let mut rules = BTreeMap::from_iter(calls.clone());
    if cfg!(target_arch = "x86_64") {
        rules.extend(calls.into_iter().map(|(call, ways)| (call | X32_BIT, ways)));
        if errno == libc::EPERM {
            rules.extend(X32_OWN_CALLS.map(|call| (call | X32_BIT, Vec::new())));
        }
    }
    let (matched, arch) = (SeccompAction::Errno(errno as u32), std::env::consts::ARCH.try_into()?);
    let filter: BpfProgram =
        SeccompFilter::new(rules, SeccompAction::Allow, matched, arch)?.try_into()?;
    Ok(seccompiler::apply_filter(&filter)?)
}
