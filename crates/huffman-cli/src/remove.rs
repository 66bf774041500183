//! Removing whatever a stranger's program left in a folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::platform;

/// Removes a file, or a folder with all in it, however deep it is and even where its owner has
/// closed a part. Links are not followed.
pub fn remove_all(path: &Path) {
    if fs::remove_file(path).is_ok() || !is_folder(path) {
        // Windows removes a link to a folder as a folder.
        let _ = fs::remove_dir(path);
        return;
    }
    // The standard library's removal calls itself for each level, so the levels are undone first.
    if cfg!(windows) || flatten(path).is_ok() {
        let _ = fs::remove_dir_all(path);
    }
}

/// Moves every folder below `top` directly into it.
fn flatten(top: &Path) -> io::Result<()> {
    platform::make_private(top);
    let mut free_names = (0u64..).map(|number| top.join(format!("lifted-{number}")));
    let mut waiting = subfolders(top)?;
    while let Some(folder) = waiting.pop() {
        // A program that still runs may have put a link in its place before it was moved.
        if !is_folder(&folder) {
            continue;
        }
        platform::make_private(&folder);
        for inner in subfolders(&folder)? {
            let lifted = free_names.find(|name| name.symlink_metadata().is_err()).expect("endless");
            fs::rename(&inner, &lifted).or_else(|_| {
                platform::make_private(&inner);
                fs::rename(&inner, &lifted)
            })?;
            waiting.push(lifted);
        }
    }
    Ok(())
}

fn subfolders(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.flatten();
    let folders = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    Ok(folders.map(|entry| entry.path()).collect())
}

fn is_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    #[test]
    fn a_folder_of_any_depth_goes_and_a_links_target_stays() {
        let scratch = tempfile::tempdir().unwrap();
        let [deep, next, kept] = ["deep", "next", "kept"].map(|name| scratch.path().join(name));
        fs::create_dir_all(kept.join("inside")).and(fs::create_dir(&deep)).unwrap();
        std::os::unix::fs::symlink(&kept, deep.join("link")).unwrap();
        for _ in 0..19_000 {
            fs::create_dir(&next).and(fs::rename(&deep, next.join("d"))).unwrap();
            fs::rename(&next, &deep).unwrap();
        }
        super::remove_all(&deep);
        assert!(!deep.exists() && kept.join("inside").exists());
    }
}
