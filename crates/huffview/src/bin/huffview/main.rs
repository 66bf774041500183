//! `huffview`: shows what Huffman's algorithm did, in the terminal or as a page.

mod dump;
mod flags;
mod source;
mod unbits;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand, ValueEnum};
use huffman_core::Error;
use huffview::{Subject, bits, drawing, page, steps, table};

use crate::source::{Needs, Source};

/// Shows the counts, codes, tree and bits of Huffman coding.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  huffview table hamlet.txt
  huffview steps --string 'ab ab cab'
  huffview bits --annotate --string 'ab ab cab'
  huffview tree --code mine.code
  huffview tree --counts counts.txt --no-eof
  huffview unbits 1011010001101011011 --code mine.code
  huffview dump hamlet.zip
  huffview page hamlet.txt -o hamlet.html"
)]
struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Each symbol with its count and code, then the sizes and the entropy
    Table(Source),
    /// The tree on its side, or drawn
    Tree {
        #[command(flatten)]
        source: Source,
        /// How to show it
        #[arg(long, default_value = "text")]
        format: TreeFormat,
    },
    /// The queue after each merge
    Steps(Source),
    /// The message as 0 and 1, on one line
    Bits {
        #[command(flatten)]
        source: Source,
        /// Put each code in brackets with its character: `[11a][10b]`
        #[arg(long)]
        annotate: bool,
    },
    /// The text of a string of 0 and 1
    Unbits(unbits::Args),
    /// A .short, .zip or .hzip file taken apart, as far as it is whole
    Dump(dump::Args),
    /// One HTML file that shows it all, and builds the tree step by step [default: FILE's stem + .html]
    Page(Source),
}

#[derive(Clone, Copy, ValueEnum)]
enum TreeFormat {
    /// One node a line, with the right subtree on top
    Text,
    /// A picture
    Svg,
    /// For Graphviz
    Dot,
}

fn main() -> ExitCode {
    huffman_cli::run(|args: Args| huffview(args.command))
}

fn huffview(command: Command) -> Result<()> {
    let print = |source: &Source, needs, render: &dyn Fn(&Subject) -> String| {
        source.show(needs, |subject, _, output| {
            output.write_all(render(subject).as_bytes()).map_err(Error::Write)
        })
    };
    match command {
        Command::Table(source) => print(&source, Needs::Code, &table::render),
        Command::Tree { source, format } => print(&source, Needs::Code, &|subject| match format {
            TreeFormat::Text => subject.tree.sideways(),
            TreeFormat::Svg => drawing::svg(subject),
            TreeFormat::Dot => drawing::dot(subject),
        }),
        Command::Steps(source) => print(&source, Needs::Counts, &steps::render),
        Command::Bits { source, annotate } => source.show(Needs::Text, |subject, text, output| {
            bits::write(subject, text, annotate, output)
        }),
        Command::Unbits(args) => unbits::run(&args),
        Command::Dump(args) => dump::run(&args),
        Command::Page(source) => print(&source, Needs::Page, &page::render),
    }
}
