//! The student's files, and which belong together.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use crate::dropped::{Dropped, Kind};

/// Past these, older files make room for newer ones.
const MAX_FILES: usize = 500;
const MAX_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Files {
    /// The newest first.
    pub all: Vec<Dropped>,
    /// For a file's name, that of the text which the student chose for it.
    pub chosen_texts: HashMap<String, String>,
    /// How many files had to make room.
    pub cleared: usize,
    /// The names of sources and classes, which are not kept.
    pub programs: BTreeSet<String>,
}

impl Files {
    /// In place of one of the same name, and returns that name. A file that comes alone may be one
    /// of a folder's, mended.
    pub fn add(&mut self, mut file: Dropped) -> String {
        if file.kind == Kind::Program {
            self.programs.insert(file.name.clone());
            return file.name;
        }
        if let Ok(older) = self.all.iter().filter(|it| it.own_name() == file.name).exactly_one() {
            file.name = older.name.clone();
        }
        if file.kind == Kind::Text {
            let its_files = self.all.iter().filter(|other| other.has_stem_of(&file));
            its_files.for_each(|other| drop(self.chosen_texts.remove(&other.name)));
        }
        self.all.retain(|older| older.name != file.name && older.name != file.own_name());
        let name = file.name.clone();
        self.all.insert(0, file);
        let bytes = |files: &[Dropped]| files.iter().map(|file| file.bytes.len()).sum::<usize>();
        while self.all.len() > MAX_FILES || bytes(&self.all) > MAX_BYTES {
            let unused =
                self.all.iter().rposition(|file| matches!(file.kind, Kind::Archive | Kind::Other));
            self.all.remove(unused.unwrap_or(self.all.len() - 1));
            self.cleared += 1;
        }
        name
    }

    pub fn named(&self, name: &str) -> Option<&Dropped> {
        self.all.iter().find(|file| file.name == name)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Dropped> {
        self.all.iter().filter(move |file| file.kind == kind)
    }

    /// The one of `texts` that was chosen for the file, or that has its stem.
    pub fn text_for<'a>(&self, file: &Dropped, texts: &[&'a Dropped]) -> Option<&'a Dropped> {
        let chosen = self.chosen_texts.get(&file.name);
        let chosen = texts.iter().copied().find(|text| Some(&text.name) == chosen);
        chosen.or_else(|| the_one(&namesakes(file, texts.iter().copied())))
    }

    /// The `.code` file that has the file's stem.
    pub fn code_for(&self, file: &Dropped) -> Option<&Dropped> {
        the_one(&namesakes(file, self.of_kind(Kind::Code)))
    }
}

/// Those with the file's stem. If some are in its folder, only they.
fn namesakes<'a>(file: &Dropped, others: impl Iterator<Item = &'a Dropped>) -> Vec<&'a Dropped> {
    let (beside, elsewhere): (Vec<_>, _) = others
        .filter(|other| other.has_stem_of(file))
        .partition(|other| other.folder() == file.folder());
    if beside.is_empty() { elsewhere } else { beside }
}

/// Copies count as one.
pub fn the_one<'a>(files: &[&'a Dropped]) -> Option<&'a Dropped> {
    files.first().copied().filter(|first| files.iter().all(|file| file.bytes == first.bytes))
}
