//! Turns the bytes of a file, as any editor may have saved them, into text with Unix line ends.

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16 { is_little_endian: bool },
    Windows1252,
}

/// The characters of the bytes from 0x80 to 0x9F. All others stand for their own number.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    /// The text, and the encoding's name if it has a replacement character for something invalid.
    fn decode(self, bytes: &[u8]) -> (String, Option<&'static str>) {
        match self {
            Encoding::Utf8 => (
                String::from_utf8_lossy(bytes).into(),
                str::from_utf8(bytes).err().map(|_| "UTF-8"),
            ),
            Encoding::Utf16 { is_little_endian } => {
                let (unit, name): (fn([u8; 2]) -> u16, _) = match is_little_endian {
                    true => (u16::from_le_bytes, "UTF-16LE"),
                    false => (u16::from_be_bytes, "UTF-16BE"),
                };
                let (pairs, odd) = bytes.as_chunks();
                // Half a unit is as invalid as half a surrogate pair.
                let units = pairs.iter().copied().map(unit).chain(odd.first().map(|_| 0xD800));
                let units = Vec::from_iter(units);
                (String::from_utf16_lossy(&units), String::from_utf16(&units).err().map(|_| name))
            }
            Encoding::Windows1252 => {
                let own = |byte: u8| WINDOWS_1252.chars().nth(byte.checked_sub(0x80)?.into());
                (bytes.iter().map(|&byte| own(byte).unwrap_or(byte.into())).collect(), None)
            }
        }
    }
}

/// The text, or the rest of a sentence that starts with the file's name.
pub(super) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("is in UTF-32; save it as UTF-8".to_owned());
    }
    let (encoding, bytes) = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Utf8, rest),
        [0xFF, 0xFE, rest @ ..] => (Encoding::Utf16 { is_little_endian: true }, rest),
        [0xFE, 0xFF, rest @ ..] => (Encoding::Utf16 { is_little_endian: false }, rest),
        _ => (guess(bytes), bytes),
    };
    let (text, damaged) = encoding.decode(bytes);
    if text.contains('\0') || encoding == Encoding::Windows1252 && text.contains(is_binary) {
        return Err("holds binary data, not the text of a program".to_owned());
    }
    // DOS editors end a file with Ctrl-Z.
    let text = unix_lines(text.trim_end_matches('\x1a'));
    if let Some(name) = damaged {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or("").split('\n').count();
        return Err(format!("is not valid {name} on line {line}; save it as UTF-8"));
    }
    Ok(text)
}

pub(super) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The encoding of a file that has no byte-order mark.
fn guess(bytes: &[u8]) -> Encoding {
    // Programs are mostly ASCII, of which every other byte in UTF-16 is zero.
    let units = || bytes.chunks_exact(2).take(512);
    let is_ascii = |low: u8, high: u8| high == 0 && low.is_ascii() && !is_binary(low.into());
    let mostly = |count: usize| count * 2 > units().count();
    // Text in a code page next to never holds a multi-byte sequence of UTF-8 by chance.
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let has_binary = || bytes.iter().any(|&byte| byte.is_ascii() && is_binary(byte.into()));
    if mostly(units().filter(|unit| is_ascii(unit[0], unit[1])).count()) {
        Encoding::Utf16 { is_little_endian: true }
    } else if mostly(units().filter(|unit| is_ascii(unit[1], unit[0])).count()) {
        Encoding::Utf16 { is_little_endian: false }
    } else if str::from_utf8(bytes).is_ok() || has_utf8() && !has_binary() {
        Encoding::Utf8
    } else {
        Encoding::Windows1252
    }
}

fn is_binary(c: char) -> bool {
    c.is_control() && !matches!(c, '\t'..='\r' | '\x1a' | '\x1b')
}
