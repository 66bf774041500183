//! How Gradescope, Moodle, Blackboard and Brightspace name the entries of a download.

use super::label::{AttemptTime, Label, Part, number};

/// `submission_N`, whose students are in the roster.
pub fn gradescope(name: &str) -> Option<Label<'_>> {
    number(name.strip_prefix("submission_")?)?;
    Some(Label { submission: name.into(), student: name.into(), ..Label::default() })
}

/// `Full Name_ID_assignsubmission_KIND[_original]`. The default group has no ID.
pub fn moodle(name: &str) -> Option<Label<'_>> {
    let (who, rest) = name.split_once("_assignsubmission_")?;
    let part = Part::named(rest.split_once('_').map_or("", |(_, original)| original));
    Some(match who.rsplit_once('_').filter(|(_, id)| number(id).is_some()) {
        Some((student, id)) => Label { part, ..Label::of(student, id) },
        None => Label { submission: who.into(), student: who.into(), part, ..Label::default() },
    })
}

/// `TITLE_USER_attempt_YYYY-MM-DD-hh-mm-ss_original`, or `.txt` after the time for a receipt.
/// Both TITLE and USER may hold `_`, so TITLE is the words that all the names begin with.
pub fn blackboard<'a>(names: &[&'a str]) -> Vec<Option<Label<'a>>> {
    let attempts = Vec::from_iter(names.iter().map(|name| blackboard_attempt(name)));
    let starts = || attempts.iter().flatten().map(|(title_and_user, ..)| *title_and_user);
    let first = starts().next().unwrap_or_default();
    let titles = first.rmatch_indices('_').map(|(at, _)| &first[..=at]);
    let mut shared = titles.filter(|title| starts().all(|start| start.starts_with(title)));
    let title_length = shared.next().map_or(0, str::len);

    let label = |(title_and_user, attempt, part): (&'a str, _, _)| {
        let user = &title_and_user[title_length..];
        Label { submission: user.into(), part, attempt, sequence: 1, ..Label::of(user, user) }
    };
    attempts.iter().map(|attempt| attempt.map(label)).collect()
}

/// `TITLE_USER`, the time and the rest. The word before the time is in the site's language.
fn blackboard_attempt(name: &str) -> Option<(&str, AttemptTime, Part<'_>)> {
    const TIME_LENGTH: usize = "YYYY-MM-DD-hh-mm-ss".len();
    name.match_indices('_').find_map(|(at, _)| {
        let (time, rest) = name[at + 1..].split_at_checked(TIME_LENGTH)?;
        let time: Vec<_> = time.split('-').map(number).collect::<Option<_>>()?;
        let (title_and_user, word) = name[..at].rsplit_once('_')?;
        let is_word = number(word).is_none();
        let part = if rest == ".txt" { Part::Receipt } else { Part::File(rest.strip_prefix('_')?) };
        (is_word && title_and_user.contains('_')).then_some((
            title_and_user,
            time.try_into().ok()?,
            part,
        ))
    })
}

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
