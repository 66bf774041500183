//! The files of one submission, within the limits that keep one student from stopping a class.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use huffman_words::printable;
use itertools::Itertools;

use super::archive::Budget;
use super::names::{copy_number, folded, has_extension};
use super::node::{Node, NodeKind};
use super::upload::{Submission, Upload};

const MAX_ENTRIES: usize = 200_000;
const MAX_ARCHIVE_NESTING: usize = 3;
const MAX_FOLDER_DEPTH: usize = 100;
const MAX_VERSIONS: usize = 4;
const MAX_NOTES: usize = 5;
const MAX_NEAREST_NAMES: usize = 3;

/// What the search needs to know of the assignment.
pub struct WantedFiles<'a> {
    /// Whether a file has one of the very names that students were asked for.
    pub is_asked_for: &'a (dyn Fn(&Path) -> bool + Sync),
    /// Whether a file of this name is part of a student's work, as any source is.
    pub is_work: &'a (dyn Fn(&Path) -> bool + Sync),
    /// The canonical paths of the staff's own files and folders, which are never a student's.
    pub staff: Vec<PathBuf>,
    /// How the assignment's own files begin, if they are named like archives. Otherwise it is empty.
    pub own_signature: &'a [u8],
    /// The extensions of files that may be work under any name.
    pub own_extensions: &'a [&'a str],
}

impl WantedFiles<'_> {
    /// A file that was asked for may be named like an archive, and then its content tells.
    pub fn is_archive(&self, node: &Node, name: &Path) -> bool {
        node.is_archive(self.own_signature)
            && !((self.is_asked_for)(name) && node.is_zip_in_name_only())
    }

    pub fn belongs_to_staff(&self, node: &Node) -> bool {
        node.path_on_disk().is_some_and(|path| self.staff.iter().any(|own| own == path))
    }
}

/// Shows that a search left nothing unopened, so that what it did not find is not there. Only a
/// search makes one.
#[derive(Clone, Copy)]
pub struct CompleteSearch(());

impl CompleteSearch {
    /// Looks for a student's file at a path that the user named. None if there may be one.
    pub fn for_file(path: &Path, wanted: &WantedFiles<'_>) -> Option<CompleteSearch> {
        let is_absent = match path.metadata() {
            Ok(found) => found.is_dir() || wanted.belongs_to_staff(&Node::at(path)),
            Err(error) => error.kind() == std::io::ErrorKind::NotFound,
        };
        is_absent.then_some(CompleteSearch(()))
    }
}

/// A part of a submission that may hold work, and was not looked into.
#[derive(Clone)]
pub struct Unopened {
    /// A whole sentence.
    pub why: String,
    /// False for a link or a pipe, which is not even tried.
    pub is_damage: bool,
    /// The best rank that a file in it could have. None if it is only named like an archive.
    best_rank: Option<Rank>,
}

/// Of two files of one name, the lower is graded: the latest upload, and of those the shallowest.
type Rank = (Reverse<u64>, usize);
const BEST_RANK: Rank = (Reverse(u64::MAX), 0);

/// All that one submission holds, with its archives opened.
#[derive(Default)]
pub struct Contents {
    /// The regular files, the shallowest first.
    pub files: Vec<Upload>,
    /// The empty folders, the links, and each archive as the file that it is. A faithful copy needs them.
    pub others: Vec<Upload>,
    /// What was passed over, and why.
    pub notes: Vec<String>,
    unopened: Vec<Unopened>,
    was_searched: bool,
    /// Whether a file's content tells if it is an archive, and not only its name.
    by_content: bool,
    /// The files on disk that hold work, or may.
    pub inputs: Vec<PathBuf>,
}

impl Contents {
    /// Searches a submission. An archive with an unusual name, such as `hw.jar`, is opened only if
    /// there is no work without it.
    pub fn of(submission: &Submission, wanted: &WantedFiles<'_>) -> Contents {
        let by_name = Contents::search(submission, wanted, false);
        if by_name.work(wanted).next().is_some()
            || !by_name.files.iter().any(|file| file.node.has_archive_content())
        {
            return by_name;
        }
        let by_content = Contents::search(submission, wanted, true);
        if by_content.may_have_work(wanted) { by_content } else { by_name }
    }

