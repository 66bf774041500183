//! All that the page holds, and what it shows of that.

use askama::Template;
use huffman_core::Counts;
use huffman_core::format::bit_string;
use huffman_core::format::short::Dialect;
use huffman_judge::{ASSIGNMENTS, Assignment};
use huffman_words::counted;
use huffview::Subject;
use huffview::counts::{self, Pasted};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::card::{Card, CardMaker, Offer};
use crate::dropped::{Dropped, Kind};
use crate::files::Files;
use crate::{check, decode, right_files, typed};

/// The text that the page opens on.
pub const EXAMPLE: &str = "ab ab cab";
/// The script refuses a larger file before it is read.
pub const MAX_FILE_MIB: usize = 16;
/// More than the view shows.
const HEAD_BYTES: usize = 4096;
/// A longer text would make the box slow.
const MAX_EDITABLE_BYTES: usize = 32 << 10;
const EXAMPLE_NAME: &str = "the example";
const TYPED_NAME: &str = "your text";

/// The three inputs, the student's own files, and the assignment that they are for.
#[wasm_bindgen]
pub struct Session {
    assignment: &'static Assignment,
    /// What is in the Text box: the example, what was typed, or a copy of a file.
    text: Dropped,
    /// What the box does not show of that.
    text_note: String,
    /// What is in the Bits box, without white space.
    bits: Option<Dropped>,
    /// Whether the student has asked if those bits are the text.
    checks_bits: bool,
    /// What is in the Counts box, if it can be read.
    counts: Option<Pasted>,
    drawn: Drawn,
    files: Files,
}

/// Whose tree the view shows.
enum Drawn {
    Text,
    Counts,
    /// By the file's name.
    Code(String),
}

#[derive(Template)]
#[template(path = "results.html")]
struct Results<'a> {
    cards: Vec<Card<'a>>,
    texts: Vec<&'a str>,
    files: &'a Files,
}

