//! What a failed result rests on. Each kind has a value that only the code which saw it can make.

use std::path::PathBuf;
use std::{fs, io};

use huffgrade_sandbox::Run;
use huffgrade_sites::CompleteSearch;
use huffman_judge::Rejected;

#[derive(Clone, Copy)]
pub enum Evidence {
    /// The judge read the student's output, and it does not pass.
    Output(#[expect(dead_code, reason = "having one is the proof")] Rejected),
    /// A search opened everything that was handed in, and the file or class is not there.
    Search(CompleteSearch),
    /// The student's build or program ran, and failed or wrote nothing.
    Run(FailedRun),
}

#[derive(Clone, Copy)]
pub struct FailedRun(());

impl FailedRun {
    /// For `failure`, which reads how a run ended.
    pub(super) fn seen_in(_: &Run) -> Evidence {
        Evidence::Run(FailedRun(()))
    }
}

/// The first of `paths` that `run` left as a regular file, and evidence if that is empty or there is
/// none. A program could leave a link to the key in its place, or a pipe.
pub fn read_output(
    run: &Run,
    paths: &[PathBuf],
) -> io::Result<(Option<Vec<u8>>, Option<Evidence>)> {
    for path in paths {
        match path.symlink_metadata() {
            Ok(metadata) if metadata.is_file() => {
                let bytes = fs::read(path)?;
                let evidence = bytes.is_empty().then(|| FailedRun::seen_in(run));
                return Ok((Some(bytes), evidence));
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    Ok((None, Some(FailedRun::seen_in(run))))
}
