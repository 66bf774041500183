//! All that the page holds, and what it shows of that.

use askama::Template;
use huffman_core::format::code_file;
use huffman_core::format::zip::Ties;
use huffman_core::{Code, TieRule};
use huffman_judge::Text;
use huffman_words::{printable_lines, shortened};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::assignment::{ASSIGNMENTS, Assignment};
use crate::check::{self, Check};
use crate::decode::{self, Reading};
use crate::dropped::{Dropped, Kind, is_bit_string};

/// The text that the page opens on.
pub const EXAMPLE: &str = "ab ab cab";
/// The script refuses a larger file before it is read.
pub const MAX_FILE_MIB: usize = 16;
/// Older files make room for newer ones.
const MAX_FILES: usize = 24;
/// More than the view shows.
const HEAD_BYTES: usize = 4096;
/// A longer text would make the box slow.
const MAX_EDITABLE_BYTES: usize = 32 << 10;
const SHOWN_TEXT_BYTES: usize = 2000;
const TYPED_NAME: &str = "your text";

/// The text, the student's own files, and the assignment that they are for.
#[wasm_bindgen]
pub struct Workbench {
    assignment: &'static Assignment,
    text: Dropped,
    /// Until the student gives a text, a file that does not suit ours is not called wrong.
    has_own_text: bool,
    /// The newest first.
    files: Vec<Dropped>,
    /// What is in the box, if that is a bit string.
    pasted: Option<Dropped>,
}

#[derive(Template)]
#[template(path = "results.html")]
struct Results<'a> {
    cards: Vec<Card<'a>>,
    has_pasted_bits: bool,
}

/// What is said of one file.
struct Card<'a> {
    name: &'a str,
    note: Option<String>,
    check: Option<Check>,
    reading: Reading,
    /// The start of the decoded text.
    shown_text: Option<String>,
}

#[wasm_bindgen]
impl Workbench {
    /// With the example as its text.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Workbench {
        let text = Dropped { name: "an example".into(), kind: Kind::Text, bytes: EXAMPLE.into() };
        Workbench {
            assignment: &ASSIGNMENTS[0],
            text,
            has_own_text: false,
            files: Vec::new(),
            pasted: None,
        }
    }

    /// Chooses one of [`ASSIGNMENTS`].
    pub fn choose(&mut self, index: usize) {
        self.assignment = ASSIGNMENTS.get(index).unwrap_or(self.assignment);
    }

    /// Takes what is in the box. A bit string leaves the text as it was, unless `as_text` is set.
    pub fn type_in(&mut self, typed: &str, as_text: bool) {
        let dropped = |name: &str, kind| Dropped { name: name.into(), kind, bytes: typed.into() };
        self.pasted = (is_bit_string(typed) && !as_text)
            .then(|| dropped("The bits in the box", Kind::BitString));
        if self.pasted.is_none() {
            (self.text, self.has_own_text) = (dropped(TYPED_NAME, Kind::Text), true);
        }
    }

    /// Takes a file, and returns whether it is the new text.
    pub fn add_file(&mut self, name: &str, bytes: Vec<u8>) -> bool {
        let file = Dropped::new(name, bytes);
        if file.kind == Kind::Text {
            (self.text, self.has_own_text, self.pasted) = (file, true, None);
            return true;
        }
        self.files.retain(|older| older.name != file.name);
        self.files.insert(0, file);
        self.files.truncate(MAX_FILES);
        false
    }

    /// Keeps the text.
    pub fn forget_files(&mut self) {
        self.files.clear();
    }

    /// The text, if a box can hold it.
    pub fn editable_text(&self) -> Option<String> {
        let bytes = Some(&self.text.bytes).filter(|bytes| bytes.len() <= MAX_EDITABLE_BYTES)?;
        String::from_utf8(bytes.clone()).ok()
    }

    /// All that `huffview page` shows of the text, as HTML.
    pub fn view(&self) -> String {
        let text = &self.text.bytes;
        let mut subject = self.assignment.subject(&self.text.name, text);
        subject.head = text[..text.len().min(HEAD_BYTES)].into();
        huffview::page::view(&subject)
    }

    /// What there is to say of the student's own files, as HTML.
    pub fn results(&self) -> String {
        let text = (!self.files.is_empty()).then(|| Text::of(&self.text.bytes));
        let pasted = self.pasted.iter().map(|bits| self.card(bits, None));
        let cards = pasted.chain(self.files.iter().map(|file| self.card(file, text.as_ref())));
        let results = Results { cards: cards.collect(), has_pasted_bits: self.pasted.is_some() };
        results.render().expect("a String takes any text")
    }

    /// The name for a download, without its extension.
    pub fn stem(&self) -> String {
        if self.text.name.contains('.') { self.text.stem().into() } else { "text".into() }
    }

    /// The text's `code`, `short`, `zip`, `hzip` or `bits` file.
    ///
    /// # Errors
    /// If the format cannot hold the text.
    pub fn file(&self, extension: &str) -> Result<Vec<u8>, JsError> {
        Ok(self.assignment.file(extension, &self.text.bytes)?)
    }

    /// The whole text of one of the results, by its number from 0.
    pub fn decoded(&self, number: usize) -> Option<Vec<u8>> {
        self.read(self.pasted.iter().chain(&self.files).nth(number)?).text
    }
}

