//! Moodle.

use super::label::{Label, Part, number};

/// `Full Name_ID_assignsubmission_KIND[_original]`. The default group has no ID.
pub fn moodle(name: &str) -> Option<Label<'_>> {
    let (who, rest) = name.split_once("_assignsubmission_")?;
    let part = Part::named(rest.split_once('_').map_or("", |(_, original)| original));
    Some(match who.rsplit_once('_').filter(|(_, id)| number(id).is_some()) {
        Some((student, id)) => Label { part, ..Label::of(student, id) },
        None => Label { submission: who.into(), student: who.into(), part, ..Label::default() },
    })
}
