//! Seeded texts of any length, each hard for a coder in its own way.

use std::iter::repeat_with;

use fastrand::Rng;

/// Makes a text of the given length, the same one every time.
pub type Generator = fn(usize) -> Vec<u8>;

/// Every kind of text, with its name.
pub const ALL: [(&str, Generator); 8] = [
    ("English", english),
    ("DNA", dna),
    ("base64", base64),
    ("random bytes", random),
    ("99% one byte", skewed),
    ("periodic", periodic),
    ("runs and noise", patchy),
    ("long tail", long_tail),
];

fn rng() -> Rng {
    Rng::with_seed(0x0BC0)
}

/// Bytes drawn evenly from `alphabet`.
pub fn drawn_from(alphabet: &[u8], length: usize) -> Vec<u8> {
    let mut rng = rng();
    repeat_with(|| alphabet[rng.usize(..alphabet.len())]).take(length).collect()
}

/// The words of a fixture in random order, with a rare sign now and then as real prose has.
pub fn english(length: usize) -> Vec<u8> {
    const RARE: &[u8] = b"QXZJKVYUGDMNOL;()[]-'&*/0456789xjz";
    let story = crate::fixture_bytes("lighthouse.txt");
    let words: Vec<_> = story.split_inclusive(u8::is_ascii_whitespace).collect();
    let (mut rng, mut text) = (rng(), Vec::with_capacity(length + 32));
    while text.len() < length {
        if rng.u8(..) < 8 {
            let commonest = rng.usize(1..=RARE.len());
            text.push(RARE[rng.usize(..commonest)]);
        }
        text.extend(words[rng.usize(..words.len())]);
    }
    text.truncate(length);
    text
}

/// Four letters.
pub fn dna(length: usize) -> Vec<u8> {
    drawn_from(b"ACGT", length)
}

/// Sixty-four letters, whose codes all have the same length.
pub fn base64(length: usize) -> Vec<u8> {
    let alphabet: Vec<u8> =
        (b'A'..=b'Z').chain(b'a'..=b'z').chain(b'0'..=b'9').chain(*b"+/").collect();
    drawn_from(&alphabet, length)
}

/// Every byte, evenly.
pub fn random(length: usize) -> Vec<u8> {
    drawn_from(&Vec::from_iter(0..=u8::MAX), length)
}

/// Zeros, and one random byte in a hundred.
pub fn skewed(length: usize) -> Vec<u8> {
    let mut rng = rng();
    repeat_with(|| if rng.u8(..100) == 0 { rng.u8(..) } else { 0 }).take(length).collect()
}

/// A short pattern again and again, in which a decoder that is out of step can stay so.
pub fn periodic(length: usize) -> Vec<u8> {
    b"abcabcabd".iter().copied().cycle().take(length).collect()
}

/// Stretches of one byte between stretches of noise, so that lanes differ in pace.
pub fn patchy(length: usize) -> Vec<u8> {
    let (mut rng, mut text) = (rng(), Vec::with_capacity(length));
    while text.len() < length {
        text.resize(text.len() + rng.usize(..20_000), 0);
        let noise = rng.usize(..8_000);
        text.extend(repeat_with(|| rng.u8(..)).take(noise));
    }
    text.truncate(length);
    text
}

/// Each byte half as common as the one before, which makes the tree as deep as it can be.
pub fn long_tail(length: usize) -> Vec<u8> {
    let mut rng = rng();
    repeat_with(|| rng.u64(..).trailing_zeros() as u8).take(length).collect()
}
