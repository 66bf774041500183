//! One symbol with its number. Each reader takes the start of a text, and gives what follows too.

use huffman_core::symbol_name;

use super::refusal::Refusal;

/// The longer of two that begin alike comes first.
const LINKS: [&str; 9] = ["->", "=>", "\u{2192}", "- ", ":", "=", ",", ";", "|"];
/// What may stand around an entry.
pub const BRACKETS: [char; 5] = ['(', ')', '[', ']', '|'];

pub struct Entry<'a> {
    pub line: usize,
    pub words: &'a str,
    pub symbol: Symbol<'a>,
    /// Empty if only spaces stand between the symbol and the number.
    pub link: &'a str,
    pub number: Number,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol<'a> {
    Character(char),
    /// One that was named by its value or its escape.
    Byte(u8),
    /// A digit, or the value of a byte.
    Digits(&'a str),
    Eof,
}

#[derive(Clone, Copy)]
pub struct Number {
    pub value: f64,
    /// A percent sign counts as two.
    pub decimals: usize,
}

impl<'a> Entry<'a> {
    pub fn refusal(&self, why: &str) -> Refusal {
        Refusal::of((self.line, self.words), why)
    }

    pub fn read(line: usize, text: &'a str) -> Option<(Entry<'a>, &'a str)> {
        let (symbol, after) = Symbol::read(text)?;
        let link =
            LINKS.into_iter().find(|link| after.trim_start().starts_with(link)).unwrap_or("");
        let start = after.trim_start()[link.len()..].trim_start();
        let is_linked = match symbol {
            // Other spaces are indentation, or part of the gap after the last entry.
            Symbol::Character(' ') if text.starts_with(' ') => {
                matches!(link, ":" | "=") && after.trim_start_matches(' ').starts_with(link)
            }
            Symbol::Character(found) if text.starts_with(found) && found.is_whitespace() => false,
            _ => {
                start.len() < after.len()
                    || !(text.starts_with(BRACKETS) || matches!(symbol, Symbol::Digits(_)))
            }
        };
        let (number, rest) = if is_linked { Number::read(start) } else { None }?;
        Some((Entry { line, words: &text[..text.len() - rest.len()], symbol, link, number }, rest))
    }
}

impl<'a> Symbol<'a> {
    pub fn read(text: &'a str) -> Option<(Symbol<'a>, &'a str)> {
        let first = text.chars().next()?;
        let one_character = (Symbol::Character(first), &text[first.len_utf8()..]);
        let word = text
            .find(|found: char| !found.is_ascii_alphanumeric() && found != '\\')
            .unwrap_or(text.len());
        let named = || Some((Symbol::named(&text[..word])?, &text[word..]));
        Symbol::quoted(text).or_else(named).or(Some(one_character))
    }

    /// As Python, JSON and CSV write it.
    fn quoted(text: &'a str) -> Option<(Symbol<'a>, &'a str)> {
        let text = text.strip_prefix('b').unwrap_or(text);
        let quote = text.chars().next().filter(|quote| ['\'', '"'].contains(quote))?;
        let inside = &text[1..];
        inside.match_indices(quote).take(3).find_map(|(end, _)| {
            let (name, rest) = (&inside[..end], &inside[end + 1..]);
            let symbol = match Vec::from_iter(name.chars().take(3))[..] {
                _ if rest.starts_with(quote) => return None,
                [only] | ['\\', only @ ('\\' | '\'' | '"' | '/')] | ['"', only @ '"'] => {
                    Symbol::Character(only)
                }
                _ => Symbol::named(name)?,
            };
            Some((symbol, rest))
        })
    }

    fn named(name: &'a str) -> Option<Symbol<'a>> {
        if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit()) {
            return Some(Symbol::Digits(name));
        }
        if name.eq_ignore_ascii_case("eof") {
            return Some(Symbol::Eof);
        }
        let escape = name
            .strip_prefix("\\x")
            .or(name.strip_prefix("\\u00"))
            .filter(|digits| digits.len() == 2);
        let is_its_name = |byte: &u8| symbol_name((*byte).into()).eq_ignore_ascii_case(name);
        let byte = escape.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        byte.or(b" \n\r\t".iter().copied().find(is_its_name)).map(Symbol::Byte)
    }

    pub fn byte(self, are_values: bool) -> Result<u8, &'static str> {
        match self {
            Symbol::Character(found) if found.is_ascii() => Ok(found as u8),
            Symbol::Character(_) => Err("has a character of more than one byte"),
            Symbol::Byte(byte) => Ok(byte),
            Symbol::Digits(digit) if digit.len() == 1 && !are_values => Ok(digit.as_bytes()[0]),
            Symbol::Digits(value) => value.parse().map_err(|_| "names a byte above 255"),
            Symbol::Eof => Err("counts the EOF, which your assignment adds if it has one"),
        }
    }
}

impl Number {
    pub fn read(text: &str) -> Option<(Number, &str)> {
        let quote = if text.starts_with('"') { "\"" } else { "" };
        let text = &text[quote.len()..];
        let end =
            text.find(|found: char| !found.is_ascii_digit() && found != '.').unwrap_or(text.len());
        let (digits, rest) = text.split_at(end);
        let value: f64 = digits.parse().ok()?;
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        // In `a 1 % 2` the sign is the next symbol.
        let after_a_gap = rest.trim_start().strip_prefix('%').filter(|end| end.trim().is_empty());
        let percent = rest.strip_prefix('%').or(after_a_gap);
        let number = match percent {
            Some(_) => Number { value: value / 100.0, decimals: decimals + 2 },
            None => Number { value, decimals },
        };
        let rest = percent.unwrap_or(rest).strip_prefix(quote)?;
        let ends_a_number = |found: char| {
            found.is_whitespace() || ",;".contains(found) || BRACKETS.contains(&found)
        };
        (rest.is_empty() || rest.starts_with(ends_a_number)).then_some((number, rest))
    }
}