    fn search(submission: &Submission, wanted: &WantedFiles<'_>, by_content: bool) -> Contents {
        let mut contents = Contents { was_searched: true, by_content, ..Contents::default() };
        let roots: Vec<_> =
            submission.uploads.iter().filter_map(|upload| upload.node.path_on_disk()).collect();
        let (mut waiting, mut budget) = (VecDeque::new(), Budget::of_a_student());
        for upload in &submission.uploads {
            match admit(&upload.node, &mut budget) {
                Ok(()) => waiting.push_back((upload.clone(), 0)),
                Err(error) => contents.fail(upload, &error),
            }
        }
        for _ in 0..MAX_ENTRIES {
            let Some((upload, nesting)) = waiting.pop_front() else { break };
            match contents.visit(&upload, nesting, &roots, wanted, &mut budget) {
                Ok(inside) => waiting.extend(inside),
                Err(error) => contents.fail(&upload, &error),
            }
        }
        contents.notes.sort();
        contents.notes.truncate(MAX_NOTES);
        if !waiting.is_empty() {
            let note = format!("Only the first {MAX_ENTRIES} files and folders were searched.");
            contents.leave_out(note, true, Some(BEST_RANK));
        }
        if let Some(rival) = &submission.rival {
            contents.leave_out(rival.clone(), true, Some(BEST_RANK));
        }
        // Beside real work, such a file is what the student's own program wrote.
        if contents.work(wanted).next().is_some() {
            contents.unopened.retain(|unopened| unopened.best_rank.is_some());
        }
        contents.notes.extend(submission.notes.iter().cloned());
        contents.files.sort_by_cached_key(|file| (depth(file), file.path.clone()));
        contents
    }

    /// Takes a file, or returns what is in a folder or archive, with the archives around each.
    fn visit(
        &mut self,
        upload: &Upload,
        nesting: usize,
        roots: &[&Path],
        wanted: &WantedFiles<'_>,
        budget: &mut Budget,
    ) -> Result<Vec<(Upload, usize)>> {
        let node = &upload.node;
        let is_whole = upload.path.as_os_str().is_empty();
        let matters = || {
            is_whole
                || (wanted.is_work)(&upload.path)
                || wanted.own_extensions.iter().any(|own| has_extension(&upload.path, own))
        };
        let is_archive = wanted.is_archive(node, &upload.path)
            || (self.by_content && node.has_archive_content());
        let is_the_staffs = wanted.belongs_to_staff(node) && !is_whole;
        if (is_archive || node.kind == NodeKind::Link) && !is_whole && !is_the_staffs {
            self.others.push(upload.clone());
        }
        if is_archive || matters() {
            self.inputs.extend(node.path_on_disk().map(Into::into));
        }
        match node.kind {
            _ if is_the_staffs => {}
            NodeKind::Folder => {
                ensure!(
                    depth(upload) < MAX_FOLDER_DEPTH,
                    "folders nest more than {MAX_FOLDER_DEPTH} deep"
                );
                let children = node.children()?.into_iter();
                self.others.extend((children.len() == 0 && !is_whole).then(|| upload.clone()));
                return Ok(children.map(|child| (upload.child(child), nesting)).collect());
            }
            NodeKind::File if is_archive => {
                ensure!(
                    nesting < MAX_ARCHIVE_NESTING,
                    "archives nest more than {MAX_ARCHIVE_NESTING} deep"
                );
                let node = node.unpacked_within(budget)?;
                return Ok(vec![(Upload { node, ..upload.clone() }, nesting + 1)]);
            }
            NodeKind::File => self.files.push(upload.clone()),
            NodeKind::Locked => bail!("it needs a password"),
            NodeKind::Link if is_whole => {
                self.skip_unopened(upload, "is a link, which was not followed")
            }
            NodeKind::Link => match node.link_target(roots) {
                Some(node) if wanted.belongs_to_staff(&node) => {}
                Some(node) => self.files.push(Upload { node, ..upload.clone() }),
                None if matters() => self.skip_unopened(
                    upload,
                    "is a link out of the submission, which was not followed",
                ),
                None => {}
            },
            NodeKind::Other if matters() => self.skip_unopened(upload, "is not a regular file"),
            NodeKind::Other => {}
        }
        Ok(Vec::new())
    }

    fn fail(&mut self, upload: &Upload, error: &anyhow::Error) {
        let why = printable(format!("{error:#}").as_bytes());
        let note = format!("{} cannot be read: {why}.", upload.shown());
        let (upload_rank, depth) = rank(upload);
        let holds_files = depth > 0 && upload.node.kind != NodeKind::Locked;
        let may_be_work =
            depth == 0 || upload.is_loose_upload() || !upload.node.is_zip_in_name_only();
        let best_rank = (upload_rank, depth + usize::from(holds_files));
        self.leave_out(note, true, may_be_work.then_some(best_rank));
    }

