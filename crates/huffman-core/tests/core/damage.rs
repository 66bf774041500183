//! How often a damaged file still gives a wrong text with no error. docs/formats.md has the shares,
//! which `DAMAGE_ROUNDS=6000 cargo test -p huffman-core --test core damage -- --nocapture` prints.

use std::io::Cursor;

use fastrand::Rng;
use huffman_core::format::short::{self, Layout};
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{gzip, hzip};
use huffman_core::{BitOrder, Code, Counts, Options, Result, TieRule};
use huffman_testkit::texts;

/// Damages the file of a text and reads it. Gives nothing where the damage changes nothing.
type Way = fn(&[u8], &mut Rng) -> Option<Result<Vec<u8>>>;

/// Each way, with the most wrong texts in a hundred: below [`LONG_BYTES`], and from there on.
const WAYS: [(&str, Way, [usize; 2]); 16] = [
    ("stale code, text beside", |text, rng| stale(text, rng.bool(), true, rng), [10, 5]),
    ("stale code, EOF", |text, rng| stale(text, true, false, rng), [10, 10]),
    ("stale code, no EOF", |text, rng| stale(text, false, false, rng), [60, 90]),
    ("other bit order", |text, _| other_order(text), [10, 0]),
    ("pasted as text", |text, rng| short_as(text, rng.bool(), pasted), [0, 0]),
    ("LF to CR LF", |text, rng| short_as(text, rng.bool(), converted), [15, 6]),
    (
        "bytes after the EOF",
        |text, _| short_as(text, true, |file| [file, b"more"].concat()),
        [0, 0],
    ),
    (".short cut, EOF", |text, rng| short_as(text, true, |file| cut(file, rng)), [0, 0]),
    (".short cut, no EOF", |text, rng| short_as(text, false, |file| cut(file, rng)), [25, 25]),
    (".short bit flipped", |text, rng| short_as(text, true, |file| flipped(file, rng)), [90, 100]),
    ("0x0BC0 of Huff.jar", |text, _| any(&zipped(text, TieRule::Jar)), [0, 0]),
    ("0x0BC0 bit flipped", |text, rng| any(&flipped(&zipped(text, TieRule::Fifo), rng)), [25, 10]),
    (".hzip length cleared", length_cleared, [10, 5]),
    (
        ".hzip bit flipped",
        |text, rng| any(&flipped(&hzip::compress(text, &options()), rng)),
        [50, 70],
    ),
    ("gzip bit flipped", |text, rng| any(&flipped(&gzip::compress(text, &options()), rng)), [0, 0]),
    ("line between gzip files", |text, _| parted(text), [0, 0]),
];
const LONG_BYTES: usize = 1 << 10;

fn options() -> Options {
    Options::default()
}

fn encoded(text: &[u8], has_eof: bool) -> (Code, Vec<u8>) {
    let code = short::make_code(&Counts::of(text), has_eof);
    let file = Layout::of(&code).encode(&code, text, &options()).unwrap();
    (code, file)
}

fn decoded(code: &Code, file: &[u8]) -> Result<Vec<u8>> {
    Layout::of(code).decode(code, file, &options()).map(|decoded| decoded.text)
}

fn short_as(
    text: &[u8],
    has_eof: bool,
    damage: impl FnOnce(&[u8]) -> Vec<u8>,
) -> Option<Result<Vec<u8>>> {
    let (code, file) = encoded(text, has_eof);
    assert!(decoded(&code, &file).unwrap() == text, "a right file must pass");
    let damaged = damage(&file);
    (damaged != file).then(|| decoded(&code, &damaged))
}

fn stale(text: &[u8], has_eof: bool, is_beside: bool, rng: &mut Rng) -> Option<Result<Vec<u8>>> {
    let (old, file) = encoded(text, has_eof);
    let edited = [text, &[rng.alphanumeric() as u8, b'~']].concat();
    let code = Some(short::make_code(&Counts::of(&edited), has_eof)).filter(|new| *new != old)?;
    if !is_beside {
        return Some(decoded(&code, &file));
    }
    let mut back = Vec::new();
    let read = Layout::of(&code).decode_beside(
        &edited[..],
        &code,
        Cursor::new(file),
        &mut back,
        &options(),
    );
    Some(read.map(|_| back))
}

fn other_order(text: &[u8]) -> Option<Result<Vec<u8>>> {
    let code = short::make_code(&Counts::of(text), false);
    let file = Layout::of(&code).in_order(BitOrder::MsbFirst).encode(&code, text, &options());
    Some(decoded(&code, &file.unwrap()))
}

fn pasted(file: &[u8]) -> Vec<u8> {
    String::from_utf8_lossy(file).into_owned().into()
}

fn converted(file: &[u8]) -> Vec<u8> {
    Vec::from_iter(file.split(|&byte| byte == b'\n')).join(&b"\r\n"[..])
}

fn cut(file: &[u8], rng: &mut Rng) -> Vec<u8> {
    file[..rng.usize(..file.len())].to_vec()
}

fn flipped(file: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut file = file.to_vec();
    let at = rng.usize(..file.len());
    file[at] ^= 1 << rng.u8(..8);
    file
}

fn zipped(text: &[u8], rule: TieRule) -> Vec<u8> {
    zip::compress(text, Ties::Prefer(rule), &options()).unwrap()
}

fn any(file: &[u8]) -> Option<Result<Vec<u8>>> {
    Some(huffman_core::decompress(file))
}

fn length_cleared(text: &[u8], rng: &mut Rng) -> Option<Result<Vec<u8>>> {
    let bit = rng.choice(Vec::from_iter((0..32).filter(|bit| text.len() >> bit & 1 == 1)))?;
    let mut file = hzip::compress(text, &options());
    file[7 - bit / 8] ^= 1 << (bit % 8);
    any(&file)
}

fn parted(text: &[u8]) -> Option<Result<Vec<u8>>> {
    let (first, second) = text.split_at(text.len() / 2);
    any(&[first, second].map(huffman_core::compress).join(&b'\n'))
}

#[test]
fn damage_rarely_gives_a_wrong_text_where_anything_shows_it() {
    let rounds = std::env::var("DAMAGE_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let prose = texts::english(2_100_000);
    for (name, way, limits) in WAYS {
        let (rng, mut tally) = (&mut Rng::with_seed(11), [(0, 0); 2]);
        for round in 0..rounds {
            // From 3 bytes to 2 MB, with few of the slow ones.
            let most: f64 = if round % 10 == 0 { 2e6 } else { 3e4 };
            let share = if round == 0 { 1.0 } else { rng.f64() };
            let length = (3.0 * (most / 3.0).powf(share)) as usize;
            let text = &prose[rng.usize(..100_000)..][..length];
            if let Some(read) = way(text, rng) {
                let (wrong, all) = &mut tally[usize::from(length >= LONG_BYTES)];
                *wrong += usize::from(read.is_ok_and(|read| read != text));
                *all += 1;
            }
        }
        println!("{name}: {tally:?} wrong texts of all, below and from {LONG_BYTES} bytes");
        for ((wrong, all), limit) in tally.into_iter().zip(limits) {
            assert!(all > 0 && 100 * wrong <= limit * all, "{name}: {wrong} of {all}");
        }
    }
}
