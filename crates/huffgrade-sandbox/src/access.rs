//! What a confined command may read.

use std::fs;
use std::path::PathBuf;

/// What compilers and interpreters need, none of which is a user's.
const SYSTEM_FILES: [&str; 18] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/nix/store",
    "/dev/zero",
    "/dev/random",
    "/dev/urandom",
    "/etc/ssl/openssl.cnf",
    "/etc/pki/tls/openssl.cnf",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/proc/stat",
    "/sys/devices/system/cpu",
    "/sys/kernel/mm",
    "/sys/fs/cgroup",
];
/// How the names in `/etc` that they need begin.
const SYSTEM_SETTINGS: [&str; 9] = [
    "ld.so",
    "alternatives",
    "localtime",
    "passwd",
    "group",
    "nsswitch",
    "java",
    "python",
    "crypto-policies",
];

pub struct Access {
    pub system: Vec<PathBuf>,
    /// What must stay unreadable even inside a readable folder. The paths are canonical.
    pub secrets: Vec<PathBuf>,
    /// Programs that only a job which names them may read or run.
    pub forbidden: Vec<PathBuf>,
    /// `system`, without either.
    open_system: Vec<PathBuf>,
}

impl Access {
    /// The user's home is a secret too.
    pub fn new(secrets: Vec<PathBuf>, forbidden: Vec<PathBuf>) -> Access {
        // A static program cannot ask the system for it.
        let home =
            std::env::var_os("HOME").map(PathBuf::from).filter(|home| home.parent().is_some());
        let secrets = secrets.into_iter().chain(home);
        let is_needed = |entry: &fs::DirEntry| {
            let name = entry.file_name();
            SYSTEM_SETTINGS.iter().any(|start| name.to_string_lossy().starts_with(start))
        };
        let settings = fs::read_dir("/etc").into_iter().flatten().flatten().filter(is_needed);
        let mut access = Access {
            system: settings
                .map(|entry| entry.path())
                .chain(SYSTEM_FILES.map(Into::into))
                .collect(),
            secrets: secrets.filter_map(|path| path.canonicalize().ok()).collect(),
            forbidden,
            open_system: Vec::new(),
        };
        access.open_system = access.open_parts(&access.system);
        access
    }

    /// The system's paths and `own`.
    pub fn readable(&self, own: &[PathBuf]) -> Vec<PathBuf> {
        let named = own
            .iter()
            .filter_map(|path| path.canonicalize().ok())
            .filter(|path| self.forbidden.contains(path));
        [self.open_system.clone(), self.open_parts(own), named.collect()].concat()
    }

    /// `paths`, with a folder that holds something closed replaced by its other entries.
    fn open_parts(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let closed = || self.secrets.iter().chain(&self.forbidden);
        let mut waiting: Vec<_> =
            paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut open = Vec::new();
        while let Some(path) = waiting.pop() {
            if !closed().any(|closed| closed.starts_with(&path)) {
                open.push(path);
            } else if !closed().any(|closed| *closed == path) {
                let entries = fs::read_dir(path).into_iter().flatten().flatten();
                waiting.extend(entries.map(|entry| entry.path()).filter(|path| !path.is_symlink()));
            }
        }
        open
    }
}
