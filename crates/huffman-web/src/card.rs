//! What is said of one file. A file is called wrong only against a text and a code that are its own
//! by the rules in `files`. Any other is tried only to see whether it makes the file right.

use huffman_core::Code;
use huffman_core::format::code_file;
use huffman_judge::Assignment;
use huffman_words::printable_lines;
use huffview::comparison;

use crate::check::{self, Check};
use crate::decode::{Reading, Way};
use crate::dropped::{Dropped, Kind};
use crate::files::{Files, the_one};
use crate::right_files;

const SHOWN_TEXT_BYTES: usize = 2000;

#[derive(Default)]
pub struct Card<'a> {
    pub name: &'a str,
    pub check: Option<Check<'a>>,
    pub notes: Vec<String>,
    pub reading: Reading,
    pub offer: Offer<'a>,
    /// Whether the student can say which text is its own.
    pub has_choice_of_text: bool,
    /// Whether the student can ask for typed bits to be judged.
    pub has_check_button: bool,
    /// A piece of HTML: the tree of a code that was not checked.
    pub tree: Option<String>,
}

/// What more can be done with a file.
#[derive(Default)]
pub enum Offer<'a> {
    #[default]
    Nothing,
    MakeItTheText,
    DrawItsTree,
    TakeItApart(Way<'a>),
}

/// What files are checked with.
pub struct CardMaker<'a> {
    pub assignment: &'static Assignment,
    pub files: &'a Files,
    /// The student's own.
    pub texts: Vec<&'a Dropped>,
    /// What the page opens on, while it is still there.
    pub example: Option<&'a Dropped>,
}