    fn skip_unopened(&mut self, upload: &Upload, why: &str) {
        self.leave_out(format!("{} {why}.", upload.shown()), false, Some(rank(upload)));
    }

    fn leave_out(&mut self, why: String, is_damage: bool, best_rank: Option<Rank>) {
        self.notes.push(why.clone());
        self.unopened.push(Unopened { why, is_damage, best_rank });
    }

    /// The error is the first thing that was not looked into.
    ///
    /// # Panics
    /// For the default, which is no search's result.
    pub fn complete_search(&self) -> Result<CompleteSearch, &Unopened> {
        assert!(self.was_searched, "nothing was searched");
        self.unopened.first().map_or(Ok(CompleteSearch(())), Err)
    }

    /// Something unopened that may hold the copy of `file` which should have been graded.
    pub fn could_replace(&self, file: &Upload) -> Option<&Unopened> {
        let outranks = |best: Rank| best <= rank(file);
        self.unopened.iter().find(|unopened| unopened.best_rank.is_some_and(outranks))
    }

    /// The contents of a folder or an archive.
    pub fn within(node: &Node, wanted: &WantedFiles<'_>) -> Contents {
        Contents::of(&Submission::of(node.clone()), wanted)
    }

    /// The files that are work.
    pub fn work(&self, wanted: &WantedFiles<'_>) -> impl Iterator<Item = &Upload> {
        self.files.iter().filter(|file| (wanted.is_work)(&file.path))
    }

    /// The files, once for each of the entries that share a name, as those of an archive can.
    /// None if too many do.
    pub fn versions(&self) -> Option<Vec<Vec<Upload>>> {
        let mut twins: BTreeMap<_, Vec<&Upload>> = BTreeMap::new();
        for file in &self.files {
            twins.entry((depth(file), &file.path, &file.listed_path)).or_default().push(file);
        }
        let most = twins.values().map(Vec::len).max().unwrap_or(1);
        let version = |number: usize| {
            twins.values().map(|twins| twins[number.min(twins.len() - 1)].clone()).collect()
        };
        (most <= MAX_VERSIONS).then(|| (0..most).map(version).collect())
    }

    /// What cannot be opened may be work too.
    pub fn may_have_work(&self, wanted: &WantedFiles<'_>) -> bool {
        self.unopened.iter().any(|unopened| unopened.is_damage)
            || self.work(wanted).next().is_some()
    }

    /// A sentence with the files whose names are most like `wanted`, of those that are not `is_taken`.
    pub fn nearest_names(&self, wanted: &str, is_taken: impl Fn(&Path) -> bool) -> Option<String> {
        let files = self.files.iter().filter(|file| !is_taken(&file.path));
        let nearest = files.sorted_by_cached_key(|file| {
            let name = folded(&file.path);
            let same_kind = Path::new(&name).extension() == Path::new(wanted).extension();
            (!same_kind, strsim::damerau_levenshtein(&name, wanted))
        });
        let names = nearest.take(MAX_NEAREST_NAMES).map(Upload::shown).join(", ");
        (!names.is_empty()).then(|| format!("The nearest names are: {names}."))
    }
}

/// The copies of one file in a submission.
pub struct Candidates<'a> {
    /// The latest upload, of those the shallowest, and of those the highest copy: often just one.
    pub best: Vec<&'a Upload>,
    /// The rest, the better first.
    pub others: Vec<&'a Upload>,
}

impl<'a> Candidates<'a> {
    /// `wanted` is a folded name.
    pub fn among(files: impl IntoIterator<Item = &'a Upload>, wanted: &str) -> Candidates<'a> {
        let rank_as_a_copy = |file: &Upload| {
            let copy = copy_number(&folded(&file.path), wanted)?;
            Some((rank(file), Reverse(copy)))
        };
        let mut ranked: Vec<_> =
            files.into_iter().filter_map(|file| Some((rank_as_a_copy(file)?, file))).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let tied = ranked.iter().take_while(|(rank, _)| *rank == ranked[0].0).count();
        let mut best: Vec<_> = ranked.into_iter().map(|(_, file)| file).collect();
        Candidates { others: best.split_off(tied), best }
    }
}

/// Charges for a student's part of a packed download.
fn admit(node: &Node, budget: &mut Budget) -> Result<()> {
    if node.packed_entries() == 0 {
        return Ok(());
    }
    budget.count_entries(node.packed_entries())?;
    budget.reserve(node.size())
}

fn rank(upload: &Upload) -> Rank {
    (Reverse(upload.sequence), depth(upload))
}

fn depth(upload: &Upload) -> usize {
    upload.path.components().count()
}
