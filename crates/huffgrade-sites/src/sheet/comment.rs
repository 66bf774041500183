//! A Moodle comment. Moodle imports it as HTML and exports it as plain text, without its links,
//! pictures and recordings. Ours has words at both ends, by which it is known again.

const OPENING: &str = "Automatic feedback:";
const CLOSING: &str = "End of automatic feedback.";
const ALL_IS_WELL: &str = "no mistake was found.";

/// What the end of a paragraph is exported as. More spaces stand for something that was lost.
const SPACES_AFTER_A_PARAGRAPH: usize = 3;

pub fn of(mistakes: &[String]) -> String {
    if mistakes.is_empty() {
        return format!("<p>{OPENING} {ALL_IS_WELL}</p>");
    }
    let items = mistakes.iter().map(|mistake| format!("<li>{}</li>", escaped(mistake)));
    format!("<p>{OPENING}</p><ul>{}</ul><p>{CLOSING}</p>", String::from_iter(items))
}

/// Whether it came from Moodle without its tags, so that importing it would change it.
pub fn is_flattened(cell: &str) -> bool {
    !cell.is_empty() && inside_paragraphs(cell).is_none()
}

/// Whether the cell is empty, or has one comment of ours and nothing before or after it.
pub fn can_be_replaced(cell: &str) -> bool {
    let text = inside_paragraphs(cell).unwrap_or(cell);
    let words = Vec::from_iter(text.split_whitespace()).join(" ");
    let has_one_list = words.ends_with(CLOSING) && words.matches(OPENING).count() == 1;
    let is_ours =
        words.starts_with(OPENING) && (has_one_list || words == format!("{OPENING} {ALL_IS_WELL}"));
    let has_stray_spaces = text.starts_with(char::is_whitespace)
        || text.len() - text.trim_end().len() > SPACES_AFTER_A_PARAGRAPH;
    cell.is_empty() || (is_ours && !has_stray_spaces)
}

/// For a cell that is still HTML, as in a sheet that we have filled.
fn inside_paragraphs(cell: &str) -> Option<&str> {
    cell.strip_prefix("<p>")?.strip_suffix("</p>")
}

fn escaped(text: &str) -> String {
    let escape = |found: char| match found {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(found)),
        _ => found.into(),
    };
    text.chars().map(escape).collect()
}
