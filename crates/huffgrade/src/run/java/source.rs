//! Enough of a Java source to know what it declares and what it may need. It need not compile.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::find::names::{copy_number, folded, without_copy_marks};
use crate::find::submission::Upload;
use crate::saved;

const MAX_SOURCE_BYTES: u64 = 1 << 20;

pub struct Source {
    pub upload: Upload,
    pub text: String,
    /// Empty for the default package.
    pub package: String,
    /// The name that its file must have for `javac`, without the extension.
    pub name: String,
    /// The types that other files can see.
    pub top_level: Vec<String>,
    /// The names in it that it does not declare itself.
    pub uses: BTreeSet<String>,
}

pub fn is_source(path: &Path) -> bool {
    let name = folded(path);
    name.ends_with(".java") || name.ends_with(".java.txt")
}

impl Source {
    /// None for what is no source, or cannot be read.
    pub fn read(upload: &Upload) -> Option<Source> {
        let upload = Some(upload)
            .filter(|file| is_source(&file.path) && file.node.size() <= MAX_SOURCE_BYTES)?;
        let text = saved::text(&upload.node.head(MAX_SOURCE_BYTES).ok()?);
        let tokens = tokens(&text);
        let (mut top_level, mut declared, mut public) = (Vec::new(), BTreeSet::new(), None);
        let (mut depth, mut is_public) = (0, false);
        for (at, &token) in tokens.iter().enumerate() {
            let is_member = at > 0 && tokens[at - 1] == ".";
            match (token, tokens.get(at + 1).filter(|next| next.starts_with(is_letter))) {
                ("{", _) => depth += 1,
                ("}", _) => (depth, is_public) = (depth - 1, false),
                ("public", _) => is_public = true,
                ("class" | "interface" | "enum" | "record", Some(&name)) if !is_member => {
                    declared.insert(name);
                    top_level.extend((depth == 0).then(|| name.to_owned()));
                    public = public.or((depth == 0 && is_public).then_some(name));
                }
                _ => {}
            }
        }
        let package = tokens
            .split(|&token| token == ";")
            .next()
            .and_then(|first| first.strip_prefix(&["package"]));
        let is_name =
            |parts: &&[&str]| parts.iter().all(|part| *part == "." || part.starts_with(is_letter));
        let file_name = without_copy_marks(&upload.path.file_name()?.to_string_lossy());
        let stem = file_name.split('.').next().unwrap_or_default();
        let uses = tokens
            .iter()
            .filter(|token| token.starts_with(is_letter) && !declared.contains(*token));
        Some(Source {
            upload: upload.clone(),
            package: package.filter(is_name).map(<[&str]>::concat).unwrap_or_default(),
            name: public.unwrap_or(stem).into(),
            uses: uses.map(|&name| name.into()).collect(),
            top_level,
            text,
        })
    }

    /// Its file's name counts too, since a source with an error in it may seem to declare nothing.
    pub fn declares(&self, name: &str) -> bool {
        self.name == name || self.top_level.iter().any(|own| own == name)
    }

    /// Which copy of its class's file it is. None if it has some other name, as a backup has.
    pub fn copy_number(&self) -> Option<u64> {
        copy_number(&folded(&self.upload.path), &format!("{}.java", self.name.to_lowercase()))
    }

    pub fn folder(&self) -> &Path {
        self.upload.path.parent().unwrap_or(Path::new(""))
    }

    /// Where `javac` looks for it, as a member of `package`.
    pub fn path_in(&self, package: &str) -> PathBuf {
        PathBuf::from_iter(package.split('.')).join(format!("{}.java", self.name))
    }
}

fn is_letter(found: char) -> bool {
    found.is_alphanumeric() || matches!(found, '_' | '$')
}

/// The words and signs, without comments and literals.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let enclosed = [("//", "\n"), ("/*", "*/"), ("\"\"\"", "\"\"\""), ("\"", "\""), ("'", "'")];
        let length = match enclosed.iter().find(|(opening, _)| text.starts_with(opening)) {
            Some((opening, closing)) => {
                opening.len() + length_through(&text[opening.len()..], closing)
            }
            None if first.is_whitespace() => first.len_utf8(),
            None => {
                let word = text.find(|found| !is_letter(found)).unwrap_or(text.len());
                tokens.push(&text[..word.max(first.len_utf8())]);
                word.max(first.len_utf8())
            }
        };
        text = &text[length..];
    }
    tokens
}

/// The length of `text` up to and including `closing`, which a backslash escapes in a literal.
fn length_through(text: &str, closing: &str) -> usize {
    let (is_literal, mut characters) = (closing.starts_with(['"', '\'']), text.char_indices());
    while let Some((at, found)) = characters.next() {
        if text[at..].starts_with(closing) || (closing.len() == 1 && matches!(found, '\n' | '\r')) {
            return at + closing.len();
        } else if is_literal && found == '\\' {
            characters.next();
        }
    }
    text.len()
}
