//! The filter on system calls. What is not listed is answered as if the kernel lacked it, so a call
//! that a later kernel adds is closed too.
//!
//! These are the calls that Docker's default profile or systemd's `@system-service` allows, and we do not:
//!
//! | Calls | Why not |
//! |---|---|
//! | `socket`, `bind`, `listen`, `accept*`, `connect` | They reach the network and the user's other programs |
//! | `shm*`, `sem*`, `msg*`, `mq_*`, `add_key`, `request_key`, `keyctl` | What they make is shared with others, and outlives the job |
//! | `ptrace`, `process_*`, `kcmp`, `pidfd_*`, `get_robust_list`, `rt_sigqueueinfo`, `rt_tgsigqueueinfo`, `migrate_pages`, `move_pages` | They are aimed at other processes |
//! | `inotify_*`, `fanotify_mark`, `name_to_handle_at`, `statmount`, `listmount` | They show files that Landlock closes |
//! | `io_uring_*`, `openat2`, `clone3` | This filter cannot see what they ask for. Libraries fall back on older calls |
//! | `memfd_create`, `memfd_secret`, `fallocate` | They hold memory or disk that is hard to count |
//! | `io_setup` and the other `io_*` | They use up a quota of the whole machine |
//! | `sync`, `syncfs` | They stall every other job |
//! | `unshare`, `setns`, `userfaultfd`, `vmsplice`, `modify_ldt`, `remap_file_pages` | They mostly serve attacks on the kernel |
//! | `adjtimex`, `clock_adjtime` | The clock is the machine's |
//! | `epoll_ctl_old`, `epoll_wait_old`, and those of 32-bit programs | No program of today makes them |
//! | Those in [`ignored`] | They could be aimed outside the job, so they do nothing |

use std::collections::BTreeMap;

use anyhow::Result;
use seccompiler::SeccompCmpOp::{self, Eq, MaskedEq, Ne};
use seccompiler::{BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition};
use seccompiler::{SeccompFilter, SeccompRule};

use super::harmless;

/// A system call, and the ways of making it that are meant. With none, every way is.
type Call = (i64, Vec<SeccompRule>);

// These have one number on every architecture.
const SYS_FCHMODAT2: i64 = 452;
const SYS_SETXATTRAT: i64 = 463;
const SYS_REMOVEXATTRAT: i64 = 466;

pub const CHANGES_OF_MODE: &[i64] = &[
    libc::SYS_fchmod,
    libc::SYS_fchmodat,
    SYS_FCHMODAT2,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_chmod,
];
#[cfg(target_arch = "x86_64")]
pub const RENAMES: &[i64] = &[libc::SYS_renameat2, libc::SYS_renameat, libc::SYS_rename];
/// The `libc` crate does not name `renameat` here.
#[cfg(not(target_arch = "x86_64"))]
pub const RENAMES: &[i64] = &[libc::SYS_renameat2, 38];

// The `libc` crate does not name these on every system.
const PR_GET_AUXV: i32 = 0x4155_5856;
const PR_SET_VMA: i32 = 0x5356_4D41;
const PR_SVE_GET_VL: i32 = 51;
const PR_GET_TAGGED_ADDR_CTRL: i32 = 56;
const PR_SME_GET_VL: i32 = 64;

/// No leases, and no signals to the owner of a descriptor.
#[rustfmt::skip]
const FCNTL_COMMANDS: [i32; 14] = [
    libc::F_DUPFD, libc::F_DUPFD_CLOEXEC, libc::F_GETFD, libc::F_SETFD, libc::F_GETFL, libc::F_SETFL,
    libc::F_GETLK, libc::F_SETLK, libc::F_SETLKW, libc::F_OFD_GETLK, libc::F_OFD_SETLK, libc::F_OFD_SETLKW,
    libc::F_GETPIPE_SZ, libc::F_SETPIPE_SZ,
];
/// A job has no terminal, so ENOTTY is the true answer to most others.
const IOCTL_REQUESTS: [libc::Ioctl; 4] =
    [libc::FIONREAD, libc::FIONBIO, libc::FIOCLEX, libc::FIONCLEX];
#[rustfmt::skip]
const PRCTL_OPTIONS: [i32; 18] = [
    libc::PR_SET_NAME, libc::PR_GET_NAME, libc::PR_GET_DUMPABLE, libc::PR_SET_PDEATHSIG,
    libc::PR_CAPBSET_READ, libc::PR_SET_NO_NEW_PRIVS, libc::PR_GET_NO_NEW_PRIVS, libc::PR_GET_PDEATHSIG,
    libc::PR_GET_SECCOMP, libc::PR_GET_TIMERSLACK, libc::PR_SET_TIMERSLACK, libc::PR_GET_THP_DISABLE,
    libc::PR_SET_THP_DISABLE, PR_GET_AUXV, PR_SET_VMA, PR_SVE_GET_VL, PR_SME_GET_VL, PR_GET_TAGGED_ADDR_CTRL,
];
const NEW_NAMESPACES: i32 = libc::CLONE_NEWUSER
    | libc::CLONE_NEWNS
    | libc::CLONE_NEWPID
    | libc::CLONE_NEWNET
    | libc::CLONE_NEWIPC
    | libc::CLONE_NEWUTS
    | libc::CLONE_NEWCGROUP;

