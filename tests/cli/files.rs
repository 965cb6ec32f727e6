//! Files as editors save them.

use crate::resugar;

const PROGRAM: &str = "; café\n(list \"€ é\nb\"\n\t(Or #f #t))\n";
const VALUE: &str = "(list \"€ é\\nb\" #t)\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let marked = format!("\u{feff}{PROGRAM}");
    for file in [
        PROGRAM.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
        utf16(PROGRAM, u16::to_be_bytes),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace('\n', "\r").into(),
        PROGRAM.replace('\t', "\u{a0}").into(),
        format!("#lang racket\r\n{PROGRAM}\x1a").into(),
        b"; caf\xe9\r\n(list\xa0\"\x80 \xe9\r\nb\" (Or #f #t))".to_vec(),
    ] {
        assert_eq!(resugar("run", &file).ok(), VALUE, "{file:?}");
    }
}

#[test]
fn a_file_that_is_no_program_gets_a_message_that_names_the_cause() {
    let files: [(&[u8], &str); 8] = [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\x1f\x8b\x08\x01\xff\xc3\xa9", "binary"),
        (b"\xff\xfe\0\0\x31\0\0\0", "UTF-32"),
        (b"\xff\xfe1\0\n\0\x00\xd8", "UTF-16LE on line 2"),
        (b"((\xce\xbb (x) x)\n\"\xe9\")", "UTF-8 on line 2"),
        (b"(list \x93a\x94)", "curly"),
        (b"(list 1]", "mismatched"),
    ];
    for (file, cause) in files {
        resugar("run", file).fails(2, &[cause]);
    }
}
