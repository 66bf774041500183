//! The bubblewrap command that gives a job namespaces of its own. In them it has no network, sees
//! no other process, and finds only the files that it may read.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, io};

use super::access::Access;
use super::protocol::JobDir;

/// Where the child finds this binary and its job's directory. They must not be below `/tmp`, since
/// Landlock lets the job read and write all that is there.
pub const OWN_BINARY: &str = "/.huffgrade/binary";
pub const JOB_DIR: &str = "/.huffgrade/job";
pub const TMP: &str = "/tmp";
pub const SHARED_MEMORY: &str = "/dev/shm";

#[derive(Clone, PartialEq)]
enum Mount {
    Hidden,
    ReadOnly,
    Writable,
    LinkTo(PathBuf),
}

/// The words to put before the command. `readable` is what it may read besides the system.
pub fn command(
    bubblewrap: &Path,
    access: &Access,
    readable: &[PathBuf],
    folder: &Path,
    job_dir: &JobDir,
) -> io::Result<Vec<OsString>> {
    let mut words = vec![bubblewrap.into()];
    let flags = ["--unshare-all", "--die-with-parent", "--proc", "/proc", "--dev", "/dev"];
    words.extend(flags.map(OsString::from));
    let mounts = mounts(access, readable, folder);

    // C's tmpfile ignores TMPDIR. The folders in /tmp that only lead to a mount stay read-only.
    for place in [TMP, SHARED_MEMORY] {
        words.extend(["--bind".into(), job_dir.tmp().into(), place.into()]);
    }
    let in_tmp =
        |path: &PathBuf| Some(Path::new(TMP).join(path.strip_prefix(TMP).ok()?.iter().next()?));
    let mut parents = BTreeSet::from_iter(mounts.keys().filter_map(in_tmp));
    parents.retain(|parent| !parent.ancestors().any(|path| mounts.contains_key(path)));
    words.extend(parents.iter().flat_map(|parent| ["--tmpfs".into(), parent.into()]));

    for (path, mount) in mounts {
        let path = path.as_os_str();
        let flag: &[&OsStr] = match &mount {
            Mount::Hidden if Path::new(path).is_dir() => &["--tmpfs".as_ref(), path],
            Mount::Hidden => &["--ro-bind".as_ref(), "/dev/null".as_ref(), path],
            Mount::ReadOnly => &["--ro-bind".as_ref(), path, path],
            Mount::Writable => &["--bind".as_ref(), path, path],
            Mount::LinkTo(target) => &["--symlink".as_ref(), target.as_ref(), path],
        };
        words.extend(flag.iter().map(OsString::from));
    }
    words.extend(parents.iter().flat_map(|parent| ["--remount-ro".into(), parent.into()]));
    words.extend(["--ro-bind".into(), env::current_exe()?.into(), OWN_BINARY.into()]);
    words.extend(["--bind".into(), job_dir.0.clone().into(), JOB_DIR.into(), "--".into()]);
    Ok(words)
}

/// Each folder comes before what is in it, and nothing is listed that its folder already settles.
fn mounts(access: &Access, readable: &[PathBuf], folder: &Path) -> BTreeMap<PathBuf, Mount> {
    // Bubblewrap makes these itself.
    let is_its_own = |path: &&PathBuf| {
        path.starts_with("/proc") || path.parent() == Some("/dev".as_ref()) && !path.is_dir()
    };
    let mut wanted = BTreeMap::new();
    for path in access.system.iter().filter(|path| !is_its_own(path)).chain(readable) {
        let Ok(real) = path.canonicalize() else { continue };
        let mount = if path.is_symlink() { Mount::LinkTo(real.clone()) } else { Mount::ReadOnly };
        wanted.extend([(path.clone(), mount), (real, Mount::ReadOnly)]);
    }
    wanted.extend(access.secrets.iter().map(|path| (path.clone(), Mount::Hidden)));
    let in_tmp = access.forbidden.iter().filter(|path| path.starts_with(TMP));
    for path in in_tmp {
        wanted.entry(path.clone()).or_insert(Mount::Hidden);
    }
    wanted.insert(folder.into(), Mount::Writable);

    let mut mounts = BTreeMap::new();
    for (path, mount) in wanted {
        let around = path.ancestors().find_map(|folder| mounts.get(folder));
        let is_visible = around.is_some_and(|around| *around != Mount::Hidden);
        let is_needed = match mount {
            Mount::Hidden => is_visible,
            Mount::ReadOnly | Mount::LinkTo(_) => !is_visible,
            Mount::Writable => true,
        };
        if is_needed {
            mounts.insert(path, mount);
        }
    }
    mounts
}
