//! How Blackboard names the entries of a download.

use super::label::{AttemptTime, Label, Part, number};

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