#[wasm_bindgen]
impl Session {
    /// With the example as its text.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Session {
        Session::default()
    }

    /// Chooses one of [`ASSIGNMENTS`].
    pub fn choose(&mut self, index: usize) {
        self.assignment = ASSIGNMENTS.get(index).unwrap_or(self.assignment);
    }

    /// Takes what is in the Text box.
    pub fn type_in(&mut self, typed: &str) {
        if let Some(file) = self.files.named(&self.text.name) {
            let lost = carriage_returns(file).map(|crs| format!(", and lost its {crs}"));
            self.text_note = format!(
                "You changed a copy of {}{}. Files of that name are still checked against the original.",
                file.name,
                lost.unwrap_or_default()
            );
        }
        self.text = Dropped { name: TYPED_NAME.into(), kind: Kind::Text, bytes: typed.into() };
        self.drawn = if typed.is_empty() { Drawn::Counts } else { Drawn::Text };
    }

    /// Takes what is in the Counts box, or returns what is wrong with it.
    pub fn type_counts(&mut self, typed: &str) -> Option<String> {
        let parsed = (!typed.trim().is_empty()).then(|| counts::parse(typed)).transpose();
        let refusal = parsed.as_ref().err().map(ToString::to_string);
        (self.counts, self.drawn) = (parsed.ok().flatten(), Drawn::Counts);
        refusal
    }

    /// Takes what is in the Bits box, or returns what is wrong with it.
    pub fn type_bits(&mut self, typed: &str) -> Option<String> {
        let bits = typed::bits(typed);
        self.checks_bits = false;
        self.bits = bits.as_ref().ok().filter(|bits| !bits.is_empty()).map(|bits| Dropped {
            name: "The bits in the box".into(),
            kind: Kind::BitString,
            bytes: bits.iter().map(|&bit| b'0' + u8::from(bit)).collect(),
        });
        bits.err()
    }

    /// Has the bits in the box judged as the text's, until they change.
    pub fn check_bits(&mut self) {
        self.checks_bits = true;
    }

    /// Takes a file, whose name may have folders, and returns whether it is the new text.
    pub fn add_file(&mut self, name: &str, bytes: Vec<u8>) -> bool {
        let file = Dropped::new(name, bytes);
        let (kind, name) = (file.kind, self.files.add(file));
        if kind == Kind::Text {
            self.show_as_text(&name);
        } else if kind == Kind::Code && self.card_maker().texts.is_empty() {
            self.draw_code(&name);
        }
        kind == Kind::Text
    }

    /// Takes a file for a text from now on, and puts it in the box.
    pub fn show_as_text(&mut self, name: &str) {
        let Some(file) = self.files.all.iter_mut().find(|file| file.name == name) else { return };
        file.kind = Kind::Text;
        let note =
            |crs| format!("{name} has {crs}, which the box hides. They count until you edit it.");
        self.text_note = carriage_returns(file).map(note).unwrap_or_default();
        (self.text, self.drawn) = (file.clone(), Drawn::Text);
    }

    /// Has the view show the tree of a `.code` file.
    pub fn draw_code(&mut self, name: &str) {
        self.drawn = Drawn::Code(name.into());
    }

    /// Says which text a file was made from.
    pub fn choose_text(&mut self, file: &str, text: &str) {
        self.files.chosen_texts.insert(file.into(), text.into());
    }

    /// Keeps the text.
    pub fn forget_files(&mut self) {
        self.files = Files::default();
    }

    /// The text, if a box can hold it.
    pub fn editable_text(&self) -> Option<String> {
        let bytes = Some(&self.text.bytes).filter(|bytes| bytes.len() <= MAX_EDITABLE_BYTES)?;
        String::from_utf8(bytes.clone()).ok()
    }

    /// What the box does not show of the text, or how an edit has changed its bytes.
    pub fn text_note(&self) -> String {
        let name = &self.text.name;
        if self.editable_text().is_none() && name != TYPED_NAME {
            return format!("The text is {name}, which the box cannot hold. Type to replace it.");
        }
        self.text_note.clone()
    }

    /// Whether the view is of the text, and not of counts or a code.
    pub fn shows_text(&self) -> bool {
        self.other_subject().is_none()
    }

    /// All that `huffview page` shows, as HTML.
    pub fn view(&self) -> String {
        let mut subject = self.subject();
        subject.other_bits =
            self.bits.as_ref().map(|bits| bits.bytes.iter().map(|&bit| bit == b'1').collect());
        huffview::page::view(&subject)
    }

    /// What there is to say of the student's own files, as HTML.
    pub fn results(&self) -> String {
        let texts = self.card_maker().texts.iter().map(|text| &*text.name).collect();
        let mut cards = self.cards();
        check::explain_together(cards.iter_mut().filter_map(|card| card.check.as_mut()).collect());
        let results = Results { cards, texts, files: &self.files };
        results.render().expect("a String takes any text")
    }

    /// The name for a download, without its extension.
    pub fn stem(&self) -> String {
        if self.text.name.contains('.') { self.text.stem().into() } else { "text".into() }
    }

    /// Whether the assignment has files with this extension.
    pub fn offers(&self, extension: &str) -> bool {
        right_files::has(self.assignment, Kind::of_extension(extension))
    }

    /// The text's `code`, `short`, `zip`, `hzip` or `bits` file, if the format can hold it.
    pub fn file(&self, extension: &str) -> Result<Vec<u8>, JsError> {
        Ok(right_files::file(self.assignment, Kind::of_extension(extension), &self.text.bytes)?)
    }

    /// The whole text of one of the results, by its number from 0.
    pub fn decoded(&self, number: usize) -> Option<Vec<u8>> {
        self.cards().into_iter().nth(number)?.reading.text
    }

    /// What `huffview dump` shows of a file.
    pub fn dump(&self, name: &str) -> Option<String> {
        let Offer::TakeItApart(way) = self.card_maker().card(self.files.named(name)?).offer else {
            return None;
        };
        Some(way.dump())
    }
}

impl Default for Session {
    fn default() -> Session {
        let text = Dropped { name: EXAMPLE_NAME.into(), kind: Kind::Text, bytes: EXAMPLE.into() };
        let (assignment, drawn) = (&ASSIGNMENTS[0], Drawn::Text);
        let (text_note, bits, checks_bits, counts, files) = Default::default();
        Session { assignment, text, text_note, bits, checks_bits, counts, drawn, files }
    }
}

