//! Ending what a command starts, on Windows. Nothing is measured there, so all time counts as waiting.

use std::io;
use std::process::{Command, ExitStatus, Stdio};

use super::protocol::Load;

/// Keeps Ctrl-C from reaching this command.
pub fn use_own_group(command: &mut Command) {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
}

pub fn set_limits(_file_bytes: u64) -> io::Result<()> {
    Ok(())
}

pub fn load(_supervisor: u32) -> Load {
    Load::default()
}

pub fn with_signal_of_shell(status: ExitStatus) -> ExitStatus {
    status
}

pub fn wake(_id: u32) {}

pub fn can_run_programs(folder: &std::path::Path) -> bool {
    folder.is_dir()
}

pub fn end_descendants(ancestor: u32) {
    end_all(ancestor);
}

pub fn end_all(leader: u32) {
    let mut command = Command::new("taskkill");
    command.args(["/F", "/T", "/PID", &leader.to_string()]);
    let _ = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
}

pub fn is_full(_folder: &std::path::Path) -> bool {
    false
}
