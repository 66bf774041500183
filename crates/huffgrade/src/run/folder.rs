//! Filling a scratch folder, whatever names a student chose and whatever a program left in it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use huffgrade_sites::{MAX_UNPACKED_BYTES, NodeKind, Upload};
use huffman_cli::remove_all;

/// Makes the folders above a path below `root`, in place of anything in their way. None if no file can
/// have that path.
fn place(root: &Path, inside: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = root.to_path_buf();
    for part in inside.components().filter(|part| matches!(part, Component::Normal(_))) {
        // Windows reads a colon as a drive or a stream.
        if cfg!(windows) && part.as_os_str().as_encoded_bytes().contains(&b':') {
            return Ok(None);
        }
        if path != root && !path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
            remove_all(&path);
            fs::create_dir(&path)?;
        }
        path.push(part);
    }
    Ok(Some(path).filter(|path| path != root))
}

/// Leaves nothing at a path below `root`, and real folders above it.
pub fn clear(root: &Path, inside: &Path) -> io::Result<()> {
    place(root, inside).map(|path| path.iter().for_each(|path| remove_all(path)))
}

/// The whole path, unless a link among its folders could lead out of `root`.
pub fn within(root: &Path, inside: &Path) -> Option<PathBuf> {
    let mut folders = inside.ancestors().skip(1).filter(|folder| *folder != Path::new(""));
    folders
        .all(|folder| !root.join(folder).is_symlink() && root.join(folder).is_dir())
        .then(|| root.join(inside))
}

/// Writes a file below `root`, in place of anything in its way. Each can be run, since zip files
/// seldom say which should be.
pub fn put(root: &Path, inside: &Path, mut content: impl Read) -> io::Result<()> {
    let Some(path) = place(root, inside)? else { return Ok(()) };
    remove_all(&path);
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o755);
    io::copy(&mut content, &mut options.write(true).create_new(true).open(path)?).map(drop)
}

/// Puts each file and folder at its path.
pub fn put_all<'a>(
    root: &Path,
    files: impl IntoIterator<Item = (&'a Path, &'a Upload)>,
) -> Result<()> {
    let mut bytes = 0;
    for (path, file) in files {
        if file.node.kind == NodeKind::Folder {
            place(root, &path.join("any"))?;
        }
        if file.node.kind != NodeKind::File {
            continue;
        }
        bytes += file.node.size();
        ensure!(bytes <= MAX_UNPACKED_BYTES, "it is larger than {} MiB", MAX_UNPACKED_BYTES >> 20);
        put(root, path, file.node.open()?)?;
    }
    Ok(())
}

/// Links come last of all, so that nothing is written through one. Where a file has the same path, it
/// is a copy of what the link leads to, or a file of the staff's, and stays.
pub fn put_links<'a>(
    root: &Path,
    entries: impl IntoIterator<Item = (&'a Path, &'a Upload)>,
) -> io::Result<()> {
    for (path, link) in entries {
        let Some(_target) = link.node.read_link() else { continue };
        if let Some(_path) = place(root, path)?.filter(|path| path.symlink_metadata().is_err()) {
            #[cfg(unix)]
            std::os::unix::fs::symlink(_target, _path)?;
        }
    }
    Ok(())
}

/// Copies what a build made. A link is copied as a link, and never followed.
pub fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let mut folders = vec![(from.to_path_buf(), to.to_path_buf())];
    while let Some((from, to)) = folders.pop() {
        for entry in fs::read_dir(from)? {
            let entry = entry?;
            let (kind, target) = (entry.file_type()?, to.join(entry.file_name()));
            if kind.is_dir() {
                fs::create_dir(&target)?;
                folders.push((entry.path(), target));
            } else if kind.is_file() {
                put(&to, entry.file_name().as_ref(), File::open(entry.path())?)?;
            } else if kind.is_symlink() {
                #[cfg(unix)]
                std::os::unix::fs::symlink(fs::read_link(entry.path())?, target)?;
            }
        }
    }
    Ok(())
}