impl<'a> Card<'a> {
    pub fn of(file: &'a Dropped) -> Card<'a> {
        Card { name: &file.name, ..Card::default() }
    }

    pub fn passed(&self) -> bool {
        self.check.as_ref().is_some_and(Check::passed)
    }

    pub fn failed(&self) -> bool {
        self.check.is_some() && !self.passed()
    }

    pub fn is_checked_against(&self, text: &str) -> bool {
        self.check.as_ref().is_some_and(|check| check.text.name == text)
    }

    /// The start of the decoded text.
    pub fn shown_text(&self) -> Option<String> {
        let text = self.reading.text.as_ref()?;
        let start = printable_lines(&text[..text.len().min(SHOWN_TEXT_BYTES)]);
        let is_whole = text.len() <= SHOWN_TEXT_BYTES;
        Some(if is_whole { start } else { format!("{start}... ({} bytes in all)", text.len()) })
    }
}

impl<'a> CardMaker<'a> {
    pub fn card(&self, file: &'a Dropped) -> Card<'a> {
        if matches!(file.kind, Kind::Archive | Kind::Other) {
            let notes = vec![format!("It was taken for {}.", file.what_it_seems())];
            return Card { notes, offer: Offer::MakeItTheText, ..Card::of(file) };
        }
        let text = self.files.text_for(file, &self.texts);
        let card = match text {
            Some(text) => self.against(file, Some(text)),
            None => self.without_its_text(file),
        };
        let is_settled =
            !self.files.chosen_texts.contains_key(&file.name) && (text.is_some() || card.passed());
        Card { has_choice_of_text: !self.texts.is_empty() && !is_settled, ..card }
    }

    /// The only other text can show that the file is right, and never that it is wrong.
    fn without_its_text(&self, file: &'a Dropped) -> Card<'a> {
        let only = the_one(&self.texts);
        let tried = self.against(file, only.or(self.example));
        // A typed text has no stem. It is the file's own if the file is right for it in any assignment.
        let is_typed = only.is_some_and(|text| self.files.named(&text.name).is_none());
        let fits_it = tried.check.as_ref().is_some_and(|check| check.right_for.is_some());
        if tried.passed() || (is_typed && fits_it) {
            return tried;
        }
        let mut card = self.against(file, None);
        let elsewhere = tried.check.and_then(|it| Some((it.right_for?.title(), &it.text.name)));
        let note = match elsewhere {
            Some((other, text)) => &format!(
                "It is right for {text} in another assignment than the one you chose: {other}."
            ),
            None if self.texts.is_empty() => {
                "To have it checked, type or add the text that it was made from."
            }
            None => "Which text is it for? To have it checked, choose that above, or add it.",
        };
        card.notes.insert(0, note.into());
        // With no text at all, the view below draws it.
        if file.kind == Kind::Code && !self.texts.is_empty() {
            card.tree = file.drawable_code().map(|code| comparison::render((code, None), None));
        }
        card
    }

    fn against(&self, file: &'a Dropped, text: Option<&'a Dropped>) -> Card<'a> {
        if file.kind == Kind::Short {
            return self.short(file, text);
        }
        let (mut card, known) = (self.checked(file, None, text), text.map(|text| &text.bytes[..]));
        match file.kind {
            Kind::Zip => with_reading(card, Way::zip(&file.bytes, known)),
            Kind::Hzip => with_reading(card, Way::hzip(&file.bytes)),
            Kind::Code => match code_file::parse(&file.bytes) {
                Ok(_) => Card { offer: Offer::DrawItsTree, ..card },
                Err(damage) => {
                    card.reading.remarks.extend(text.is_none().then(|| damage.to_string()));
                    card
                }
            },
            // Its tree may be any optimal one, so ours cannot read it.
            Kind::BitString if card.passed() => Card {
                reading: Reading { text: known.map(Vec::from), ..Reading::default() },
                ..card
            },
            _ => card,
        }
    }

    fn short(&self, file: &'a Dropped, text: Option<&'a Dropped>) -> Card<'a> {
        let read_with = |source: &str, code: Code| {
            let mut card = self.checked(file, Some(&code), text);
            card.notes.push(format!("It is read with {source}."));
            with_reading(card, Way::short(&file.bytes, &code, text.map(|text| &text.bytes[..])))
        };
        let with_file =
            |own: &Dropped| Some(read_with(&own.name, code_file::parse(&own.bytes).ok()?));
        let unread = |note: String| Card { notes: vec![note], ..Card::of(file) };
        let with_ours = |text: &Dropped| {
            let ours = right_files::code(self.assignment, &text.bytes);
            read_with(&format!("our code for {}", text.name), ours)
        };
        if let Some(own) = self.files.code_for(file) {
            let mut card = with_file(own).unwrap_or_else(|| match text {
                Some(_) => self.checked(file, None, text),
                None => unread(format!("It cannot be read until {} is a valid code.", own.name)),
            });
            if card.failed() && text.is_some_and(|text| with_ours(text).passed()) {
                let own = &own.name;
                card.notes
                    .push(format!("With the right code it gives the text, so {own} is to blame."));
            }
            return card;
        }
        let right_with_another = text.and_then(|text| {
            let theirs = self.files.of_kind(Kind::Code).filter_map(with_file);
            theirs.chain(std::iter::once_with(|| with_ours(text))).find(Card::passed)
        });
        let stem = file.stem();
        let note = format!("A .short file cannot be read without its code: add {stem}.code.");
        right_with_another.unwrap_or(unread(note))
    }

    fn checked(
        &self,
        file: &'a Dropped,
        code: Option<&Code>,
        text: Option<&'a Dropped>,
    ) -> Card<'a> {
        let mut card = Card::of(file);
        if let Some(text) = text {
            match check::of(file, code, text, self.assignment) {
                Ok(check) => card.check = Some(check),
                Err(why) => card.notes.push(format!("It cannot be judged: {why}.")),
            }
        }
        card
    }
}

fn with_reading<'a>(card: Card<'a>, way: Way<'a>) -> Card<'a> {
    let mut reading = way.read();
    // The judge has the text, and so has said better where the file goes wrong.
    if card.failed() && reading.text.is_none() {
        reading = Reading::default();
    }
    Card { reading, offer: Offer::TakeItApart(way), ..card }
}
