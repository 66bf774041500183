//! Running a tool on a pseudo-terminal.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, ExitStatus};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

/// Runs `command` with its output and errors on a terminal, and returns all that the screen got.
/// `meanwhile` can feed it.
pub fn on_terminal(
    mut command: Command,
    meanwhile: impl FnOnce(&mut std::process::Child),
) -> (ExitStatus, String) {
    let screen =
        openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).expect("a terminal");
    grantpt(&screen).and_then(|()| unlockpt(&screen)).expect("an open terminal");
    let name = ptsname(&screen, Vec::new()).expect("the terminal's name");
    let open = || {
        File::options()
            .read(true)
            .write(true)
            .open(OsStr::from_bytes(name.as_bytes()))
            .expect("its other end")
    };
    let mut child = command
        .env("TERM", "xterm")
        .env_remove("CI")
        .stdout(open())
        .stderr(open())
        .spawn()
        .expect("the tool starts");
    drop(command);
    meanwhile(&mut child);
    let mut shown = Vec::new();
    // The read ends with an error when the tool closes its end.
    let _ = File::from(screen).read_to_end(&mut shown);
    (child.wait().expect("the tool ends"), String::from_utf8_lossy(&shown).into_owned())
}
