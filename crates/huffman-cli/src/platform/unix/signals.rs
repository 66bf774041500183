//! The signals that end a tool.

use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::{fs, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

/// Turns the signal that would kill the process at the limit into an error from the write.
pub(crate) fn survive_file_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Runs `clean_up` and then dies of the signal, so that a shell stops its script too.
/// A signal that is ignored, as under `nohup` or in a background job, stays so.
pub(crate) fn on_interrupt(clean_up: fn()) {
    let (ready, wait) = mpsc::channel::<()>();
    // Registered on the thread, so that the signals keep their meaning if it cannot start.
    let _ = thread::Builder::new().spawn(move || {
        let ignored = ignored_on_linux().unwrap_or_else(ignored_by_trial);
        let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter();
        let signals = Signals::new(fatal.filter(|&signal| ignored & bit(signal) == 0));
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    let _ = wait.recv();
}

fn bit(signal: i32) -> u64 {
    1 << (signal - 1)
}

fn ignored_on_linux() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

/// A child inherits what is ignored, and so survives it. Shells ignore SIGQUIT along with SIGINT.
fn ignored_by_trial() -> u64 {
    let survives = |name| {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", &format!("kill -{name} $$")]).stdin(Stdio::null());
        shell.output().is_ok_and(|output| output.status.success())
    };
    let trials = [("HUP", bit(SIGHUP)), ("INT", bit(SIGINT) | bit(SIGQUIT))];
    trials.into_iter().filter(|(name, _)| survives(*name)).map(|(_, bits)| bits).sum()
}
