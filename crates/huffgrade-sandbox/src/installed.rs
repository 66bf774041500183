//! Finding the installed copies of some programs.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs};

/// Deep enough for `/usr/local/stow/NAME/bin`.
const MAX_DEPTH: usize = 4;
/// These are large, and hold no programs.
const NOT_SEARCHED: [&str; 5] = ["include", "doc", "man", "locale", "site-packages"];

/// The canonical paths of the files with these names: beside this program, on the `PATH`, and below `/usr`.
pub fn copies_of(names: &[&str]) -> Vec<PathBuf> {
    let own = env::current_exe().ok();
    let mut folders = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    folders.extend(own.iter().filter_map(|own| own.parent()).map(PathBuf::from));
    let mut found = Vec::from_iter(
        folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))),
    );
    found.extend(own);

    let mut waiting = vec![(PathBuf::from("/usr"), 0)];
    while let Some((folder, depth)) = waiting.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let is_one_of = |names: &[&str]| names.iter().any(|name| entry.file_name() == *name);
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                found.extend(is_one_of(names).then(|| entry.path()));
            } else if depth < MAX_DEPTH && !is_one_of(&NOT_SEARCHED) {
                waiting.push((entry.path(), depth + 1));
            }
        }
    }
    let files =
        found.iter().filter_map(|path| path.canonicalize().ok()).filter(|path| path.is_file());
    BTreeSet::from_iter(files).into_iter().collect()
}
