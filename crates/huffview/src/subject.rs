//! What is being looked at: a text, a code, or both.

use std::ffi::OsString;
use std::io::{Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use huffman_cli::{CodeFile, Content, Input, Job, Output, Protected, Target, Usage};
use huffman_core::format::short::give_lone_byte_a_bit;
use huffman_core::{Code, Counts, EOF, Error, Node, Symbol, TieRule, Tree, symbol_name};

use crate::flags::{Destination, Ending};

/// Four times a full tree of bytes. The steps grow with the square of this.
const MAX_NODES: usize = 2048;

#[derive(clap::Args)]
pub struct Source {
    /// The text, or - for standard input
    #[arg(conflicts_with = "string")]
    file: Option<PathBuf>,
    /// Use this text instead of a file
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    string: Option<OsString>,
    /// Which of two trees of equal weight leaves the queue first
    #[arg(long, value_name = "RULE", value_parser = huffman_cli::tie_rule(), ignore_case = true, default_value = "java", conflicts_with = "code")]
    ties: TieRule,
    /// Use this code file instead of building a code
    #[arg(long, value_name = "X.code")]
    code: Option<PathBuf>,
    #[command(flatten)]
    ending: Ending,
    #[command(flatten)]
    destination: Destination,
}

/// The least that a command can work with.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    Code,
    Counts,
    /// The counts and the start of the text.
    Page,
    /// The whole text, after it has been counted.
    Text,
}

pub struct Subject {
    pub name: String,
    /// None if only a code was given.
    pub counts: Option<Counts>,
    /// The start of the text.
    pub head: Vec<u8>,
    pub tree: Tree,
    pub code: Code,
    pub eof: Option<Symbol>,
    /// The name of the code file, unless the tree was built here.
    pub code_file: Option<String>,
}

impl Source {
    /// Reads the subject, and lets `render` write about it.
    pub fn show(
        &self,
        needs: Needs,
        render: impl FnOnce(&Subject, &mut Input, &mut Output) -> huffman_core::Result<()>,
    ) -> Result<()> {
        let mut input = match (&self.file, &self.string, &self.code) {
            (Some(file), _, _) => Input::open(file)?,
            (None, Some(text), _) => Input::of_bytes("the string", text.as_encoded_bytes().into()),
            (None, None, Some(_)) if needs == Needs::Code => Input::of_bytes("no text", Vec::new()),
            _ => bail!(Usage("this needs a text: give a FILE, - or --string TEXT".into())),
        };
        let given = self.given_code(&mut input)?;
        let text_start = if needs == Needs::Text { Some(input.mark()?) } else { None };
        let head = if needs == Needs::Page { input.head()?.to_vec() } else { Vec::new() };
        let target = match &self.file {
            Some(file) if needs == Needs::Page => {
                Target::named_or_beside(self.destination.output.clone(), file, "html")
            }
            _ => self.destination.target(),
        };
        let protected = Protected::files(self.file.iter().chain(&self.code).map(PathBuf::as_path));
        let common = &self.destination.common;
        let subject = Job::new(common, Content::Report, protected).write(
            &mut input,
            Some(&target),
            |input, output, options| {
                let has_text = self.file.is_some() || self.string.is_some();
                let counts =
                    has_text.then(|| Counts::from_reader(&mut *input, options)).transpose()?;
                if let Some(start) = text_start {
                    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
                }
                let subject = self.subject(input.name(), counts, head, given);
                render(&subject, input, output).map(|()| subject)
            },
        )?;
        let encoded_bytes = subject.bits().unwrap_or(0).div_ceil(8);
        common.summarise(&input, subject.counts.as_ref().map_or(0, Counts::total), encoded_bytes)
    }

