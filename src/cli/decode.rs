//! Turns the bytes of a file, as any editor may have saved them, into text with Unix line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, or the rest of a sentence that starts with the file's name.
pub(super) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("is in UTF-32; save it as UTF-8".to_owned());
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') || encoding == WINDOWS_1252 && text.contains(is_binary) {
        return Err("holds binary data, not the text of a program".to_owned());
    }
    // DOS editors end a file with Ctrl-Z.
    let text = unix_lines(text.trim_end_matches('\x1a'));
    if damaged {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or("").split('\n').count();
        return Err(format!("is not valid {} on line {line}; save it as UTF-8", encoding.name()));
    }
    Ok(text)
}

pub(super) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The encoding of a file that has no byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // Programs are mostly ASCII, of which every other byte in UTF-16 is zero.
    let units = || bytes.chunks_exact(2).take(512);
    let is_ascii = |low: u8, high: u8| high == 0 && low.is_ascii() && !is_binary(low.into());
    let mostly = |count: usize| count * 2 > units().count();
    // Text in a code page next to never holds a multi-byte sequence of UTF-8 by chance.
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let has_binary = || bytes.iter().any(|&byte| byte.is_ascii() && is_binary(byte.into()));
    if mostly(units().filter(|unit| is_ascii(unit[0], unit[1])).count()) {
        UTF_16LE
    } else if mostly(units().filter(|unit| is_ascii(unit[1], unit[0])).count()) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() || has_utf8() && !has_binary() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn is_binary(c: char) -> bool {
    c.is_control() && !matches!(c, '\t'..='\r' | '\x1a' | '\x1b')
}
