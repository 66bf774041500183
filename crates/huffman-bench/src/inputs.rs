//! What to time.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use huffman_core::{Code, Codeword, EOF};
use huffman_testkit::texts;

pub struct Input {
    pub name: String,
    pub text: Vec<u8>,
    /// A code for us to use instead of the text's own, to provoke a slow path.
    pub code: Option<Code>,
    /// Whether it is like what people code, rather than made to be hard.
    pub is_natural: bool,
}

pub fn load(files: &[PathBuf], mib: Option<usize>) -> Result<Vec<Input>> {
    if files.is_empty() {
        return seeded(mib.unwrap_or(16) << 20);
    }
    let read = |file: &PathBuf| {
        let text = fs::read(file).with_context(|| file.display().to_string())?;
        ensure!(!text.is_empty(), "{} is empty", file.display());
        let size = mib.map_or(text.len(), |mib| mib << 20);
        Ok(plain(&file.file_name().unwrap_or_default().to_string_lossy(), repeated(&text, size)))
    };
    files.iter().map(read).collect()
}

fn seeded(size: usize) -> Result<Vec<Input>> {
    let mut inputs: Vec<_> =
        texts::ALL.iter().map(|(name, generate)| plain(name, generate(size))).collect();
    let mut source = Vec::new();
    gather_source(&huffman_testkit::workspace().join("crates"), &mut source)?;
    inputs.insert(1, plain("source code (this workspace)", repeated(&source, size)));
    inputs.insert(
        2,
        plain("machine code (this program)", repeated(&fs::read(env::current_exe()?)?, size)),
    );

    // Only three-bit codes occur, but the unused longer ones hide that from the decoder.
    let three_bits = ["000", "001", "010", "100", "101", "110", "0110", "0111", "1110"];
    let entries = (0..)
        .zip(three_bits)
        .chain([(EOF, "1111")])
        .map(|(symbol, bits)| Ok((symbol, bits.parse()?)));
    let code = Code::new(entries.collect::<Result<Vec<_>>>()?)?;
    inputs.push(Input {
        code: Some(code),
        ..plain("never in step (our code is given)", texts::drawn_from(&[0, 1, 3], size))
    });

    let chain = (0..=32).map(|depth| {
        let symbol = if depth == 32 { EOF } else { depth };
        Ok((symbol, Codeword::from_bits((0..(depth + 1).min(32)).map(|bit| bit < depth))?))
    });
    let code = Code::new(chain.collect::<Result<Vec<_>>>()?)?;
    let text = texts::drawn_from(&Vec::from_iter(0..32), size);
    inputs
        .push(Input { code: Some(code), ..plain("frequent long codes (our code is given)", text) });
    inputs[3..].iter_mut().for_each(|input| input.is_natural = false);
    Ok(inputs)
}

fn plain(name: &str, text: Vec<u8>) -> Input {
    Input { name: name.into(), text, code: None, is_natural: true }
}

fn repeated(text: &[u8], size: usize) -> Vec<u8> {
    text.iter().copied().cycle().take(size).collect()
}

fn gather_source(folder: &Path, source: &mut Vec<u8>) -> Result<()> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.extension().is_some_and(|extension| extension == "rs") {
            source.extend(fs::read(path)?);
        } else if path.is_dir() && !path.ends_with("target") {
            gather_source(&path, source)?;
        }
    }
    Ok(())
}
