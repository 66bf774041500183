//! Brightspace.

use super::label::{AttemptTime, Label, Part, number};

/// `USERID-FOLDERID - Full Name - Oct 10, 2025 1022 AM[ - original]`.
pub fn brightspace(name: &str) -> Option<Label<'_>> {
    const DASH: &str = " - ";
    let (ids, rest) = name.split_once(DASH)?;
    let (id, folder) = ids.split_once('-')?;
    number(id).and(number(folder))?;
    rest.match_indices(DASH).find_map(|(at, _)| {
        let (student, after) = (&rest[..at], &rest[at + DASH.len()..]);
        let (time, original) = after.split_once(DASH).unwrap_or((after, ""));
        let (attempt, part) = (brightspace_time(time)?, Part::named(original));
        Some(Label { part, attempt, sequence: 1, ..Label::of(student, id) })
    })
}

fn brightspace_time(text: &str) -> Option<AttemptTime> {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let [month, day, year, clock, half] = Vec::from_iter(text.split_whitespace())[..] else {
        return None;
    };
    let month = MONTHS.iter().position(|name| month.starts_with(name))? as u64;
    let (hour, minute) = (number(clock)? / 100, number(clock)? % 100);
    let noon = 12 * ["AM", "PM"].iter().position(|name| *name == half)? as u64;
    Some([number(year)?, month, number(day.trim_end_matches(','))?, noon + hour % 12, minute, 0])
}
