//! Who may read and write a file. No output is open to anyone to whom its model was closed.

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

pub(crate) const USUAL_MODE: u32 = 0o666;
pub(crate) const PRIVATE_MODE: u32 = 0o600;

/// The mode to create a file with that is as open as `model`. Where that has an ACL, its group
/// bits are only a mask, and nobody but the owner is sure to have access.
pub(crate) fn mode_like(model: &File) -> io::Result<u32> {
    let shared = if acl::of(model).is_some() { 0o700 } else { 0o777 };
    Ok(model.metadata()?.mode() & shared | PRIVATE_MODE)
}

/// Gives a new file the group of `model`, or else only the rights that its group and others share.
pub(crate) fn narrow_to(file: &File, model: &File) -> io::Result<()> {
    let (ours, theirs) = (file.metadata()?, model.metadata()?);
    let has_group = ours.gid() == theirs.gid() || fchown(file, None, Some(theirs.gid())).is_ok();
    let common = theirs.mode() >> 3 & theirs.mode() & 0o7;
    // An ACL from the folder would open it to whoever that names.
    let allowed = match (acl::set(file, None), has_group) {
        (true, true) => return Ok(()),
        (true, false) => 0o700 | common << 3 | common,
        (false, _) => 0o700,
    };
    // Some file systems have no permissions to set.
    let _ = file.set_permissions(Permissions::from_mode(ours.mode() & allowed));
    Ok(())
}

/// Gives `file` the owner, group, ACL and mode of `old`. Returns whether it can then take the old
/// file's place with nothing lost.
pub(crate) fn make_like(file: &File, old: &File) -> bool {
    let Ok(was) = old.metadata() else { return false };
    acl::CAN_BE_READ
        && was.nlink() == 1
        && fchown(file, Some(was.uid()), Some(was.gid())).is_ok()
        && acl::set(file, acl::of(old))
        && file.set_permissions(was.permissions()).is_ok()
}

/// Opens a folder to its owner, and to nobody else.
pub(crate) fn make_private(folder: &Path) {
    let _ = std::fs::set_permissions(folder, Permissions::from_mode(0o700));
}

#[cfg(target_os = "linux")]
mod acl {
    use std::fs::File;

    use rustix::buffer::spare_capacity;
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};

    pub const CAN_BE_READ: bool = true;
    const NAME: &str = "system.posix_acl_access";
    /// Linux allows no larger attribute.
    const MAX_BYTES: usize = 64 << 10;

    pub fn of(file: &File) -> Option<Vec<u8>> {
        let mut acl = Vec::with_capacity(MAX_BYTES);
        fgetxattr(file, NAME, spare_capacity(&mut acl)).ok().map(|_| acl)
    }

    pub fn set(file: &File, acl: Option<Vec<u8>>) -> bool {
        match acl {
            Some(acl) => fsetxattr(file, NAME, &acl, XattrFlags::empty()).is_ok(),
            None => of(file).is_none() || fremovexattr(file, NAME).is_ok(),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod acl {
    use std::fs::File;

    pub const CAN_BE_READ: bool = false;

    pub fn of(_file: &File) -> Option<Vec<u8>> {
        None
    }

    pub fn set(_file: &File, acl: Option<Vec<u8>>) -> bool {
        acl.is_none()
    }
}