    fn given_code(&self, input: &mut Input) -> Result<Option<(CodeFile, Option<Symbol>)>> {
        let Some(path) = &self.code else {
            return match self.ending.flag.eof {
                Some(_) => {
                    Err(Usage("--eof names a symbol of the file given with --code".into()).into())
                }
                None => Ok(None),
            };
        };
        let file = CodeFile::read(
            &huffman_cli::code_path(
                self.file.as_deref().unwrap_or(Path::new("")),
                Some(path.clone()),
            )?,
            input,
        )?;
        let nodes = file.code.to_tree().walk().count();
        ensure!(
            nodes <= MAX_NODES,
            "{}: its tree has {nodes} nodes, and huffview shows at most {MAX_NODES}",
            file.name
        );
        // A code that no stream could use is still worth a look, so only a named EOF is checked.
        let eof = match self.ending.flag.eof {
            Some(_) => self.ending.dialect(&file)?.eof(),
            None => file.code.get(EOF).filter(|_| !self.ending.no_eof).map(|_| EOF),
        };
        Ok(Some((file, eof)))
    }

    fn subject(
        &self,
        name: &str,
        counts: Option<Counts>,
        head: Vec<u8>,
        given: Option<(CodeFile, Option<Symbol>)>,
    ) -> Subject {
        let (built, code, eof, code_file) = match given {
            Some((file, eof)) => (None, file.code, eof, Some(file.name)),
            None => {
                let build =
                    if self.ending.no_eof { Tree::from_counts } else { Tree::from_counts_with_eof };
                let tree = build(counts.as_deref().unwrap_or_default(), self.ties);
                let code = give_lone_byte_a_bit(Code::from_tree(&tree));
                (
                    (code.len() != 1).then_some(tree),
                    code,
                    (!self.ending.no_eof).then_some(EOF),
                    None,
                )
            }
        };
        let mut subject = Subject {
            name: name.into(),
            counts,
            head,
            tree: Tree::default(),
            code,
            eof,
            code_file,
        };
        subject.tree = built.unwrap_or_else(|| {
            let tree = subject.code.to_tree();
            if subject.counts.is_some() {
                tree.weighted(|symbol| subject.count(symbol).unwrap_or(0))
            } else {
                tree
            }
        });
        subject
    }
}

impl Subject {
    /// How often a symbol occurs in the message, if there is a text.
    pub fn count(&self, symbol: Symbol) -> Option<u64> {
        let counts = self.counts.as_ref()?;
        Some(if Some(symbol) == self.eof {
            1
        } else {
            counts.get(symbol as usize).copied().unwrap_or(0)
        })
    }

    /// The symbols of the code and of the text, the commonest first.
    pub fn symbols(&self) -> Vec<Symbol> {
        let in_text = self.counts.iter().flat_map(Counts::present).map(|(byte, _)| byte.into());
        let mut symbols: Vec<_> =
            self.code.iter().map(|(symbol, _)| symbol).chain(in_text).collect();
        symbols.sort_by_key(|&symbol| (std::cmp::Reverse(self.count(symbol)), symbol));
        symbols.dedup();
        symbols
    }

    /// The length of the message, if there is a text and all of it has codes.
    pub fn bits(&self) -> Option<u64> {
        let eof = self.eof.and_then(|eof| self.code.get(eof)).map_or(0, |codeword| codeword.len());
        Some(self.code.cost(self.counts.as_ref()?)? as u64 + eof as u64)
    }

    pub fn label(&self, symbol: Symbol) -> String {
        label(symbol, self.eof)
    }

    /// A tree in the queue, by its first few leaves.
    pub fn leaves_label(&self, node: Node<'_>) -> String {
        const SHOWN: usize = 3;
        let (mut stack, mut leaves) = (vec![node], Vec::new());
        while let Some(node) = stack.pop() {
            leaves.extend(node.symbol());
            stack.extend([node.right(), node.left()].into_iter().flatten());
        }
        let shown = if leaves.len() > SHOWN + 1 { SHOWN } else { leaves.len() };
        let more = (shown < leaves.len()).then(|| format!("+{}", leaves.len() - shown));
        let names = leaves[..shown]
            .iter()
            .map(|&symbol| self.label(symbol))
            .chain(more)
            .collect::<Vec<_>>()
            .join(" ");
        if node.is_leaf() { names } else { format!("({names})") }
    }
}

pub fn label(symbol: Symbol, eof: Option<Symbol>) -> String {
    symbol_name(if Some(symbol) == eof { EOF } else { symbol })
}
