//! A class for the targets that read downloads and sheets.

use std::collections::BTreeSet;
use std::path::Path;

use huffgrade_sites::{Class, Expect, Grade, Sheet, WantedFiles};
use zip::write::{SimpleFileOptions, ZipWriter};

/// The class of a download with empty files of these names.
pub fn of_names<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<Class> {
    let file = tempfile::Builder::new().suffix(".zip").tempfile().unwrap();
    let mut zip = ZipWriter::new(file.as_file());
    for name in BTreeSet::from_iter(names) {
        zip.start_file(name, SimpleFileOptions::default()).ok()?;
    }
    zip.finish().unwrap();
    let is_work = &|path: &Path| path.ends_with("w.x");
    let assignment = WantedFiles {
        is_asked_for: is_work,
        is_work,
        staff: Vec::new(),
        own_signature: &[],
        own_extensions: &[],
    };
    Class::at(file.path(), Expect::Any, &assignment).ok()
}

/// A sheet that is joined to its class can be filled, and all that is said of it is printable.
pub fn fill(sheet: Sheet, class: &mut Class, match_names: bool) {
    let Ok(sheet) = sheet.join(class, match_names) else { return };
    let grade = || Some(Grade { points: 1.0, out_of: 2.0, bonus: 0.5 });
    let filled = sheet
        .fill(
            &Vec::from_iter(class.students().map(|student| (&*student.name, grade()))),
            match_names,
        )
        .unwrap();
    assert!(str::from_utf8(&filled.bytes).is_ok());
    assert!(!(filled.account + &filled.warnings.concat()).contains(char::is_control));
}
