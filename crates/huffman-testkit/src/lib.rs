//! Fixtures, scratch folders and seeded inputs for the toolkit's tests and benchmarks.

#[cfg(target_os = "linux")]
pub mod autograder;
pub mod conduct;
pub mod resaved;
#[cfg(target_os = "linux")]
pub mod terminal;
pub mod texts;
mod zipped;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

pub use zipped::{gzipped, tarred, zipped, zipped_with_twins};

/// The top of the workspace.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("crates/ is in the workspace")
}

/// A path under `fixtures/`.
pub fn fixture(name: &str) -> PathBuf {
    workspace().join("fixtures").join(name)
}

/// The content of a file under `fixtures/`.
pub fn fixture_bytes(name: &str) -> Vec<u8> {
    read(fixture(name))
}

/// A folder of the corpus of other people's files, if `HUFFMAN_CORPUS` says where that is.
pub fn corpus(folder: &str) -> Option<PathBuf> {
    std::env::var_os("HUFFMAN_CORPUS").map(|corpus| Path::new(&corpus).join(folder))
}

/// The files in `folder` with this extension, in order. There must be some.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .expect("a readable folder")
        .map(|entry| entry.expect("an entry").path());
    let mut files: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|found| found == extension)).collect();
    assert!(!files.is_empty(), "no .{extension} in {}", folder.display());
    files.sort();
    files
}

/// The content of a file that must be there.
pub fn read(path: impl AsRef<Path>) -> Vec<u8> {
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

/// A temporary folder for one test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// A folder with copies of these fixtures, under their file names.
    pub fn with(fixtures: &[&str]) -> Scratch {
        let scratch = Scratch(tempfile::tempdir().expect("a temporary folder"));
        for name in fixtures {
            scratch.write(Path::new(name).file_name().expect("a file name"), fixture_bytes(name));
        }
        scratch
    }

    /// The folder itself.
    pub fn root(&self) -> &Path {
        self.0.path()
    }

    /// A path in the folder.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a parent")).expect("a new folder");
        fs::write(path, content).expect("a writable file");
    }

    /// The content of a file.
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        read(self.path(name))
    }

    /// `program`, to be run in the folder, free of the settings of whoever runs the tests.
    pub fn process(&self, program: impl AsRef<OsStr>) -> std::process::Command {
        let mut command = std::process::Command::new(program);
        command
            .current_dir(self.root())
            .env_remove("HUFF_TIES")
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    /// As [`Scratch::process`], also where the tests run as a background job, which ignores Ctrl-C.
    #[cfg(target_os = "linux")]
    pub fn interruptible(&self, program: &str) -> std::process::Command {
        let mut command = self.process("env");
        command.args(["--default-signal", program]);
        command
    }

    /// As [`Scratch::process`], with arguments, for assertions.
    pub fn command(&self, program: &str, arguments: &[&str]) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::from_std(self.process(program));
        command.args(arguments);
        command
    }

    /// The names at the top of the folder, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.root()).expect("a readable folder");
        let mut names: Vec<_> = entries
            .map(|entry| entry.expect("an entry").file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }
}
