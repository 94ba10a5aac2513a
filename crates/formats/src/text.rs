//! From bytes to lines: the one place that knows encodings and line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use problem_data::{Number, NumberError};

use crate::error::{Fault, Parsed, excerpt};

/// Decodes a text file. Every line of the result ends in `\n` or `\r\n`, and keeps its number.
pub(crate) fn decode<'a>(bytes: &'a [u8], label: Option<&str>, notes: &mut Vec<String>) -> Parsed<Cow<'a, str>> {
    let mut text = decode_characters(bytes, label, notes)?;
    if let Some(position) = memchr::memchr(0, text.as_bytes()) {
        let line = text[..position].matches('\n').count() + 1;
        return Err(Fault::at(line, "there is a NUL byte: the file is damaged, or binary and in no supported format"));
    }
    if has_lone_return(text.as_bytes()) {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // A second byte-order mark, and the end-of-file mark of DOS.
    if text.starts_with('\u{feff}') || text.ends_with('\u{1a}') {
        text = text.trim_matches(['\u{feff}', '\u{1a}']).to_owned().into();
    }
    if text.trim_start().starts_with("```") {
        let lines = text.lines().map(|line| if line.trim_start().starts_with("```") { "" } else { line });
        text = lines.collect::<Vec<_>>().join("\n").into();
    }
    if text.trim_start().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    Ok(text)
}

/// Whole lines as text, if they are UTF-8 with no NUL and end as [`decode`] would leave them.
pub(crate) fn plain(lines: &[u8]) -> Option<&str> {
    let is_plain = memchr::memchr(0, lines).is_none() && !has_lone_return(lines);
    std::str::from_utf8(lines).ok().filter(|_| is_plain)
}

fn has_lone_return(bytes: &[u8]) -> bool {
    memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n'))
}

fn decode_characters<'a>(bytes: &'a [u8], label: Option<&str>, notes: &mut Vec<String>) -> Parsed<Cow<'a, str>> {
    let named = label.map(encoding_named).transpose()?;
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return decode_utf32(rest, u32::from_be_bytes),
        _ => match (Encoding::for_bom(bytes), named.or_else(|| unmarked_utf16(bytes))) {
            (Some(marked), _) => marked,
            (None, Some(encoding)) => (encoding, 0),
            (None, None) => return Ok(decode_unknown(bytes, notes)),
        },
    };
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
        Fault::new(format!("the text is not valid {}: the file is truncated, or in another encoding", encoding.name()))
    })
}

fn decode_unknown<'a>(bytes: &'a [u8], notes: &mut Vec<String>) -> Cow<'a, str> {
    if let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        return text;
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    // A code page seldom spells valid UTF-8 by chance, so mostly valid text is UTF-8 with stray bytes.
    let (valid, stray) = bytes.utf8_chunks().fold((0, 0), |(valid, stray), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), stray + chunk.invalid().len())
    });
    let what = if valid > stray { "some bytes are not UTF-8 and are" } else { "the text is not UTF-8 and is" };
    notes.push(format!("{what} read as windows-1252; if names look wrong, pass --encoding"));
    if valid <= stray {
        return legacy(bytes);
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect::<String>().into()
}

fn encoding_named(label: &str) -> Parsed<&'static Encoding> {
    // Python spells `latin1` as `latin-1` and `utf-8` as `utf_8`.
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
        let examples = "utf-8, utf-16le, windows-1250, windows-1251, macintosh, shift_jis, gbk";
        Fault::new(format!("--encoding {} is unknown; examples are {examples}", excerpt(label)))
    })
}

/// UTF-16 without a mark shows in the zero half of each ASCII character.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(512)].as_chunks::<2>().0;
    let mostly = |zero: usize| {
        let ascii = pairs.iter().filter(|pair| pair[zero] == 0 && (b'\t'..=b'~').contains(&pair[1 - zero]));
        ascii.count() * 2 > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|(_, encoding)| encoding)
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Parsed<Cow<'static, str>> {
    let (units, rest) = bytes.as_chunks::<4>();
    let text: Option<String> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty()).map(Cow::Owned).ok_or_else(|| Fault::new("the text is not valid UTF-32"))
}

/// The trimmed lines that are neither blank nor `#` or `%` comments, with their numbers.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text.lines().enumerate().map(|(index, line)| (index + 1, line.trim()));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with(['#', '%']))
}

/// The whole numbers on a line, up to a `#` or `%` comment.
pub(crate) fn integers<T: std::str::FromStr>(number: usize, line: &str) -> Parsed<Vec<T>> {
    let words = line.split(['#', '%']).next().unwrap_or_default().split_whitespace();
    let fault = |word| Fault::at(number, format!("{} is not a size, index or shift", excerpt(word)));
    words.map(|word| word.parse().map_err(|_| fault(word))).collect()
}

/// Reads a number as Fortran prints it, which leaves out the letter of a three-digit exponent.
#[inline]
pub(crate) fn fortran_number(word: &[u8]) -> Result<Number, NumberError> {
    Number::parse(word).or_else(|error| match word {
        [mantissa @ .., b'+' | b'-', _, _, _] if mantissa.contains(&b'.') => {
            Number::parse(&[mantissa, b"e", &word[mantissa.len()..]].concat())
        }
        _ => Err(error),
    })
}