impl Session {
    fn subject(&self) -> Subject {
        self.other_subject().unwrap_or_else(|| {
            let text = &self.text.bytes;
            let head = text[..text.len().min(HEAD_BYTES)].into();
            let file_bytes = right_files::encoded_bytes(self.assignment, text);
            Subject { head, file_bytes, ..self.built(&self.text.name, Counts::of(text)) }
        })
    }

    fn built(&self, name: &str, counts: Counts) -> Subject {
        Subject::built(name, counts, self.assignment.tie_rule, self.assignment.has_eof)
    }

    fn other_subject(&self) -> Option<Subject> {
        match &self.drawn {
            Drawn::Text => None,
            Drawn::Counts => {
                let pasted = self.counts.as_ref()?;
                let eof = if self.assignment.has_eof { "an EOF" } else { "no EOF" };
                let name = format!("your counts, with {eof} and no header");
                Some(Subject { factor: pasted.factor, ..self.built(&name, pasted.counts.clone()) })
            }
            Drawn::Code(name) => {
                let code = self.files.named(name)?.drawable_code()?;
                let eof = Dialect::of(&code).eof();
                Some(Subject::of_code(name, code, eof, None))
            }
        }
    }

    fn card_maker(&self) -> CardMaker<'_> {
        let example = Some(&self.text).filter(|text| text.name == EXAMPLE_NAME);
        let is_only_in_the_box = example.is_none() && self.files.named(&self.text.name).is_none();
        let typed = Some(&self.text).filter(|text| is_only_in_the_box && !text.bytes.is_empty());
        let texts = typed.into_iter().chain(self.files.of_kind(Kind::Text)).collect();
        CardMaker { assignment: self.assignment, files: &self.files, texts, example }
    }

    fn cards(&self) -> Vec<Card<'_>> {
        let card_maker = self.card_maker();
        let files = self.files.all.iter().filter(|file| file.kind != Kind::Text);
        let mut cards = Vec::from_iter(files.map(|file| card_maker.card(file)));
        // A card that asks for its text stays where it is when the answer makes it wrong.
        cards.sort_by_key(
            |card| if card.has_choice_of_text { 1 } else { 2 * u8::from(!card.failed()) },
        );
        cards.splice(0..0, self.bits.iter().map(|bits| self.card_of_bits(bits)));
        cards
    }

    /// Bits may be any message, so they are judged only when the student asks.
    fn card_of_bits<'a>(&'a self, bits: &'a Dropped) -> Card<'a> {
        let subject = self.subject();
        let notes = vec![format!("They are read with the tree below, of {}.", subject.name)];
        let reading = decode::bit_string(&bits.bytes, &subject.code);
        let mut card = Card { notes, reading, ..Card::of(bits) };
        card.has_check_button =
            right_files::has(self.assignment, Kind::BitString) && self.shows_text();
        if card.has_check_button && self.checks_bits {
            match check::of(bits, None, &self.text, self.assignment) {
                Ok(check) => card.check = Some(check),
                Err(why) => card.notes.push(format!("They cannot be judged: {why}.")),
            }
        }
        if card.passed() && card.reading.text.as_ref() != Some(&self.text.bytes) {
            let without_eof = bit_string::compress(&subject.code, None, &self.text.bytes);
            let note = match without_eof.is_ok_and(|ours| ours.as_bytes() == bits.bytes) {
                true => "They are the codes of the tree below, without the EOF's at the end.",
                false => "They were made with another tree than the one below.",
            };
            card.notes = vec![note.into()];
            card.reading = Default::default();
        }
        card
    }
}

/// As in `12 CRs`, if it has any. A browser's text box has only LFs.
fn carriage_returns(text: &Dropped) -> Option<String> {
    let number = text.bytes.iter().filter(|&&byte| byte == b'\r').count();
    (number > 0).then(|| counted(number as u64, "CR"))
}