/// What depends on the job and on the level of the sandbox.
pub struct Rights {
    pub may_change_modes: bool,
    pub may_truncate: bool,
    pub could_signal_others: bool,
}

pub fn filter(
    Rights { may_change_modes, may_truncate, could_signal_others }: Rights,
) -> Result<()> {
    // Later filters narrow the changes of mode and `ioctl`.
    let mut any_way =
        [&harmless::calls()[..], RENAMES, CHANGES_OF_MODE, &[libc::SYS_ioctl]].concat();
    any_way.extend(may_truncate.then_some(libc::SYS_truncate));
    let allowed = [always(&any_way), in_some_ways()?, signals(could_signal_others)?].concat();
    install(allowed, SeccompAction::Allow, SeccompAction::Errno(libc::ENOSYS as u32))?;

    // Where two filters give an errno for a call, the later one counts.
    let unlisted = when(&IOCTL_REQUESTS.map(|request| (1, Ne, request as u32)))?;
    answer(vec![(libc::SYS_ioctl, vec![unlisted])], libc::ENOTTY)?;
    // Linkers know what to do after this answer, and not after ENOSYS.
    answer(always(&[libc::SYS_fallocate]), libc::EOPNOTSUPP)?;
    answer([ignored()?, changes_of_mode(may_change_modes)?].concat(), 0)
}

fn in_some_ways() -> Result<Vec<Call>> {
    let one_of = |argument: u8, values: &[i32]| -> Result<Vec<_>> {
        values.iter().map(|&value| when(&[(argument, Eq, value as u32)])).collect()
    };
    let masked = |argument: u8, mask: i32, value: i32| {
        when(&[(argument, MaskedEq(mask as u64), value as u32)])
    };
    // Before Linux 6.2, Landlock lets a file be emptied by whoever opens it other than for writing.
    let opening = |flags: u8| -> Result<_> {
        Ok(vec![
            masked(flags, libc::O_ACCMODE | libc::O_TRUNC, libc::O_RDONLY)?,
            masked(flags, libc::O_ACCMODE, libc::O_WRONLY)?,
            masked(flags, libc::O_ACCMODE, libc::O_RDWR)?,
        ])
    };
    // A pair of datagram sockets could still send to any other.
    let connected = [libc::SOCK_STREAM, libc::SOCK_SEQPACKET].map(|kind| masked(1, 0xF, kind));
    Ok(vec![
        (libc::SYS_openat, opening(2)?),
        #[cfg(target_arch = "x86_64")]
        (libc::SYS_open, opening(1)?),
        // The flags of clone3 cannot be seen from here, and libraries fall back on this call.
        (libc::SYS_clone, vec![masked(0, NEW_NAMESPACES, 0)?]),
        (libc::SYS_socketpair, connected.into_iter().collect::<Result<_>>()?),
        (libc::SYS_fcntl, one_of(1, &FCNTL_COMMANDS)?),
        (libc::SYS_prctl, one_of(0, &PRCTL_OPTIONS)?),
        (libc::SYS_prlimit64, one_of(0, &[0])?),
    ])
}

/// Where nothing else keeps signals in, only the command itself and its whole group can be sent one.
/// The exceptions are signals that neither end nor stop a process, which runtimes send to threads.
fn signals(could_signal_others: bool) -> Result<Vec<Call>> {
    let own = std::process::id();
    let ways = |signal: u8| -> Result<Vec<_>> {
        let to_itself = [0, own, own.wrapping_neg()].map(|target| (0, Eq, target));
        let harmless = [0, libc::SIGURG, libc::SIGCHLD, libc::SIGWINCH]
            .map(|which| (signal, Eq, which as u32));
        let ways = to_itself.into_iter().chain(harmless).map(|condition| when(&[condition]));
        if could_signal_others { ways.collect() } else { Ok(Vec::new()) }
    };
    Ok(vec![(libc::SYS_kill, ways(1)?), (libc::SYS_tkill, ways(1)?), (libc::SYS_tgkill, ways(2)?)])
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
    // This would keep the supervisor from seeing its open files.
    calls.push((libc::SYS_prctl, vec![when(&[(0, Eq, libc::PR_SET_DUMPABLE as u32)])?]));
    Ok(calls)
}

/// A build needs `chmod +x`, so it may set the modes that leave the owner every right and let nobody
/// else write. Its mounts or the broker keep that inside the job.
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
    install(calls, SeccompAction::Errno(errno as u32), SeccompAction::Allow)
}

fn install(calls: Vec<Call>, listed: SeccompAction, others: SeccompAction) -> Result<()> {
    let arch = std::env::consts::ARCH.try_into()?;
    let filter: BpfProgram =
        SeccompFilter::new(BTreeMap::from_iter(calls), others, listed, arch)?.try_into()?;
    Ok(seccompiler::apply_filter(&filter)?)
}
