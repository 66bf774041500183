//! Which of a student's files go where, before a recipe builds them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use huffgrade_sites::Upload;
use huffgrade_sites::names::{archive_stem, folded, has_extension, without_copy_marks};

use super::file::Recipe;
use crate::run::task::STEM;

const SOURCE_EXTENSIONS: [&str; 17] = [
    "c", "cc", "cpp", "cs", "go", "hs", "java", "js", "kt", "ml", "pl", "py", "rb", "rs", "scala",
    "sh", "ts",
];
const PROJECT_FILES: [&str; 5] = ["makefile", "cmakelists.txt", "cargo.toml", "go.mod", "pom.xml"];
const BUILT_EXTENSIONS: [&str; 13] =
    ["o", "obj", "a", "so", "dylib", "dll", "exe", "class", "pyc", "gch", "pch", "rlib", "hi"];
/// What CMake remembers of the student's own machine.
const BUILT_NAMES: [&str; 2] = ["CMakeCache.txt", "CMakeFiles"];
/// How machine code begins: ELF, and Mach-O for one processor and for several.
const BUILT_MARKS: [&[u8]; 3] = [b"\x7FELF", b"\xCF\xFA\xED\xFE", b"\xCA\xFE\xBA\xBE"];

/// A file and its path in the folder that is built.
pub type Placed<'a> = (PathBuf, &'a Upload);

impl Recipe {
    /// Whether a file is one that the recipe names, or that says how to build a project.
    pub fn is_asked_for(&self, path: &Path) -> bool {
        let name = folded(path);
        let is_named = self.words().any(|word| word.is_relative() && folded(word) == name);
        PROJECT_FILES.contains(&&*name) || (is_named && !name.starts_with(STEM))
    }

    /// Whether a file shows that its folder is the top of a project.
    pub fn is_work(&self, path: &Path) -> bool {
        self.is_asked_for(path) || SOURCE_EXTENSIONS.iter().any(|known| has_extension(path, known))
    }

    /// Whether a compiler made the file, so that it must not stand in for what the build makes.
    pub(super) fn was_built(&self, file: &Upload) -> bool {
        let path = &file.path;
        let is_the_jar_that_runs = has_extension(path, "jar") && self.is_run(path);
        is_the_jar_that_runs
            || BUILT_EXTENSIONS.iter().any(|known| has_extension(path, known))
            || path.iter().any(|part| BUILT_NAMES.iter().any(|name| part == *name))
            || file.node.head(4).is_ok_and(|head| BUILT_MARKS.contains(&&head[..]))
    }

    /// Whether a step starts a file of this name, which the build may well make.
    pub(super) fn is_run(&self, path: &Path) -> bool {
        self.invocations.values().any(|step| {
            let after_flag = step.command.windows(2).find(|pair| pair[0] == "-jar");
            let program = Path::new(after_flag.map_or(&step.command[0], |pair| &pair[1]));
            program.is_relative() && program.file_name() == path.file_name()
        })
    }

    /// Where each file goes, earlier uploads first so that later ones replace them. An archive is
    /// unpacked where it lies, and folders that only wrap the project are left out.
    pub(super) fn layout<'a>(&self, files: &'a [Upload]) -> Vec<Placed<'a>> {
        let mut layout = Vec::from_iter(files.iter().map(|file| (unpacked_path(file), file)));
        layout.sort_by_key(|(_, file)| file.sequence);
        while let Some(wrapper) = self.wrapper(&layout) {
            for (path, _) in &mut layout {
                *path = path.strip_prefix(&wrapper).unwrap_or(path).into();
            }
        }
        for (path, file) in &mut layout {
            // A site numbers a file that is uploaded again.
            if file.is_loose_upload() {
                *path = without_copy_marks(&path.to_string_lossy()).into();
            }
        }
        layout
    }

    /// The one folder that holds all the work, unless the recipe itself names it.
    fn wrapper(&self, layout: &[Placed<'_>]) -> Option<PathBuf> {
        let mut work = layout.iter().map(|(path, _)| path).filter(|path| self.is_work(path));
        let top = Path::new(work.next()?.parent()?.iter().next()?);
        let is_named =
            self.words().any(|word| word.strip_prefix(".").unwrap_or(word).starts_with(top));
        let is_part_of_the_project = is_named || top == Path::new("src");
        (!is_part_of_the_project && work.all(|path| path.starts_with(top))).then(|| top.into())
    }

    fn words(&self) -> impl Iterator<Item = &Path> {
        self.commands().flatten().map(Path::new)
    }
}

fn unpacked_path(file: &Upload) -> PathBuf {
    let is_folder = |part: &&OsStr| archive_stem(&part.to_string_lossy()).is_none();
    let folders = file.path.parent().into_iter().flatten().filter(is_folder);
    folders.chain(file.path.file_name()).collect()
}
