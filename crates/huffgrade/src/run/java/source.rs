//! Enough of a Java source to know what it declares and what it may need. It need not compile.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use huffgrade_sites::Upload;
use huffgrade_sites::names::{copy_number, folded, without_copy_marks};
use huffman_words::saved;

const MAX_SOURCE_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub struct Source {
    pub text: String,
    /// Empty for the default package.
    pub package: String,
    /// The name that its file must have for `javac`, without the extension.
    pub name: String,
    /// The types that other files can see.
    top_level: Vec<String>,
    /// The names in it that it does not declare itself.
    pub uses: BTreeSet<String>,
    /// How each method begins, as in `write(PrintStream`. Calls are among them, and do no harm.
    openings: BTreeSet<String>,
    /// The names of the methods and constructors that its outermost types declare.
    pub methods: BTreeSet<String>,
}

/// A source that a student handed in.
pub struct OwnSource {
    pub upload: Upload,
    pub source: Source,
}

pub fn is_source(path: &Path) -> bool {
    let name = folded(path);
    name.ends_with(".java") || name.ends_with(".java.txt")
}

/// Which copy of the file of `class` it is, if it is one.
pub fn copy_of_class(path: &Path, class: &str) -> Option<u64> {
    copy_number(&folded(path), &format!("{}.java", class.to_lowercase()))
}

impl Source {
    pub fn read(upload: &Upload) -> Result<Source> {
        ensure!(upload.node.size() <= MAX_SOURCE_BYTES, "it is larger than 1 MiB");
        let text = saved::text(&upload.node.head(MAX_SOURCE_BYTES)?)?;
        let file_name =
            without_copy_marks(&upload.path.file_name().unwrap_or_default().to_string_lossy());
        Ok(Source::parse(file_name.split('.').next().unwrap_or_default(), text))
    }

    /// `stem` is its file's, which counts if it has no public type.
    pub fn parse(stem: &str, text: String) -> Source {
        let tokens = tokens(&text);
        let (mut top_level, mut declared, mut public) = (Vec::new(), BTreeSet::new(), None);
        let (mut depth, mut is_public, mut methods) = (0, false, BTreeSet::new());
        for (at, &token) in tokens.iter().enumerate() {
            let is_member = at > 0 && tokens[at - 1] == ".";
            match (token, tokens.get(at + 1).filter(|next| next.starts_with(is_letter))) {
                ("{", _) => depth += 1,
                ("}", _) => (depth, is_public) = (depth - 1, false),
                ("public", _) => is_public = true,
                ("(", _) if depth == 1 => methods.extend(declared_before(&tokens[..at])),
                ("class" | "interface" | "enum" | "record", Some(&name)) if !is_member => {
                    declared.insert(name);
                    top_level.extend((depth == 0).then(|| name.to_owned()));
                    public = public.or((depth == 0 && is_public).then_some(name));
                }
                _ => {}
            }
        }
        let uses = tokens.iter().filter(|it| it.starts_with(is_letter) && !declared.contains(*it));
        Source {
            package: package_of(&tokens).map(<[&str]>::concat).unwrap_or_default(),
            name: public.unwrap_or(stem).into(),
            uses: uses.map(|&name| name.into()).collect(),
            openings: openings(&tokens).collect(),
            methods,
            top_level,
            text,
        }
    }

    /// A class file. The names that it uses stand in it as plain text.
    pub fn compiled(package: String, name: String, bytes: &[u8]) -> Source {
        let words = bytes.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
        let uses = words.filter_map(|word| str::from_utf8(word).ok()).map(String::from).collect();
        Source { package, name, uses, ..Source::default() }
    }

    /// Its file's name counts too, since a source with an error in it may seem to declare nothing.
    pub fn declares(&self, name: &str) -> bool {
        self.name == name || self.top_level.iter().any(|own| own == name)
    }

    /// Whether it has a method with the name, the first type and the number of parameters of `signature`.
    pub fn has_method(&self, signature: &str) -> bool {
        openings(&tokens(signature)).all(|opening| self.openings.contains(&opening))
    }

    /// Whether it has a method with the name of `signature`, and none with its parameters.
    pub fn has_another_signature(&self, signature: &str) -> bool {
        let name = signature.split('(').next().and_then(|start| start.rsplit([' ', '.']).next());
        name.is_some_and(|name| self.methods.contains(name)) && !self.has_method(signature)
    }

    pub fn has_main(&self) -> bool {
        self.uses.contains("main")
    }

    /// Whether it has a `main` whose parameter is never used.
    pub fn ignores_its_arguments(&self) -> bool {
        let tokens = tokens(&self.text);
        let parameter = tokens.windows(2).position(|pair| pair == ["main", "("]).and_then(|at| {
            let inside = tokens[at + 2..].iter().take_while(|&&token| token != ")");
            inside.filter(|token| token.starts_with(is_letter)).last()
        });
        parameter.is_some_and(|name| tokens.iter().filter(|&token| token == name).count() == 1)
    }

    /// Where `javac` looks for it, as a member of `package`.
    pub fn path_in(&self, package: &str) -> PathBuf {
        PathBuf::from_iter(package.split('.')).join(format!("{}.java", self.name))
    }

    /// Its text as a member of the default package, with every line in its place.
    pub fn without_package(&self) -> String {
        let tokens = tokens(&self.text);
        let mut text = self.text.clone();
        let declaration = package_of(&tokens).map_or(0, |name| name.len() + 2);
        for token in tokens.iter().take(declaration) {
            let start = token.as_ptr().addr() - self.text.as_ptr().addr();
            text.replace_range(start..start + token.len(), &" ".repeat(token.len()));
        }
        text
    }
}

impl OwnSource {
    /// Which copy of its class's file it is. None if it has some other name, as a backup has.
    pub fn copy_number(&self) -> Option<u64> {
        copy_of_class(&self.upload.path, &self.source.name)
    }

    pub fn folder(&self) -> &Path {
        self.upload.path.parent().unwrap_or(Path::new(""))
    }
}

/// The name of a method, if `tokens` end with its declaration and not with a call.
fn declared_before(tokens: &[&str]) -> Option<String> {
    let [.., before, name] = tokens else { return None };
    (!["new", ".", "=", "@"].contains(before) && name.starts_with(is_letter))
        .then(|| name.to_string())
}

/// The words and dots of the package's name.
fn package_of<'a>(tokens: &'a [&'a str]) -> Option<&'a [&'a str]> {
    let name = tokens.split(|&token| token == ";").next()?.strip_prefix(&["package"])?;
    name.iter().all(|part| *part == "." || part.starts_with(is_letter)).then_some(name)
}

/// Each name that a bracket follows, with the first word in the bracket and a comma for each further parameter.
fn openings<'a>(tokens: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    let brackets = (1..tokens.len()).filter(|&at| tokens[at] == "(");
    brackets.filter_map(|at| {
        let mut inside = &tokens[at + 1..];
        while let ["final", rest @ ..] | ["java" | "io" | "util", ".", rest @ ..] = inside {
            inside = rest;
        }
        let (mut opening, mut type_depth) = (format!("{}({}", tokens[at - 1], inside.first()?), 0);
        for &token in inside.iter().take_while(|token| !["(", ")"].contains(token)) {
            match token {
                "<" => type_depth += 1,
                ">" => type_depth -= 1,
                "," if type_depth == 0 => opening.push(','),
                _ => {}
            }
        }
        Some(opening)
    })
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
