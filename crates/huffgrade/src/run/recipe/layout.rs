//! Which of a student's files go where, before a recipe builds them.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use huffgrade_sites::names::{folded, has_extension, without_copy_marks};
use huffgrade_sites::{NodeKind, Upload};
use itertools::Itertools;

use super::file::Recipe;
use crate::run::STEM;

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

/// A file, folder or link, and its path in the folder that is built.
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
        self.is_asked_for(path) || is_source(path)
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

    /// Where each entry goes, in an order in which later ones replace earlier ones. `others` are the
    /// empty folders, links and archives. Folders that only wrap the project are left out.
    pub(super) fn layout<'a>(&self, files: &'a [Upload], others: &'a [Upload]) -> Vec<Placed<'a>> {
        let archives =
            Vec::from_iter(others.iter().filter(|entry| entry.node.kind == NodeKind::File));

        let depth_of = |entry: &Upload| archives.iter().filter(|it| is_inside(entry, it)).count();
        let depth = self.depth_to_unpack(files, depth_of);
        let is_unpacked = |entry: &&Upload| depth_of(entry) <= depth;
        let is_a_link_out =
            |entry: &&Upload| entry.node.read_link().is_some_and(|to| to.is_absolute());
        let is_an_archives_top = |entry: &&Upload| {
            entry.node.kind == NodeKind::Folder
                && archives.iter().any(|archive| archive.listed_path == entry.listed_path)
        };
        let others =
            others.iter().filter(|entry| !is_a_link_out(entry) && !is_an_archives_top(entry));
        let mut entries = Vec::from_iter(files.iter().chain(others).filter(is_unpacked));
        // Nothing from an archive replaces what was uploaded beside it.
        entries.sort_by_key(|&entry| (entry.sequence, Reverse(depth_of(entry))));
        let place = |entry: &'a Upload| {
            let is_an_archive =
                |path: &Path| archives.iter().any(|it| it.path == path && is_inside(entry, it));
            let folders = entry.path.ancestors().filter(|&path| !is_an_archive(path));
            let parts = folders.filter_map(Path::file_name).collect_vec();
            (PathBuf::from_iter(parts.into_iter().rev()), entry)
        };
        let mut layout = Vec::from_iter(entries.into_iter().map(place));
        while let Some(wrapper) = self.wrapper(&layout) {
            for (path, _) in &mut layout {
                *path = path.strip_prefix(&wrapper).unwrap_or(path).into();
            }
        }
        layout
    }

    /// How many levels of archives must be unpacked for the work to be there: some source, and each
    /// file that is asked for, from the latest upload that has it. `depth_of` counts the archives around a file.
    fn depth_to_unpack(&self, files: &[Upload], depth_of: impl Fn(&Upload) -> usize) -> usize {
        let least_depth = |is_wanted: &dyn Fn(&Path) -> bool| {
            let copies = files.iter().filter(|file| is_wanted(&file.path));
            copies.min_by_key(|file| (Reverse(file.sequence), depth_of(file))).map(&depth_of)
        };
        let asked_for = files.iter().filter(|file| self.is_asked_for(&file.path));
        let names = BTreeSet::from_iter(asked_for.map(|file| folded(&file.path)));
        let of_names = names.iter().filter_map(|name| least_depth(&|path| folded(path) == *name));
        // A script beside an archive is seldom the program.
        let is_source = |path: &Path| is_source(path) && !has_extension(path, "sh");
        let of_sources =
            least_depth(&is_source).or_else(|| least_depth(&|path| self.is_work(path)));
        of_names.chain(of_sources).max().unwrap_or(usize::MAX)
    }

    /// The one folder that holds all the work, unless the recipe itself names it.
    fn wrapper(&self, layout: &[Placed<'_>]) -> Option<PathBuf> {
        let files = layout.iter().filter(|(_, entry)| entry.node.kind == NodeKind::File);
        let mut work = files.map(|(path, _)| path).filter(|path| self.is_work(path));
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

pub(super) fn is_source(path: &Path) -> bool {
    SOURCE_EXTENSIONS.iter().any(|known| has_extension(path, known))
}

fn is_inside(entry: &Upload, archive: &Upload) -> bool {
    entry.listed_path != archive.listed_path && entry.listed_path.starts_with(&archive.listed_path)
}

/// A site numbers a file that is uploaded again, as in `m-1.c`, but `lab-9.c` may be its own name. So
/// the first layout adds each plain name that is free. The second, if there is one, has only the plain
/// names, for a build that compiles `*.c`.
pub(super) fn with_plain_names(layout: Vec<Placed<'_>>) -> Vec<Vec<Placed<'_>>> {
    let is_numbered_by_site =
        |file: &Upload| file.is_loose_upload() && file.node.kind == NodeKind::File;
    let plain = |(path, file): &Placed<'_>| match is_numbered_by_site(file) {
        true => PathBuf::from(without_copy_marks(&path.to_string_lossy())),
        false => path.clone(),
    };
    let renamed = Vec::from_iter(layout.iter().map(|entry| (plain(entry), entry.1)));
    let taken = BTreeSet::from_iter(layout.iter().map(|(path, _)| path));
    if renamed.iter().zip(&layout).all(|(new, old)| new.0 == old.0) {
        return vec![layout];
    }
    let added = Vec::from_iter(renamed.iter().filter(|(path, _)| !taken.contains(path)).cloned());
    vec![[added, layout].concat(), renamed]
}
