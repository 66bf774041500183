//! How a job ends. The runner starts this program again as its supervisor, so there is no harness.

use std::fs;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use huffgrade_sandbox::{Ending, Job, Runner, Settings, Toolchain, if_asked};

fn remove_all(folder: &Path) {
    let _ = fs::remove_dir_all(folder);
}

fn main() -> anyhow::Result<ExitCode> {
    if let Some(code) = if_asked(remove_all) {
        return Ok(code);
    }
    if !cfg!(target_os = "linux") {
        return Ok(ExitCode::SUCCESS);
    }
    let (scratch, secret) = (tempfile::tempdir()?, tempfile::NamedTempFile::new()?);
    let runner = Runner::new(Settings {
        scratch: scratch.path().canonicalize()?,
        remove_all,
        is_sandboxed: true,
        step_time: Duration::from_millis(200),
        secrets: vec![secret.path().into()],
        forbidden_programs: &[],
    })?;
    let toolchain = &Toolchain::default();
    let run = |script: &str| {
        let command = ["/bin/sh", "-c", script].map(Into::into).into();
        let job =
            Job { command, stdin: "given", toolchain, input_bytes: Some(5), time_limit: None };
        let folder = runner.new_folder()?;
        let run = runner.run(&job, &folder)??;
        anyhow::Ok((folder, run))
    };
    let (folder, copied) = run("cat >copy")?;
    assert_eq!(*copied.how_it_ended(), Ending::Succeeded);
    assert_eq!(fs::read(folder.path().join("copy"))?, b"given");
    for (script, status) in [("exit 3", 3), (&format!("cat {}", secret.path().display()), 1)] {
        let (status, in_words) = (Some(status), format!("exit status: {status}"));
        assert_eq!(*run(script)?.1.how_it_ended(), Ending::Failed { status, in_words });
    }
    assert_eq!(*run("while :; do :; done")?.1.how_it_ended(), Ending::TimedOut);
    Ok(ExitCode::SUCCESS)
}
