//! Calls that the supervisor carries out for a job, because Landlock cannot keep them inside it.
//!
//! Seccomp stops the caller and notifies us. We open what it names, check where that open file lies,
//! and act on the open file. So changing a path or a link meanwhile gains nothing.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags, RenameFlags};

use super::calls::{CHANGES_OF_MODE, RENAMES};
use super::landlock_version::{governs_renames, governs_truncation};
use super::notification::{self, Request};
use crate::namespaces::{SHARED_MEMORY, TMP};
use crate::protocol::{Confinement, JobDir, JobSpec};

struct Broker {
    folder: PathBuf,
    tmp: PathBuf,
    has_namespaces: bool,
    file_bytes: u64,
}

/// Starts to answer for every process that this thread starts. False if there is no need, or if
/// the system does not let us, as in a container that has such a listener itself.
pub fn start(confinement: &Confinement, spec: &JobSpec, job_dir: &JobDir) -> bool {
    let has_namespaces = !confinement.bubblewrap.is_empty();
    let needs: [(bool, &[i64]); 3] = [
        (confinement.may_change_modes && !has_namespaces, CHANGES_OF_MODE),
        (!governs_truncation(confinement), &[libc::SYS_truncate]),
        // In namespaces its folder and `/tmp` are two mounts, which no rename can cross.
        (has_namespaces || !governs_renames(confinement), RENAMES),
    ];
    let calls = Vec::from_iter(needs.iter().filter(|need| need.0).flat_map(|need| need.1).copied());
    let (folder, tmp) = (spec.folder.clone().into(), job_dir.tmp());
    let broker = Broker { folder, tmp, has_namespaces, file_bytes: spec.file_bytes };
    !calls.is_empty()
        && notification::answer(&calls, move |request| broker.carry_out(request)).is_ok()
}

impl Broker {
    fn carry_out(&self, request: &Request) -> io::Result<()> {
        const HERE: u64 = libc::AT_FDCWD as u64;
        let [a, b, c, d, e, _] = request.arguments;
        let path = |folder, address| self.path(request.process, folder, Some(address));
        match request.call {
            libc::SYS_truncate => self.truncate(&path(HERE, a)?, b),
            libc::SYS_renameat2 => self.rename(&path(a, b)?, &path(c, d)?, e as u32),
            #[cfg(target_arch = "x86_64")]
            libc::SYS_rename => self.rename(&path(HERE, a)?, &path(HERE, b)?, 0),
            call if RENAMES.contains(&call) => self.rename(&path(a, b)?, &path(c, d)?, 0),
            libc::SYS_fchmod => self.change_mode(&self.path(request.process, a, None)?, b),
            #[cfg(target_arch = "x86_64")]
            libc::SYS_chmod => self.change_mode(&path(HERE, a)?, b),
            _ => self.change_mode(&path(a, b)?, c),
        }
    }

    /// Outside the job it seems to succeed, as it does in a step.
    fn change_mode(&self, path: &Path, mode: u64) -> io::Result<()> {
        let Ok(file) = self.open_inside(path) else { return Ok(()) };
        fs::set_permissions(path_of(&file), PermissionsExt::from_mode(mode as u32 & 0o755 | 0o700))
    }

    fn truncate(&self, path: &Path, length: u64) -> io::Result<()> {
        let file = self.open_inside(path)?;
        if !fs::metadata(path_of(&file))?.is_file() {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        }
        if length > self.file_bytes {
            return Err(io::Error::from_raw_os_error(libc::EFBIG));
        }
        File::options().write(true).open(path_of(&file))?.set_len(length)
    }

    fn rename(&self, from: &Path, to: &Path, flags: u32) -> io::Result<()> {
        let folder_and_name = |path: &Path| {
            let (folder, name) =
                path.parent().zip(path.file_name()).ok_or(io::ErrorKind::InvalidInput)?;
            io::Result::Ok((self.open_inside(folder)?, name.to_owned()))
        };
        let (from, to) = (folder_and_name(from)?, folder_and_name(to)?);
        let flags = RenameFlags::from_bits_truncate(flags)
            & (RenameFlags::NOREPLACE | RenameFlags::EXCHANGE);
        Ok(rustix::fs::renameat_with(from.0, from.1, to.0, to.1, flags)?)
    }

    fn open_inside(&self, path: &Path) -> io::Result<OwnedFd> {
        let file = rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
        let real = fs::read_link(path_of(&file))?;
        let is_inside = real.starts_with(&self.folder) || real.starts_with(&self.tmp);
        is_inside.then_some(file).ok_or(io::Error::from_raw_os_error(libc::EACCES))
    }

    /// Our path for a descriptor of `process`, or for the name at `address` within that folder.
    fn path(&self, process: u32, descriptor: u64, address: Option<u64>) -> io::Result<PathBuf> {
        let mut path = fs::read_link(match descriptor as i32 {
            libc::AT_FDCWD => format!("/proc/{process}/cwd"),
            descriptor => format!("/proc/{process}/fd/{descriptor}"),
        })?;
        if let Some(address) = address {
            let mut name = [0; libc::PATH_MAX as usize];
            File::open(format!("/proc/{process}/mem"))?.read_at(&mut name, address)?;
            path.push(OsStr::from_bytes(name.split(|&byte| byte == 0).next().unwrap_or_default()));
        }
        // The C library names an open file in this way.
        if let Ok(descriptor) = path.strip_prefix("/proc/self/fd") {
            path = fs::read_link(Path::new(&format!("/proc/{process}/fd")).join(descriptor))?;
        }
        let in_tmp = [TMP, SHARED_MEMORY].iter().find_map(|folder| path.strip_prefix(folder).ok());
        match in_tmp {
            Some(rest) if self.has_namespaces && !path.starts_with(&self.folder) => {
                Ok(self.tmp.join(rest))
            }
            _ => Ok(path),
        }
    }
}

fn path_of(file: &OwnedFd) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
