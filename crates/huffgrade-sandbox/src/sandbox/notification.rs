//! Seccomp's notification, by which one process answers another's system calls.
#![allow(unsafe_code, reason = "no crate wraps these three calls without a C library")]

use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::sync::mpsc;
use std::{io, thread};

use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, sock_filter};

pub struct Request {
    pub process: u32,
    pub call: i64,
    pub arguments: [u64; 6],
}

/// From now on, `handler` carries out these calls for this thread and all that it starts.
pub fn answer(
    calls: &[i64],
    handler: impl Fn(&Request) -> io::Result<()> + Send + 'static,
) -> io::Result<()> {
    // The handler's thread starts first, so that its own calls are not stopped.
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let Ok(listener) = receiver.recv() else { return };
        // A caller may be killed or interrupted before it is answered.
        let is_passing =
            |error: io::Error| matches!(error.raw_os_error(), Some(libc::ENOENT | libc::EINTR));
        while answer_one(&listener, &handler).err().is_none_or(is_passing) {}
    });
    sender.send(listen(calls)?).map_err(io::Error::other)
}

/// The job's own filter refuses the calls of another architecture.
fn listen(calls: &[i64]) -> io::Result<OwnedFd> {
    let instruction = |code: u32, jf, k| sock_filter { code: code as u16, jt: 0, jf, k };
    let mut filter = vec![instruction(BPF_LD | BPF_W | BPF_ABS, 0, 0)];
    for &call in calls {
        filter.push(instruction(BPF_JMP | BPF_JEQ | BPF_K, 1, call as u32));
        filter.push(instruction(BPF_RET | BPF_K, 0, libc::SECCOMP_RET_USER_NOTIF));
    }
    filter.push(instruction(BPF_RET | BPF_K, 0, libc::SECCOMP_RET_ALLOW));
    let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
    rustix::thread::set_no_new_privs(true)?;
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER);
    // SAFETY: `program` points to `filter`, which outlives the call.
    let listener = unsafe { libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program) };
    checked(listener)?;
    // SAFETY: The kernel has just made this descriptor, and nothing else owns it.
    Ok(unsafe { OwnedFd::from_raw_fd(listener as i32) })
}

fn answer_one(listener: &OwnedFd, handler: impl Fn(&Request) -> io::Result<()>) -> io::Result<()> {
    let data = libc::seccomp_data { nr: 0, arch: 0, instruction_pointer: 0, args: [0; 6] };
    let (listener, mut note) =
        (listener.as_raw_fd(), libc::seccomp_notif { id: 0, pid: 0, flags: 0, data });
    // SAFETY: This request fills a `seccomp_notif`, which must be all zeros before.
    let received = unsafe { libc::ioctl(listener, libc::SECCOMP_IOCTL_NOTIF_RECV, &raw mut note) };
    checked(received.into())?;
    let request =
        Request { process: note.pid, call: note.data.nr.into(), arguments: note.data.args };
    let errno =
        handler(&request).err().map_or(0, |error| error.raw_os_error().unwrap_or(libc::EINVAL));
    let mut reply = libc::seccomp_notif_resp { id: note.id, val: 0, error: -errno, flags: 0 };
    // SAFETY: This request reads a `seccomp_notif_resp`.
    checked(unsafe { libc::ioctl(listener, libc::SECCOMP_IOCTL_NOTIF_SEND, &raw mut reply) }.into())
        .map(drop)
}

fn checked(result: libc::c_long) -> io::Result<libc::c_long> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}
