//! The system calls that compilers and runtimes need, and that are harmless with any arguments.
//! Landlock decides which files those that take a path may reach.

use libc::*;

pub fn calls() -> Vec<i64> {
    [FILES, DESCRIPTORS, MEMORY, OWN_PROCESSES, SIGNALS, TIME, FACTS, NEWEST, OF_THIS_PROCESSOR]
        .concat()
}

#[rustfmt::skip]
const FILES: &[i64] = &[
    SYS_newfstatat, SYS_statx, SYS_statfs, SYS_faccessat, SYS_faccessat2, SYS_readlinkat,
    SYS_getxattr, SYS_lgetxattr, SYS_fgetxattr, SYS_listxattr, SYS_llistxattr, SYS_flistxattr,
    SYS_mkdirat, SYS_mknodat, SYS_unlinkat, SYS_linkat, SYS_symlinkat,
    SYS_getcwd, SYS_chdir, SYS_fchdir, SYS_umask,
];

/// The only sockets are pairs, which join a job's own processes.
#[rustfmt::skip]
const DESCRIPTORS: &[i64] = &[
    SYS_read, SYS_readv, SYS_pread64, SYS_preadv, SYS_preadv2, SYS_readahead, SYS_fadvise64,
    SYS_write, SYS_writev, SYS_pwrite64, SYS_pwritev, SYS_pwritev2,
    SYS_sendfile, SYS_splice, SYS_copy_file_range, SYS_tee, SYS_sendmmsg, SYS_recvmmsg,
    SYS_lseek, SYS_ftruncate, SYS_fsync, SYS_fdatasync, SYS_flock, SYS_fstat, SYS_fstatfs, SYS_getdents64,
    SYS_close, SYS_close_range, SYS_dup, SYS_dup3, SYS_pipe2, SYS_eventfd2,
    SYS_ppoll, SYS_pselect6, SYS_epoll_create1, SYS_epoll_ctl, SYS_epoll_pwait, SYS_epoll_pwait2,
    SYS_sendto, SYS_sendmsg, SYS_recvfrom, SYS_recvmsg, SYS_shutdown,
    SYS_getsockname, SYS_getpeername, SYS_getsockopt, SYS_setsockopt,
];

#[rustfmt::skip]
const MEMORY: &[i64] = &[
    SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_mincore,
    SYS_membarrier, SYS_get_mempolicy, SYS_set_mempolicy, SYS_mbind, SYS_mlock, SYS_mlock2, SYS_mlockall,
    SYS_munlock, SYS_munlockall, SYS_pkey_alloc, SYS_pkey_free, SYS_pkey_mprotect,
];

/// Without capabilities, the calls that set a user or a group can only keep the present one.
/// A filter that a program adds can only take more away.
#[rustfmt::skip]
const OWN_PROCESSES: &[i64] = &[
    SYS_execve, SYS_execveat, SYS_exit, SYS_exit_group, SYS_wait4, SYS_waitid,
    SYS_futex, SYS_set_robust_list, SYS_set_tid_address, SYS_rseq, SYS_sched_yield, SYS_personality,
    SYS_setuid, SYS_setgid, SYS_setreuid, SYS_setregid, SYS_setresuid, SYS_setresgid, SYS_seccomp,
    SYS_setfsuid, SYS_setfsgid, SYS_setgroups, SYS_capset,
    SYS_landlock_create_ruleset, SYS_landlock_add_rule, SYS_landlock_restrict_self,
];

#[rustfmt::skip]
const SIGNALS: &[i64] = &[
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigpending, SYS_rt_sigsuspend,
    SYS_rt_sigtimedwait, SYS_sigaltstack, SYS_signalfd4, SYS_restart_syscall,
];

#[rustfmt::skip]
const TIME: &[i64] = &[
    SYS_clock_gettime, SYS_clock_getres, SYS_gettimeofday, SYS_nanosleep, SYS_clock_nanosleep,
    SYS_getitimer, SYS_setitimer, SYS_timer_create, SYS_timer_settime, SYS_timer_gettime,
    SYS_timer_delete, SYS_timerfd_create, SYS_timerfd_settime, SYS_timerfd_gettime, SYS_timer_getoverrun,
];

#[rustfmt::skip]
const FACTS: &[i64] = &[
    SYS_getpid, SYS_getppid, SYS_gettid, SYS_getpgid, SYS_getsid, SYS_getuid, SYS_geteuid,
    SYS_getresuid, SYS_getgid, SYS_getegid, SYS_getresgid, SYS_getgroups, SYS_capget,
    SYS_uname, SYS_sysinfo, SYS_getrusage, SYS_times, SYS_getrandom, SYS_getcpu, SYS_getpriority,
    SYS_sched_getaffinity, SYS_sched_getparam, SYS_sched_getscheduler,
    SYS_sched_get_priority_min, SYS_sched_get_priority_max, SYS_sched_getattr, SYS_sched_rr_get_interval,
    SYS_ioprio_get,
];

/// `futex_waitv`, `cachestat`, `map_shadow_stack`, `futex_wake`, `futex_wait`, `futex_requeue`, `mseal`,
/// `getxattrat` and `listxattrat`, which have one number on every architecture.
const NEWEST: &[i64] = &[449, 451, 453, 454, 455, 456, 462, 464, 465];

/// Mostly older forms of the calls above.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const OF_THIS_PROCESSOR: &[i64] = &[
    SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_creat, SYS_mkdir, SYS_mknod, SYS_rmdir,
    SYS_unlink, SYS_link, SYS_symlink, SYS_getdents, SYS_dup2, SYS_pipe,
    SYS_eventfd, SYS_poll, SYS_select, SYS_epoll_create, SYS_epoll_wait, SYS_fork, SYS_vfork,
    SYS_arch_prctl, SYS_getrlimit, SYS_setrlimit, SYS_pause, SYS_alarm, SYS_time, SYS_getpgrp,
    SYS_signalfd, SYS_sync_file_range, SYS_get_thread_area, SYS_set_thread_area,
];

/// `sync_file_range`, `getrlimit` and `setrlimit`, which the `libc` crate does not name here.
#[cfg(not(target_arch = "x86_64"))]
const OF_THIS_PROCESSOR: &[i64] = &[84, 163, 164];