impl Default for Workbench {
    fn default() -> Workbench {
        Workbench::new()
    }
}

impl Workbench {
    /// The file is checked only if there is a `text`.
    fn card<'a>(&self, file: &'a Dropped, text: Option<&Text>) -> Card<'a> {
        let reading = self.read(file);
        let mut check =
            text.and_then(|text| check::of(file, &self.code_for(file).1, text, self.assignment));
        let mut notes = Vec::new();
        if check.take_if(|check| !check.passed && !self.has_own_text).is_some() {
            notes
                .push("To have it checked, type or add the text that it was made from.".to_owned());
        }
        match file.kind {
            Kind::Archive => notes
                .push("This is an ordinary archive. Unpack it, and add the files in it.".into()),
            Kind::Short | Kind::BitString => {
                notes.push(format!("It is read with {}.", self.code_for(file).0))
            }
            _ => {}
        }
        let shown_text = reading.text.as_ref().map(|text| {
            let start = printable_lines(&text[..text.len().min(SHOWN_TEXT_BYTES)]);
            if text.len() > SHOWN_TEXT_BYTES {
                format!("{start}... ({} bytes in all)", text.len())
            } else {
                start
            }
        });
        Card {
            name: &file.name,
            note: (!notes.is_empty()).then(|| notes.join(" ")),
            check,
            reading,
            shown_text,
        }
    }

    fn read(&self, file: &Dropped) -> Reading {
        match file.kind {
            Kind::Zip if self.assignment.zip_rule() == TieRule::Jar => {
                decode::zip(&file.bytes, Ties::Prefer(TieRule::Jar))
            }
            Kind::Zip => decode::zip(&file.bytes, Ties::Detect),
            Kind::Hzip => decode::hzip(&file.bytes),
            Kind::Short => decode::short(&file.bytes, self.code_for(file).1),
            Kind::BitString => decode::bit_string(&file.bytes, &self.code_for(file).1),
            Kind::Text | Kind::Code | Kind::Archive => Reading::default(),
        }
    }

    /// The code for a file that has none, and its name: the student's own of the same stem, or their
    /// newest, or else the text's.
    fn code_for(&self, file: &Dropped) -> (String, Code) {
        let codes = self.files.iter().filter(|other| other.kind == Kind::Code);
        let readable =
            codes.filter_map(|other| Some((other, code_file::parse(&other.bytes).ok()?)));
        if let Some((own, code)) = readable.min_by_key(|(other, _)| other.stem() != file.stem()) {
            return (own.name.clone(), code);
        }
        let (name, text) = (&self.text.name, &self.text.bytes);
        let start = shortened(huffman_words::printable(&text[..text.len().min(HEAD_BYTES)]), 40);
        let code = match file.kind {
            Kind::BitString => self.assignment.subject(name, text).code,
            _ => self.assignment.code(text),
        };
        (format!("the code of \"{start}\""), code)
    }
}
