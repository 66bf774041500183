//! Our part of a Moodle comment. Moodle imports comments as HTML and exports them as plain text, so
//! ours has words at both ends by which it is found again.

const OPENING: &str = "Automatic feedback:";
const CLOSING: &str = "End of automatic feedback.";
const ALL_IS_WELL: &str = "no mistake was found.";

/// Whether it came from Moodle without its tags, so that importing it would undo its layout.
pub fn is_flattened(comment: &str) -> bool {
    !comment.is_empty() && !["</", "<br"].iter().any(|tag| comment.contains(tag))
}

/// `old` with `mistakes` in place of any earlier comment of ours, and with all that staff wrote.
pub fn merged(old: &str, mistakes: &[String]) -> String {
    let (before, after) = match split_at_words(old, OPENING) {
        Some((before, ours)) => (before.trim_end().trim_end_matches("<p>"), after_ours(ours)),
        None => (old, ""),
    };
    let as_html = |words: &str| match words.trim() {
        "" => String::new(),
        words if is_flattened(old) => format!("<p>{}</p>", escaped(words).replace('\n', "<br>")),
        words => words.to_owned(),
    };
    let items =
        String::from_iter(mistakes.iter().map(|mistake| format!("<li>{}</li>", escaped(mistake))));
    let ours = if mistakes.is_empty() {
        format!("<p>{OPENING} {ALL_IS_WELL}</p>")
    } else {
        format!("<p>{OPENING}</p><ul>{items}</ul><p>{CLOSING}</p>")
    };
    as_html(before) + &ours + &as_html(after)
}

/// Whether `old` has a comment of ours whose end cannot be told, so that all after its start is replaced.
pub fn has_no_end(old: &str) -> bool {
    split_at_words(old, OPENING).is_some_and(|(_, ours)| end_of(ours).is_none())
}

fn after_ours(ours: &str) -> &str {
    end_of(ours).unwrap_or_default().trim_start_matches("</p>")
}

/// What follows our comment. Those of earlier releases end with their list.
fn end_of(ours: &str) -> Option<&str> {
    let after_no_mistake =
        split_at_words(ours, ALL_IS_WELL).filter(|(before, _)| before.trim().is_empty());
    let end = after_no_mistake
        .or_else(|| split_at_words(ours, CLOSING))
        .or_else(|| ours.split_once("</ul>"));
    end.map(|(_, after)| after)
}

/// The text before and after `words`, however they are spaced in it.
fn split_at_words<'a>(text: &'a str, words: &str) -> Option<(&'a str, &'a str)> {
    text.match_indices(words.split(' ').next()?).find_map(|(at, _)| {
        let after = words
            .split(' ')
            .try_fold(&text[at..], |rest, word| rest.trim_start().strip_prefix(word))?;
        Some((&text[..at], after))
    })
}

fn escaped(text: &str) -> String {
    let escape = |found: char| match found {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(found)),
        _ => found.into(),
    };
    text.chars().map(escape).collect()
}
